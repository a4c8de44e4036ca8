package audit

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/mousegrade/mousegrade/internal/assignment/suite"
	"github.com/mousegrade/mousegrade/internal/lang"
	"github.com/mousegrade/mousegrade/internal/run/adapter"
)

// A suspect is a variant with the scored cases that it fails.
type suspect struct {
	graded
	failed map[*suite.Case]bool
	ops    map[adapter.Op]bool
	slips  bool
}

// tryPairs lists the pairs of variants that score more than one of the two alone.
func (a Audit) tryPairs(ctx context.Context, variants []graded, scored map[*suite.Case]bool) (raised []string, tried int, err error) {
	suspects := make([]suspect, len(variants))
	var pairs [][2]*suspect
	for i, v := range variants {
		suspects[i] = newSuspect(v, scored)
		for j := range i {
			if canMeet(v.Variant, variants[j].Variant) {
				pairs = append(pairs, [2]*suspect{&suspects[j], &suspects[i]})
			}
		}
	}
	tried = len(pairs)
	if a.MaxPairs > 0 {
		tried = min(tried, a.MaxPairs)
	}
	raised = make([]string, tried)
	err = inParallel(ctx, tried, func(i int) (err error) {
		pair := pairs[i*len(pairs)/tried]
		raised[i], err = a.tryPair(ctx, pair[0], pair[1], scored)
		return err
	})
	return slices.DeleteFunc(raised, func(line string) bool { return line == "" }), tried, cmp.Or(err, ctx.Err())
}

// canMeet reports whether one submission can have both faults. Of two faults in one
// item, or in one handed-in program, the second simply replaces the first.
func canMeet(a, b lang.Variant) bool {
	for name := range a.Files {
		if _, both := b.Files[name]; both {
			return false
		}
	}
	return (a.Item == "" || a.Item != b.Item) && !slices.Contains(a.Undoes, b.Name) && !slices.Contains(b.Undoes, a.Name)
}

func newSuspect(v graded, scored map[*suite.Case]bool) suspect {
	s := suspect{graded: v, failed: map[*suite.Case]bool{}, ops: map[adapter.Op]bool{}}
	for c := range scored {
		if v.results.Failed(c) {
			s.failed[c], s.ops[c.Op] = true, true
		}
		s.slips = s.slips || v.results[c.ID].Slip != nil
	}
	return s
}

// tryPair describes the pair if it scores more than one of its two, and otherwise returns "".
// Faults are wrappers, and the inner one can hide from the outer what that looks for, such as
// a node's label. The outer fault is then not there at all, so the other order is tried too.
func (a Audit) tryPair(ctx context.Context, first, second *suspect, scored map[*suite.Case]bool) (string, error) {
	worse, other := first, second
	if second.score.Cmp(first.score) < 0 {
		worse, other = second, first
	}
	var pair graded
	for _, both := range []lang.Variant{join(worse.Variant, other.Variant), join(other.Variant, worse.Variant)} {
		cleared, err := a.clears(ctx, both, worse, other)
		if cleared || err != nil {
			return "", err
		}
		pair, err = a.grade(ctx, both, func(c *suite.Case) bool { return scored[c] })
		if err != nil || pair.score.Cmp(worse.score) <= 0 {
			return "", err
		}
	}
	return fmt.Sprintf("%s scores %s, and %s once %s", worse.Name, worse.score.FloatString(2), pair.score.FloatString(2), other.Name), nil
}

// clears reports whether the pair cannot score more than its worse variant, without
// grading it in full. Where more failures never pay, it is enough that each case
// which that variant fails still fails. A fault in another stage cannot even reach those cases.
func (a Audit) clears(ctx context.Context, both lang.Variant, worse, other *suspect) (bool, error) {
	shared := false
	for op := range other.ops {
		shared = shared || worse.ops[op]
	}
	for c := range worse.failed {
		if slices.ContainsFunc(c.Needs, other.results.Failed) {
			return false, nil
		}
	}
	if worse.slips || other.slips {
		return false, nil
	}
	if !shared && len(other.failed) > 0 {
		return true, nil
	}
	subject := a.variantSubject(both)
	subject.Slips = nil
	results, err := a.Assignment.Suite.Run(ctx, func(c *suite.Case) bool { return worse.failed[c] }, subject)
	return !slices.ContainsFunc(results, func(r suite.Result) bool {
		return r.Failure == nil || r.Accepted && !worse.results[r.Case].Accepted
	}), err
}

func join(first, second lang.Variant) lang.Variant {
	files := map[string]string{}
	maps.Copy(files, first.Files)
	maps.Copy(files, second.Files)
	return lang.Variant{Files: files, Apply: func(l lang.Language) lang.Language {
		for _, v := range []lang.Variant{first, second} {
			if v.Apply != nil {
				l = v.Apply(l)
			}
		}
		return l
	}}
}
