package intake

import (
	"cmp"
	"fmt"
	"path"
	"slices"
	"strings"

	"github.com/mousegrade/mousegrade/internal/files/textfile"
)

// A handIn is a submission that has been found but not yet read.
type handIn struct {
	Submission
	top      []*node // what was handed in, under the names that the student gave
	delivery delivery
	tag      string // tells it from another of the same name
}

// A reader fills in one Submission.
type reader struct {
	*Submission
	*listing
	form   Form
	chosen map[string]candidate // by expected name
	copies map[*item]bool       // every file with an expected name, chosen or not
	used   map[*item]bool
	taken  map[string]bool // folded names in Files; a folder's ends in a slash
	text   quota

	renamedByLMS bool // files outside archives may carry a copy mark
}

func (h *handIn) read(expect Expect) Submission {
	s := h.Submission
	if s.Problem == "" {
		r := &reader{
			Submission: &s, listing: expect.collect(h.top), text: quota{limit: maxText}, renamedByLMS: h.delivery == uploaded,
			chosen: map[string]candidate{}, copies: map[*item]bool{}, used: map[*item]bool{}, taken: map[string]bool{},
		}
		defer r.budget.close()
		r.fill(h.delivery)
	}
	if h.Earlier && s.Form == "" {
		s.Review = append(s.Review, "The latest attempt holds nothing to grade, but there is an earlier one.")
	}
	return s
}

func (r *reader) fill(how delivery) {
	if r.fatal != nil {
		r.Problem = cannotRead("The submission", r.fatal)
		return
	}
	found := r.expect.candidates(r.listing)
	if found.spansStudents() {
		r.Problem = "It is the download of a class, not one submission. Grade it on its own."
		return
	}
	r.form, _, _ = r.expect.bestForm(found)
	found.rank(r.form)
	for _, name := range r.form.Files {
		r.takeExpected(name, found[name])
	}
	switch {
	case len(r.chosen) > 0:
		r.Form = r.form.Name
		r.takeHelpers()
	case len(r.failures) > 0:
		r.Problem = strings.Join(r.failures[:min(len(r.failures), 4)], " ")
		return
	case len(r.items)+len(r.skipped) == 0:
		r.Problem = "The submission is empty."
		return
	default:
		r.Review = append(r.Review, "None of the expected files is there.")
	}
	// The student is told too, since a file that was left out can cost a whole stage.
	failures := r.failures[:min(len(r.failures), 10)]
	r.Review, r.Notes = append(r.Review, failures...), append(r.Notes, failures...)
	slices.SortFunc(r.Files, func(a, b File) int { return strings.Compare(a.Name, b.Name) })
	r.assess(how, found)
	r.noteUnused()
}

// load charges a file before it reads it, so that many files that fail late cannot take long.
func (r *reader) load(it *item) (string, error) {
	if it.size <= maxFile && !r.text.take(it.size) {
		return "", fmt.Errorf("the submission's text is larger than the limit of %d MiB", maxText>>20)
	}
	data, err := it.read(maxFile)
	return textfile.Decode(data), err
}

// takeExpected takes the best copy of a file that can be read, and flags those that differ from it.
func (r *reader) takeExpected(name string, copies []candidate) {
	const compared = 20
	var differing []string
	for i, c := range copies {
		r.copies[c.item] = true
		_, have := r.chosen[name]
		if i >= compared || have && r.text.used+c.size > maxText/2 { // leave room for the other expected files
			differing = append(differing, c.path+" (not compared)")
			continue
		}
		text, err := r.load(c.item)
		switch {
		case err != nil:
			r.failures = append(r.failures, cannotRead(c.path, err))
		case !have:
			r.chosen[name] = c
			r.add(c.item, File{Name: safePath(name), Text: text, Expected: true})
			if strings.ContainsRune(text, 0) || strings.HasPrefix(text, `{\rtf`) {
				r.Review = append(r.Review, c.path+" is not plain text.")
			}
			if c.fit != exact {
				r.note("%s was taken as %s.", c.path, name)
			}
		case text != r.Files[len(r.Files)-1].Text:
			differing = append(differing, c.path)
		}
	}
	if c, ok := r.chosen[name]; ok && len(differing) > 0 {
		r.Review = append(r.Review, fmt.Sprintf("There are differing copies of %s: %s was graded, not %s.", name, c.path, some(differing)))
	}
}

func (r *reader) add(it *item, f File) {
	r.Files = append(r.Files, f)
	r.used[it] = true
	key := fold(f.Name)
	r.taken[key] = true
	for dir := path.Dir(key); dir != "."; dir = path.Dir(dir) {
		r.taken[dir+"/"] = true
	}
}

// isFree reports whether a file can be written beside the others, also where letter case is ignored.
func (r *reader) isFree(name string) bool {
	const longest = 512
	key := fold(name)
	for p := key; p != "."; p = path.Dir(p) {
		if r.taken[p] {
			return false
		}
	}
	return !r.taken[key+"/"] && len(name) <= longest
}

// takeHelpers adds the further text files that the expected ones may need.
func (r *reader) takeHelpers() {
	type helper struct {
		*item
		name string
	}
	var helpers []helper
	for _, it := range r.items {
		if name, ok := r.helperName(it); ok {
			if r.renamedByLMS && it.in == nil {
				name = unmark(name)
			}
			helpers = append(helpers, helper{it, safePath(name)})
		}
	}
	// Shallow files come first, so that a limit is met in some library and not in the student's code.
	slices.SortStableFunc(helpers, func(a, b helper) int {
		return cmp.Compare(strings.Count(a.name, "/"), strings.Count(b.name, "/"))
	})
	for _, h := range helpers {
		if !r.isFree(h.name) {
			r.failures = append(r.failures, h.path+" was left out: its path is too long or clashes with another file's.")
		} else if text, err := r.load(h.item); err != nil {
			r.failures = append(r.failures, cannotRead(h.path, err))
		} else if !strings.ContainsRune(text, 0) {
			r.add(h.item, File{Name: h.name, Text: text, Allowed: r.form.allows(h.name)})
		}
	}
}

// anchor is the chosen file that Also patterns are relative to: the first that decided the form.
func (r *reader) anchor() (first candidate) {
	for _, name := range r.form.Files {
		if c, ok := r.chosen[name]; ok && !r.expect.isShared(name) {
			return c
		} else if ok && first.item == nil {
			first = c
		}
	}
	return first
}

// below returns the path of it from c's home, if it lies there and in the same archive.
func (c candidate) below(it *item) (string, bool) {
	rel, ok := strings.CutPrefix(it.path, c.home)
	return rel, ok && c.in == it.in
}

func (r *reader) helperName(it *item) (name string, ok bool) {
	if r.used[it] || it.escapes || isCompiled(it.name) {
		return "", false
	}
	if rel, ok := r.anchor().below(it); ok && r.form.allows(rel) && (!r.copies[it] || strings.Contains(rel, "/")) {
		return rel, true
	}
	if r.copies[it] {
		return "", false
	}
	for _, want := range r.form.Files {
		c, chosen := r.chosen[want]
		if ext := path.Ext(want); !chosen || ext == "" || !strings.EqualFold(ext, path.Ext(it.name)) {
			continue
		}
		if rel, ok := c.below(it); ok && !sideFolders.inPath(strings.TrimPrefix(rel, path.Dir(want)+"/")) && !thirdParty.inPath(rel) {
			return rel, true
		}
	}
	return "", false
}

func (r *reader) note(format string, args ...any) {
	r.Notes = append(r.Notes, fmt.Sprintf(format, args...))
}

// noteUnused accounts for every entry that is not in Files.
func (r *reader) noteUnused() {
	var unused, links, escaping []string
	for _, it := range slices.Concat(r.items, r.skipped) {
		switch {
		case it.escapes:
			escaping = append(escaping, it.path)
		case it.kind == link:
			links = append(links, it.path)
		case !r.used[it]:
			unused = append(unused, it.path)
		}
	}
	if len(links) > 0 {
		r.Review = append(r.Review, "Links and special files are not followed: "+some(links)+".")
	}
	if len(escaping) > 0 {
		r.note(`A ".." in a path is not followed: %s.`, some(escaping))
	}
	if len(unused) > 0 {
		r.note("Not used: %s.", some(unused))
	}
	if len(r.junk) > 0 {
		r.note("System files were ignored, at no cost: %s.", some(r.junk))
	}
}
