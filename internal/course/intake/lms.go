package intake

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"
)

// An upload is one entry of an LMS download, with what its name tells.
type upload struct {
	*node
	owner   string // the same for all uploads of one student or group
	tag     string // the owner's id in the download
	student Student
	label   string    // the submission's name, if the student's does not give it
	file    string    // the name that the student gave; empty for a folder of files
	at      time.Time // tells attempts apart
	serial  int       // grows with each upload
	late    bool
	typed   bool // text or a link typed into the LMS
	receipt bool
	doubt   string
	other   *upload // a second way to read the entry's name
}

// An lms knows the entry names of one system's download.
type lms struct {
	name  string
	parse func(*node) (upload, bool)
	amend func([]upload)      // adds what the names alone do not tell
	agree func([]upload) bool // whether the names, taken together, can be this system's
}

// Canvas has the loosest pattern, so it comes last.
var systems = []lms{
	{name: "moodle", parse: parseMoodle},
	{name: "blackboard", parse: parseBlackboard, amend: amendBlackboard},
	{name: "brightspace", parse: parseBrightspace},
	{name: "canvas", parse: parseCanvas, amend: amendCanvas, agree: canvasAgrees},
}

// lmsClass returns the submissions if kids are the entries of an LMS download.
func (s *search) lmsClass(kids []*node, dir string) []*handIn {
	if all := s.gradescope(kids, dir); all != nil {
		return all
	}
	for _, system := range systems {
		uploads, rest := system.split(kids)
		if !s.isDownload(uploads, rest) || system.agree != nil && !system.agree(uploads) {
			continue
		}
		s.LMS = system.name
		return append(s.group(uploads, dir), s.additions(rest, dir)...)
	}
	return nil
}

func (system lms) split(kids []*node) (uploads []upload, rest []*node) {
	for _, n := range kids {
		if u, ok := system.parse(n); ok {
			u.node = n
			uploads = append(uploads, u)
		} else {
			rest = append(rest, n)
		}
	}
	if system.amend != nil && len(uploads) > 0 {
		system.amend(uploads)
	}
	return uploads, rest
}

// isDownload keeps a name such as notes_12_10_final.txt from making a download of a project or a plain class.
func (s *search) isDownload(uploads []upload, rest []*node) bool {
	others, work := 0, false
	for _, n := range rest {
		if isUnit(n) || s.expect.expects(n.name) {
			others++
		}
	}
	owners := map[string]bool{}
	for _, u := range uploads {
		owners[u.owner] = true
		work = work || isUnit(u.node) || s.expect.expects(u.file)
	}
	return len(owners) > 0 && others == 0 || work && len(owners) >= others
}

// additions are what the instructor put into an unpacked download, such as work that came by mail.
func (s *search) additions(rest []*node, dir string) []*handIn {
	all, strays := plainClass(rest, dir)
	for _, h := range all {
		h.Review = append(h.Review, fmt.Sprintf("%s is not named as %s names its entries, so it has no id.", h.Origin, s.LMS))
	}
	s.noteStrays(strays)
	return all
}

func (s *search) group(uploads []upload, dir string) (all []*handIn) {
	slices.SortStableFunc(uploads, func(a, b upload) int {
		return cmp.Or(strings.Compare(a.owner, b.owner), b.at.Compare(a.at), cmp.Compare(b.serial, a.serial))
	})
	for len(uploads) > 0 {
		n := 1
		for n < len(uploads) && uploads[n].owner == uploads[0].owner {
			n++
		}
		all = append(all, s.join(uploads[:n], dir))
		uploads = uploads[n:]
	}
	return all
}

// newHandIn takes from an upload who handed it in and when.
func newHandIn(u upload) *handIn {
	h := &handIn{tag: u.tag, delivery: uploaded}
	h.Name = cmp.Or(u.label, personName(u.student.Name))
	h.Students = []Student{u.student}
	h.Submitted, h.Local, h.Late = u.at, !u.at.IsZero(), u.late
	return h
}

// join makes one submission of one owner's uploads, which come newest first.
func (s *search) join(uploads []upload, dir string) *handIn {
	h := newHandIn(uploads[0])
	h.Origin = dir + uploads[0].name
	var older, typed, receipts, borrowed []string
	for _, u := range uploads {
		if u.doubt != "" {
			h.Review = append(h.Review, u.doubt)
		}
		latest := u.at.Equal(uploads[0].at)
		switch {
		case u.receipt:
			receipts = append(receipts, u.name)
		case u.typed:
			typed = append(typed, u.name)
		case latest && (u.serial == 0 || !h.has(u.file)):
			if len(h.top) == 0 {
				h.Origin = dir + u.name
			}
			h.add(u.files(h))
		case !latest && s.completes(h, u):
			borrowed = append(borrowed, u.name)
		default:
			older = append(older, u.name)
		}
	}
	h.Earlier = len(older) > 0
	h.Notes = slices.Concat(
		listed("The latest attempt was graded. Earlier: ", older),
		listed("Text typed into the LMS was not graded: ", typed),
		listed("The LMS's receipt is not part of the work: ", receipts))
	h.Review = append(h.Review, listed("Files that the latest attempt lacks were taken from earlier ones: ", borrowed)...)
	if len(h.top) == 0 && h.Problem == "" && len(typed)+len(receipts) > 0 {
		h.Problem = "No file was handed in, only text, a link or a comment in the LMS."
	}
	return h
}

func listed(lead string, names []string) []string {
	if len(names) == 0 {
		return nil
	}
	return []string{lead + some(names) + "."}
}

// files returns what was uploaded, under the student's own names.
func (u upload) files(h *handIn) []*node {
	if u.kind == folder && u.file == "" {
		kids, err := u.list()
		if err != nil {
			h.Problem = cannotRead(u.name, err)
		}
		return kids
	}
	n := *u.node
	n.name = cmp.Or(u.file, u.name)
	return []*node{&n}
}

func (h *handIn) add(files []*node) {
	for _, n := range files {
		if n.kind == folder && !isJunk(n.name) {
			h.delivery = inFolder // the instructor has unpacked the student's archive
		}
		h.top = append(h.top, n)
	}
}

// has reports whether a file of this name is there, whatever the LMS added to either.
func (h *handIn) has(name string) bool {
	return slices.ContainsFunc(h.top, func(n *node) bool { return strings.EqualFold(unmark(n.name), unmark(name)) })
}

// completes adds the expected files of an earlier attempt to a student who
// uploads files one by one, as some systems make an attempt of each.
func (s *search) completes(h *handIn, u upload) (added bool) {
	if slices.ContainsFunc(h.top, isUnit) || !slices.ContainsFunc(h.top, func(n *node) bool { return s.expect.expects(n.name) }) {
		return false
	}
	for _, n := range u.files(&handIn{}) {
		if s.expect.expects(n.name) && !h.has(n.name) {
			h.top, added = append(h.top, n), true
		}
	}
	return added
}

// identify reads the name of one entry that was taken out of a download.
func identify(n *node) (upload, bool) {
	for _, system := range systems {
		if uploads, _ := system.split([]*node{n}); len(uploads) == 1 && uploads[0].file != "" {
			return uploads[0], true
		}
	}
	return upload{}, false
}

// spansStudents reports whether the copies of a file lie in the LMS entries of several students.
func (found candidates) spansStudents() bool {
	for _, copies := range found {
		if len(copies) < 2 {
			continue
		}
		owners := map[string]bool{}
		for _, c := range copies[:min(len(copies), 20)] {
			for part := range strings.SplitSeq(c.home, "/") {
				for _, system := range systems {
					if u, ok := system.parse(&node{name: part}); ok {
						owners[u.owner] = true
						break
					}
				}
			}
		}
		if len(owners) > 1 {
			return true
		}
	}
	return false
}

func number(digits string) int {
	n, _ := strconv.Atoi(digits) // the patterns admit digits only, and none gives 0
	return n
}
