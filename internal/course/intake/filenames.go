package intake

import (
	"path"
	"regexp"
	"slices"
	"strings"
)

type wordSet map[string]bool

func words(list string) wordSet {
	set := wordSet{}
	for word := range strings.FieldsSeq(list) {
		set[word] = true
	}
	return set
}

func (s wordSet) has(name string) bool { return s[strings.ToLower(name)] }

// inPath reports whether any folder of a slash path is in the set.
func (s wordSet) inPath(dir string) bool { return slices.ContainsFunc(strings.Split(dir, "/"), s.has) }

var (
	junkNames  = words("__macosx .ds_store thumbs.db desktop.ini")
	vcsNames   = words(".git .hg .svn")
	thirdParty = words("node_modules .venv venv site-packages")
	// sideFolders hold copies or code that is not the work itself.
	sideFolders = words(`out target build bin dist classes obj __pycache__ .bloop .bsp .metals .scala-build .idea
		.vscode .history .gradle old backup backups bak copy tmp temp starter template test tests`)
	// projectFolders are parts of a project, and so no sign of a class.
	projectFolders = words(`src source sources main scala java go lib libs app cmd pkg internal project doc docs
		example examples sample samples programs resources input inputs output outputs testdata screenshots images`)
	projectFiles = words("build.sbt pom.xml build.gradle build.gradle.kts go.mod package.json makefile .idea .bsp .project")
	// extraFolders come with a project, at its top, and hold little that its build needs.
	extraFolders = words("test tests testdata test-data test_data testsuite suites example examples sample samples benchmark benchmarks doc docs site")
	binaryExts   = words(".jar .a .lib .so .dylib .dll .node .exe .wasm .png .jpg .jpeg .gif .ico .gz")
	officeExts   = words(".pdf .doc .docx .odt .ppt .pptx .xlsx .mp4 .mov")
)

func isJunk(name string) bool { return junkNames.has(name) || strings.HasPrefix(name, "._") }

// hasBinaryName reports whether a file is binary by its name alone.
func hasBinaryName(name string) bool {
	ext := path.Ext(name)
	return binaryExts.has(ext) || objectExts.has(ext) || officeExts.has(ext) || archiveExt(name) != ""
}

func isOfficeFile(name string) bool { return officeExts.has(path.Ext(name)) }

// isDocument reports whether a file is there for a person to read.
func isDocument(name string) bool {
	return isOfficeFile(name) || path.Ext(name) == ".md" || words("readme license licence authors").has(baseStem(name))
}

// copyMark is what an LMS or a browser puts before the ending of a name that it has seen before.
var copyMark = regexp.MustCompile(`(?:-\d{1,2}|-[0-9a-fA-F]{8}(?:-[0-9a-fA-F]{4}){3}-[0-9a-fA-F]{12}| ?\(\d{1,3}\))+((?:\.tar)?\.\w+)$`)

func unmark(name string) string {
	if !strings.ContainsAny(name, "-(") {
		return name
	}
	return copyMark.ReplaceAllString(name, "$1")
}

// A fit says how well a file's name agrees with an expected one. Lower is better.
type fit int

const (
	exact fit = iota
	otherCase
	misnamed // with a copy mark, or the ".txt" that editors add
	noFit
)

// match compares the end of a path with an expected name, which may have folders of its own.
// home is what stands before it: empty, or ending in a slash.
func match(file, want string) (home string, f fit) {
	cut := len(file)
	for range strings.Count(want, "/") + 1 {
		if cut < 0 {
			return "", noFit
		}
		cut = strings.LastIndexByte(file[:cut], '/')
	}
	home, tail := file[:cut+1], file[cut+1:]
	switch {
	case tail == want:
		return home, exact
	case strings.EqualFold(tail, want):
		return home, otherCase
	case len(tail) > len(want) && strings.EqualFold(tail[:1], want[:min(1, len(want))]) &&
		(strings.EqualFold(unmark(tail), want) || strings.EqualFold(tail, want+".txt")):
		return home, misnamed
	}
	return "", noFit
}

// expects reports whether a file at the top of a submission has an expected name.
func (e Expect) expects(name string) bool {
	return slices.ContainsFunc(e.Forms, func(f Form) bool {
		return slices.ContainsFunc(f.Files, func(want string) bool {
			_, fit := match(name, want)
			return fit != noFit
		})
	})
}

// isTheArchive reports whether name is the one asked for, whatever an LMS or a browser added.
func (e Expect) isTheArchive(name string) bool {
	return strings.EqualFold(name, e.Archive) || strings.EqualFold(unmark(name), e.Archive)
}

// allows reports whether a path, relative to the expected files, matches Also.
func (f Form) allows(file string) bool {
	return slices.ContainsFunc(f.Also, func(pattern string) bool {
		name := file
		if !strings.Contains(pattern, "/") {
			name = path.Base(file)
		}
		ok, _ := path.Match(strings.ToLower(pattern), strings.ToLower(name)) // a bad pattern matches nothing
		return ok
	})
}

// asksFor is like allows, but does not count a pattern that takes everything.
func (f Form) asksFor(file string) bool {
	f.Also = slices.DeleteFunc(slices.Clone(f.Also), func(pattern string) bool { return pattern == "*" })
	return f.allows(file)
}

var reserved = regexp.MustCompile(`(?i)^(con|prn|aux|nul|com[0-9¹²³]|lpt[0-9¹²³]|conin\$|conout\$) *(\.|$)`)

// safeName makes one path element valid on Linux, macOS and Windows.
func safeName(name string) string {
	const longest = 120
	name = strings.Map(func(r rune) rune {
		if r < ' ' || strings.ContainsRune(`<>:"/\|?*`, r) {
			return '_'
		}
		return r
	}, name)
	if len(name) > longest {
		name = strings.ToValidUTF8(name[:longest-20]+name[len(name)-20:], "")
	}
	name = strings.TrimRight(name, ". ")
	if name == "" || reserved.MatchString(name) {
		return "_" + name
	}
	return name
}

func safePath(file string) string {
	parts := strings.Split(file, "/")
	for i := range parts {
		parts[i] = safeName(parts[i])
	}
	return strings.Join(parts, "/")
}
