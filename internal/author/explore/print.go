package explore

import (
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"github.com/mousegrade/mousegrade/harness/report"
	"github.com/mousegrade/mousegrade/internal/assignment"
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

// Save is Add, and tells w what it did. It also says what the rubric needs, since that
// refuses a case that it does not list.
func (s Script) Save(w io.Writer, where assignment.Where, cases []Addition) error {
	if len(cases) == 0 {
		fmt.Fprintf(w, "There is no case to save, so %s was not written.\n", s.Path)
		return nil
	}
	added, err := s.Add(cases)
	if err != nil {
		return fmt.Errorf("--save: %w", err)
	}
	fmt.Fprintf(w, "Added %s to %s.\n", textfile.Amount(added, "new case"), s.Path)
	id, inSuites := s.ID(where.Suites)
	if !inSuites {
		fmt.Fprintf(w, "To use the script, copy it into the suites and list %q in rubric.yaml: under advisory:, or among an item's cases to score it.\n", id)
	} else if _, err := assignment.Load(where); err != nil {
		fmt.Fprintf(w, "Grading will refuse these suites until rubric.yaml lists %q: under advisory:, or among an item's cases to score it.\n", id)
	} else {
		fmt.Fprintf(w, "The rubric already covers %q, so grading runs these cases from now on, and scores them if an item lists them.\n", id)
	}
	return nil
}

// ID is the name by which a rubric lists the script.
func (s Script) ID(suites string) (id string, inSuites bool) {
	folder, folderErr := filepath.Abs(suites)
	script, scriptErr := filepath.Abs(s.Path)
	id, err := filepath.Rel(folder, script)
	if inSuites = suites != "" && errors.Join(folderErr, scriptErr, err) == nil && filepath.IsLocal(id); !inSuites {
		id = filepath.Base(s.Path)
	}
	return filepath.ToSlash(strings.TrimSuffix(id, filepath.Ext(id))), inSuites
}
