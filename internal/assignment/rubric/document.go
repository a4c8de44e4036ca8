package rubric

import (
	"math/big"
	"regexp"
	"strings"
	"time"

	"gopkg.in/yaml.v3"

	"github.com/mousegrade/mousegrade/internal/files/yamlfile"
	"github.com/mousegrade/mousegrade/internal/run/adapter"
)

// document is the file as it is written.
type document struct {
	Format    int        `yaml:"format"`
	Name      string     `yaml:"name"`
	Title     string     `yaml:"title"`
	Reference *Reference `yaml:"reference"`
	Provided  string     `yaml:"provided"`
	Note      string     `yaml:"note"`
	Starter   string     `yaml:"starter"`
	Stages    []stageDoc `yaml:"stages"`
	Slips     []string   `yaml:"slips"`
	Total     *points    `yaml:"total"`
	Parts     []partDoc  `yaml:"parts"`
	Advisory  []string   `yaml:"advisory"`
	ByHand    []string   `yaml:"by-hand"`
	Penalties struct {
		Names     *points `yaml:"names"`
		Packaging *points `yaml:"packaging"`
		Slips     *points `yaml:"slips"`
	} `yaml:"penalties"`
	Submission struct {
		Archive        string    `yaml:"archive"`
		WrappingFolder string    `yaml:"wrapping-folder"`
		Forms          []formDoc `yaml:"forms"`
	} `yaml:"submission"`
	Late      *lateDoc `yaml:"late"`
	Toolchain struct {
		Read []string          `yaml:"read"`
		Env  map[string]string `yaml:"env"`
	} `yaml:"toolchain"`
	Limits struct {
		Steps      amount   `yaml:"steps"`
		JavaSteps  amount   `yaml:"java-steps"`
		Allocation amount   `yaml:"allocation"`
		Output     amount   `yaml:"output"`
		Memory     amount   `yaml:"memory"`
		CPU        duration `yaml:"cpu"`
		BuildCPU   duration `yaml:"build-cpu"`
	} `yaml:"limits"`
}

type partDoc struct {
	Name   string    `yaml:"name"`
	Points *points   `yaml:"points"`
	Extra  bool      `yaml:"extra"`
	Items  []itemDoc `yaml:"items"`
}

type itemDoc struct {
	ID      string     `yaml:"id"`
	Points  *points    `yaml:"points"`
	Scoring string     `yaml:"scoring"`
	Cases   []string   `yaml:"cases"`
	Shares  []shareDoc `yaml:"shares"`
}

type shareDoc struct {
	Points *points  `yaml:"points"`
	Cases  []string `yaml:"cases"`
}

type formDoc struct {
	Name    string     `yaml:"name"`
	Adapter string     `yaml:"adapter"`
	Files   []string   `yaml:"files"`
	Also    []string   `yaml:"also"`
	Build   [][]string `yaml:"build"`
	Run     []string   `yaml:"run"`
}

// points are read from their text, so that 0.1 is exactly a tenth.
type points struct{ big.Rat }

var pointsSyntax = regexp.MustCompile(`^(\d{1,9}|\d{0,9}\.\d{1,9}|[1-9]\d{0,8}/[1-9]\d{0,8})$`)

func (p *points) UnmarshalYAML(node *yaml.Node) error {
	if text := strings.TrimSpace(node.Value); pointsSyntax.MatchString(text) {
		p.SetString(text)
		return nil
	}
	return yamlfile.Invalid(node, "%q is not a number of points: write it like 2, 0.5 or 1/3, with no sign", node.Value)
}

// An amount is a count, or a size in bytes.
type amount int64

func (a *amount) UnmarshalYAML(node *yaml.Node) error {
	n, err := adapter.ParseAmount(node.Value)
	if err != nil {
		return yamlfile.Invalid(node, "%v", err)
	}
	*a = amount(n)
	return nil
}

type duration time.Duration

func (d *duration) UnmarshalYAML(node *yaml.Node) error {
	value, err := adapter.ParseTime(node.Value)
	if err != nil {
		return yamlfile.Invalid(node, "%v", err)
	}
	*d = duration(value)
	return nil
}
