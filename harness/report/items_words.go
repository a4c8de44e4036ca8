package report

import (
	"fmt"

	"github.com/mousegrade/mousegrade/internal/files/textfile"
)

func (it Item) lost() bool { return !it.Pending && hundredths(it.Score) < hundredths(it.Max) }

func (it Item) casesText() string {
	switch {
	case it.Pending:
		return "not yet scored; a person gives these points"
	case it.ByHand:
		return "scored by hand"
	}
	text := fmt.Sprintf("%d of %s passed", it.Passed, textfile.Counted(it.Cases, "case"))
	if it.Excused > 0 {
		text += fmt.Sprintf("; %d left out, as the fault is another item's", it.Excused)
	}
	return text
}

// unprovedText explains points that were lost with no failing case.
func (it Item) unprovedText() string {
	if it.Computed != nil || it.ByHand {
		return "The instructor set this score."
	}
	return it.casesText()
}

// columns returns the name of each stage, and who supplied it. Results that were
// stored without Stages have the three of the worker protocol.
func (m Mix) columns() (names, suppliers []string) {
	if len(m.Stages) == 0 {
		return []string{"lexer", "parser", "interpreter"}, []string{m.Lexer, m.Parser, m.Interpreter}
	}
	for _, stage := range m.Stages {
		names = append(names, stage.Name)
		suppliers = append(suppliers, map[bool]string{true: "student", false: "reference"}[stage.Student])
	}
	return names, suppliers
}

// place is the student's own file and line, or "".
func (f Failure) place() string {
	if f.File != "" && f.Line > 0 {
		return fmt.Sprintf("%s:%d", f.File, f.Line)
	}
	return f.File
}
