package bundle

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math/big"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/mousegrade/mousegrade/harness"
	"github.com/mousegrade/mousegrade/harness/report"
	"github.com/mousegrade/mousegrade/internal/assignment/rubric"
	"github.com/mousegrade/mousegrade/internal/files/textfile"
)

const (
	autolabTar    = "autograde.tar"
	autolabFolder = "mousegrade-bundle" // autograde-Makefile has both names too
)

// describeSite lists the problems that the autolab format reports.
func describeSite(out io.Writer, r *rubric.Rubric) error {
	var names []string
	most, remarks := map[string]*big.Rat{}, map[string]string{}
	var byHand []string
	for _, item := range r.Items {
		if item.ByHand {
			// As a problem of its own, it keeps its score when the autograder is run again.
			byHand = append(byHand, fmt.Sprintf("  %s by hand\t%s (not autograded)\n", strings.ReplaceAll(item.ID, ":", "-"), pointsText(item.Max)))
			continue
		}
		name := strings.ReplaceAll(item.Part, ":", "-")
		if most[name] == nil {
			names, most[name] = append(names, name), new(big.Rat)
		}
		most[name].Add(most[name], item.Max)
		if item.Extra {
			remarks[name] = " (extra credit: mark it optional)"
		}
	}
	if most["penalties"] == nil {
		names, most["penalties"] = append(names, "penalties"), new(big.Rat)
	}
	w := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	fmt.Fprintf(w, "Set the handin filename to %s, and add these problems with their maximums:\n", cmp.Or(r.Expect.Archive, "handin.zip"))
	for _, name := range names {
		fmt.Fprintf(w, "  %s\t%s%s\n", name, pointsText(most[name]), remarks[name])
	}
	fmt.Fprint(w, strings.Join(byHand, ""))
	return w.Flush()
}

func pointsText(points *big.Rat) string {
	return textfile.Decimal(points, 2)
}

// findHandin takes the one file that is not Autolab's own, as the handin's name is a setting of the site.
func findHandin(root string) (string, error) {
	entries, err := os.ReadDir(root)
	if err != nil {
		return "", err
	}
	var names []string
	for _, entry := range entries {
		if entry.Type().IsRegular() && !slices.Contains([]string{"Makefile", autolabTar, "settings.json"}, entry.Name()) {
			names = append(names, entry.Name())
		}
	}
	if len(names) != 1 {
		return "", fmt.Errorf("the job's folder should hold one handin beside Autolab's own files, but holds %q", names)
	}
	return filepath.Join(root, names[0]), nil
}

// underProperName copies an archive to the name that the rubric asks for.
// Autolab renames each upload, so the name that it has here must cost nothing.
func (j *job) underProperName(handin string) (string, error) {
	if j.expect.Archive == "" || j.expect.TakesAlone(filepath.Base(handin)) {
		return handin, nil
	}
	data, err := os.ReadFile(handin)
	if err != nil {
		return "", err
	}
	renamed := filepath.Join(j.scratch, j.expect.Archive)
	return renamed, os.WriteFile(renamed, data, 0o600)
}

func (j *job) gradeAutolab(ctx context.Context, root string) (*report.Results, error) {
	handin, err := findHandin(root)
	if err == nil {
		handin, err = j.underProperName(handin)
	}
	if err != nil {
		return nil, err
	}
	if message := j.severalSolutions(handin); message != "" {
		return nil, errors.New(message)
	}
	return harness.Grade(ctx, handin, j.options)
}
