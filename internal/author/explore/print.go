package explore

import (
	"fmt"
	"io"

	"github.com/mousegrade/mousegrade/harness/report"
	"github.com/mousegrade/mousegrade/internal/files/textfile"
	"github.com/mousegrade/mousegrade/internal/run/adapter"
)

// Print shows the outcome for a stage. replay gives the command that tries a finding again, or "".
func (o Outcome) Print(w io.Writer, op adapter.Op, replay func(Finding) string, colour bool) error {
	name := op.Name()
	if _, err := fmt.Fprintf(w, "%s: %s in %s\n", name, textfile.Amount(len(o.Findings), "disagreement"), textfile.Amount(o.Compared, "program")); err != nil {
		return err
	}
	for i, f := range o.Findings {
		fmt.Fprintf(w, "\n%s %d", name, i+1)
		if f.From != "" {
			fmt.Fprintf(w, " (shrunk from the failed case %s)", f.From)
		}
		if f.Advisory {
			fmt.Fprint(w, " (advisory: this behaviour carries no points)")
		}
		if !f.Minimal {
			fmt.Fprint(w, " (not fully shrunk)")
		}
		fmt.Fprintln(w)
		failure := *f.Proof
		failure.Replay = replay(f)
		if err := report.Explain(w, failure, colour); err != nil {
			return err
		}
	}
	switch {
	case o.CutShort:
		fmt.Fprintf(w, "\nThe search ended early, since %s went wrong too often. Fix this much, and explore again.\n\n", op.Noun())
	case o.Avoided > 0:
		fmt.Fprintf(w, "\nLeft out as likely to fail in the same way: %s.\n\n", textfile.Amount(o.Avoided, "program"))
	case len(o.Findings) > 0:
		fmt.Fprintln(w)
	}
	return nil
}
