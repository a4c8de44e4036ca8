// Package rubric turns case results into points. docs/rubric.md describes the file.
package rubric

import (
	"math/big"

	"github.com/mousegrade/mousegrade/internal/adapter"
	"github.com/mousegrade/mousegrade/internal/intake"
	"github.com/mousegrade/mousegrade/internal/suite"
	"github.com/mousegrade/mousegrade/internal/yamlfile"
)

// A Rubric is a checked rubric file.
type Rubric struct {
	Name, Title string
	Reference   Reference
	Total       *big.Rat
	Items       []*Item // in the file's order; set by Bind
	Penalties   map[string]*big.Rat
	ByHand      []string
	Expect      intake.Expect
	Forms       map[string]Form // by name
	Limits      adapter.Limits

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

// A Form says how to build and run one accepted set of files.
type Form struct {
	Adapter string
	Build   [][]string
	Run     []string
}

// An Item is the unit in which points are lost.
type Item struct {
	ID, Part string
	Extra    bool // extra credit
	Max      *big.Rat
	Cases    []*suite.Case

	proportional bool
	shares       []share
}

type share struct {
	points *big.Rat
	cases  []*suite.Case
}
