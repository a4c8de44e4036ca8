package intake

import (
	"maps"
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/mousegrade/mousegrade/internal/files/textfile"
)

// isUnit reports whether an entry could be one student's work.
func isUnit(n *node) bool {
	return !isJunk(n.name) && !strings.HasPrefix(n.name, ".") && (n.kind == folder || n.isArchive())
}

// isProjectPart reports whether an entry has a name that projects use and students do not have.
func (e Expect) isProjectPart(n *node) bool {
	if n.kind != folder {
		return strings.EqualFold(n.name, e.Archive)
	}
	return path.Ext(n.name) == ".xcodeproj" || projectFolders.has(n.name) || sideFolders.has(n.name) || thirdParty.has(n.name) || strings.EqualFold(n.name, stem(e.Archive))
}

// layoutNames are entries that the top of a repository has.
var layoutNames = words("src include test tests .git .gitignore")

// evidence is what the entries of one folder say about whether it is a class.
type evidence struct {
	units    int    // folders and archives that could be named after students
	holders  int    // those with expected files
	rivals   int    // units with a whole solution, or with a file that an earlier one has, or of another form
	archives int    // archives of any name that hold work or cannot be opened
	project  bool   // there are build files, or work at the top or in folders such as src
	form     string // of the last holder
	unpacked bool   // work lies outside any archive
	inferred bool   // an entry holds a project without a manifest
	inside   bool   // the folder is or lies in a project, whose parts can have build files of their own
	seen     map[string]bool
}

// hasCode reports whether the entries include a build file or a source that a form could take without a manifest.
func (e Expect) hasCode(kids []*node) bool {
	_, ok := e.manifestForm()
	return ok && slices.ContainsFunc(kids, func(n *node) bool { return n.kind == regular && (isBuildFile(n.name) || isSource(n.name)) })
}

func hasBuildFile(kids []*node) bool {
	return slices.ContainsFunc(kids, func(n *node) bool { return n.kind == regular && isBuildFile(n.name) })
}

// isClass tells a class from one submission, by the rules in docs/intake.md.
// named says that the folder is itself the archive that students are asked for.
// inProject says that a folder above it looks like a project.
func (e Expect) isClass(kids []*node, named, inProject bool) bool {
	units := slices.DeleteFunc(slices.Clone(kids), func(n *node) bool { return !isUnit(n) })
	if len(units) < 2 {
		return false // without opening what may be the wrapper of a whole class
	}
	ev := evidence{seen: map[string]bool{}, inside: inProject || named || hasBuildFile(kids)}
	layout := false
	for _, n := range kids {
		ev.project = ev.project || projectFiles.has(n.name) || path.Ext(n.name) == ".iml"
		layout = layout || layoutNames.has(n.name)
	}
	_, share, loose := e.bestForm(e.candidates(looseFiles(kids)))
	ev.project = ev.project || loose || ev.inside
	ev.unpacked = loose || named
	enough := 2
	if named || share > 0 {
		enough = 3 // the work is right here, so two more copies are likelier to be drafts
	}
	for _, n := range units {
		e.weigh(n, &ev)
		if ev.rivals >= enough {
			return true
		}
	}
	switch {
	case ev.archives >= 2 && !ev.unpacked:
		return true
	case ev.project, ev.holders == 0 && (ev.inferred && layout || e.hasCode(kids) && ev.archives == 0):
		return false
	case ev.holders >= 2:
		return ev.units > ev.holders+1 // otherwise they are the parts of one solution
	}
	return ev.units >= 2
}

// looseFiles lists the regular files among the entries, and opens nothing.
func looseFiles(kids []*node) *listing {
	top := &listing{}
	for _, n := range kids {
		if n.kind == regular {
			top.items = append(top.items, &item{node: n, path: n.name})
		}
	}
	return top
}

// weigh adds what one folder or archive says to the evidence.
func (e Expect) weigh(n *node, ev *evidence) {
	l := e.collect([]*node{n})
	defer l.budget.close()
	found := e.candidates(l)
	form, share, holds := e.bestForm(found)
	_, p := e.chooseForm(l, found)
	work := holds || p != nil
	if n.kind != folder && (work || len(l.failures) > 0) {
		ev.archives++
	}
	ev.unpacked = ev.unpacked || work && n.kind == folder
	ev.inferred = ev.inferred || p != nil
	if e.isProjectPart(n) {
		ev.project = ev.project || holds || p != nil && strings.EqualFold(n.name, "src")
		return
	}
	if n.kind == folder && isJavaPackage(l) {
		ev.project = true
		return
	}
	ev.units++
	switch {
	case holds:
		ev.holders++
		otherForm := share > 0 && ev.form != "" && ev.form != form.Name
		if share > 0 {
			ev.form = form.Name
		}
		ev.count(ev.repeats(slices.Collect(maps.Keys(found))) || otherForm, share > 0.5)
	case p == nil:
	case n.kind != folder || l.clone || p.root.in != nil:
		ev.rivals++
	case !ev.inside:
		var names []string
		for _, it := range p.sources {
			if !partNames.has(it.name) {
				names = append(names, it.name)
			}
		}
		ev.count(ev.repeats(names), len(p.builds) > 0)
	}
}

var packageLine = regexp.MustCompile(`(?m)^\s*package\s+([\w.]+)\s*;`)

// isJavaPackage reports whether a listed folder is itself named in the package of its first Java source.
func isJavaPackage(l *listing) bool {
	i := slices.IndexFunc(l.items, func(it *item) bool { return path.Ext(it.name) == ".java" })
	if i < 0 {
		return false
	}
	data, _ := l.items[i].read(maxFile) // an error is reported when the submission is read
	m := packageLine.FindStringSubmatch(textfile.Decode(data))
	return m != nil && strings.HasSuffix("/"+strings.ReplaceAll(m[1], ".", "/")+"/", "/"+l.items[i].dir())
}

// looksLikeProject reports whether the entries hold more code than the script that an instructor may keep beside a class.
func looksLikeProject(kids []*node) bool {
	return hasBuildFile(kids) || slices.ContainsFunc(kids, func(n *node) bool {
		return n.kind == regular && isSource(n.name) && !words(".sh .py .pl .rb").has(path.Ext(n.name))
	})
}

// partNames are sources that each part of one project can have.
var partNames = words("__init__.py mod.rs lib.rs index.js index.ts doc.go package-info.java")

// repeats reports whether an earlier entry had a file with one of these names.
func (ev *evidence) repeats(names []string) bool {
	again := slices.ContainsFunc(names, func(name string) bool { return ev.seen[name] })
	for _, name := range names {
		ev.seen[name] = true
	}
	return again
}

// count adds a unit to the rivals if it repeats an earlier one, or is a whole solution by itself.
func (ev *evidence) count(repeats, whole bool) {
	switch {
	case repeats && ev.rivals == 0:
		ev.rivals = 2
	case repeats || whole:
		ev.rivals++
	}
}

// plainClass makes a submission of each folder and archive.
func plainClass(kids []*node, dir string) (all []*handIn, strays []string) {
	for _, n := range kids {
		h := &handIn{Submission: Submission{Name: n.name, Origin: dir + n.name}}
		switch {
		case n.kind == link:
			h.Problem = n.name + " is a link or a special file, which is not followed."
		case !isUnit(n):
			strays = append(strays, n.name)
			continue
		case n.kind == folder:
			h.delivery = inFolder
			h.addFolder(n)
		default:
			h.Name, h.top, h.delivery = stem(n.name), []*node{n}, renamed
		}
		all = append(all, h)
	}
	return all, strays
}

func (h *handIn) addFolder(n *node) {
	kids, err := n.list()
	if err != nil {
		h.Problem = cannotRead(n.name, err)
	}
	h.top = append(h.top, kids...)
}
