package intake

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// An item is one file of a submission.
type item struct {
	*node
	path string // from the top of the submission, through any archives
	in   *box   // the innermost archive that holds it, or nil
}

// dir is the folder that holds it: empty, or ending in a slash.
func (it *item) dir() string { return it.path[:len(it.path)-len(it.name)] }

func (it *item) depth() int { return strings.Count(it.path, "/") }

// A box is an archive in a submission.
type box struct {
	file       *item
	format     string // empty for a zip or a tar
	name, path string
	parent     *box
	items      int // entries that are not junk
}

func (b *box) depth() int {
	if b == nil {
		return 0
	}
	return b.parent.depth() + 1
}

func (b *box) outermost() *box {
	for b != nil && b.parent != nil {
		b = b.parent
	}
	return b
}

// A listing is all that one submission holds, with its archives opened.
type listing struct {
	expect   Expect
	budget   *budget
	items    []*item  // regular files
	folders  []*item  // parents before their children
	archives []*item  // those that were opened
	skipped  []*item  // links, version control, build output and archives that could not be opened
	junk     []string // what operating systems add
	failures []string // why something could not be opened
	fatal    error    // the listing is incomplete
	clone    bool     // it is a version-control checkout
}

// collect lists the entries at the top of a submission. The caller closes the budget.
func (e Expect) collect(top []*node) *listing {
	l := &listing{expect: e, budget: newBudget()}
	l.walk(top, "", nil)
	return l
}

func (l *listing) walk(nodes []*node, dir string, in *box) {
	for _, n := range nodes {
		// The entries of an archive were counted when it was opened.
		if in == nil && !l.budget.entries.take(1) && l.fatal == nil {
			l.fatal = l.budget.tooMany()
		}
		if l.fatal != nil {
			return
		}
		it := &item{node: n, path: dir + n.name, in: in}
		if isJunk(n.name) {
			l.junk = append(l.junk, it.path)
			continue
		}
		if in != nil && n.kind != folder {
			in.items++
		}
		switch {
		case vcsNames.has(n.name):
			l.clone = l.clone || in == nil
			l.skipped = append(l.skipped, it)
		case n.kind == link:
			l.skipped = append(l.skipped, it)
		case n.kind == folder:
			l.enter(it, nodes)
		case n.isArchive() && !thirdParty.inPath(dir):
			l.unpack(it)
		default:
			l.items = append(l.items, it)
		}
	}
}

func (l *listing) enter(it *item, neighbours []*node) {
	kids, err := it.list()
	switch {
	case err != nil:
		l.fail(it, err)
	case it.disk != "" && it.depth() >= maxDepth:
		l.fail(it, fmt.Errorf("folders are nested deeper than the limit of %d", maxDepth))
	case l.expect.isResults(kids), l.expect.isOutput(it.node, kids, neighbours):
		l.skipped = append(l.skipped, it)
	default:
		l.folders = append(l.folders, it)
		l.walk(kids, it.path+"/", it.in)
	}
}

func (l *listing) unpack(it *item) {
	if it.in.depth() >= maxNesting {
		l.fail(it, fmt.Errorf("archives are nested deeper than the limit of %d", maxNesting))
		return
	}
	root, err := mount(it.node, l.budget)
	if err != nil {
		l.fail(it, err)
		return
	}
	l.archives = append(l.archives, it)
	inner := &box{file: it, format: root.format, name: it.name, path: it.path, parent: it.in}
	kids, _ := root.list() // only a folder on disk can fail
	l.walk(kids, it.path+"/", inner)
	if inner.items == 0 {
		l.fail(it, errors.New("the archive is empty"))
	}
}

func (l *listing) fail(it *item, err error) {
	l.skipped = append(l.skipped, it)
	l.failures = append(l.failures, cannotRead(it.path, err))
}

func cannotRead(name string, err error) string {
	return fmt.Sprintf("%s cannot be read: %v.", name, err)
}

// isResults recognises the output folder of an earlier run, whose copies of the sources must not be graded.
func (e Expect) isResults(kids []*node) bool {
	has := func(name string) bool {
		return slices.ContainsFunc(kids, func(n *node) bool { return n.name == name })
	}
	return has("results.json") && has("grades.csv") &&
		!slices.ContainsFunc(kids, func(n *node) bool { return e.expects(n.name) })
}

// some lists the first few names and counts the rest.
func some(names []string) string {
	const shown = 6
	if len(names) <= shown {
		return strings.Join(names, ", ")
	}
	return fmt.Sprintf("%s and %d more", strings.Join(names[:shown], ", "), len(names)-shown)
}
