package intake

import (
	"fmt"
	"slices"
	"strings"
)

// A delivery is how a submission reached us, which decides what the student can be charged for.
type delivery int

const (
	unpacked delivery = iota // not assessed
	inFolder                 // assessed only if all of the work is in an archive
	renamed                  // an archive that the instructor had to name after the student
	uploaded                 // as the student handed it in
)

func (r *reader) fault(format string, args ...any) {
	r.Packaging = append(r.Packaging, fmt.Sprintf(format, args...))
}

// assess applies the packaging rules.
func (r *reader) assess(how delivery, found candidates) {
	archive := r.mainArchive(found)
	loose := r.project != nil && r.project.root.in == nil
	for _, c := range r.chosen {
		loose = loose || c.in == nil
	}
	switch {
	case how == unpacked, how == inFolder && (r.clone || loose || archive == nil):
		return
	case archive == nil:
		if r.expect.Archive != "" {
			r.fault("The files were not handed in as %s.", r.expect.Archive)
		}
		return
	}
	if inner := r.anchor(); how == renamed && archive.items == 1 && inner.item != nil && inner.in.parent == archive && r.expect.isTheArchive(inner.in.name) {
		archive = inner.in // the outer one only carries the student's name
	}
	r.assessName(archive.name, how)
	if archiveExt(r.expect.Archive) == ".zip" && archiveExt(archive.name) == ".zip" && archive.format != "" {
		r.fault("The archive is named as a zip, but it is in %s format.", archive.format)
	}
	r.assessContent(archive, found)
}

// mainArchive is the outermost archive with the most expected files; on a tie, the one with the right name.
func (r *reader) mainArchive(found candidates) (best *box) {
	most := -1
	seen := map[*box]bool{nil: true}
	for _, it := range r.items {
		b := it.in.outermost()
		if seen[b] {
			continue
		}
		seen[b] = true
		score := 0
		if r.expect.isTheArchive(b.name) {
			score++
		}
		if r.project != nil && b.holds(r.project.root.item) {
			score += 2
		}
		for _, name := range r.form.Files {
			if slices.ContainsFunc(found[name], func(c candidate) bool { return b.holds(c.item) }) {
				score += 2
			}
		}
		if score > most {
			best, most = b, score
		}
	}
	return best
}

func (b *box) holds(it *item) bool {
	for in := it.in; in != nil; in = in.parent {
		if in == b {
			return true
		}
	}
	return false
}

func (r *reader) assessName(name string, how delivery) {
	want := r.expect.Archive
	switch {
	case want == "" || name == want:
	case r.expect.isTheArchive(name):
		r.note("%s was taken as %s.", name, want)
	case how != renamed:
		r.fault("The archive is named %s, not %s.", name, want)
	case archiveExt(name) != archiveExt(want):
		r.fault("The archive is a %s file, not %s.", archiveExt(name), want)
	}
}

func (r *reader) assessContent(archive *box, found candidates) {
	if r.Form == "" {
		r.fault("The archive holds none of the expected files: %s.", r.expect.Describe())
		return
	}
	prefix := archive.path + "/"
	var missing, homes []string
	wanted := map[*item]bool{}
	nested := false
	if p := r.project; p != nil && archive.holds(p.root.item) {
		homes, nested = []string{strings.TrimPrefix(p.root.home, prefix)}, p.root.in != archive
		if r.Missed != "" {
			missing = append(missing, r.Missed)
		}
	}
	for _, name := range r.form.Files {
		if name == ManifestName && r.project != nil {
			continue // a manifest is never required
		}
		i := slices.IndexFunc(found[name], func(c candidate) bool { return archive.holds(c.item) })
		if i < 0 {
			missing = append(missing, name)
			continue
		}
		c := found[name][i]
		wanted[c.item] = true
		nested = nested || c.in != archive
		if home := strings.TrimPrefix(c.home, prefix); !slices.Contains(homes, home) {
			homes = append(homes, home)
		}
		if c.fit == misnamed {
			r.fault("%s should be named %s.", c.name, name)
		}
	}
	if len(missing) > 0 {
		r.fault("The archive lacks %s.", some(missing))
	}
	r.assessLayout(homes, nested)
	var extra []string
	for _, it := range slices.Concat(r.items, r.skipped) {
		rel := strings.TrimPrefix(it.path, prefix)
		if len(homes) > 0 {
			rel = strings.TrimPrefix(rel, homes[0])
		}
		if archive.holds(it) && !wanted[it] && !r.form.allows(rel) && !r.isProjectCode(it) && !r.inUsedArchive(it) {
			extra = append(extra, rel)
		}
	}
	if len(extra) > 0 {
		r.fault("The archive holds files that were not asked for: %s.", some(extra))
	}
}

// assessLayout judges the folders, inside the archive, that hold the expected files.
func (r *reader) assessLayout(homes []string, nested bool) {
	switch {
	case nested:
		r.fault("The files are in an archive inside the archive.")
	case len(homes) > 1:
		r.fault("The files are spread over several folders of the archive.")
	case len(homes) == 0 || homes[0] == "":
	case strings.Count(homes[0], "/") > 1 || r.expect.WrapperCosts:
		r.fault("The files are in the folder %s, not at the top of the archive.", homes[0])
	default:
		r.note("The files are in the folder %s. Next time, pack the files and not their folder.", homes[0])
	}
}
