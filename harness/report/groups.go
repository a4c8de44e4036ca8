package report

import (
	"cmp"
	"fmt"
	"slices"
)

// How many groups the class page lists at once, and in all.
const (
	commonGroups = 8
	mostGroups   = 200
)

// A failureGroup is the students who lost the same items to the same cause.
type failureGroup struct {
	Items    []string
	Students []studentLink
	Summary  string
	From     studentLink // whose failure the example is
	Example  *proofView

	smallest Failure
	hint     string // if it is the same for all
}

// failureGroups sorts students by the smallest failure of each item that they
// lost. The largest group comes first.
func failureGroups(r *Results, links []studentLink) []*failureGroup {
	type key struct{ item, cause string }
	var groups []*failureGroup
	byKey := map[key]*failureGroup{}
	for i := range r.Submissions {
		s := &r.Submissions[i]
		for _, it := range s.gradedItems() {
			if !it.lost() || len(it.Failures) == 0 {
				continue
			}
			f := it.Failures[0]
			if proof := s.proof(it); proof != nil {
				f.Cause = proof.Cause
			}
			f.Cause = cmp.Or(f.Cause, f.gistForInstructor())
			g := byKey[key{it.ID, f.Cause}]
			if g == nil {
				g = &failureGroup{Items: []string{it.ID}, smallest: f, From: links[i], hint: f.Hint}
				byKey[key{it.ID, f.Cause}] = g
				groups = append(groups, g)
			}
			g.add(links[i], f)
		}
	}
	groups = joinTwins(groups)
	slices.SortStableFunc(groups, func(a, b *failureGroup) int { return len(b.Students) - len(a.Students) })
	return groups
}

func (f Failure) gistForInstructor() string {
	f.Hidden = false
	return f.gist()
}

func (g *failureGroup) summary() string { return cmp.Or(g.hint, g.smallest.Cause) }

func (g *failureGroup) add(student studentLink, f Failure) {
	g.Students = append(g.Students, student)
	if len(f.Program) < len(g.smallest.Program) {
		g.smallest, g.From = f, student
	}
	if f.Hint != g.hint {
		g.hint = ""
	}
}

// joinTwins makes one group of those with the same cause and students, so that a
// stage that does not compile is listed once and not for each of its items.
func joinTwins(groups []*failureGroup) []*failureGroup {
	var joined []*failureGroup
	seen := map[string]*failureGroup{}
	for _, g := range groups {
		key := fmt.Sprintf("%q %q", g.smallest.Cause, g.Students)
		twin := seen[key]
		if twin == nil {
			seen[key] = g
			joined = append(joined, g)
			continue
		}
		twin.Items = append(twin.Items, g.Items...)
		if twin.hint != g.hint {
			twin.hint = ""
		}
	}
	return joined
}

func (v *classView) addGroups(groups []*failureGroup) {
	v.UnshownCount = max(0, len(groups)-mostGroups)
	groups = groups[:min(len(groups), mostGroups)]
	for _, g := range groups {
		g.Summary, g.Example = g.summary(), newProofView(g.smallest)
	}
	common := min(len(groups), commonGroups)
	v.Groups, v.RareGroups = groups[:common], groups[common:]
}
