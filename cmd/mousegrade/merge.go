package main

import (
	"math"

	"github.com/spf13/cobra"

	"github.com/mousegrade/mousegrade/harness/report"
)

func mergeCommand() *cobra.Command {
	var output outputFlags
	cmd := &cobra.Command{
		Use:     "merge SHARD...",
		Short:   "Join the results of --shard runs into the reports of one run",
		Long:    "Join the results of --shard runs. Each SHARD is the folder given to --out, or its results.json.",
		Example: "  mousegrade merge shards/* --out results",
		Args:    operands(1, math.MaxInt),
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := output.check(); err != nil {
				return err
			}
			var shards []*report.Results
			for _, path := range args {
				shard, err := report.Load(path)
				if err != nil {
					return err
				}
				shards = append(shards, shard)
			}
			results, err := report.Merge(shards)
			if err != nil {
				return err
			}
			return output.deliver(cmd, results)
		},
	}
	output.add(cmd)
	return cmd
}
