package names

import (
	"path"
	"regexp"
	"strings"
)

// A line is one line of a comment, without its markers.
type line struct {
	text   string
	header bool // no code stands before it, apart from package and import lines
	joined bool // no code stands between it and the comment line before
}

// A syntax is a pattern that matches comments in its groups, and strings outside
// them, so that a comment marker in a string is passed over.
func syntax(patterns ...string) *regexp.Regexp {
	return regexp.MustCompile("(?m)" + strings.Join(patterns, "|"))
}

const (
	slashes  = `//(.*)|/\*((?s:.*?))(?:\*/|\z)`
	quoted   = `"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'`
	docs     = `"""((?s:.*?))"""|'''((?s:.*?))'''`
	pyAuthor = `^__(authors?__ *=.*)`
)

var (
	likeC  = syntax(slashes, `"""(?s:.*?)"""`, quoted, "`[^`]*`")
	hash   = syntax(`#(.*)`, docs, pyAuthor, quoted)
	scheme = syntax(`;(.*)`, `#\|((?s:.*?))\|#`, `#\\.`, `"(?:\\.|[^"\\])*"`)
	other  = syntax(slashes, `^\s*(?:#|;|~|--|%)(.*)`, `\(\*((?s:.*?))\*\)`, `\{-((?s:.*?))-\}`)

	preamble = regexp.MustCompile(`^\s*(?:$|(?:package|import|from|using|#\s*include|#!|#lang)\b|\)|;\s*$)`)
)

func (finder Finder) syntaxOf(fileName string) *regexp.Regexp {
	extension := strings.ToLower(path.Ext(fileName))
	if pattern := finder.courseLanguages[extension]; pattern != nil {
		return pattern
	}
	switch extension {
	case ".scala", ".sc", ".go", ".java", ".kt", ".c", ".h", ".cc", ".cpp", ".hpp", ".cs", ".rs", ".js", ".mjs", ".cjs", ".ts":
		return likeC
	case ".py", ".yaml", ".yml", ".sh", ".rb":
		return hash
	case ".scm", ".ss", ".rkt", ".lisp":
		return scheme
	}
	return other
}

// comments returns the comment lines of a file, or only those of its header.
func comments(pattern *regexp.Regexp, text string, headerOnly bool) (lines []line) {
	const longest = 400 // no line with a name is longer, and patterns stay quick
	header, end := true, 0
	for at := 0; ; {
		m := pattern.FindStringSubmatchIndex(text[at:])
		if m == nil {
			return lines
		}
		code, body, isComment := text[end:at+m[0]], "", false
		for g := 2; g < len(m); g += 2 {
			if m[g] >= 0 {
				body, isComment = text[at+m[g]:at+m[g+1]], true
			}
		}
		header = header && all(strings.Split(text[at:at+m[0]], "\n"), preamble.MatchString)
		if at += m[1]; headerOnly && !header {
			return lines
		} else if !isComment {
			continue
		}
		joined := strings.TrimSpace(code) == ""
		for l := range strings.SplitSeq(body, "\n") {
			l = strings.Join(strings.Fields(strings.ToValidUTF8(l[:min(len(l), longest)], "")), " ")
			lines = append(lines, line{strings.Trim(l, "/*#;~!=-|+•> "), header, joined})
			joined = true
		}
		end = at
	}
}
