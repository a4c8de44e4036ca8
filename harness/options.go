package harness

import "io"

// Options mirror the flags of the command. The zero value grades the built-in
// Mouse assignment on all cores.
type Options struct {
	// Assignment names a built-in assignment. Set this or Suites, not both.
	Assignment string
	// Suites is a folder of txtar scripts.
	Suites string
	// Rubric is the rubric's file. The default is rubric.yaml beside Suites.
	Rubric string
	// Hidden lists folders of hidden scripts, besides "hidden" beside Suites.
	Hidden []string
	// Only lists the parts, items or cases to grade. If it is empty, all are graded.
	Only []string

	// Lexer replaces the submission's lexer. It is "reference" or the path of a submission.
	Lexer string
	// Parser replaces the submission's parser in the same way.
	Parser string
	// Interpreter replaces the submission's interpreter in the same way.
	Interpreter string
	// Use replaces any stage in the same way, by the stage's name in the rubric.
	Use map[string]string

	// Roster is the file of the LMS's gradebook export, or a plain list of students.
	Roster string
	// Groups is a file of students and their groups, such as Canvas's export of a group set.
	Groups string
	// ByHand lists the sheets of points given by hand, and folders of reports that hold such sheets.
	ByHand []string
	// Encoding names the code page of those tables that are not Unicode, such as "windows-1251". The default is to detect it.
	Encoding string
	// Column is the title of the roster's column for this grade.
	Column string
	// Overrides is the instructor's file of extensions, waivers and changed scores.
	Overrides string
	// Due is the deadline with a time zone, such as "2026-10-02 23:59 America/Denver".
	Due string
	// Pairs gives the grade also to a partner who is named in the files.
	Pairs bool
	// Shard, written "I/N", grades share I of a class that is split in N. [report.Merge] joins the shares.
	Shard string

	// Jobs is how many cores are used. The default is all of them.
	Jobs int
	// NoCache builds and runs everything again, and stores nothing.
	NoCache bool
	// NoSandbox allows grading a class on a machine that cannot fully confine student code.
	NoSandbox bool
	// Private lists further files and folders that student code must not read, such as where the results will be saved.
	Private []string
	// Tools maps a name in a build or run command to the program to use for it, as in {"python": "python2.7"}.
	Tools map[string]string

	// Log receives notices, such as that confinement is incomplete. It may be nil.
	Log io.Writer
	// Progress is told how many submissions are done. It may be nil, and is called by one goroutine at a time.
	Progress func(done, total int)
}
