// Package intake turns a folder, an archive or an LMS download into
// submissions with clean text. It writes nothing to disk.
package intake

import "time"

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
}

// A Download is everything found at a target.
type Download struct {
	LMS         string // canvas, moodle, blackboard, brightspace, gradescope or empty
	Class       bool   // the target is a class, not one submission
	Submissions []Submission
	Notes       []string // entries that belong to no submission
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
	Files []File // sorted by name
	// Manifest is the text of a manifest that an override gives for this submission.
	Manifest string

	Problem   string   // why it could not be read at all
	Packaging []string // how it breaks the packaging rules
	Notes     []string
	Review    []string // doubts for the instructor
}

// A Student is what a download tells about a person. Any field can be empty.
type Student struct {
	Name, ID, Login, Email string
}

// A File is a source file, as UTF-8 with "\n" line ends.
type File struct {
	Name     string // an expected file's proper name, or a path relative to the expected files
	Text     string
	Expected bool // one of the Form's Files
	Allowed  bool // it matches the Form's Also
}
