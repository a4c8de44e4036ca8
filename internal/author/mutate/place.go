package mutate

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/mousegrade/mousegrade/internal/assignment"
	"github.com/mousegrade/mousegrade/internal/assignment/rubric"
	"github.com/mousegrade/mousegrade/internal/assignment/suite"
	"github.com/mousegrade/mousegrade/internal/author/explore"
)

// A Place is where a new case goes so that the rubric scores it.
type Place struct {
	explore.Addition
	Script string // its path
	ID     string // of the new case
	Item   string
}

// Place puts a proof beside the visible, scored case whose program is most like it, so
// that it counts towards the item that it has most to do with.
func (m Mutant) Place(a *assignment.Assignment) (Place, error) {
	neighbour, item := nearest(a, m.Proof)
	if neighbour == nil {
		return Place{}, errors.New("no item with points has a visible case of this stage")
	}
	script, path := neighbour.Script()
	place := Place{Addition: m.Proof.Addition(), Script: path, Item: item.ID}
	// An item may list single cases. It then also has those whose ids go on from theirs.
	for _, name := range []string{place.Name, strings.TrimPrefix(neighbour.ID, script+"/") + "/" + place.Name} {
		place.Name, place.ID = name, script+"/"+name
		if itemOf(a, &suite.Case{ID: place.ID, Op: neighbour.Op, Rejects: m.Proof.Refused}) == item.ID {
			return place, nil
		}
	}
	return Place{}, fmt.Errorf("the rubric would not score the case %s", place.ID)
}

// itemOf returns the item that would have the new case, if any would.
func itemOf(a *assignment.Assignment, c *suite.Case) string {
	r, err := rubric.Parse("rubric.yaml", a.RubricText)
	if err != nil || r.Bind(append(slices.Clip(a.Suite.Cases), c)) != nil {
		return ""
	}
	for _, item := range r.Items {
		if slices.Contains(item.Cases, c) {
			return item.ID
		}
	}
	return ""
}

var programWord = regexp.MustCompile(`[\pL_][\pL\pN_]+|[=!<>]=|[^\s\pL\pN_]`)

func wordsOf(program string) []string {
	return slices.Compact(slices.Sorted(slices.Values(programWord.FindAllString(program, -1))))
}

// nearest compares programs by the words and signs that they share, of which the rare ones count most.
func nearest(a *assignment.Assignment, proof *explore.Finding) (best *suite.Case, owner *rubric.Item) {
	words, users := map[*suite.Case][]string{}, map[string]int{}
	for _, c := range a.Suite.Cases {
		if !c.Hidden && c.Stage() == proof.Op {
			words[c] = wordsOf(c.Program())
			for _, w := range words[c] {
				users[w]++
			}
		}
	}
	own, most := wordsOf(proof.Source), -1.0
	for _, item := range a.Rubric.Items {
		for _, c := range item.Cases {
			theirs, isCandidate := words[c]
			if !isCandidate || item.Max.Sign() == 0 {
				continue
			}
			var shared, extra float64
			for _, w := range theirs {
				if weight := math.Log(1 + float64(len(words))/float64(users[w])); slices.Contains(own, w) {
					shared += weight
				} else {
					extra += weight
				}
			}
			likeness := shared / (10 + extra)
			if c.Rejects != proof.Refused {
				likeness /= 2
			}
			if likeness > most {
				best, owner, most = c, item, likeness
			}
		}
	}
	return best, owner
}
