package harness

import (
	"fmt"
	"slices"
	"strings"

	"github.com/mousegrade/mousegrade/harness/report"
	"github.com/mousegrade/mousegrade/internal/course/intake"
	"github.com/mousegrade/mousegrade/internal/files/textfile"
)

var penaltyIDs = []string{"names", "packaging", "slips"}

func (s *sheet) addPenalties() {
	if s.selection.partial {
		if reasons := s.slips(); reasons != nil {
			s.Row.Notes = append(s.Row.Notes, reasons[0])
		}
		return
	}
	for _, id := range penaltyIDs {
		points := s.Assignment.Rubric.Penalties[id]
		if points == nil {
			continue
		}
		reasons := s.Work.Packaging
		switch id {
		case "names":
			reasons = s.checkNames()
		case "slips":
			points, reasons = s.Assignment.Rubric.SlipCost(s.results), s.slips()
		}
		if len(reasons) == 0 {
			continue
		}
		s.computed.Sub(&s.computed, points)
		if !slices.Contains(s.Adjust.Waived, id) {
			s.final.Sub(&s.final, points)
			s.Row.Penalties = append(s.Row.Penalties, report.Penalty{ID: id, Points: round(points), Reasons: reasons})
		}
	}
}

// slips names what was taken out of the outputs before they were judged, with one
// program as its proof. It returns nil if nothing was.
func (s *sheet) slips() (reasons []string) {
	for _, c := range s.Suite.Cases {
		slip := s.results[c.ID].Slip
		if slip != nil && reasons == nil {
			reasons = []string{"The cases were judged without this one fault: " + slip.Cause + "."}
		}
		if slip != nil && !c.Hidden {
			return append(reasons, fmt.Sprintf("program   %q\nexpected  %q\nactual    %q",
				textfile.Clip(slip.Program, 200), textfile.Clip(slip.Expected, 200), textfile.Clip(slip.Actual, 400)))
		}
	}
	return reasons
}

// checkNames returns a reason for each source file that names no student.
func (s *sheet) checkNames() (reasons []string) {
	known := []string{s.Row.Student.Name}
	for _, student := range s.Work.Students {
		known = append(known, student.Name)
	}
	known = slices.DeleteFunc(known, func(name string) bool { return name == "" })
	for _, f := range s.Work.Files {
		if !s.Names.Required(f) || slices.ContainsFunc(s.Provided, func(p intake.File) bool { return strings.EqualFold(p.Name, f.Name) }) {
			continue
		}
		found := s.Names.Find(f.Name, f.Text, known...)
		if len(found.Names) == 0 {
			reasons = append(reasons, f.Name+" has no student's name in a comment")
		}
		if found.Unsure != "" {
			s.flag("names", f.Name+": "+found.Unsure)
		}
	}
	return reasons
}
