package intake

import (
	"fmt"
	"path"
	"slices"
	"strings"
)

var (
	buildFiles = words(`makefile gnumakefile cmakelists.txt cargo.toml go.mod pom.xml dune-project package.json
		build.gradle build.gradle.kts stack.yaml pyproject.toml`)
	sourceExts = words(".c .cc .cpp .cxx .java .py .js .mjs .cjs .ts .rs .go .ml .hs .rkt .ss .scm .l .y .kt .rb .pl .lua .sh")
	// packageNames are folders whose name is part of the names in the code below them.
	packageNames = words("com org net edu")
)

func isBuildFile(name string) bool { return buildFiles.has(name) || path.Ext(name) == ".cabal" }

func isSource(name string) bool { return sourceExts.has(path.Ext(name)) }

// IsCode reports whether a path names a source in a known programming language, a header or a build file.
func IsCode(name string) bool {
	return isSource(name) || isBuildFile(path.Base(name)) || path.Base(name) == "dune" || words(".h .hpp .mk .cmake .scala").has(path.Ext(name))
}

// IsTest reports whether a path of a submission lies among its tests, documents or third-party packages.
func IsTest(name string) bool { return helper{name: name}.part() != "" }

// TakesAlone reports whether a file of this name can be a submission by itself, and so is no archive.
func (e Expect) TakesAlone(name string) bool {
	return e.expects(name) || e.hasCode([]*node{{name: name}})
}

func (f Form) takesManifest() bool { return slices.Contains(f.Files, ManifestName) }

func (f Form) hasCommands() bool { return f.Commands || f.takesManifest() }

// manifestForm returns the form that takes a project in any programming language.
func (e Expect) manifestForm() (Form, bool) {
	if i := slices.IndexFunc(e.Forms, Form.takesManifest); i >= 0 {
		return e.Forms[i], true
	}
	return Form{}, false
}

// Describe lists what can be handed in, for use in a message.
func (e Expect) Describe() string {
	var choices []string
	for _, form := range e.Forms {
		names := slices.Clone(form.Files)
		if i := slices.Index(names, ManifestName); i >= 0 {
			names[i] = "a project with sources or " + ManifestName
		}
		if choice := strings.Join(names, ", "); !slices.Contains(choices, choice) {
			choices = append(choices, choice)
		}
	}
	return strings.Join(choices, "; or ")
}

// A project is code that has no manifest, and is known by its build files or its sources.
type project struct {
	root    candidate // root.home is the project's folder, and root.item is any file of it
	builds  []*item   // the outermost build files; none if the sources are loose
	sources []*item
	aside   bool     // all of it lies in folders for tests, backups or build output
	rivals  []string // other archives that hold code too
}

// chooseForm returns the form to grade by. The project is nil unless it stands in for a manifest.
func (e Expect) chooseForm(l *listing, found candidates) (Form, *project) {
	best, _, _ := e.bestForm(found)
	general, ok := e.manifestForm()
	if !ok || len(found[ManifestName]) > 0 {
		return best, nil
	}
	if p := findProject(l); p != nil && !e.fitsProject(best, found, p) {
		return general, p
	}
	return best, nil
}

// ownCopies returns the files that were found for the names that only form has.
func (e Expect) ownCopies(form Form, found candidates) (own []candidate) {
	for _, name := range form.Files {
		if !e.isShared(name) {
			own = append(own, found[name]...)
		}
	}
	return own
}

// fitsProject reports whether form covers the work in p, and does not just share a file name with it.
func (e Expect) fitsProject(form Form, found candidates, p *project) bool {
	own := e.ownCopies(form, found)
	if form.takesManifest() {
		return false
	}
	if len(own) == 0 {
		// A form may have no name of its own, and still be complete.
		return len(form.Files) > 0 && !slices.ContainsFunc(form.Files, func(name string) bool { return len(found[name]) == 0 })
	}
	if !form.Commands || p.aside {
		return true
	}
	own = slices.DeleteFunc(own, func(c candidate) bool {
		return isAside(strings.TrimPrefix(c.home, p.root.home)) || c.in.depth() > p.root.in.depth()
	})
	if len(own) == 0 {
		return false // such as tests/main.py, or one in the zip of an earlier attempt
	}
	ext := path.Ext(own[0].name)
	alike := slices.DeleteFunc(slices.Clone(p.sources), func(it *item) bool { return path.Ext(it.name) != ext })
	inside := func(c candidate) bool { return len(c.home) > len(p.root.home) && c.in == p.root.in }
	if isSource(own[0].name) && 2*weight(alike) < weight(p.sources) && !slices.ContainsFunc(own, func(c candidate) bool { return !inside(c) }) {
		return false // such as scripts/main.py in a Rust project
	}
	// The form's commands would not know of a further source that the project's own build needs.
	return len(p.builds) == 0 || !slices.ContainsFunc(alike, func(it *item) bool {
		expected := slices.ContainsFunc(form.Files, func(name string) bool { return strings.EqualFold(path.Base(name), it.name) })
		return !expected && !form.allows(strings.TrimPrefix(it.path, own[0].home))
	})
}

// isAside reports whether a folder holds something other than the work itself.
// Names such as "example" count only at the top, since they are common in Java packages.
func isAside(dir string) bool {
	first, _, _ := strings.Cut(dir, "/")
	return sideFolders.inPath(dir) || extraFolders.has(first)
}

func weight(items []*item) (bytes int64) {
	for _, it := range items {
		bytes += 1 + min(max(it.size, 0), maxFile)
	}
	return bytes
}

// findProject returns the project in a listing, or nil if it holds no code.
func findProject(l *listing) *project {
	var boxes []*box
	items := map[*box][]*item{}
	for _, it := range l.items {
		if it.escapes || thirdParty.inPath(it.dir()) {
			continue
		}
		if items[it.in] == nil {
			boxes = append(boxes, it.in)
		}
		items[it.in] = append(items[it.in], it)
	}
	var best *project
	var most int64
	var archives []string
	for _, in := range boxes {
		p := l.expect.projectOf(items[in], in)
		if p == nil {
			continue
		}
		if in != nil && !p.aside {
			archives = append(archives, in.path)
		}
		// Loose sources beat the archive that was made from them, but a lone script does not.
		score := (1 + weight(p.sources)) << (2 * (maxNesting - in.depth()))
		if best == nil || best.aside && !p.aside || best.aside == p.aside && score > most {
			best, most = p, score
		}
	}
	if best != nil && best.root.in != nil {
		best.rivals = slices.DeleteFunc(archives, func(name string) bool { return name == best.root.in.path })
	}
	return best
}

// projectOf looks at the files of one archive, or at those outside any.
func (e Expect) projectOf(items []*item, in *box) *project {
	top := ""
	if in != nil {
		top = in.path + "/"
	}
	code := slices.DeleteFunc(slices.Clone(items), func(it *item) bool { return !isSource(it.name) && !isBuildFile(it.name) })
	if len(code) == 0 {
		return nil
	}
	shared := commonFolder(code)
	main := slices.DeleteFunc(slices.Clone(code), func(it *item) bool { return isAside(strings.TrimPrefix(it.dir(), shared)) })
	p := &project{aside: len(main) == 0 || sideFolders.inPath(shared)}
	if len(main) == 0 {
		main = code
	}
	for _, it := range main {
		switch {
		case !isBuildFile(it.name):
			p.sources = append(p.sources, it)
		case len(p.builds) == 0 || it.depth() < p.builds[0].depth():
			p.builds = []*item{it}
		case it.depth() == p.builds[0].depth():
			p.builds = append(p.builds, it)
		}
	}
	p.root = candidate{item: main[0]}
	if len(p.builds) > 0 {
		p.root.home = commonFolder(p.builds)
		if 2*weight(within(p.sources, p.root.home)) >= weight(p.sources) {
			return p
		}
		p.builds = nil // they belong to a part, such as a run-time library
	}
	p.root.home = e.unwrap(items, top, commonFolder(main))
	return p
}

// unwrap goes down from top towards the sources' folder, through folders that only wrap them.
func (e Expect) unwrap(items []*item, top, sources string) string {
	for top != sources {
		name, _, _ := strings.Cut(sources[len(top):], "/")
		next := top + name + "/"
		belongs := func(it *item) bool {
			if rest, inside := strings.CutPrefix(it.path, next); inside {
				return rest == "__init__.py" || rest == "__main__.py"
			}
			return !isDocument(it.name) && !e.expects(it.name) && !strings.HasPrefix(it.path[len(top):], ".")
		}
		if projectFolders.has(name) || packageNames.has(name) || slices.ContainsFunc(within(items, top), belongs) {
			break
		}
		top = next
	}
	return top
}

func within(items []*item, dir string) []*item {
	return slices.DeleteFunc(slices.Clone(items), func(it *item) bool { return !strings.HasPrefix(it.path, dir) })
}

// commonFolder is the deepest folder that holds all items. It is empty or ends in a slash.
func commonFolder(items []*item) string {
	dir := items[0].dir()
	for _, it := range items {
		for !strings.HasPrefix(it.path, dir) {
			dir, _ = path.Split(strings.TrimSuffix(dir, "/"))
		}
	}
	return dir
}

// missedName returns the file that loose sources should have been named as, if a form is for their language.
// Such work is a misnamed copy of that form, while a project with a build file is a choice that the rubric allows.
func (e Expect) missedName(p *project) string {
	if len(p.builds) > 0 {
		return ""
	}
	for _, form := range e.Forms {
		for _, name := range form.Files {
			other := func(it *item) bool { return path.Ext(it.name) != path.Ext(name) && path.Ext(it.name) != ".sh" }
			alike := func(it *item) bool { return path.Ext(it.name) == path.Ext(name) }
			if !e.isShared(name) && slices.ContainsFunc(p.sources, alike) && !slices.ContainsFunc(p.sources, other) {
				return name
			}
		}
	}
	return ""
}

// explainProject tells the student what was taken, and the instructor what was in doubt.
func (r *reader) explainProject() {
	r.Missed = r.expect.missedName(r.project)
	if r.Missed != "" {
		r.note("%s was expected and is not there, so the sources were taken as a project of their own.", r.Missed)
	}
	if rivals := r.project.rivals; len(rivals) > 0 {
		r.Review = append(r.Review, fmt.Sprintf("Several archives hold code: %s was graded, not %s.", r.project.root.in.path, some(rivals)))
	}
}
