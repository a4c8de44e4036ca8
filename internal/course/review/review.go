// Package review names the kinds of flag, and says which of them put a grade in
// doubt. Package report applies this table when it writes the import file.
package review

import (
	"maps"
	"slices"
)

// The kinds of flag.
const (
	Match         = "roster-match"
	Partner       = "partner"
	Group         = "group"
	Lateness      = "lateness"
	LateAttempt   = "late"
	Draft         = "draft"
	Override      = "override"
	ByHand        = "by hand"
	WholePrograms = "whole programs"
	Cause         = "cause"
	Files         = "files"
	Names         = "names"
	Identical     = "identical"
	Build         = "build"
	NothingEarned = "nothing earned"
	Suite         = "suite"
	Error         = "error"
)

// What else an instructor can release.
const (
	All           = "all" // every doubt about one student
	Zero          = "zero"
	CommonFailure = "common failure"
)

// A Weight says when a flag holds back the grade of work that was handed in.
type Weight int

// The weights.
const (
	Always       Weight = iota
	IfPointsLost        // the doubt is whether the student deserves more
	IfPenalised         // the doubt is about the penalty whose id is the flag's kind
	Never               // the score is right, and the flag is for the instructor's information
)

// A Rule is what one kind of flag does.
type Rule struct {
	Weight Weight
	Doubt  string // why the grade is held back, as a clause
}

func rules() map[string]Rule {
	return map[string]Rule{
		Match:         {Always, "the match with the roster is uncertain"},
		Partner:       {Always, "it is uncertain who shares the work"},
		Group:         {Always, "the group is uncertain"},
		Lateness:      {Always, "the lateness is uncertain"},
		LateAttempt:   {Always, "an earlier attempt may have been on time"},
		Draft:         {Always, "the work is a draft"},
		Override:      {Always, "an override may not do what was meant"},
		ByHand:        {Always, "points were given by hand for other files"},
		WholePrograms: {Always, "the score and the whole programs disagree"},
		Cause:         {Always, "points may have been taken from the wrong item"},
		Files:         {IfPointsLost, "the files that were graded may be the wrong ones"},
		Names:         {IfPenalised, "the penalty for missing names is uncertain"},
		Identical:     {Weight: Never},
		Build:         {Weight: Never},
		NothingEarned: {Weight: Never},
		Suite:         {Weight: Never},
		Error:         {Weight: Never}, // such a row has a score only if overrides give every item one
	}
}

// RuleFor returns the rule for a kind of flag. An unknown kind always holds a grade back.
func RuleFor(kind string) Rule {
	if rule, known := rules()[kind]; known {
		return rule
	}
	return Rule{Always, "it is flagged as " + kind}
}

// Releasable lists, sorted, the doubts that an override can release one by one.
func Releasable() []string {
	holding := rules()
	maps.DeleteFunc(holding, func(_ string, r Rule) bool { return r.Weight == Never })
	return slices.Sorted(slices.Values(append(slices.Collect(maps.Keys(holding)), Zero, CommonFailure)))
}
