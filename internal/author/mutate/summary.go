package mutate

import (
	"cmp"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/mousegrade/mousegrade/internal/assignment"
	"github.com/mousegrade/mousegrade/internal/author/explore"
	"github.com/mousegrade/mousegrade/internal/files/textfile"
)

// A Destination says where the cases that catch survivors go. With the zero value none is saved.
type Destination struct {
	Beside bool             // each goes beside the case that is most like it
	Script string           // or else all go to the script at this path
	Where  assignment.Where // the assignment that Script is meant for
}

// Script is the file at path, as one to which the cases of mutants are added.
func Script(a *assignment.Assignment, path string) explore.Script {
	return explore.Script{Path: path, Pipeline: a.Rubric.Pipeline, FoundBy: "audit"}
}

// A Summary is a Result as the instructor sees it.
type Summary struct {
	Result
	assignment *assignment.Assignment
	to         Destination
	survivors  []Mutant // in the order of the source
	places     []Place  // for each survivor; one without a proof has the zero value
}

// Summarize finds the place for the proof of each survivor. It writes nothing.
func (r Result) Summarize(a *assignment.Assignment, to Destination) (s Summary, err error) {
	s = Summary{Result: r, assignment: a, to: to, survivors: r.With(Survived)}
	slices.SortStableFunc(s.survivors, func(a, b Mutant) int { return cmp.Or(strings.Compare(a.File, b.File), a.From-b.From) })
	s.places = make([]Place, len(s.survivors))
	for i, m := range s.survivors {
		switch {
		case m.Proof == nil:
		case to.Beside:
			if s.places[i], err = m.Place(a); err != nil {
				return s, fmt.Errorf("--save: %w; give the path of a script", err)
			}
		default:
			script, _ := Script(a, to.Script).ID(to.Where.Suites)
			addition := m.Proof.Addition()
			s.places[i] = Place{Addition: addition, Script: to.Script, ID: script + "/" + addition.Name}
		}
	}
	return s, nil
}

// Print lists the survivors, each with the new case that catches it.
func (r Summary) Print(w io.Writer) {
	unbuilt := len(r.With(NotBuilt))
	fmt.Fprintf(w, "Mutants graded: %d, of %d possible changes", len(r.survivors)+len(r.With(Caught)), r.Possible)
	if unbuilt > 0 {
		fmt.Fprintf(w, "; %d more did not build", unbuilt)
	}
	if r.Resumed > 0 {
		fmt.Fprintf(w, "; %d are from an earlier run", r.Resumed)
	}
	fmt.Fprintf(w, "\nMutants that lost no points: %d\n", len(r.survivors))
	for i, s := range r.survivors {
		const width = 160
		fmt.Fprintf(w, "  %s:%d: %s\n    - %s\n", s.File, s.Line, s.Kind, textfile.Clip(s.Before, width))
		if s.Kind != Statement {
			fmt.Fprintf(w, "    + %s\n", textfile.Clip(s.After, width))
		}
		if place := r.places[i]; place.Item != "" {
			fmt.Fprintf(w, "    caught by the new case %s, in the item %s\n", place.ID, place.Item)
		} else if place.ID != "" {
			fmt.Fprintf(w, "    caught by the new case %s\n", place.ID)
		}
	}
}

// Save adds the new cases to their scripts, and returns how many survivors are left without one.
func (r Summary) Save(w io.Writer) (left int, err error) {
	byScript := map[string][]explore.Addition{}
	for _, place := range r.places {
		if place.ID == "" {
			left++
		} else {
			byScript[place.Script] = append(byScript[place.Script], place.Addition)
		}
	}
	switch {
	case len(r.survivors) == 0:
		return 0, nil
	case !r.to.Beside && r.to.Script == "":
		fmt.Fprintln(w, "Each is a gap in the suites, or a change that makes no difference. Add --save to look for cases that catch them.")
		return left, nil
	case !r.to.Beside:
		err = Script(r.assignment, r.to.Script).Save(w, r.to.Where, byScript[r.to.Script])
	default:
		for _, path := range slices.Sorted(maps.Keys(byScript)) {
			added, err := Script(r.assignment, path).Add(byScript[path])
			if err != nil {
				return left, fmt.Errorf("--save: %w", err)
			}
			fmt.Fprintf(w, "Added %s to %s.\n", textfile.Amount(added, "new case"), path)
		}
	}
	if left < len(r.survivors) {
		fmt.Fprintln(w, "Read the new cases before you grade with them: they expect what your solution does, also where the handout leaves that open.")
	}
	if left > 0 {
		fmt.Fprintf(w, "No program was found for %s. Such a change may make no difference.\n", textfile.Amount(left, "mutant"))
	}
	return left, err
}
