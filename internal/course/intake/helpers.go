package intake

import (
	"cmp"
	"fmt"
	"path"
	"slices"
	"strings"
)

// A helper is a file that is not expected, but that the expected ones may need.
type helper struct {
	*item
	name string
}

// part is the top folder of a helper if that holds tests, documents or third-party packages, and otherwise empty.
func (h helper) part() string {
	first, rest, nested := strings.Cut(h.name, "/")
	switch {
	case nested && (extraFolders.has(first) || thirdParty.has(first)):
		return first
	case first == "src" && strings.HasPrefix(rest, "test/"):
		return "src/test"
	}
	return ""
}

// takeHelpers adds the further files that the expected ones may need.
func (r *reader) takeHelpers() {
	helpers := r.findHelpers()
	if r.form.hasCommands() {
		helpers = r.withoutBulk(helpers)
	}
	// The student's own shallow files come first, so that a limit is met in a library or a test.
	slices.SortStableFunc(helpers, func(a, b helper) int {
		return cmp.Or(min(len(a.part()), 1)-min(len(b.part()), 1), strings.Count(a.name, "/")-strings.Count(b.name, "/"))
	})
	var planned []helper
	for _, h := range helpers {
		if !r.isFree(h.name) {
			r.failures = append(r.failures, h.path+" was left out: its path is too long or clashes with another file's.")
		} else if err := r.charge(h.item); err != nil {
			r.failures = append(r.failures, cannotRead(h.path, err))
		} else {
			r.claim(h.name)
			planned = append(planned, h)
		}
	}
	// Some archives are only cheap to read forwards.
	slices.SortStableFunc(planned, func(a, b helper) int { return a.order - b.order })
	for _, h := range planned {
		f, err := r.load(h.item, h.name)
		switch {
		case err != nil:
			r.failures = append(r.failures, cannotRead(h.path, err))
		case !f.binary || r.form.hasCommands() && r.form.allows(h.name) && !isProgram(h.name, f.sent):
			f.Allowed = r.form.allows(h.name)
			r.add(f)
		}
	}
	if r.form.hasCommands() {
		r.takeFolders()
	}
}

func (r *reader) findHelpers() (helpers []helper) {
	products, anchor := newProductFinder(r.items), r.anchor()
	for _, it := range slices.Concat(r.items, r.archives) {
		name, ok := r.helperName(it, anchor)
		if !ok {
			continue
		}
		asked := r.form.asksFor(name)
		if hasBinaryName(name) && !r.form.hasCommands() || isOfficeFile(name) && !asked || products.isProduct(it, asked) {
			continue
		}
		if it.isArchive() && r.isCopyOfWork(it) {
			continue
		}
		if r.renamedByLMS && it.in == nil {
			name = unmark(name)
		}
		helpers = append(helpers, helper{it, safePath(name)})
	}
	return helpers
}

// isCopyOfWork reports whether an archive was made to hand the work in, and is not data that the work uses.
func (r *reader) isCopyOfWork(archive *item) bool {
	return r.expect.isTheArchive(archive.name) || archive.dir() == r.anchor().home &&
		slices.ContainsFunc(r.items, func(it *item) bool {
			return it.in != nil && it.in.path == archive.path && (r.copies[it] || isSource(it.name))
		})
}

func (r *reader) helperName(it *item, anchor candidate) (name string, ok bool) {
	if r.used[it] || it.escapes {
		return "", false
	}
	if rel, ok := anchor.below(it); ok && (r.form.allows(rel) || r.isProjectCode(it)) && (!r.copies[it] || strings.Contains(rel, "/")) {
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

// isProjectCode reports whether it is one of the files by which a project without a manifest was known.
func (r *reader) isProjectCode(it *item) bool {
	return r.project != nil && (isBuildFile(it.name) || isSource(it.name))
}

// withoutBulk leaves out large folders of tests, documents and packages, since every case gets a copy of what is taken.
// A build may name the code in a test folder, so that is kept as far as it fits.
func (r *reader) withoutBulk(helpers []helper) (kept []helper) {
	var names []string
	parts := map[string][]helper{}
	for _, h := range helpers {
		if parts[h.part()] == nil {
			names = append(names, h.part())
		}
		parts[h.part()] = append(parts[h.part()], h)
	}
	for _, name := range names {
		all := parts[name]
		count, size := maxExtraFiles, int64(maxExtraBytes)
		if thirdParty.has(name) {
			count, size = maxPackageFiles, maxAssets
		}
		if name == "" || len(fitting(all, count, size)) == len(all) {
			kept = append(kept, all...)
			continue
		}
		code := slices.DeleteFunc(slices.Clone(all), func(h helper) bool { return thirdParty.has(name) || !IsCode(h.name) })
		slices.SortStableFunc(code, func(a, b helper) int { return codeRank(a) - codeRank(b) })
		code = fitting(code, count, size)
		kept = append(kept, code...)
		r.note("%s/ is large, so %d of its %d files were left out of the build.", name, len(all)-len(code), len(all))
		for _, h := range all {
			r.noted[h.item] = true
		}
	}
	return kept
}

// codeRank puts build files first, and then the shallower sources.
func codeRank(h helper) int {
	if isSource(h.name) {
		return strings.Count(h.name, "/")
	}
	return 0
}

// fitting returns as many of the first helpers as fit into the limits.
func fitting(helpers []helper, count int, size int64) []helper {
	room := quota{limit: size}
	for i, h := range helpers {
		if i == count || !room.take(h.size) {
			return helpers[:i]
		}
	}
	return helpers
}

// takeFolders adds the folders in which no file was taken, such as the obj/ that a Makefile writes to.
func (r *reader) takeFolders() {
	r.taken = map[string]bool{} // a file that was planned may have turned out to be a program
	for _, f := range r.files {
		r.claim(f.Name)
	}
	anchor, count := r.anchor(), 0
	for _, it := range slices.Backward(r.folders) { // inner folders come before their parents
		rel, ok := anchor.below(it)
		name := safePath(rel)
		if !ok || it.escapes || !r.isFree(name) || (helper{it, name}).part() != "" && len(r.noted) > 0 || thirdParty.inPath(name) {
			continue
		}
		if count++; count > maxFolders {
			r.failures = append(r.failures, fmt.Sprintf("Only %d of the empty folders were kept.", maxFolders))
			return
		}
		r.claim(name + "/.")
		r.files = append(r.files, loaded{File: File{Name: name, Folder: true}})
	}
}
