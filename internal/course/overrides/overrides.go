// Package overrides reads the file of the instructor's decisions. Nothing writes it.
package overrides

import (
	"fmt"
	"io"
	"maps"
	"math/big"
	"os"
	"regexp"
	"slices"
	"strings"

	"github.com/mousegrade/mousegrade/internal/files/yamlfile"
)

const format = "1"

// A Kind is a sort of decision, named by its key in the file.
type Kind string

// The kinds.
const (
	Extension  Kind = "extension"
	AcceptLate Kind = "accept-late"
	Waive      Kind = "waive"
	Score      Kind = "item"
	Comment    Kind = "comment"
	Match      Kind = "match"
)

// A Decision is one entry under a student.
type Decision struct {
	Kind   Kind
	Value  string   // the time, penalty, item, comment or roster key
	Points *big.Rat // with Score
	Reason string
	Place
}

// A Student holds the decisions under one key.
type Student struct {
	Key       string
	Decisions []Decision
	Place
}

// A Place is a line of the file.
type Place struct {
	file *yamlfile.File
	path []any
}

// Errorf returns an error that names the file and the line.
func (p Place) Errorf(format string, args ...any) error {
	return p.file.Errorf(p.path, format, args...)
}

func (p Place) below(step any) Place { return Place{p.file, append(slices.Clone(p.path), step)} }

// A Rubric is what decisions can refer to.
type Rubric struct {
	Items     map[string]*big.Rat // the maximum of each
	Penalties []string
}

type entry struct {
	Extension  string `yaml:"extension"`
	AcceptLate *bool  `yaml:"accept-late"`
	Waive      string `yaml:"waive"`
	Item       string `yaml:"item"`
	Score      string `yaml:"score"` // text, so that it stays exact
	Comment    string `yaml:"comment"`
	Match      string `yaml:"match"`
	Reason     string `yaml:"reason"`
}

// Read returns the students of the file at path, sorted by key.
func Read(path string, rubric Rubric) ([]Student, error) {
	data, err := readStart(path)
	if err != nil {
		return nil, fmt.Errorf("cannot read the overrides: %w", err)
	}
	var doc struct {
		Format   string             `yaml:"format"`
		Students map[string][]entry `yaml:"students"`
	}
	file, err := yamlfile.Decode(path, data, &doc)
	switch {
	case err != nil:
		return nil, err
	case doc.Format == "":
		return nil, file.Errorf(nil, "the file must start with `format: %s`", format)
	case doc.Format != format:
		return nil, file.Errorf([]any{"format"}, "this is format %s, and this mousegrade reads only format %s", doc.Format, format)
	}
	var students []Student
	for _, key := range slices.Sorted(maps.Keys(doc.Students)) {
		s := Student{Key: strings.TrimSpace(key), Place: Place{file, []any{"students", key}}}
		if err := s.decide(doc.Students[key], rubric); err != nil {
			return nil, err
		}
		students = append(students, s)
	}
	return students, nil
}

// readStart reads enough to tell that a file is too large.
func readStart(path string) ([]byte, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	return io.ReadAll(io.LimitReader(f, yamlfile.MaxSize+1))
}

func (s *Student) decide(entries []entry, rubric Rubric) error {
	if len(entries) == 0 {
		return s.Errorf("%q has no decision; add one, or remove the line", s.Key)
	}
	seen := map[string]bool{}
	for i, e := range entries {
		d, err := e.decision(s.below(i), rubric)
		if err != nil {
			return err
		}
		if seen[d.subject()] {
			return d.Errorf("%q already has a decision on %s; keep one", s.Key, d.subject())
		}
		seen[d.subject()] = true
		s.Decisions = append(s.Decisions, d)
	}
	return nil
}

// subject is the same for two decisions that would contradict or repeat each other.
func (d Decision) subject() string {
	switch d.Kind {
	case Extension, AcceptLate:
		return "lateness"
	case Match:
		return "the roster match"
	case Waive:
		return fmt.Sprintf("the penalty %q", d.Value)
	}
	return fmt.Sprintf("the %s %q", d.Kind, d.Value)
}

func (e entry) decision(place Place, rubric Rubric) (Decision, error) {
	values := map[Kind]string{Extension: e.Extension, Waive: e.Waive, Score: e.Item, Comment: e.Comment, Match: e.Match}
	if e.AcceptLate != nil {
		values[AcceptLate] = fmt.Sprint(*e.AcceptLate)
	}
	maps.DeleteFunc(values, func(_ Kind, v string) bool { return strings.TrimSpace(v) == "" })
	if len(values) != 1 {
		return Decision{}, place.Errorf("each entry that starts with - takes exactly one of extension, accept-late, waive, item, comment and match")
	}
	d := Decision{Reason: strings.TrimSpace(e.Reason)}
	for kind, value := range values {
		d.Kind, d.Value, d.Place = kind, strings.TrimSpace(value), place.below(string(kind))
	}
	var err error
	switch {
	case d.Reason == "":
		err = d.Errorf("this decision needs a `reason:`")
	case (d.Kind == Score) != (e.Score != ""):
		err = d.Errorf("`item:` and `score:` go together")
	case d.Kind == AcceptLate && !*e.AcceptLate:
		err = d.Errorf("accept-late can only be true; to withdraw it, remove the entry")
	case d.Kind == Waive:
		err = d.spell("penalty", rubric.Penalties)
	case d.Kind == Score:
		if err = d.spell("item", slices.Sorted(maps.Keys(rubric.Items))); err == nil {
			d.Points, err = points(e.Score, rubric.Items[d.Value], place.below("score"))
		}
	}
	return d, err
}

// spell gives the value the letter case of the id that it stands for.
func (d *Decision) spell(what string, ids []string) error {
	if slices.Contains(ids, d.Value) {
		return nil
	}
	alike := slices.DeleteFunc(slices.Clone(ids), func(id string) bool { return !strings.EqualFold(id, d.Value) })
	if len(alike) != 1 {
		return d.Errorf("the rubric has no %s %q; it has [%s]", what, d.Value, strings.Join(ids, ", "))
	}
	d.Value = alike[0]
	return nil
}

var decimal = regexp.MustCompile(`^(\d{1,9}|\d{0,9}\.\d{1,9}|\d{1,9},\d{1,2})$`)

func points(text string, maximum *big.Rat, place Place) (*big.Rat, error) {
	if text = strings.TrimSpace(text); decimal.MatchString(text) {
		if p, ok := new(big.Rat).SetString(strings.Replace(text, ",", ".", 1)); ok && p.Cmp(maximum) <= 0 {
			return p, nil
		}
	}
	return nil, place.Errorf("the score %q must be a decimal number from 0 to %s", text, Decimal(maximum))
}

// Decimal writes points without needless zeros.
func Decimal(points *big.Rat) string {
	return strings.TrimSuffix(strings.TrimRight(points.FloatString(9), "0"), ".")
}
