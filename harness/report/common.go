package report

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode"

	"github.com/mousegrade/mousegrade/internal/course/review"
	"github.com/mousegrade/mousegrade/internal/files/textfile"
)

// A commonFailure is one way in which most of a class failed. It is more likely
// the fault of the assignment or the machine than of each student.
type commonFailure struct {
	failed, of int // submissions
	how        string
	message    string
	hidden     bool // the message comes from hidden cases alone
	released   bool
}

// findCommonFailure takes results that are not redacted. It returns nil if there is none.
func findCommonFailure(r *Results) *commonFailure {
	const fewest = 3 // two students can share a mistake by chance
	var best *commonFailure
	found, groups, works := map[string]*commonFailure{}, map[string]bool{}, 0
	for i := range r.Submissions {
		s := &r.Submissions[i]
		if s.Status == Missing || s.Group != "" && groups[s.Group] {
			continue
		}
		groups[s.Group] = true
		works++
		counted := map[string]bool{}
		for _, f := range s.totalFailures() {
			key := f.how + "\n" + withoutParticulars(f.message, s.Name)
			if counted[key] {
				continue
			}
			counted[key], found[key] = true, cmp.Or(found[key], &f)
			found[key].failed++
			if best == nil || found[key].failed > best.failed {
				best = found[key]
			}
		}
	}
	if best == nil || best.failed < fewest || 2*best.failed <= works || r.Shard != nil {
		return nil
	}
	best.of, best.released = works, slices.Contains(r.Released, review.CommonFailure)
	return best
}

// totalFailures lists what left the submission, or a whole part of it, with nothing.
func (s *Submission) totalFailures() (failures []commonFailure) {
	if s.Status == Error {
		return []commonFailure{{how: "could not be graded, with one message", message: s.Error}}
	}
	for _, u := range s.Unbuilt {
		failures = append(failures, commonFailure{how: "could not be built, with one message", message: u.Message})
	}
	for _, part := range s.Parts {
		earned := slices.ContainsFunc(s.Items, func(it Item) bool { return it.Part == part.Name && !it.ByHand && it.Score > 0 })
		if earned || part.Extra || len(s.Unbuilt) > 0 {
			continue
		}
		if cause, hidden := s.commonestCause(part.Name); cause != "" {
			failures = append(failures, commonFailure{how: "earned nothing in the part " + part.Name + ", from one cause", message: cause, hidden: hidden})
		}
	}
	return failures
}

func (s *Submission) commonestCause(part string) (cause string, hidden bool) {
	counts, open := map[string]int{}, map[string]bool{}
	for _, it := range s.Items {
		for i := 0; it.Part == part && i < len(it.Failures); i++ {
			f := it.Failures[i]
			counts[f.Cause]++
			open[f.Cause] = open[f.Cause] || !f.Hidden
		}
	}
	for _, c := range slices.Sorted(maps.Keys(counts)) {
		if counts[c] > counts[cause] {
			cause = c
		}
	}
	return cause, !open[cause]
}

// withoutParticulars drops what differs between two students who have the same trouble.
func withoutParticulars(message, name string) string {
	words := strings.FieldsFunc(message, func(c rune) bool { return unicode.IsSpace(c) || unicode.IsDigit(c) })
	stem := strings.TrimRightFunc(name, unicode.IsDigit)
	return strings.Join(slices.DeleteFunc(words, func(word string) bool { return len(stem) > 2 && strings.Contains(word, stem) }), " ")
}

func (c *commonFailure) headline() string {
	return fmt.Sprintf("%d of %s %s", c.failed, textfile.Counted(c.of, "submission"), oneLine(c.how))
}

func (c *commonFailure) advice() string {
	if c.released {
		return "The overrides release these grades."
	}
	return "Check the assignment and this machine. No import file is written until that is fixed, or the overrides have `everyone: [{release: " +
		review.CommonFailure + ", reason: …}]`."
}

func (c *commonFailure) holdsAll() bool { return c != nil && !c.released }
