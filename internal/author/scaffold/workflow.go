package scaffold

import (
	"fmt"
	"math/big"
	"path"
	"slices"
	"strings"

	"github.com/mousegrade/mousegrade/internal/assignment/rubric"
	"github.com/mousegrade/mousegrade/internal/files/textfile"
	"github.com/mousegrade/mousegrade/internal/lang"
)

// selfCheckFolder holds the assignment in a student's repository. Intake leaves it out of the submission.
const selfCheckFolder = ".mousegrade"

// Hosts lists the git hosts that have a workflow.
func Hosts() []string { return []string{"github", "gitlab"} }

// A Workflow runs the self-check on each push.
type Workflow struct {
	Host     string
	Packages []string // from Debian or Ubuntu
	BuiltIn  string   // the name of the assignment, if the grader has it
	Copy     Files    // otherwise, the students' copy of the assignment
	Rubric   *rubric.Rubric
}

// AddWorkflow adds the workflow's file, and the copy of the assignment that it runs.
func (f Files) AddWorkflow(w Workflow) error {
	if !slices.Contains(Hosts(), w.Host) {
		return fmt.Errorf("--ci is %s", strings.Join(Hosts(), " or "))
	}
	files, err := Layers(lang.Layer{FS: templates, From: "workflows/" + w.Host})
	if err != nil {
		return err
	}
	arguments := selfCheckFolder + "/suites ."
	if w.Copy == nil {
		arguments = ". --assignment " + w.BuiltIn
	}
	fill := strings.NewReplacer("ARGUMENTS", arguments, "PACKAGES", strings.Join(w.Packages, " "), "POINTS", fullMarks(w.Rubric))
	for name, text := range files {
		f[name] = []byte(fill.Replace(string(text)))
	}
	for name, data := range w.Copy {
		f[path.Join(selfCheckFolder, name)] = data
	}
	return nil
}

// fullMarks is the score of correct work, where nobody gives points by hand.
func fullMarks(r *rubric.Rubric) string {
	sum := new(big.Rat)
	for _, item := range r.Items {
		if !item.ByHand && !item.Extra {
			sum.Add(sum, item.Max)
		}
	}
	return textfile.Decimal(sum, 2)
}
