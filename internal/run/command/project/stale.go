package project

import (
	"archive/zip"
	"path"
	"slices"
	"strings"

	"github.com/mousegrade/mousegrade/internal/files/pattern"
)

var (
	makeVariable  = pattern.Lazy(`(?m)^(\w+)\s*[:?]?=\s*(.*)`)
	makeReference = pattern.Lazy(`\$[({]\w+[)}]`)
)

// MakeTargets gives the names of the files that a Makefile of the project may have
// a rule for. It errs on the side of more: make itself decides what to do with them.
func MakeTargets(files []File) map[string]bool {
	t := newTree(files)
	names, patterns := map[string]bool{}, map[string]bool{}
	for _, makefile := range t.named(append([]string{"*.mk"}, makefiles...)...) {
		for _, target := range makeTargets(expandVariables(makefile.Text)) {
			if target = path.Base(target); strings.Contains(target, "%") {
				patterns[target] = true
			}
			names[target] = true
		}
	}
	if len(names) == 0 {
		return nil
	}
	for _, f := range t.withExtension(".l", ".y") { // make has rules of its own for these
		names[stem(f.Name)+".c"] = true
	}
	found := map[string]bool{}
	for _, f := range t {
		base := path.Base(f.Name)
		found[f.Name] = names[base]
		for pattern := range patterns {
			start, end, _ := strings.Cut(pattern, "%")
			found[f.Name] = found[f.Name] || start+end != "" && strings.HasPrefix(base, start) && strings.HasSuffix(base, end)
		}
	}
	return found
}

// expandVariables replaces plain references, a few levels deep and up to a size.
func expandVariables(makefile string) string {
	const levels, mostGrowth = 3, 1 << 20
	values := map[string]string{}
	for _, match := range makeVariable().FindAllStringSubmatch(makefile, -1) {
		values[match[1]] = match[2]
	}
	grown := 0
	for range levels {
		makefile = makeReference().ReplaceAllStringFunc(makefile, func(reference string) string {
			value := values[reference[2:len(reference)-1]]
			if grown += len(value); grown > mostGrowth {
				return ""
			}
			return value
		})
	}
	return makefile
}

// IsOwnJar reports whether jar was built from the project's own sources: it holds
// a class whose source, in the same package, is among files.
func IsOwnJar(jar string, files []File) bool {
	archive, err := zip.NewReader(strings.NewReader(jar), int64(len(jar)))
	if err != nil {
		return false
	}
	classes := map[string]bool{}
	for _, f := range tree(files).withExtension(".java") {
		classes[path.Join(strings.ReplaceAll(JavaPackage(f.Text), ".", "/"), stem(f.Name)+".class")] = true
	}
	return slices.ContainsFunc(archive.File, func(f *zip.File) bool { return classes[f.Name] })
}
