// Package intake turns a folder, an archive or an LMS download into submissions.
//
// It works in three steps. Read first sees the target as a tree of nodes, in which
// an archive looks like a folder and nothing is unpacked until it is asked for. It
// then decides whether that tree is a class or one submission, from the names that
// an LMS gives its entries or from where the work lies. Last, it reads each submission
// on its own: it chooses the form that fits, takes the files that the form needs,
// and checks the packaging rules.
//
// Nothing is written to disk and no link is followed, so an archive cannot reach
// outside itself. Each submission has its own budget of entries and bytes, so one
// student's oversized upload costs nobody else a grade. Every entry is either used
// or named in a note. The rules are stated in docs/intake.md.
package intake

import (
	"cmp"
	"slices"
	"strings"
	"time"
)

// ManifestName is the file in which a submission can say how it is built and run.
// A Form that lists it also takes a project that has none.
const ManifestName = "mousegrade.yaml"

// Expect says what the assignment asks students to hand in.
type Expect struct {
	Archive      string // name that the archive must have; empty if any will do
	WrapperCosts bool   // a wrapping folder is a packaging fault, not just a note
	Forms        []Form // accepted sets of files; the one that fits best is chosen
}

// A Form is one accepted set of files, such as the Scala one or the Go one.
type Form struct {
	Name  string
	Files []string // names that must be there
	Also  []string // path.Match patterns of further files that cost nothing; one without "/" matches in any folder

	// Commands says that the files are built and run by commands, which need them
	// as they were sent. That is always so for a form that lists a manifest.
	Commands bool
}

// A Download is everything found at a target.
type Download struct {
	LMS         string // canvas, moodle, blackboard, brightspace, gradescope or empty
	Class       bool   // the target is a class, not one submission
	Submissions []Submission
	Notes       []string // what was left out, and why
	Strays      []string // the entries that belong to no submission
}

// A Submission is the latest attempt of one student or group.
type Submission struct {
	Name      string    // unique in the download, stable and safe as a file name
	Students  []Student // as the download names them; the first handed the work in
	Origin    string    // its path, below the target if that is a class
	Submitted time.Time // zero if the download does not say
	Local     bool      // Submitted is a wall-clock reading in the course's zone, held as UTC
	Late      bool      // the LMS marked it late
	Earlier   bool      // the download holds earlier attempts too

	Form  string // the chosen Form; empty if no expected file is there
	Files []File // the student's text files, sorted by name
	// Assets are what only a build needs: binary files, third-party packages and
	// empty folders. They are sorted by name, and only a form with commands has any.
	Assets []File
	// Missed is the expected name that loose sources lack, which are therefore taken as a project.
	Missed string
	// Manifest is the text of a manifest that an override gives for this submission.
	Manifest string

	Problem   string   // why it could not be read at all
	Packaging []string // how it breaks the packaging rules
	Notes     []string
	Review    []string // doubts for the instructor
}

// Tree returns all that a build gets: Files and Assets, sorted by name.
func (s *Submission) Tree() []File {
	all := slices.Concat(s.Files, s.Assets)
	slices.SortStableFunc(all, byName)
	return all
}

func byName(a, b File) int { return strings.Compare(a.Name, b.Name) }

// A Student is what a download tells about a person. Any field can be empty.
type Student struct {
	Name, ID, Login, Email string
}

// A File is a file of a submission, or an empty folder.
type File struct {
	Name     string // an expected file's proper name, or a path relative to the expected files
	Text     string // UTF-8 with "\n" line ends; empty for a binary file
	Expected bool   // one of the Form's Files
	Allowed  bool   // it matches the Form's Also

	// The fields below are set only under a form with commands.

	Raw        string // what a build gets in place of Text: binary data, or a source in the encoding that it declares
	Folder     bool   // it is an empty folder
	Executable bool
	// Order ranks the files by modification time, from 0 for the oldest. Files that
	// were written together, as by a copy or a checkout, have the same rank.
	Order int
}

// Data returns the bytes to write to disk for a build.
func (f File) Data() []byte { return []byte(cmp.Or(f.Raw, f.Text)) }
