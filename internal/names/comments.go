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
	mouse  = syntax(`[;~](.*)`, `"[^"]*"`, `'.`) // ";" in Mouse, "~" in Mouse-83
	scheme = syntax(`;(.*)`, `#\|((?s:.*?))\|#`, `#\\.`, `"(?:\\.|[^"\\])*"`)
	other  = syntax(slashes, `^\s*(?:#|;|~|--|%)(.*)`, `\(\*((?s:.*?))\*\)`, `\{-((?s:.*?))-\}`)

	preamble = regexp.MustCompile(`^\s*(?:$|(?:package|import|from|using|#\s*include|#!|#lang)\b|["')])`)
)

func syntaxOf(fileName string) *regexp.Regexp {
	switch strings.ToLower(path.Ext(fileName)) {
	case ".scala", ".sc", ".go", ".java", ".kt", ".c", ".h", ".cc", ".cpp", ".hpp", ".cs", ".rs", ".js", ".mjs", ".cjs", ".ts":
		return likeC
	case ".py", ".yaml", ".yml", ".sh", ".rb":
		return hash
	case ".mouse", ".mou", ".m83", ".mouse83":
		return mouse
	case ".scm", ".ss", ".rkt", ".lisp":
		return scheme
	}
	return other
}

func comments(fileName, text string) (lines []line) {
	const longest = 400 // no line with a name is longer, and patterns stay quick
	header, end := true, 0
	for _, m := range syntaxOf(fileName).FindAllStringSubmatchIndex(text, -1) {
		for g := 2; g < len(m); g += 2 {
			if m[g] < 0 {
				continue
			}
			code := text[end:m[0]]
			for l := range strings.Lines(code) {
				header = header && preamble.MatchString(l)
			}
			joined := strings.TrimSpace(code) == ""
			for l := range strings.SplitSeq(text[m[g]:m[g+1]], "\n") {
				l = strings.Join(strings.Fields(strings.ToValidUTF8(l[:min(len(l), longest)], "")), " ")
				lines = append(lines, line{strings.Trim(l, "/*#;~!=-|+•> "), header, joined})
				joined = true
			}
			end = m[1]
		}
	}
	return lines
}
