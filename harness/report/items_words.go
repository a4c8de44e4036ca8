package report

import "fmt"

func (it Item) lost() bool { return hundredths(it.Score) < hundredths(it.Max) }

func (it Item) casesText() string {
	text := fmt.Sprintf("%d of %s passed", it.Passed, counted(it.Cases, "case"))
	if it.Excused > 0 {
		text += fmt.Sprintf("; %d left out, as the fault is another item's", it.Excused)
	}
	return text
}

// unprovedText explains points that were lost with no failing case.
func (it Item) unprovedText() string {
	if it.Computed != nil {
		return "The instructor set this score."
	}
	return it.casesText()
}

// place is the student's own file and line, or "".
func (f Failure) place() string {
	if f.File != "" && f.Line > 0 {
		return fmt.Sprintf("%s:%d", f.File, f.Line)
	}
	return f.File
}
