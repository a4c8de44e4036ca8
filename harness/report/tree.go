package report

import (
	"fmt"
	"strings"

	"github.com/mousegrade/mousegrade/internal/files/textfile"
)

// How much of two trees is shown around their first difference.
const (
	treeBefore = 10
	treeAfter  = 14
	treeDepth  = 16 // levels drawn; a deeper node is given its number
)

// A treeRow holds the nodes that stand at one place in the two trees.
type treeRow struct {
	Sides [2]treeNode // expected, actual
	First bool        // the first that differ
}

type treeNode struct {
	Guide, Label string
	Remark       bool // Label is ours, not a node
}

// compareTrees lays two trees side by side. It returns nil unless both have
// nodes, and they differ in one.
func compareTrees(expected, actual string) []treeRow {
	if expected == "" || actual == "" {
		return nil
	}
	split := func(s string) []string { return strings.Split(strings.TrimSuffix(s, "\n"), "\n") }
	trees := [2][]string{split(expected), split(actual)}
	first, height := commonStart(trees[0], trees[1]), max(len(trees[0]), len(trees[1]))
	if first == height {
		return nil
	}
	from, to := max(0, first-treeBefore), min(height, first+1+treeAfter)
	rows := make([]treeRow, to-from)
	rows[first-from].First = true
	var above, below treeRow
	for side, lines := range trees {
		for i, depth := range depths(lines[:min(to, len(lines))])[from:] {
			rows[i].Sides[side] = newTreeNode(lines[from+i], depth, rows[i].First)
		}
		if len(lines) == first {
			rows[first-from].Sides[side] = treeNode{Label: "no more nodes", Remark: true}
		}
		above.Sides[side] = treeNode{Label: "… " + textfile.Counted(from, "equal node"), Remark: true}
		if len(lines) > to {
			below.Sides[side] = treeNode{Label: "… " + textfile.Counted(len(lines)-to, "more node"), Remark: true}
		}
	}
	if from > 0 {
		rows = append([]treeRow{above}, rows...)
	}
	if to < height {
		rows = append(rows, below)
	}
	return rows
}

// depths reads nesting from indentation, be it by tabs or by any number of spaces.
func depths(lines []string) []int {
	var open []int // the indentation of each ancestor
	all := make([]int, len(lines))
	for i, line := range lines {
		indent := len(line) - len(strings.TrimLeft(line, " \t"))
		for len(open) > 0 && open[len(open)-1] >= indent {
			open = open[:len(open)-1]
		}
		all[i], open = len(open), append(open, indent)
	}
	return all
}

func newTreeNode(line string, depth int, differs bool) treeNode {
	node := treeNode{Guide: strings.Repeat("│ ", min(depth, treeDepth)), Label: strings.TrimLeft(line, " \t")}
	if depth > treeDepth {
		node.Guide += fmt.Sprintf("(%d) ", depth)
	}
	node.Label = clipEnd(node.Label, 200)
	if differs {
		node.Label = visible(node.Label)
	}
	return node
}
