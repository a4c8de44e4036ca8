package bundle

import (
	"errors"
	"fmt"
	"math/big"
	"regexp"
	"slices"
	"strings"

	"gopkg.in/yaml.v3"

	"github.com/mousegrade/mousegrade/internal/assignment"
	"github.com/mousegrade/mousegrade/internal/assignment/suite"
	"github.com/mousegrade/mousegrade/internal/files/textfile"
)

// A trimmer takes every mention of a hidden case out of a rubric and its scripts.
// An item or share that is left without cases goes too, with its points.
type trimmer struct {
	visible  []*suite.Case
	advisory []*yaml.Node // patterns of visible cases that can no longer earn points
	lost     big.Rat      // the points that were taken out, without extra credit
	items    []string     // the items that lost points
}

func newTrimmer(a *assignment.Assignment) *trimmer {
	return &trimmer{visible: slices.DeleteFunc(slices.Clone(a.Suite.Cases), func(c *suite.Case) bool { return c.Hidden })}
}

func (t *trimmer) cases(pattern string) []*suite.Case {
	return slices.DeleteFunc(slices.Clone(t.visible), func(c *suite.Case) bool { return !c.In(pattern) })
}

func (t *trimmer) isVisible(pattern mapping) bool { return len(t.cases(pattern.Value)) > 0 }

func pointsOf(m mapping, key string) *big.Rat {
	points := new(big.Rat)
	points.SetString(strings.TrimSpace(m.get(key).Value)) // the rubric has been checked
	return points
}

func reduce(m mapping, key string, by *big.Rat) {
	if by.Sign() == 0 {
		return
	}
	left := new(big.Rat).Sub(pointsOf(m, key), by)
	if digits, exact := left.FloatPrec(); exact && digits <= 9 {
		m.set(key, left.FloatString(digits))
	} else {
		m.set(key, left.RatString())
	}
}

func (t *trimmer) trimRubric(doc mapping) error {
	doc.filter("advisory", t.isVisible)
	doc.filter("parts", func(part mapping) bool {
		lost := new(big.Rat)
		kept := part.filter("items", func(item mapping) bool { return t.trimItem(item, lost) })
		reduce(part, "points", lost)
		var extra bool
		if n := part.get("extra"); n == nil || n.Decode(&extra) != nil || !extra {
			t.lost.Add(&t.lost, lost)
		}
		return kept
	})
	if len(t.advisory) > 0 {
		doc.put("advisory", &yaml.Node{Kind: yaml.SequenceNode, Content: append(doc.list("advisory"), t.advisory...)})
	}
	if t.lost.Cmp(pointsOf(doc, "total")) == 0 {
		return errors.New("every point is for hidden cases, so students would have nothing to check; make the cases of some item visible")
	}
	reduce(doc, "total", &t.lost)
	return nil
}

// trimItem reports whether the item is kept, and adds the points that it loses to sum.
func (t *trimmer) trimItem(item mapping, sum *big.Rat) bool {
	shares := item.list("shares")
	if len(shares) == 0 {
		if len(item.list("cases")) == 0 {
			return true // it is scored by hand
		}
		shares = []*yaml.Node{item.Node}
	}
	lost := new(big.Rat)
	var patterns []*yaml.Node
	for _, node := range shares {
		share := mapping{node}
		if !share.filter("cases", t.isVisible) {
			lost.Add(lost, pointsOf(share, "points"))
		}
		patterns = append(patterns, share.list("cases")...)
	}
	item.filter("shares", func(share mapping) bool { return len(share.list("cases")) > 0 })
	kept := t.canEarn(patterns)
	if !kept {
		lost = pointsOf(item, "points")
		t.advisory = append(t.advisory, patterns...)
	}
	if !kept || lost.Sign() > 0 {
		t.items = append(t.items, item.get("id").Value)
	}
	reduce(item, "points", lost)
	sum.Add(sum, lost)
	return kept
}

// canEarn reports whether a valid program is visible for the stage of one of these cases.
// Without one, a program that refuses everything would earn the points of the error cases.
func (t *trimmer) canEarn(patterns []*yaml.Node) bool {
	for _, pattern := range patterns {
		for _, c := range t.cases(pattern.Value) {
			if slices.ContainsFunc(t.visible, func(other *suite.Case) bool { return !other.Rejects && other.Op == c.Op }) {
				return true
			}
		}
	}
	return false
}

// notice says what was left out. It is empty if all points can be checked.
func (t *trimmer) notice(total *big.Rat) string {
	if len(t.items) == 0 {
		return ""
	}
	return fmt.Sprintf("This self-check covers %s of the %s points. Only hidden cases judge the rest, which is in %s.",
		pointsText(new(big.Rat).Sub(total, &t.lost)), pointsText(total), strings.Join(t.items, ", "))
}

var (
	firstFile  = regexp.MustCompile(`(?m)^-- .+ --$`)
	linkLine   = regexp.MustCompile(`(?im)^[ \t]*(?:needs|uses)[ \t].*`)
	scriptWord = regexp.MustCompile(`#.*|[ \t]+(?:'[^']*'|[^\s'#])+`)
)

// trimScript takes hidden cases out of the lines that name other cases. A script with none stays as it is.
func (t *trimmer) trimScript(script []byte) []byte {
	text := textfile.Decode(script)
	end := len(text)
	if at := firstFile.FindStringIndex(text); at != nil {
		end = at[0]
	}
	head := linkLine.ReplaceAllStringFunc(text[:end], func(line string) string {
		start := len(line) - len(strings.TrimLeft(line, " \t"))
		return line[:start] + scriptWord.ReplaceAllStringFunc(line[start:], func(word string) string {
			if word[0] != '#' && len(t.cases(strings.ReplaceAll(strings.TrimSpace(word), "'", ""))) == 0 {
				return ""
			}
			return word
		})
	})
	if head == text[:end] {
		return script
	}
	return []byte(head + text[end:])
}
