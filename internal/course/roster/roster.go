// Package roster reads class lists: the gradebook exports of the LMSs, Canvas's
// export of a group set, and plain tables.
//
// A table's titles tell which system it comes from and what its columns hold.
// That is its [Layout]. Each row that is a student becomes a [Person], with what
// the LMS records about their submission. An [Index] finds people by id, login,
// address or name, and leaves it to its caller to choose among several.
package roster

import (
	"fmt"

	"github.com/mousegrade/mousegrade/internal/files/table"
)

// A Roster is a table and the students in it.
type Roster struct {
	Layout
	*table.Table
	People []Person
}

// Read reads the roster at path. The code page may be empty, and the hints are
// names that are likely to be on it. Errors name the file and the line.
func Read(path, codePage string, hints ...string) (*Roster, error) {
	t, err := table.Read(path, tableOptions(codePage, hints))
	if err != nil {
		return nil, err
	}
	r, err := fromTable(t)
	if err != nil {
		return nil, fmt.Errorf("%s:%w", path, err)
	}
	return r, nil
}

func tableOptions(codePage string, hints []string) table.Options {
	return table.Options{
		Known: knownTitles, CodePage: codePage, Hints: hints,
		Needs: `the roster needs a row of titles with "Name" (or "First name" and "Last name"), "ID", "Login" or "Email"`,
	}
}

// fromTable returns errors that start with a line number.
func fromTable(t *table.Table) (*Roster, error) {
	r := &Roster{Layout: Describe(t.Rows), Table: t}
	return r, r.findPeople()
}

// at returns a cell, or "" for a column that the row lacks.
func at(cells []string, i int) string { return table.At(cells, i) }
