package intake

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// Read finds the submissions at target: one student's folder or archive, or a
// class of them, as a plain folder or an LMS download, packed or not.
//
// The error is for a target that cannot be read at all or holds nothing.
// A bad archive is a Submission with Problem set.
func Read(target string, expect Expect) (*Download, error) {
	info, err := os.Stat(target)
	if err != nil {
		return nil, fmt.Errorf("cannot read %s: %w", target, cause(err))
	}
	root := diskNode(target, info)
	if abs, err := filepath.Abs(target); err == nil {
		root.name = cleanName(filepath.Base(abs)) // "." has a name too
	}
	d, err := read(root, expect)
	if err != nil {
		return nil, fmt.Errorf("cannot read %s: %w", target, err)
	}
	for i := range d.Submissions {
		if !d.Class {
			d.Submissions[i].Origin = target
		}
	}
	return d, nil
}

// A search looks for a class at the target.
type search struct {
	Download
	expect Expect
	budget *budget

	inProject bool // a folder above the one being searched looks like a project
}

func read(root *node, expect Expect) (*Download, error) {
	s := &search{expect: expect, budget: newClassBudget(root.size)}
	defer s.budget.close()
	all, err := s.find(root)
	if err != nil {
		return nil, err
	}
	nameAll(all)
	slices.SortStableFunc(all, func(a, b *handIn) int { return a.position() - b.position() })
	for _, h := range all {
		s.Submissions = append(s.Submissions, h.read(expect))
	}
	slices.SortFunc(s.Submissions, func(a, b Submission) int {
		return cmp.Or(strings.Compare(fold(a.Name), fold(b.Name)), strings.Compare(a.Name, b.Name))
	})
	return &s.Download, nil
}

func (h *handIn) position() int {
	if len(h.top) == 0 {
		return 0
	}
	return h.top[0].order
}

func (s *search) find(root *node) ([]*handIn, error) {
	one := &handIn{Submission: Submission{Name: root.name}, delivery: inFolder}
	switch {
	case root.kind == link:
		return nil, errors.New("it is neither a folder nor a file")
	case root.kind == regular && s.expect.TakesAlone(root.name):
		one.Name, one.top = strings.TrimSuffix(root.name, filepath.Ext(root.name)), []*node{root}
		return []*handIn{one}, nil
	case root.kind == regular:
		one = singleArchive(root)
	}
	kids, err := s.entries(root)
	switch {
	case err != nil && (root.kind == folder || !root.isArchive()):
		return nil, err
	case err != nil:
		one.Problem = cannotRead(root.name, err)
		return []*handIn{one}, nil
	case root.kind == folder:
		if !slices.ContainsFunc(kids, func(n *node) bool { return !isJunk(n.name) }) {
			return nil, errors.New("the folder is empty")
		}
		one.top = kids
	}
	if all := s.class(root, kids, "", 0); len(all) > 0 {
		s.Class = true
		return all, nil
	}
	s.Notes, s.Strays = nil, nil // the submission accounts for its own entries
	if root.kind == folder {
		s.expect.dropOwnArchive(one)
	}
	return []*handIn{one}, nil
}

// dropOwnArchive leaves out the archive that a student made of the sources in a
// working folder. It is older than they are, and must not stand in for a deleted one.
func (e Expect) dropOwnArchive(h *handIn) {
	_, share, _ := e.bestForm(e.candidates(looseFiles(h.top)))
	if share <= 0.5 && (!e.hasCode(h.top) || !hasBuildFile(h.top)) {
		return
	}
	if i := slices.IndexFunc(h.top, e.isOwnArchive); i >= 0 {
		h.Notes = append(h.Notes, "The files in the folder were graded, not the "+h.top[i].name+" beside them.")
		h.top = slices.Delete(slices.Clone(h.top), i, i+1)
	}
}

// isOwnArchive recognises the archive to hand in by its name or, where any name will do, by an expected file in it.
func (e Expect) isOwnArchive(n *node) bool {
	if e.Archive != "" || !n.isArchive() {
		return n.kind == regular && e.isTheArchive(n.name)
	}
	l := e.collect([]*node{n})
	defer l.budget.close()
	return len(e.candidates(l)) > 0
}

func singleArchive(root *node) *handIn {
	h := &handIn{Submission: Submission{Name: stem(root.name)}, delivery: uploaded}
	file := *root
	if u, ok := identify(root); ok { // one entry taken out of a download
		h, file.name = newHandIn(u), u.file
	}
	if !file.isArchive() {
		file.name += ".zip" // known by its content, or refused before it is read
	}
	h.top = []*node{&file}
	return h
}

func (s *search) entries(n *node) ([]*node, error) {
	if n.kind != folder {
		var err error
		if n, err = mount(n, s.budget); err != nil {
			return nil, err
		}
	}
	return n.list()
}

// class returns the submissions in parent, or in the one folder or archive
// that it wraps. It returns nil if parent is one submission.
func (s *search) class(parent *node, kids []*node, dir string, depth int) []*handIn {
	kids = s.withoutLitter(kids, dir)
	if all := s.lmsClass(kids, dir); all != nil {
		return all
	}
	named := parent.kind == regular && s.expect.isTheArchive(parent.name)
	if s.expect.isClass(kids, named, s.inProject) {
		all, strays := plainClass(kids, dir)
		s.noteStrays(strays)
		return all
	}
	var only *node
	var strays []string
	for _, n := range kids {
		switch {
		case s.expect.expects(n.name), isUnit(n) && only != nil:
			return nil
		case isUnit(n):
			only = n
		default:
			strays = append(strays, n.name)
		}
	}
	const maxWrappers = 4
	if only == nil || named || depth >= maxWrappers || strings.EqualFold(only.name, "src") && hasBuildFile(kids) {
		return nil
	}
	hasCode := s.expect.hasCode(kids)
	s.inProject = s.inProject || hasCode && looksLikeProject(kids) || strings.EqualFold(only.name, "src") || packageNames.has(only.name)
	s.noteStrays(strays)
	notes, strayCount := len(s.Notes), len(s.Strays)
	if only.disk != "" {
		s.budget.bytes = newClassBudget(only.size).bytes
	}
	if inner, err := s.entries(only); err == nil {
		if all := s.class(only, inner, dir+only.name+"/", depth+1); all != nil {
			return all
		}
	}
	if depth == 0 && !hasCode && parent.kind == folder && only.kind == regular && !s.expect.isTheArchive(only.name) {
		s.Notes, s.Strays = s.Notes[:notes], s.Strays[:strayCount]
		all, _ := plainClass([]*node{only}, dir) // a class of which one has handed in so far
		return all
	}
	return nil
}

// withoutLitter drops junk and the output of earlier runs.
func (s *search) withoutLitter(kids []*node, dir string) (kept []*node) {
	var junk []string
	for _, n := range kids {
		if isJunk(n.name) {
			junk = append(junk, dir+n.name)
			continue
		}
		if n.kind == folder {
			inner, _ := n.list() // an error is reported when the folder is read as a submission
			if s.expect.isResults(inner) {
				s.Notes = append(s.Notes, dir+n.name+" holds the results of an earlier run and was skipped.")
				continue
			}
		}
		kept = append(kept, n)
	}
	if len(junk) > 0 {
		s.Notes = append(s.Notes, "System files were ignored: "+some(junk)+".")
	}
	return kept
}

// noteStrays names every one, as any of them could be a student's work.
func (s *search) noteStrays(names []string) {
	s.Strays = append(s.Strays, names...)
	if len(names) > 0 {
		s.Notes = append(s.Notes, "These entries belong to no submission: "+strings.Join(names, ", ")+".")
	}
}
