package rubric

import (
	"fmt"
	"math/big"
	"path"
	"slices"

	"github.com/mousegrade/mousegrade/internal/assignment/suite"
	"github.com/mousegrade/mousegrade/internal/files/textfile"
	"github.com/mousegrade/mousegrade/internal/run/adapter"
)

// Bind gives each item its cases, and checks that the points add up and that
// every case has exactly one place in the rubric. Call it once.
func (r *Rubric) Bind(cases []*suite.Case) error {
	b := binder{Rubric: r, cases: cases, owners: map[*suite.Case]string{}, names: map[string]bool{}, places: map[*Item]at{}}
	sum := new(big.Rat)
	for i, part := range r.doc.Parts {
		if err := b.bindPart(at{"parts", i}, part); err != nil {
			return err
		}
		if !part.Extra {
			sum.Add(sum, &part.Points.Rat)
		}
	}
	if err := b.addsUp(at{"total"}, "the parts", sum, r.Total); err != nil {
		return err
	}
	if _, err := b.claim(at{"advisory"}, "the advisory cases", r.doc.Advisory, nil); err != nil {
		return err
	}
	for _, c := range cases {
		if b.owners[c] == "" {
			return fmt.Errorf("%s: the rubric lists the case %s neither in an item nor as advisory", c.Place, c.ID)
		}
	}
	for _, item := range r.Items {
		if err := b.findProofs(item); err != nil {
			return err
		}
	}
	return nil
}

type binder struct {
	*Rubric
	cases  []*suite.Case
	owners map[*suite.Case]string
	names  map[string]bool
	places map[*Item]at
}

// declare checks what parts and items have in common.
func (b binder) declare(where at, kind, name string, p *points) error {
	switch key := kind + " " + name; {
	case name == "":
		return b.Errorf(where, "this %s has no name or id", kind)
	case b.names[key]:
		return b.Errorf(where, "there already is the %s", key)
	case p == nil:
		return b.Errorf(where, "the %s has no points", key)
	default:
		b.names[key] = true
		return nil
	}
}

func (b binder) bindPart(where at, part partDoc) error {
	if err := b.declare(where, "part", part.Name, part.Points); err != nil {
		return err
	}
	sum := new(big.Rat)
	for i, doc := range part.Items {
		item, err := b.bindItem(where.then("items", i), doc)
		if err != nil {
			return err
		}
		item.Part, item.Extra = part.Name, part.Extra
		b.Items = append(b.Items, item)
		sum.Add(sum, item.Max)
	}
	return b.addsUp(where.then("points"), "the items of "+part.Name, sum, &part.Points.Rat)
}

func (b binder) bindItem(where at, doc itemDoc) (*Item, error) {
	if err := b.declare(where, "item", doc.ID, doc.Points); err != nil {
		return nil, err
	}
	if err := b.choice(where.then("scoring"), &doc.Scoring, "all", "proportional", "steps", "hand"); err != nil {
		return nil, err
	}
	if doc.Scoring == "hand" {
		if doc.Cases != nil || doc.Shares != nil {
			return nil, b.Errorf(where, "the item %s is scored by hand, so it cannot have cases", doc.ID)
		}
		return &Item{ID: doc.ID, Max: &doc.Points.Rat, ByHand: true}, nil
	}
	if doc.Shares == nil {
		doc.Shares = []shareDoc{{Points: doc.Points, Cases: doc.Cases}}
	} else if doc.Cases != nil {
		return nil, b.Errorf(where, "the item %s has both cases and shares", doc.ID)
	}
	item := &Item{ID: doc.ID, Max: &doc.Points.Rat, scoring: doc.Scoring}
	sum := new(big.Rat)
	for i, s := range doc.Shares {
		where := where.then("shares", i)
		cases, err := b.claim(where.then("cases"), "the item "+doc.ID, s.Cases, doc.Shares)
		switch {
		case err != nil:
			return nil, err
		case len(cases) == 0:
			return nil, b.Errorf(where, "the item %s has no case", doc.ID)
		case s.Points == nil:
			return nil, b.Errorf(where, "this share has no points")
		}
		item.shares = append(item.shares, share{&s.Points.Rat, cases})
		item.Cases = append(item.Cases, cases...)
		sum.Add(sum, &s.Points.Rat)
	}
	b.places[item] = where
	return item, b.addsUp(where.then("points"), "the shares of "+doc.ID, sum, item.Max)
}

// findProofs picks the valid programs that show that a submission does not refuse
// everything: the item's own or, if it has only error cases, all those of the same stages.
func (b binder) findProofs(item *Item) error {
	isError := func(c *suite.Case) bool { return c.Rejects }
	item.proofs = slices.DeleteFunc(slices.Clone(item.Cases), isError)
	if len(item.proofs) > 0 || len(item.Cases) == 0 {
		return nil
	}
	ops := map[adapter.Op]bool{}
	for _, c := range item.Cases {
		ops[c.Op] = true
	}
	for _, c := range b.cases {
		if !c.Rejects && ops[c.Op] {
			item.proofs = append(item.proofs, c)
		}
	}
	if len(item.proofs) == 0 {
		return b.Errorf(b.places[item], "the item %s has only error cases, and %s has no valid program, "+
			"so a submission that refuses everything would earn its points", item.ID, item.Cases[0].Op.Noun())
	}
	return nil
}

// claim returns the cases that the patterns name, and records their owner. It leaves
// out a case that one of the item's shares names more closely.
func (b binder) claim(where at, owner string, patterns []string, shares []shareDoc) ([]*suite.Case, error) {
	var claimed []*suite.Case
	for _, pattern := range patterns {
		before := len(claimed)
		for _, c := range b.cases {
			if !c.In(pattern) || slices.ContainsFunc(shares, func(s shareDoc) bool { return s.namesCloser(c, pattern) }) {
				continue
			}
			if first := b.owners[c]; first != "" {
				return nil, b.Errorf(where, "the case %s already belongs to %s", c.ID, first)
			}
			b.owners[c] = owner
			claimed = append(claimed, c)
		}
		if len(claimed) == before {
			return nil, b.Errorf(where, "%s: the suites have no case in %q", owner, pattern)
		}
	}
	return claimed, nil
}

func (s shareDoc) namesCloser(c *suite.Case, than string) bool {
	return slices.ContainsFunc(s.Cases, func(pattern string) bool {
		return c.In(pattern) && len(path.Clean(pattern)) > len(path.Clean(than))
	})
}

func (b binder) addsUp(where at, what string, sum, want *big.Rat) error {
	if sum.Cmp(want) == 0 {
		return nil
	}
	return b.Errorf(where, "%s add up to %s points, not %s", what, decimal(sum), decimal(want))
}

func decimal(r *big.Rat) string {
	return textfile.Decimal(r, 9)
}
