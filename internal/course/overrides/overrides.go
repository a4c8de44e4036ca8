// Package overrides reads the file of the instructor's decisions. The grader never writes it.
package overrides

import (
	"fmt"
	"io"
	"maps"
	"math/big"
	"os"
	"slices"
	"strings"

	"gopkg.in/yaml.v3"

	"github.com/mousegrade/mousegrade/internal/course/review"
	"github.com/mousegrade/mousegrade/internal/course/roster"
	"github.com/mousegrade/mousegrade/internal/files/yamlfile"
)

const (
	format       = "1"
	mostDaysLate = 365
)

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
	DaysLate   Kind = "days-late"
	Commands   Kind = "run"
	Release    Kind = "release"
)

// A Decision is one entry under a student.
type Decision struct {
	Kind     Kind
	Value    string   // the time, penalty, item, comment, roster key or doubt, or the commands in words
	Points   *big.Rat // with Score
	Days     int      // with DaysLate
	Manifest string   // with Commands
	Reason   string
	Place
}

// A File holds all decisions.
type File struct {
	Students []Student // sorted by key
	Released []string  // the doubts that hold back nobody's grade
}

// A Student holds the decisions under one key, which can also name a group.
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
	Extension  string    `yaml:"extension"`
	AcceptLate *bool     `yaml:"accept-late"`
	Waive      string    `yaml:"waive"`
	Item       string    `yaml:"item"`
	Score      string    `yaml:"score"` // text, so that it stays exact
	Comment    string    `yaml:"comment"`
	Match      string    `yaml:"match"`
	DaysLate   *int      `yaml:"days-late"`
	Build      yaml.Node `yaml:"build"`
	Run        yaml.Node `yaml:"run"`
	Worker     bool      `yaml:"worker"`
	Release    string    `yaml:"release"`
	Reason     string    `yaml:"reason"`
}

// Read reads and checks the file at path.
func Read(path string, rubric Rubric) (*File, error) {
	data, err := readStart(path)
	if err != nil {
		return nil, fmt.Errorf("cannot read the overrides: %w", err)
	}
	var doc struct {
		Format   string             `yaml:"format"`
		Students map[string][]entry `yaml:"students"`
		Everyone []entry            `yaml:"everyone"`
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
	f := new(File)
	if f.Released, err = releasedForEveryone(doc.Everyone, Place{file, []any{"everyone"}}); err != nil {
		return nil, err
	}
	for _, key := range slices.Sorted(maps.Keys(doc.Students)) {
		s := Student{Key: strings.TrimSpace(key), Place: Place{file, []any{"students", key}}}
		if err := s.decide(doc.Students[key], rubric); err != nil {
			return nil, err
		}
		f.Students = append(f.Students, s)
	}
	return f, nil
}

func releasedForEveryone(entries []entry, place Place) (doubts []string, err error) {
	for i, e := range entries {
		if e.Release == "" {
			return nil, place.below(i).Errorf("`everyone:` takes only `release:` decisions")
		}
		d, err := e.decision(place.below(i), Rubric{})
		if err != nil {
			return nil, err
		}
		if d.Value == review.All {
			return nil, d.Errorf("for everyone, name the doubt to release: %s", strings.Join(review.Releasable(), ", "))
		}
		doubts = append(doubts, d.Value)
	}
	return doubts, nil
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
		if seen[d.Subject()] {
			return d.Errorf("%q already has a decision on %s; keep one", s.Key, d.Subject())
		}
		seen[d.Subject()] = true
		s.Decisions = append(s.Decisions, d)
	}
	return nil
}

// Subject is the same for two decisions that would contradict or repeat each other.
func (d Decision) Subject() string {
	switch d.Kind {
	case Extension, AcceptLate, DaysLate:
		return "lateness"
	case Commands:
		return "the commands"
	case Match:
		return "the roster match"
	case Waive:
		return fmt.Sprintf("the penalty %q", d.Value)
	}
	return fmt.Sprintf("the %s %q", d.Kind, d.Value)
}

func (e entry) decision(place Place, rubric Rubric) (Decision, error) {
	values := map[Kind]string{Extension: e.Extension, Waive: e.Waive, Score: e.Item, Comment: e.Comment, Match: e.Match}
	values[Release], values[Commands] = e.Release, e.commands().String()
	if e.DaysLate != nil {
		values[DaysLate] = fmt.Sprint(*e.DaysLate)
	}
	if e.AcceptLate != nil {
		values[AcceptLate] = fmt.Sprint(*e.AcceptLate)
	}
	maps.DeleteFunc(values, func(_ Kind, v string) bool { return strings.TrimSpace(v) == "" })
	if len(values) != 1 {
		return Decision{}, place.Errorf("each entry that starts with - takes exactly one of " +
			"extension, accept-late, days-late, waive, item, comment, match, release, and build or run")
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
	case e.Worker && d.Kind != Commands:
		err = d.Errorf("`worker:` goes with `run:`")
	case d.Kind == Commands:
		if d.Manifest, err = e.commands().manifest(); err != nil {
			err = d.Errorf("these commands cannot be read: %v", err)
		}
	case d.Kind == DaysLate:
		if d.Days = *e.DaysLate; d.Days < 1 || d.Days > mostDaysLate {
			err = d.Errorf("days-late must be from 1 to %d; for none, use `accept-late: true`", mostDaysLate)
		}
	case d.Kind == Release:
		err = d.spellDoubt()
	case d.Kind == Waive:
		err = d.spell("penalty", rubric.Penalties)
	case d.Kind == Score:
		err = d.readScore(e.Score, rubric, place.below("score"))
	}
	return d, err
}

func (d *Decision) readScore(score string, rubric Rubric, place Place) (err error) {
	if err := d.spell("item", slices.Sorted(maps.Keys(rubric.Items))); err != nil {
		return err
	}
	if d.Points, err = ParsePoints(score, rubric.Items[d.Value]); err != nil {
		return place.Errorf("%v", err)
	}
	return nil
}

// spellDoubt takes "true" for all doubts, and a hyphen for a space.
func (d *Decision) spellDoubt() error {
	if slices.Contains([]string{"true", "yes", review.All}, strings.ToLower(d.Value)) {
		d.Value = review.All
		return nil
	}
	for _, doubt := range review.Releasable() {
		if roster.SameWords(doubt, d.Value) {
			d.Value = doubt
			return nil
		}
	}
	return d.Errorf("release is true, or one of %s", strings.Join(review.Releasable(), ", "))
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
