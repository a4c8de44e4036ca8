package intake

import (
	"path"
	"slices"
	"strings"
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
	return projectFolders.has(n.name) || sideFolders.has(n.name) || thirdParty.has(n.name) || strings.EqualFold(n.name, stem(e.Archive))
}

// evidence is what the entries of one folder say about whether it is a class.
type evidence struct {
	units    int    // folders and archives that could be named after students
	holders  int    // those with expected files
	rivals   int    // holders with most of a form, or with a file that an earlier one has, or of another form
	archives int    // archives of any name that hold expected files or cannot be opened
	project  bool   // there are build files, or expected files at the top or in folders such as src
	form     string // of the last holder
	unpacked bool   // expected files lie outside any archive
}

// isClass tells a class from one submission, by the rules in docs/intake.md.
// named says that the folder is itself the archive that students are asked for.
func (e Expect) isClass(kids []*node, named bool) bool {
	units := slices.DeleteFunc(slices.Clone(kids), func(n *node) bool { return !isUnit(n) })
	if len(units) < 2 {
		return false // without opening what may be the wrapper of a whole class
	}
	var ev evidence
	for _, n := range kids {
		ev.project = ev.project || projectFiles.has(n.name) || path.Ext(n.name) == ".iml"
	}
	_, share, loose := e.bestForm(e.candidates(looseFiles(kids)))
	ev.project = ev.project || loose || named
	ev.unpacked = loose || named
	enough := 2
	if named || share > 0 {
		enough = 3 // the work is right here, so two more copies are likelier to be drafts
	}
	seen := map[string]bool{}
	for _, n := range units {
		if e.weigh(n, &ev, seen); ev.rivals >= enough {
			return true
		}
	}
	switch {
	case ev.archives >= 2 && !ev.unpacked:
		return true
	case ev.project:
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

func (e Expect) weigh(n *node, ev *evidence, seen map[string]bool) {
	l := e.collect([]*node{n})
	defer l.budget.close()
	found := e.candidates(l)
	form, share, holds := e.bestForm(found)
	if n.kind != folder && (holds || len(l.failures) > 0) {
		ev.archives++
	}
	ev.unpacked = ev.unpacked || holds && n.kind == folder
	if e.isProjectPart(n) {
		ev.project = ev.project || holds
		return
	}
	ev.units++
	if !holds {
		return
	}
	ev.holders++
	repeats := share > 0 && ev.form != "" && ev.form != form.Name
	if share > 0 {
		ev.form = form.Name
	}
	for name := range found {
		repeats = repeats || seen[name]
		seen[name] = true
	}
	switch {
	case repeats && ev.rivals == 0:
		ev.rivals = 2
	case repeats || share > 0.5:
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
