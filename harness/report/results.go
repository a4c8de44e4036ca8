// Package report writes grades as text, JSON, HTML, gradebooks and the formats
// of grading platforms.
//
// Everything is written from one value, [Results], which is also what
// results.json stores. So a report can be written again from a stored run with
// [Load], and the shards of a class can be joined with [Merge], without the
// submissions or the rubric.
//
// [Write] prints results in one format, and [Overview] and [Summary] print what an
// instructor reads first. [Save] writes the whole folder of pages and gradebooks.
//
// No grade in doubt goes into the file that is imported into the LMS. One
// function decides that for each row, from the row's flags and from the class.
//
// Two rules hold for every output. A hidden case shows only that it failed, and
// its hint, except in results.json and on the instructor's class page. Text from
// a student is escaped for the terminal, page or spreadsheet that it goes to.
package report

import "time"

// Format is the version of the JSON form of Results.
const Format = 1

// Results hold all that the reports need, so that stored results can be merged
// and reported again. Every number of points is already rounded to two decimals.
type Results struct {
	Format      int          `json:"format"`
	Assignment  Assignment   `json:"assignment"`
	LMS         string       `json:"lms,omitempty"`
	Roster      *Roster      `json:"roster,omitempty"`
	Shard       *Shard       `json:"shard,omitempty"`
	Notes       []string     `json:"notes,omitempty"`
	Submissions []Submission `json:"submissions"` // sorted by name
	// Released lists the doubts that the instructor has released for everyone.
	Released []string `json:"released,omitempty"`
}

// A Roster is the instructor's gradebook export, kept to be filled in.
type Roster struct {
	LMS       string     `json:"lms,omitempty"`
	Separator string     `json:"separator"`
	Rows      [][]string `json:"rows"`                // the header comes first
	Column    string     `json:"column,omitempty"`    // title of the column for the grade
	CodePage  string     `json:"code_page,omitempty"` // of an export that is not Unicode
}

// A Shard says which share of a class the results hold.
type Shard struct {
	Index int    `json:"index"` // from 1
	Count int    `json:"count"`
	Run   string `json:"run"` // digest of the class and assignment, the same in every shard
}

// A Status is the outcome for one student.
type Status string

// The statuses. With Error there is no score.
const (
	Graded  Status = "graded"
	Late    Status = "late"
	Missing Status = "missing"
	Error   Status = "error"
)

// A Submission is one student's row.
type Submission struct {
	Name      string    `json:"name"`
	Status    Status    `json:"status"`
	Score     *float64  `json:"score"` // final
	Max       float64   `json:"max"`
	Items     []Item    `json:"items"`
	Penalties []Penalty `json:"penalties"` // those incurred and not waived
	Notes     []string  `json:"notes"`

	// Computed is the score before overrides and lateness; OnTime is the final
	// score that a late submission would have had.
	Computed *float64 `json:"computed,omitempty"`
	OnTime   *float64 `json:"on_time,omitempty"`
	Error    string   `json:"error,omitempty"`

	Student   Student   `json:"student,omitzero"`
	Submitted time.Time `json:"submitted,omitzero"`
	DaysLate  int       `json:"days_late,omitempty"` // that count under the rubric's late policy
	FreeDays  int       `json:"free_days,omitempty"` // free late days that were used
	Group     string    `json:"group,omitempty"`     // set if the student hands in with a group
	Upload    Upload    `json:"upload,omitzero"`
	Version   string    `json:"version,omitempty"` // identifies the files, if points are given by hand

	// Released lists the doubts about this row that the instructor has released.
	Released []string `json:"released,omitempty"`
	// Held says why the grade is not in the import file. [Save] sets it in results.json.
	Held string `json:"held,omitempty"`

	Parts     []Part     `json:"parts,omitempty"`
	Overrides []Override `json:"overrides,omitempty"`
	Unbuilt   []Unbuilt  `json:"unbuilt,omitempty"`
	Advisory  []Failure  `json:"advisory,omitempty"` // failed cases that carry no points
	Mixes     []Mix      `json:"mixes,omitempty"`
	Review    []Flag     `json:"review,omitempty"` // for the instructor only: it can name other students
	Sources   []Source   `json:"sources,omitempty"`
}

// A Student identifies a person to the LMS.
type Student struct {
	Name      string `json:"name,omitempty"`
	ID        string `json:"id,omitempty"`
	Login     string `json:"login,omitempty"`
	Email     string `json:"email,omitempty"`
	RosterRow int    `json:"roster_row,omitempty"` // index in Roster.Rows; 0 if unmatched
}

// An Upload is the entry of a download by which the LMS takes feedback. It is set
// for a file from Canvas, and for a group's submission from Moodle.
type Upload struct {
	Owner string `json:"owner"`          // the id in the entry's name
	ID    string `json:"id,omitempty"`   // of Canvas's attachment
	Name  string `json:"name,omitempty"` // of the student's file
}

// A Penalty is a deduction.
type Penalty struct {
	ID      string   `json:"id"`
	Points  float64  `json:"points"`
	Reasons []string `json:"reasons,omitempty"`
}

// An Override is a decision of the instructor.
type Override struct {
	Kind   string `json:"kind"`   // extension, lateness, waiver, score, comment, match or commands
	Change string `json:"change"` // what it does, in words
	Reason string `json:"reason"`
}

// A Flag asks the instructor to look at a row. Most kinds keep the grade out of the import file.
type Flag struct {
	Kind   string `json:"kind"`
	Detail string `json:"detail"`
}

// A Source is a cleaned file of the submission.
type Source struct {
	Name string `json:"name"`
	Text string `json:"text"`
}
