package project

import (
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/mousegrade/mousegrade/internal/files/pattern"
)

// A tree is the student's own files, sorted by name.
type tree []File

var (
	foreignFolder = pattern.Lazy(`(^|/)(\.[^/]+|node_modules|venv|site-packages|__pycache__|CMakeFiles)/`)
	sideFolder    = pattern.Lazy(`(?i)(^|/)(_*tests?_*|testing|testdata|testsuite|specs?|examples?|samples?|demos?|bench\w*|docs?|tools?|scripts?|old|backup|web(site)?|playground|third.?party|vendor|deps|extern(al)?)/`)
	sideName      = pattern.Lazy(`(?i:(^|[_.-])(tests?|tester|spec|bench\w*|demo|example|config|conftest|setup)([_.-]|$)|^(generate|gen_|runtests)|ast.?(gen|print))|^Test[A-Z]|[a-z]Test(s|er)?\.`)
)

func newTree(files []File) tree {
	t := filter(files, func(f File) bool { return !foreignFolder().MatchString(f.Name) })
	slices.SortFunc(t, func(a, b File) int { return strings.Compare(a.Name, b.Name) })
	return t
}

// inSideFolder reports whether name lies in a folder for tests, examples, helpers or the like.
// A Java package such as com/example is no such folder.
func inSideFolder(name string) bool {
	return sideFolder().MatchString(strings.NewReplacer("com/example/", "", "org/example/", "").Replace(name))
}

// isAside reports whether name looks like that of a test, an example or a helper.
func isAside(name string) bool { return inSideFolder(name) || sideName().MatchString(path.Base(name)) }

func (t tree) where(test func(File) bool) tree { return filter(t, test) }

func (t tree) under(dir string) tree {
	return t.where(func(f File) bool { return within(f.Name, dir) })
}

func (t tree) withExtension(extensions ...string) tree {
	return t.where(func(f File) bool { return slices.Contains(extensions, path.Ext(f.Name)) })
}

// named gives the files whose last name matches a pattern, in the order of the patterns.
func (t tree) named(patterns ...string) (found tree) {
	for _, pattern := range patterns {
		found = append(found, t.where(func(f File) bool {
			ok, _ := path.Match(pattern, path.Base(f.Name)) // the patterns are well formed
			return ok
		})...)
	}
	return found
}

func (t tree) has(name string) bool {
	return slices.ContainsFunc(t, func(f File) bool { return f.Name == name })
}

func (t tree) mentions(text string) bool {
	return slices.ContainsFunc(t, func(f File) bool { return strings.Contains(f.Text, text) })
}

// captures lists what the first group of re matches, in all files.
func (t tree) captures(re func() *regexp.Regexp) (found []string) {
	for _, f := range t {
		for _, match := range re().FindAllStringSubmatch(f.Text, -1) {
			found = append(found, match[1])
		}
	}
	return found
}

// arguments gives the names in a form that no tool takes for an option.
func (t tree) arguments() (words []string) {
	for _, f := range t {
		words = append(words, argument(f.Name))
	}
	return words
}

func (t tree) folders() (dirs []string) {
	for _, f := range t {
		dirs = append(dirs, path.Dir(f.Name))
	}
	slices.Sort(dirs)
	return slices.Compact(dirs)
}

func (t tree) size() (bytes int) {
	for _, f := range t {
		bytes += len(f.Text)
	}
	return bytes
}

func argument(name string) string {
	if strings.HasPrefix(name, "-") || strings.HasPrefix(name, "@") || strings.HasPrefix(name, "+") {
		return "./" + name
	}
	return name
}

func capture(re func() *regexp.Regexp, text string) string {
	if match := re().FindStringSubmatch(text); match != nil {
		return match[1]
	}
	return ""
}

func within(name, dir string) bool { return dir == "." || strings.HasPrefix(name, dir+"/") }

func depth(name string) int { return strings.Count(name, "/") }

func withoutExtension(name string) string { return strings.TrimSuffix(name, path.Ext(name)) }

func stem(name string) string { return withoutExtension(path.Base(name)) }
