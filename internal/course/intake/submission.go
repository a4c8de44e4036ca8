package intake

import (
	"fmt"
	"path"
	"slices"
	"strings"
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
	form    Form
	project *project             // what stands in for a manifest, if anything does
	chosen  map[string]candidate // by expected name
	copies  map[*item]bool       // every file with an expected name, chosen or not
	files   []loaded
	used    map[*item]bool
	noted   map[*item]bool  // left out, and already accounted for
	taken   map[string]bool // folded names of the files; a folder's ends in a slash

	text, assets quota

	renamedByLMS bool // files outside archives may carry a copy mark
}

func (h *handIn) read(expect Expect) Submission {
	s := h.Submission
	if s.Problem == "" {
		r := &reader{
			Submission: &s, listing: expect.collect(h.top), renamedByLMS: h.delivery == uploaded,
			text: quota{limit: maxText}, assets: quota{limit: maxAssets}, noted: map[*item]bool{},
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
	r.form, r.project = r.expect.chooseForm(r.listing, found)
	found.rank(r.form)
	for _, name := range r.form.Files {
		r.takeExpected(name, found[name])
	}
	switch {
	case r.project != nil:
		r.explainProject()
		fallthrough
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
		r.Review = append(r.Review, "None of the expected files is there: "+r.expect.Describe()+".")
	}
	// The student is told too, since a file that was left out can cost a whole stage.
	failures := r.failures[:min(len(r.failures), 10)]
	r.Review, r.Notes = append(r.Review, failures...), append(r.Notes, failures...)
	r.deliver()
	r.assess(how, found)
	r.noteUnused()
}

// allowance returns the quota that a file counts against, and the most that it may take of it.
func (r *reader) allowance(it *item) (*quota, int64) {
	if hasBinaryName(it.name) || thirdParty.inPath(it.dir()) {
		return &r.assets, maxAssets
	}
	return &r.text, maxFile
}

// charge counts a file before it is read, so that many files that fail late cannot take long.
func (r *reader) charge(it *item) error {
	q, most := r.allowance(it)
	switch {
	case it.size > most || q.take(it.size):
		return nil // load refuses a file that is too large by itself
	case q == &r.assets:
		return fmt.Errorf("the submission's binary files and packages are larger than the limit of %d MiB", maxAssets>>20)
	}
	return fmt.Errorf("the submission's text is larger than the limit of %d MiB", maxText>>20)
}

// load reads an item that has been charged, as the file called name.
func (r *reader) load(it *item, name string) (loaded, error) {
	_, most := r.allowance(it)
	data, err := it.read(most)
	return newFile(it, name, data), err
}

// takeExpected takes the best copy of a file that can be read, and flags those that differ from it.
func (r *reader) takeExpected(name string, copies []candidate) {
	const compared = 20
	var differing []string
	var first loaded
	for i, c := range copies {
		r.copies[c.item] = true
		_, have := r.chosen[name]
		if i >= compared || have && r.text.used+c.size > maxText/2 { // leave room for the other expected files
			differing = append(differing, c.path+" (not compared)")
			continue
		}
		var f loaded
		err := r.charge(c.item)
		if err == nil {
			f, err = r.load(c.item, safePath(name))
		}
		switch {
		case err != nil:
			r.failures = append(r.failures, cannotRead(c.path, err))
		case !have:
			r.chosen[name] = c
			if f.binary && !hasBinaryName(name) || strings.HasPrefix(f.Text, `{\rtf`) {
				r.Review = append(r.Review, c.path+" is not plain text.")
				f.binary = false // it was meant as a source, and the compiler will say what is wrong with it
			}
			f.Expected, first = true, f
			r.claim(f.Name)
			r.add(f)
			if c.fit != exact {
				r.note("%s was taken as %s.", c.path, name)
			}
		case f.Text != first.Text, first.binary && f.sent != first.sent:
			differing = append(differing, c.path)
		}
	}
	if c, ok := r.chosen[name]; ok && len(differing) > 0 {
		r.Review = append(r.Review, fmt.Sprintf("There are differing copies of %s: %s was graded, not %s.", name, c.path, some(differing)))
	}
}

func (r *reader) add(f loaded) {
	r.files = append(r.files, f)
	r.used[f.item] = true
}

// claim marks a name, and the folders above it, as taken.
func (r *reader) claim(name string) {
	key := fold(name)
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

// anchor gives the folder that Also patterns are relative to: that of the project, or of the first file that decided the form.
func (r *reader) anchor() (first candidate) {
	if r.project != nil {
		return r.project.root
	}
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

func (r *reader) note(format string, args ...any) {
	r.Notes = append(r.Notes, fmt.Sprintf(format, args...))
}

// inUsedArchive reports whether an item lies in an archive that was taken whole, as data.
func (r *reader) inUsedArchive(it *item) bool {
	for in := it.in; in != nil; in = in.parent {
		if r.used[in.file] {
			return true
		}
	}
	return false
}

// noteUnused accounts for every entry that was not taken.
func (r *reader) noteUnused() {
	var unused, links, escaping []string
	for _, it := range slices.Concat(r.items, r.skipped) {
		switch {
		case it.escapes:
			escaping = append(escaping, it.path)
		case it.kind == link:
			links = append(links, it.path)
		case it.in == nil && (vcsNames.has(it.name) || toolFolders.has(it.name)):
			// Every working folder has these.
		case !r.used[it] && !r.noted[it] && !r.inUsedArchive(it):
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
