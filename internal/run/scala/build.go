package scala

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/mousegrade/mousegrade/internal/files/textfile"
	"github.com/mousegrade/mousegrade/internal/run/adapter"
)

// An attempt is one compile of a stage.
type attempt struct {
	outcome
	dialect dialect
	units   []*unit // the stage's own file first
	broken  string  // why the stage cannot be served
}

func (a attempt) ok() bool { return len(a.Bundle) > 0 }

func (a attempt) problemsIn(u *unit) (count int) {
	for _, p := range a.Problems {
		if p.File == u.name {
			count++
		}
	}
	return count
}

func (a attempt) unparsable() bool { return a.Syntax && a.problemsIn(a.units[0]) > 0 }

// build compiles a stage apart from the others, so that their mistakes cost it
// nothing and an edit to them does not recompile it.
func (p *project) build(class courseClass, compile func(job) (outcome, error)) (attempt, error) {
	own := p.file(class)
	if own == nil {
		return attempt{broken: class.file() + " is missing"}, nil
	}
	var failures []attempt
	var crash error
	for _, d := range p.dialects(own) {
		s := search{project: p, class: class, own: own, dialect: d, compile: compile, tried: map[string]bool{}}
		result, err := s.run()
		switch {
		case errors.Is(err, errCrashed):
			crash = err // the other compiler may yet take it
		case err != nil || result.ok():
			return result, err
		default:
			failures = append(failures, result)
		}
	}
	if crash != nil {
		return attempt{}, crash
	}
	likelier := failures[0]
	if likelier.unparsable() && !failures[1].unparsable() {
		likelier = failures[1]
	}
	return attempt{broken: likelier.message()}, nil
}

// A search looks for files with which a stage compiles in one dialect.
type search struct {
	*project
	class   courseClass
	own     *unit
	dialect dialect
	compile func(job) (outcome, error)

	tried         map[string]bool
	brokenSibling bool
	latest        attempt
	err           error
}

var scopes = []scope{{}, {siblings: true}, {copies: true}, {siblings: true, copies: true}}

// run gives the attempt that succeeded, or the one that best explains the failure.
func (s *search) run() (attempt, error) {
	var best attempt
	for _, sc := range scopes {
		first, done := s.tryPruning(s.closure(s.own, sc))
		if done && s.err == nil && s.latest.ok() {
			return s.fitToStandIn(s.latest)
		}
		if done {
			return s.latest, s.err
		}
		// With too few files, there are also errors that the student never had.
		if best.units == nil || first.problemsIn(s.own) > 0 && first.problemsIn(s.own) <= best.problemsIn(s.own) {
			best = first
		}
	}
	for _, units := range s.lastResorts() {
		if _, done := s.tryPruning(units); done && (s.err != nil || s.latest.ok()) {
			return s.latest, s.err
		}
	}
	return best, nil
}

// fitToStandIn compiles a parser again if it was compiled with its own lexer's
// class. It could then depend on something that the stand-in lacks, such as the type of an iterator.
func (s *search) fitToStandIn(built attempt) (attempt, error) {
	if s.class.op != adapter.Parse || !s.try(s.withStandIns(built.units)) || s.err == nil && !s.latest.ok() {
		return built, nil
	}
	return s.latest, s.err
}

// lastResorts gives the sets of files to try when all else has failed. The first is the
// stage's file alone, in case a stray file hides a name of the library. If another stage
// is missing or broken, the rest have empty main methods and a stand-in for that stage.
func (s *search) lastResorts() [][]*unit {
	resorts := [][]*unit{{s.own}}
	missing := func(c courseClass) bool { return s.own.mentions[c.name] && s.providers[c.name] == nil }
	if !s.brokenSibling && !slices.ContainsFunc(courseClasses, missing) {
		return resorts
	}
	for _, sc := range scopes {
		units := s.closure(s.own, sc)
		for i := range units {
			units[i] = units[i].withoutMain()
		}
		resorts = append(resorts, s.withStandIns(units))
	}
	return resorts
}

// withStandIns replaces the classes of the other stages, and keeps what else their files define.
func (s *search) withStandIns(units []*unit) []*unit {
	units = slices.Clone(units)
	for i := range units {
		for _, class := range courseClasses {
			if class != s.class && units[i].name == class.file() {
				units[i] = units[i].withStandIn(class)
			}
		}
	}
	return units
}

// tryPruning compiles units, and again without each further file that has
// errors. It gives the first attempt, and tells whether the search is over.
func (s *search) tryPruning(units []*unit) (first attempt, done bool) {
	for s.try(units) {
		if first.units == nil {
			first = s.latest
		}
		if s.err != nil || s.latest.ok() || s.latest.unparsable() {
			return first, true
		}
		units = slices.DeleteFunc(slices.Clone(units), func(u *unit) bool {
			drop := u.name != s.own.name && s.latest.problemsIn(u) > 0
			s.brokenSibling = s.brokenSibling || drop && u.expected
			return drop
		})
	}
	return first, false
}

// maxAttempts bounds the search, however many broken files came along.
const maxAttempts = 24

// try compiles units, unless that has been tried.
func (s *search) try(units []*unit) bool {
	j := job{dialect: s.dialect, Stage: s.class.name}
	for _, u := range units {
		j.Files = append(j.Files, u.source())
	}
	if s.tried[j.key()] || len(s.tried) == maxAttempts {
		return false
	}
	s.tried[j.key()] = true
	s.latest = attempt{dialect: s.dialect, units: units}
	s.latest.outcome, s.err = s.compile(j)
	return true
}

func (a attempt) notes() (notes []string) {
	for _, u := range a.units {
		for _, name := range suppliedClasses {
			if slices.Contains(u.defines, name) {
				notes = append(notes, fmt.Sprintf("Your own %s, in %s, was used where your code does not compile with the supplied one.", name, u.name))
			}
		}
	}
	return notes
}

const (
	shownProblems = 5
	shownWidth    = 200
)

// message gives the errors as compilers print them, apart from those of other stages.
func (a attempt) message() string {
	var shown []string
	for _, p := range a.Problems {
		i := slices.IndexFunc(a.units, func(u *unit) bool { return u.name == p.File })
		switch text := textfile.Clip(strings.TrimSpace(p.Message), 1000); {
		case i < 0:
			shown = append(shown, "error: "+text)
		case i == 0 || !a.units[i].expected:
			shown = append(shown, fmt.Sprintf("%s:%d: error: %s%s", p.File, p.Line, text, a.units[i].excerpt(p)))
		}
	}
	if len(shown) > shownProblems {
		shown = append(shown[:shownProblems], "There are more errors.")
	}
	return fmt.Sprintf("%s\n(compiled as %v)", cmp.Or(strings.Join(shown, "\n"), a.units[0].name+" does not compile"), a.dialect)
}

// excerpt gives the line of a problem, and a caret under its place.
func (u *unit) excerpt(p problem) string {
	lines := strings.Split(u.original, "\n")
	if p.Line < 1 || p.Line > len(lines) || len(lines[p.Line-1]) > shownWidth || strings.TrimSpace(lines[p.Line-1]) == "" {
		return ""
	}
	line := []rune(strings.ReplaceAll(lines[p.Line-1], "\t", " "))
	return fmt.Sprintf("\n%s\n%s^", string(line), strings.Repeat(" ", min(max(p.Column, 0), len(line))))
}
