// Package rubric turns the results of cases into points. docs/rubric.md
// describes the file.
//
// A rubric is read in two steps. Parse checks the file alone, which is enough for
// commands such as pack. Bind then gives each case of the suites its one place,
// and checks that the points add up. Every error names the file and line.
//
// Points are exact fractions, and are rounded only for reports. The package runs
// nothing, and depends on neither the worker nor the sandbox.
package rubric

import (
	"math/big"

	"github.com/mousegrade/mousegrade/internal/assignment/suite"
	"github.com/mousegrade/mousegrade/internal/course/intake"
	"github.com/mousegrade/mousegrade/internal/files/yamlfile"
	"github.com/mousegrade/mousegrade/internal/run/adapter"
)

// A Rubric is a checked rubric file.
type Rubric struct {
	Name, Title       string
	Note              string // shown with every grade
	Reference         Reference
	Total             *big.Rat
	Items             []*Item // in the file's order; set by Bind
	Penalties         map[string]*big.Rat
	ByHand            []string
	Expect            intake.Expect
	Forms             map[string]adapter.Form // by name
	Pipeline          adapter.Pipeline
	Provided, Starter string   // folders, relative to the rubric; each may be empty
	Slips             []string // the kinds of slip that cost one penalty in place of the cases
	Limits            adapter.Limits
	Toolchain         adapter.Toolchain
	Late              *Late // nil if late work earns nothing

	doc  document
	file *yamlfile.File
}

// A Reference says where right answers come from.
type Reference struct {
	Language string            `yaml:"language"`
	Verb     string            `yaml:"verb"`
	Solution string            `yaml:"solution"`
	Programs map[string]string `yaml:"programs"`
}

// An Item is the unit in which points are lost.
type Item struct {
	ID, Part string
	Extra    bool // extra credit
	ByHand   bool // a person gives its points, and it has no cases
	Max      *big.Rat
	Cases    []*suite.Case

	scoring string
	proofs  []*suite.Case // valid programs, one of which must get through before its error cases earn anything
	shares  []share
}

type share struct {
	points *big.Rat
	cases  []*suite.Case
}
