package lang

import "io/fs"

// An Entry is all that the grader knows of one built-in language.
type Entry struct {
	Language Language
	// Folder holds the assignment's rubric.yaml and suites, within the embedded files.
	Folder string
	// Extensions are the endings of the language's programs, in lower case.
	Extensions []string
	// Comments are regular expressions that find the comments of a program in
	// their groups. One without a group skips text, such as a string.
	Comments []string
	// Variants lists the faulty variants with which audit checks the suites.
	Variants func() []Variant
	// Grammar generates programs for explore. It is nil if the language has no generator of its own.
	Grammar Grammar
	// Starters are what init can write. The first is the default.
	Starters []Starter
	// Supplied holds the files that the course gives out and students do not hand in. It may be nil.
	Supplied fs.FS
	// NameLabel is the line of the starter after which students write their names.
	NameLabel string
}

// A Starter is the code that a student starts from, in one programming language.
type Starter struct {
	Name   string
	Layers []Layer
	// PathFile, if it is set, names a file that gets the path of the grader, for
	// the starter's own tests on a machine where the grader is not on PATH.
	PathFile string
}

// A Layer copies the files below From to the folder To. A file that an earlier
// layer wrote is continued, and a name that ends in .tmpl loses that ending.
type Layer struct {
	FS       fs.FS
	From, To string
}
