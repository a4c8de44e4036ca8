package bundle

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/mousegrade/mousegrade/harness"
	"github.com/mousegrade/mousegrade/harness/report"
	"github.com/mousegrade/mousegrade/harness/sandbox"
	"github.com/mousegrade/mousegrade/internal/assignment"
	"github.com/mousegrade/mousegrade/internal/course/intake"
	"github.com/mousegrade/mousegrade/internal/files/shellword"
)

// A job is the grading of one upload by an unpacked bundle.
type job struct {
	manifest
	options harness.Options
	expect  intake.Expect
	scratch string    // closed to other users
	log     io.Writer // the platform's log
}

// Grade grades the upload in the platform's folder root with the bundle that is
// unpacked in dir, and writes the platform's format to out. A failure of the
// grader is reported there too, with no score; the error is for a failure to report.
func Grade(ctx context.Context, platform, dir, root string, out, log io.Writer) error {
	results, err := grade(ctx, platform, dir, root, log)
	if ctx.Err() != nil {
		return ctx.Err()
	}
	if err != nil {
		results = &report.Results{Format: report.Format, Submissions: []report.Submission{
			{Name: "submission", Status: report.Error, Error: err.Error()},
		}}
	}
	return report.Write(out, results, platform, false)
}

func grade(ctx context.Context, platform, dir, root string, log io.Writer) (*report.Results, error) {
	j, err := openJob(dir)
	if err != nil {
		return nil, err
	}
	if err := j.checkGuards(); err != nil {
		return nil, err
	}
	if j.scratch, err = os.MkdirTemp("", "mousegrade-upload-"); err != nil {
		return nil, err
	}
	defer os.RemoveAll(j.scratch)
	j.log = log
	gradeUpload := j.gradeGradescope
	if platform == Autolab {
		gradeUpload = j.gradeAutolab
	}
	results, err := gradeUpload(ctx, root)
	if err == nil {
		j.addressStudent(&results.Submissions[0])
	}
	return results, err
}

func openJob(dir string) (*job, error) {
	j := &job{}
	data, err := os.ReadFile(filepath.Join(dir, manifestName))
	if err == nil {
		err = json.Unmarshal(data, &j.manifest)
	}
	if err != nil {
		return nil, fmt.Errorf("cannot read the bundle: %w", err)
	}
	if j.Format != manifestFormat {
		return nil, fmt.Errorf("the bundle has format %d, and its binary reads format %d; make it with a --binary of the same version", j.Format, manifestFormat)
	}
	// checkGuards decides on confinement, and no result outlives the platform's container.
	j.options = harness.Options{Suites: filepath.Join(dir, suitesFolder), Tools: j.Tools, NoSandbox: true, NoCache: true}
	for _, folder := range j.Hidden {
		j.options.Hidden = append(j.options.Hidden, filepath.Join(dir, folder))
	}
	a, err := assignment.Locate(assignment.Where{Suites: j.options.Suites})
	if err != nil {
		return nil, err
	}
	j.expect = a.Rubric.Expect
	return j, nil
}

// fileGuards each keep student code from the suites and the results, which the
// bundle's scripts close to other users.
var fileGuards = []string{"namespaces", "Landlock", "an unprivileged user"}

func (j *job) checkGuards() error {
	level := sandbox.Probe()
	if j.NoSandbox || slices.ContainsFunc(level.Means, func(means string) bool { return slices.Contains(fileGuards, means) }) {
		return nil
	}
	return errors.New("nothing was graded, because this machine cannot keep student code from the suites and the results:\n  - " +
		strings.Join(level.Missing, "\n  - ") + "\nThe course staff can use a kernel with Landlock, or make the bundle with --no-sandbox.")
}

// addressStudent fits a row to a platform, where no instructor goes through a
// review queue and the student still has time to upload again.
func (j *job) addressStudent(row *report.Submission) {
	for _, flag := range row.Review {
		if flag.Kind == "files" {
			row.Notes = append(row.Notes, flag.Detail)
		}
	}
	lists := [][]report.Failure{row.Advisory}
	for _, item := range row.Items {
		lists = append(lists, item.Failures)
	}
	for _, mix := range row.Mixes {
		lists = append(lists, mix.Failures)
	}
	for _, failures := range lists {
		for i, f := range failures {
			failures[i].Replay = j.Replay + " --only " + shellword.Quote(f.Case)
		}
	}
}

// severalSolutions returns a message for the student if the upload reads like a class.
func (j *job) severalSolutions(upload string) string {
	d, err := intake.Read(upload, j.expect)
	if err != nil || len(d.Submissions) < 2 {
		return "" // grading reports the error
	}
	return fmt.Sprintf("Your upload seems to hold %d solutions, such as %s and %s. Upload again with only the one that is to be graded.",
		len(d.Submissions), d.Submissions[0].Origin, d.Submissions[1].Origin)
}
