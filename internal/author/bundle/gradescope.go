package bundle

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"gopkg.in/yaml.v3"

	"github.com/mousegrade/mousegrade/harness"
	"github.com/mousegrade/mousegrade/harness/report"
	"github.com/mousegrade/mousegrade/internal/files/textfile"
)

// exported is the upload's folder in an export.
const exported = "submission_1"

// metadata is the part of submission_metadata.json that matters here.
type metadata struct {
	Created    time.Time `json:"created_at"`
	Assignment dates     `json:"assignment"`
	Users      []struct {
		Name       string `json:"name"`
		Email      string `json:"email"`
		Assignment dates  `json:"assignment"` // with this student's extension
	} `json:"users"`
}

type dates struct {
	Due time.Time `json:"due_date"`
}

func readMetadata(path string) (*metadata, error) {
	m := &metadata{}
	data, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return m, nil // as when an instructor tries the image at home
	}
	if err == nil {
		err = json.Unmarshal([]byte(textfile.Decode(data)), m)
	}
	if err != nil {
		return nil, fmt.Errorf("cannot read %s: %w", filepath.Base(path), err)
	}
	return m, nil
}

// due is the latest deadline of any member of the group, in the form of --due.
// It is empty if lateness cannot be judged.
func (m *metadata) due() string {
	var deadlines []time.Time
	for _, user := range m.Users {
		deadlines = append(deadlines, cmp.Or(user.Assignment.Due, m.Assignment.Due))
	}
	due := m.Assignment.Due
	if len(deadlines) > 0 {
		due = slices.MaxFunc(deadlines, time.Time.Compare)
	}
	switch {
	case due.IsZero() || m.Created.IsZero():
		return ""
	case due.Second() == 0:
		return due.Format("2006-01-02 15:04 -07:00") // which lasts to the end of that minute
	}
	return due.Format(time.RFC3339)
}

// export lays the upload out as Gradescope's export of a class would. So it is
// read as one unpacked submission, with its time and its students' names, and
// gets the grade that the instructor would find in a later export.
func (m *metadata) export(dir, upload string) error {
	submitters := []map[string]string{}
	for _, user := range m.Users {
		submitters = append(submitters, map[string]string{":name": user.Name, ":email": user.Email})
	}
	record := map[string]any{":submitters": submitters}
	if !m.Created.IsZero() {
		record[":created_at"] = m.Created.Format(time.RFC3339Nano)
	}
	var text strings.Builder
	encoder := yaml.NewEncoder(&text)
	encoder.SetIndent(2)
	if err := errors.Join(encoder.Encode(map[string]any{exported: record}), encoder.Close()); err != nil {
		return err
	}
	if err := copyUpload(upload, filepath.Join(dir, exported)); err != nil {
		return fmt.Errorf("cannot read the upload: %w", err)
	}
	return os.WriteFile(filepath.Join(dir, "submission_metadata.yml"), []byte(text.String()), 0o600)
}

func (j *job) gradeGradescope(ctx context.Context, root string) (*report.Results, error) {
	upload := filepath.Join(root, "submission")
	m, err := readMetadata(filepath.Join(root, "submission_metadata.json"))
	if err != nil {
		return nil, err
	}
	if err := m.export(j.scratch, upload); err != nil {
		return nil, err
	}
	o := j.options
	if o.Log = j.log; !j.AcceptLate {
		o.Due = m.due()
	}
	results, err := harness.Grade(ctx, j.scratch, o)
	if err != nil {
		return nil, err
	}
	// The members of a group have a row each, for the same work.
	results.Submissions = results.Submissions[:1]
	row := &results.Submissions[0]
	if o.Due == "" && !j.AcceptLate {
		row.Notes = append(row.Notes, "Lateness was not judged, as Gradescope gave no times.")
	}
	// This is graded all the same, since Gradescope may not show a result without a score.
	if message := j.severalSolutions(upload); message != "" {
		row.Notes = append(row.Notes, message)
	}
	for _, flag := range row.Review {
		fmt.Fprintf(j.log, "To review (%s): %q\n", flag.Kind, flag.Detail) // only the staff see the log
	}
	return results, nil
}
