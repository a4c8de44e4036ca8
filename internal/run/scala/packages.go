package scala

import (
	"regexp"
	"slices"
	"strings"
)

// The supplied classes are in the default package, which no other can see. So
// every file is moved there, by blanking its package clauses and what refers
// to them. Lines and columns stay as they were.

var (
	packageClause = regexp.MustCompile("(?m)^[ \t]*package[ \t]+([\\w.`]+)(?:[ \t]*[;:]|\\s*\\{)?")
	qualifiedName = regexp.MustCompile(`(import\s+)?((?:\w+\.)+)(\w+|\*|\{[^{}]*\})`)
	accessScope   = regexp.MustCompile(`\b(?:private|protected)\s*\[\s*(\w+)\s*\]`)
)

// leavePackage removes the file's clauses, and returns each name by which a file could refer to their packages.
func (u *unit) leavePackage() (names []string) {
	var spans [][2]int
	var path []string
	closers := matchingBraces(u.code)
	for _, match := range packageClause.FindAllStringSubmatchIndex(u.code, -1) {
		name := strings.ReplaceAll(u.code[match[2]:match[3]], "`", "")
		if name == "object" {
			continue
		}
		path = append(path, strings.Split(name, ".")...)
		spans = append(spans, [2]int{match[0], match[1]})
		if closer, ok := closers[match[1]-1]; ok {
			spans = append(spans, [2]int{closer, closer + 1})
		}
	}
	u.blank(spans)
	const longest = 16
	path = path[:min(len(path), longest)]
	for i := range path {
		names = append(names, path[i], strings.Join(path[i:], "."))
	}
	return names
}

func matchingBraces(code string) map[int]int {
	closers := map[int]int{}
	var open []int
	for i := range len(code) {
		if code[i] == '{' {
			open = append(open, i)
		} else if last := len(open) - 1; code[i] == '}' && last >= 0 {
			closers[open[last]], open = i, open[:last]
		}
	}
	return closers
}

// dropQualifiers treats a name as a package only if it comes before something that
// the submission defines, since a variable may have the same name.
func (u *unit) dropQualifiers(packages, defined map[string]bool) {
	var spans [][2]int
	for _, match := range qualifiedName.FindAllStringSubmatchIndex(u.code, -1) {
		imported, start := match[2] >= 0, match[4]
		parts := strings.Split(strings.TrimPrefix(u.code[start:match[5]], "_root_."), ".")
		parts[len(parts)-1] = u.code[match[6]:match[7]]
		member := slices.IndexFunc(parts[1:], func(name string) bool { return defined[name] }) + 1
		if member == 0 && imported && strings.ContainsAny(parts[len(parts)-1][:1], "_*{") {
			member = len(parts) - 1
		}
		switch {
		case !packages[strings.Join(parts[:member], ".")]:
		case imported && member == len(parts)-1:
			spans = append(spans, [2]int{match[0], match[1]})
		default:
			spans = append(spans, [2]int{start, match[1] - len(strings.Join(parts[member:], "."))})
		}
	}
	for _, match := range accessScope.FindAllStringSubmatchIndex(u.code, -1) {
		if packages[u.code[match[2]:match[3]]] {
			spans = append(spans, [2]int{match[0], match[1]})
		}
	}
	u.blank(spans)
}
