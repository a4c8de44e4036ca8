package rubric

import (
	"math/big"
	"strings"
	"time"

	"gopkg.in/yaml.v3"

	"github.com/mousegrade/mousegrade/internal/files/yamlfile"
)

// Late is the policy for late work.
type Late struct {
	Grace    time.Duration // work that is no later than this is on time
	FreeDays string        // title of the roster's column of free late days; empty for the usual titles

	perDay, flat *big.Rat // points
	days         int      // work that is more days late earns nothing; negative if there is no limit
}

// Cost returns the points that work loses when it is the given number of days
// late, at least one. If accepted is false, the work earns nothing.
func (l *Late) Cost(days int) (points *big.Rat, accepted bool) {
	if l == nil || l.days >= 0 && days > l.days {
		return nil, false
	}
	points = new(big.Rat).Mul(l.perDay, big.NewRat(int64(days), 1))
	return points.Add(points, l.flat), true
}

// CountsDays reports whether the cost depends on how many days late the work is.
func (l *Late) CountsDays() bool { return l != nil && (l.perDay.Sign() > 0 || l.days > 0) }

// lateDoc is the key "late" as it is written.
type lateDoc struct {
	Grace    grace      `yaml:"grace"`
	PerDay   *deduction `yaml:"per-day"`
	Flat     *deduction `yaml:"flat"`
	Days     *int       `yaml:"days"`
	FreeDays string     `yaml:"free-days"`
}

func (r *Rubric) readLate() error {
	const mostDays = 365
	doc := r.doc.Late
	if doc == nil {
		return nil
	}
	l := &Late{
		Grace: time.Duration(doc.Grace), FreeDays: strings.TrimSpace(doc.FreeDays),
		perDay: doc.PerDay.from(r.Total), flat: doc.Flat.from(r.Total),
	}
	switch {
	case l.perDay.Cmp(r.Total) > 0:
		return r.Errorf(at{"late", "per-day"}, "per-day is more than the total")
	case l.flat.Cmp(r.Total) > 0:
		return r.Errorf(at{"late", "flat"}, "flat is more than the total")
	case doc.Days != nil && (*doc.Days < 0 || *doc.Days > mostDays):
		return r.Errorf(at{"late", "days"}, "days must be from 0 to %d", mostDays)
	case doc.Days != nil:
		l.days = *doc.Days
	case doc.PerDay != nil || doc.Flat != nil:
		l.days = -1
	}
	r.Late = l
	return nil
}

// grace is a duration that may be 0.
type grace duration

func (g *grace) UnmarshalYAML(node *yaml.Node) error {
	if d, err := time.ParseDuration(strings.TrimSpace(node.Value)); err == nil && d == 0 {
		return nil
	}
	return (*duration)(g).UnmarshalYAML(node)
}

// A deduction is a number of points, or a percentage of the total.
type deduction struct {
	number  big.Rat
	percent bool
}

func (d *deduction) UnmarshalYAML(node *yaml.Node) error {
	text, percent := strings.CutSuffix(strings.TrimSpace(node.Value), "%")
	text = strings.TrimSpace(text)
	if !pointsSyntax.MatchString(text) {
		return yamlfile.Invalid(node, "%q is not a deduction: write a share of the total like 10%%, or points like 2.5, with no sign", node.Value)
	}
	d.number.SetString(text)
	d.percent = percent
	return nil
}

// from returns the deduction in points. One that was left out is 0.
func (d *deduction) from(total *big.Rat) *big.Rat {
	switch {
	case d == nil:
		return new(big.Rat)
	case d.percent:
		share := new(big.Rat).Quo(&d.number, big.NewRat(100, 1))
		return share.Mul(share, total)
	}
	return &d.number
}
