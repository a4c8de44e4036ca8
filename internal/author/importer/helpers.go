package importer

import (
	"fmt"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

const maxHelpers = 200 // of one test

// A helper is a further file that a case puts beside its program.
type helper struct {
	file   *file
	name   string // relative to the program
	text   string
	linked bool // it goes to the link command
}

// attachHelpers gives each test the files that it includes or is linked with. A
// program that others need, and that states nothing itself, is no test.
func (j *job) attachHelpers(table *table) error {
	var common []*file
	for _, name := range j.Link {
		data, err := os.ReadFile(name)
		if err != nil {
			return fmt.Errorf("--link: %w", err)
		}
		common = append(common, newFile(filepath.Base(name), data))
	}
	needed, references := map[*file]bool{}, map[*file][]reference{}
	j.keepTests(func(t *test) string {
		p := placer{tree: j.tree, test: t, names: map[*file]string{}, taken: nameSet{}, references: references, keepComments: j.KeepComments}
		p.taken.claim("program", t.file.ext())
		if why := p.placeAll(j.linkedWith(t, table), common); why != "" {
			return why
		}
		for _, h := range t.helpers {
			needed[h.file] = needed[h.file] || h.file != j.partner(t)
		}
		j.report.Rewritten += min(p.rewritten, 1)
		return ""
	})
	j.tests = slices.DeleteFunc(j.tests, func(t *test) bool {
		isHelper := needed[t.file] && !t.statesResult()
		if isHelper {
			j.report.Helpers = append(j.report.Helpers, t.file.path)
		}
		return isHelper
	})
	return nil
}

// partner returns the other half of a pair of a.c and a_client.c, or nil. Each half is
// a test: the submission compiles it, and the link command gets the other as it is.
func (j *job) partner(t *test) *file {
	if !j.stage.links() && !slices.Contains(t.found, resultsTable) {
		return nil
	}
	if library := libraryOf(t.file.path); library != t.file.path {
		return j.tree.byPath[library]
	}
	return j.tree.byPath[t.file.stem()+clientEnding+path.Ext(t.file.path)]
}

func (j *job) linkedWith(t *test, table *table) []string {
	names := table.libraries(t.file.path)
	if partner := j.partner(t); partner != nil && t.verdict != refused {
		names = append(names, partner.path)
	}
	return names
}

// A reference is a place in a text that names another file of the tree.
type reference struct {
	written string // as it stands in the text
	path    string // the path that this means, with its extension
	target  *file
	quoted  bool
	inRoot  bool // it starts at the root of the tree, and not at the file that holds it
}

var (
	quotedName = regexp.MustCompile(`"([^"\n]{1,200})"|'([^'\n]{1,200})'|<([^<>\s]{1,200})>`)
	importLine = regexp.MustCompile(`(?i)^\s*(?:[#(@:.%]+|:- *|(?:\w+ +)?\w+ *= *)?(?:import|include|require|load|use|from|source|open|dofile)\b[ \t(]*([\pL\pN_./-]*)`)
)

// findReferences takes any quoted name of a file as a reference. After a word such as
// import, the name may also lack its quotes and its extension, or have dots for slashes.
func (t *tree) findReferences(from *file, text string) (found []reference) {
	try := func(written string, quoted bool, paths ...string) {
		for _, name := range paths {
			for i, dir := range []string{path.Dir(from.path), "."} {
				if f := t.find(path.Join(dir, name)); f != nil && f != from && !path.IsAbs(name) {
					found = append(found, reference{written, path.Clean(name), f, quoted, i == 1})
					return
				}
			}
		}
	}
	for line := range strings.Lines(text) {
		imports := importLine.FindStringSubmatch(line)
		ext := path.Ext(from.path)
		for _, m := range quotedName.FindAllStringSubmatch(line, -1) {
			switch name := m[1] + m[2] + m[3]; {
			case imports != nil:
				try(name, true, name, name+ext)
			case path.Ext(name) != "":
				try(name, true, name)
			}
		}
		if imports != nil && imports[1] != "" {
			name := strings.TrimRight(imports[1], ".")
			try(name, false, name, name+ext, strings.ReplaceAll(name, ".", "/")+ext)
		}
	}
	return found
}

// A placer lays out the helpers of one test. A case's files lie at or below its
// program, so a helper from a folder above, or with a name that a script cannot
// hold, gets another name, and the references to it are rewritten.
type placer struct {
	tree       *tree
	test       *test
	names      map[*file]string
	taken      nameSet
	references map[*file][]reference // of helpers, which many tests share
	rewritten  int

	keepComments bool
}

// placeAll returns why the test cannot be used, if it cannot.
func (p *placer) placeAll(linked []string, common []*file) string {
	t := p.test
	t.program = p.follow(t.program, ".", p.tree.findReferences(t.file, t.program))
	for _, name := range linked {
		f := p.tree.find(name)
		if f == nil {
			return "a library that it is linked with is not among the tests"
		}
		p.place(f, path.Base(f.path)).linked = true
	}
	for i := 0; i < len(t.helpers); i++ {
		h := t.helpers[i]
		switch {
		case h.file.unreadable:
			return "a file that it includes was not read"
		case i == maxHelpers:
			return fmt.Sprintf("it includes more than %d files", maxHelpers)
		case h.file.binary:
			continue
		}
		if _, known := p.references[h.file]; !known {
			p.references[h.file] = p.tree.findReferences(h.file, h.text)
		}
		text := p.follow(h.text, path.Dir(h.name), p.references[h.file])
		if !p.keepComments && h.file.ext() == t.file.ext() { // it may be a test too
			text = withoutMarks(text, findMarks(text))
		}
		t.helpers[i].text = text
	}
	if t.verdict != refused {
		for _, f := range common {
			p.place(f, f.path).linked = true
		}
	}
	return ""
}

// follow places the files that a text refers to, and returns the text as it has to be in the folder dir.
func (p *placer) follow(text, dir string, references []reference) string {
	for _, r := range references {
		if r.target == p.test.file {
			continue
		}
		start := dir
		if r.inRoot {
			start = "."
		}
		wanted := path.Join(start, r.path)
		name := p.place(r.target, wanted).name
		if name == wanted {
			continue
		}
		relative, _ := filepath.Rel(start, name) // both are relative to the program
		if relative = filepath.ToSlash(relative); path.Ext(r.written) != path.Ext(r.path) {
			relative = trimExt(relative)
		}
		before := `((?i:import|include|require|load|use|from|source|open)[ \t(]+)`
		if r.quoted {
			before = `(["'<])`
		}
		text = regexp.MustCompile(before+regexp.QuoteMeta(strings.ToValidUTF8(r.written, ""))+`(["'>;)\s]|$)`).ReplaceAllString(text, "${1}"+relative+"${2}")
		p.rewritten++
	}
	return text
}

// place adds a helper under the wanted name, or the nearest that is possible, unless the test has it already.
func (p *placer) place(f *file, wanted string) *helper {
	t := p.test
	if p.names[f] == "" {
		for strings.HasPrefix(wanted, "../") {
			wanted = wanted[len("../"):]
		}
		wanted = cleanPath(wanted)
		p.names[f] = p.taken.claim(trimExt(wanted), path.Ext(wanted))
		t.helpers = append(t.helpers, helper{file: f, name: p.names[f], text: f.text})
	}
	return &t.helpers[slices.IndexFunc(t.helpers, func(h helper) bool { return h.file == f })]
}
