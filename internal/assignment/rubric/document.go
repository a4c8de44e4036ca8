package rubric

import (
	"math/big"
	"regexp"
	"strconv"
	"strings"
	"time"

	"gopkg.in/yaml.v3"

	"github.com/mousegrade/mousegrade/internal/files/yamlfile"
)

// document is the file as it is written.
type document struct {
	Format    int       `yaml:"format"`
	Name      string    `yaml:"name"`
	Title     string    `yaml:"title"`
	Reference Reference `yaml:"reference"`
	Total     *points   `yaml:"total"`
	Parts     []partDoc `yaml:"parts"`
	Advisory  []string  `yaml:"advisory"`
	ByHand    []string  `yaml:"by-hand"`
	Penalties struct {
		Names     *points `yaml:"names"`
		Packaging *points `yaml:"packaging"`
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

var amountSyntax = regexp.MustCompile(`(?i)^([1-9][\d_]*) *(?:([KMG])i?B)?$`)

func (a *amount) UnmarshalYAML(node *yaml.Node) error {
	if m := amountSyntax.FindStringSubmatch(strings.TrimSpace(node.Value)); m != nil {
		shift := map[string]int{"K": 10, "M": 20, "G": 30}[strings.ToUpper(m[2])]
		if n, err := strconv.ParseInt(strings.ReplaceAll(m[1], "_", ""), 10, 48-shift); err == nil {
			*a = amount(n << shift)
			return nil
		}
	}
	return yamlfile.Invalid(node, "%q is not a limit: write it like 2000000, 64KiB or 512MiB", node.Value)
}

type duration time.Duration

func (d *duration) UnmarshalYAML(node *yaml.Node) error {
	value, err := time.ParseDuration(strings.ToLower(strings.ReplaceAll(node.Value, " ", "")))
	if err != nil || value <= 0 {
		return yamlfile.Invalid(node, "%q is not a time: write it like 5s or 2m", node.Value)
	}
	*d = duration(value)
	return nil
}
