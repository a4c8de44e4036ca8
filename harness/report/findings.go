package report

import (
	"cmp"
	"slices"
	"strings"

	"github.com/mousegrade/mousegrade/internal/files/textfile"
)

// A finding is one apparent bug: the items that it costs, and its plainest proof.
type finding struct {
	items []Item
	proof *Failure // nil if only hidden cases failed, or an override took the points
	stops bool     // its part earned nothing, and always fails at one line
}

// findings groups the items that lost points, in the rubric's order. Items whose
// plainest failures have one cause share a finding.
func findings(s *Submission) []*finding {
	var all []*finding
	byCause := map[string]*finding{}
	for _, it := range s.gradedItems() {
		if !it.lost() {
			continue
		}
		proof, cause := s.proof(it), ""
		if proof != nil {
			cause = proof.Cause
		}
		f := byCause[cause]
		if f == nil || cause == "" {
			f = &finding{proof: proof, stops: proof != nil && s.stopsAt(it.Part, *proof)}
			byCause[cause] = f
			all = append(all, f)
		} else {
			f.offer(proof)
		}
		f.items = append(f.items, it)
	}
	return all
}

// offer keeps the smaller proof. Where code is missing altogether, a hint about one
// item's rule would mislead.
func (f *finding) offer(proof *Failure) {
	if proof.Hint != f.proof.Hint && (f.stops || f.unbuilt()) {
		proof.Hint, f.proof.Hint = "", ""
	}
	if len(proof.Program) < len(f.proof.Program) {
		f.proof = proof
	}
}

// proof gives the plainest failure of it that may be shown, or nil.
func (s *Submission) proof(it Item) *Failure {
	i := slices.IndexFunc(it.Failures, func(f Failure) bool { return !f.Hidden })
	if i < 0 {
		return nil
	}
	f := s.withoutBuildLog(it.Failures[i])
	if s.stopsAt(it.Part, f) {
		f.Cause = it.Part + " stops at " + f.place()
	}
	return &f
}

// stopsAt reports whether a part earned nothing, and fails at the line of f under
// other wordings too, as unwritten code does whose error quotes its input. In a
// part that mostly works, one line may well raise the errors of several bugs.
func (s *Submission) stopsAt(name string, f Failure) bool {
	if part, ok := s.part(name); !ok || part.Score > 0 || f.Line == 0 {
		return false
	}
	return slices.ContainsFunc(s.Items, func(it Item) bool {
		if it.Part != name || len(it.Failures) == 0 {
			return false
		}
		other := it.Failures[0]
		return !other.Hidden && other.place() == f.place() && other.Cause != f.Cause
	})
}

const seeBuildLog = "the code could not be built"

// withoutBuildLog keeps a compiler's message from being repeated for each case.
func (s *Submission) withoutBuildLog(f Failure) Failure {
	for _, u := range s.Unbuilt {
		if log := strings.TrimSpace(u.Message); log != "" && strings.Contains(f.Message, log) {
			f.Message, f.Cause = seeBuildLog, cmp.Or(f.Cause, seeBuildLog)
		}
	}
	return f
}

// buildLogs joins the stages that failed to build with one message.
func (s *Submission) buildLogs() []Unbuilt {
	var logs []Unbuilt
	for _, u := range s.Unbuilt {
		if i := slices.IndexFunc(logs, func(l Unbuilt) bool { return l.Message == u.Message }); i >= 0 {
			logs[i].Stages = slices.Concat(logs[i].Stages, u.Stages)
		} else {
			logs = append(logs, u)
		}
	}
	return logs
}

// costless gives the failures that take no points: those of items worth none, and
// the advisory ones.
func (s *Submission) costless() []Failure {
	var all []Failure
	for _, it := range s.gradedItems() {
		if it.Max == 0 {
			all = append(all, it.Failures...)
		}
	}
	return append(all, s.Advisory...)
}

func openFailures(all []Failure) []Failure {
	return slices.DeleteFunc(slices.Clone(all), func(f Failure) bool { return f.Hidden })
}

// hiddenFailures counts the hidden cases among all, and gives each of their hints once.
func hiddenFailures(all []Failure) (n int, hints []string) {
	for _, f := range all {
		if !f.Hidden {
			continue
		}
		n++
		if f.Hint != "" && !slices.Contains(hints, f.Hint) {
			hints = append(hints, f.Hint)
		}
	}
	return n, hints
}

func (f *finding) failures() []Failure {
	var all []Failure
	for _, it := range f.items {
		all = append(all, it.Failures...)
	}
	return all
}

// unbuilt reports whether the cause is a stage that could not be built, which
// failed on no program in particular.
func (f *finding) unbuilt() bool {
	return f.proof != nil && strings.Contains(f.proof.Message, "could not be built")
}

func (f *finding) ids() []string {
	var ids []string
	for _, it := range f.items {
		ids = append(ids, it.ID)
	}
	return ids
}

// heading names what is lost, and to what.
func (f *finding) heading() string {
	if len(f.items) == 1 {
		return f.items[0].ID + "  " + f.items[0].scoreText()
	}
	var score, most float64
	for _, it := range f.items {
		score, most = score+it.Score, most+it.Max
	}
	return textfile.Counted(len(f.items), "item") + " with one cause  " + outOf(score, most)
}
