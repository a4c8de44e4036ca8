package mutate

import (
	"iter"
	"regexp"
	"slices"
	"strings"
)

// A token is a word, number or sign of the code. A string is one token with the text `"`.
type token struct {
	text       string
	from, to   int // in the source
	startsLine bool
	partner    int    // the index of a bracket's partner, and otherwise its own
	depth      int    // brackets around it
	inside     string // the innermost of them
}

const (
	codeToken = `[\pL_$][\pL\pN_$]*|\d[\w.]*|[=!]==|<=>|<<=?|>>>?=?|[-+*/<>=!~:%&|^]=|&&|\|\||\+\+|--|[-=|]>|<[->|]|\*\*|//|::|\S`
	lispToken = `[^\s()\[\]{}'",;` + "`" + `]+|\S`
)

// scan cuts source into tokens, and leaves out the comments.
func (s syntax) scan(source string) (tokens []token) {
	code, opener := codeToken, `\z.`
	if s.condition == oneForm {
		code = lispToken
	}
	if s.nested[0] != "" {
		opener = regexp.QuoteMeta(s.nested[0])
	}
	pattern := regexp.MustCompile(`(` + opener + `)|(` + s.skipped + `)|` + code)
	var open []int
	previous := -1
	for at := 0; at >= 0; {
		base := at
		at = -1
		for m := range matches(pattern, source[base:]) {
			from, to := base+m[0], base+m[1]
			if m[2] >= 0 {
				at = s.nestedEnd(source, from)
				break
			}
			for _, t := range pieces(source, from, to, m[4] >= 0) {
				t.startsLine = previous < 0 || strings.Contains(source[previous:t.from], "\n")
				tokens, open = appendToken(tokens, open, t)
				previous = t.to
			}
		}
	}
	return tokens
}

// matches searches about as far as its caller reads. Package regexp cannot go on from
// a match with the text before it in view, so each search starts again, for more matches.
func matches(pattern *regexp.Regexp, text string) iter.Seq[[]int] {
	return func(yield func([]int) bool) {
		for done, most := 0, 16; ; done, most = most, 4*most {
			all := pattern.FindAllStringSubmatchIndex(text, most)
			for _, m := range all[done:] {
				if !yield(m) {
					return
				}
			}
			if len(all) < most {
				return
			}
		}
	}
}

var startsString = regexp.MustCompile("^(\\w*#*@?[\"'`]|\\{\\w*\\||\\[=*\\[|#?\\\\)")

// pieces returns the tokens of one match: none for a comment, and two for a sign with a regular expression.
func pieces(source string, from, to int, skipped bool) []token {
	text := source[from:to]
	switch {
	case !skipped:
		return []token{{text: text, from: from, to: to}}
	case strings.Contains("=(,:~", text[:1]) && strings.HasSuffix(text, "/"):
		return []token{{text: text[:1], from: from, to: from + 1}, {text: `"`, from: from + 1, to: to}}
	case startsString.MatchString(text):
		return []token{{text: `"`, from: from, to: to}}
	}
	return nil
}

func appendToken(tokens []token, open []int, t token) ([]token, []int) {
	t.partner = len(tokens)
	if top := len(open) - 1; top >= 0 && len(t.text) == 1 && strings.Contains(")]}", t.text) {
		t.partner, tokens[open[top]].partner, open = open[top], len(tokens), open[:top]
	}
	if t.depth = len(open); t.depth > 0 {
		t.inside = tokens[open[t.depth-1]].text
	}
	if len(t.text) == 1 && strings.Contains("([{", t.text) {
		open = append(open, len(tokens))
	}
	return append(tokens, t), open
}

// nestedEnd returns the end of the comment that starts at from.
func (s syntax) nestedEnd(source string, from int) int {
	depth := 0
	for at := from; at < len(source); at++ {
		switch {
		case strings.HasPrefix(source[at:], s.nested[0]):
			depth++
			at++
		case strings.HasPrefix(source[at:], s.nested[1]):
			depth--
			at++
		}
		if depth == 0 {
			return at + 1
		}
	}
	return len(source)
}

var (
	directive = regexp.MustCompile(`(?m)^[ \t]*#[ \t]*(ifdef|ifndef|if|elif|else|endif)\b[ \t]*(\w*)`)
	rustTests = regexp.MustCompile(`#\[(cfg\(test\)|test)\]`)
)

// deadParts returns the parts of source that are not in the built program: Rust's tests,
// and what C's preprocessor drops because a macro is off.
func (s syntax) deadParts(source string, tokens []token, isOff func(macro string) bool) (parts [][2]int) {
	if s.name == "Rust" {
		for _, m := range rustTests.FindAllStringIndex(source, -1) {
			if i := slices.IndexFunc(tokens, func(t token) bool { return t.from > m[0] && (t.text == "{" || t.text == ";") }); i >= 0 {
				parts = append(parts, [2]int{m[0], tokens[tokens[i].partner].to})
			}
		}
	}
	if s.name != "C" {
		return parts
	}
	var starts []int // for each open #if, where its dead part starts, or -1
	for _, m := range directive.FindAllStringSubmatchIndex(source, -1) {
		word, operand, top := source[m[2]:m[3]], source[m[4]:m[5]], len(starts)-1
		switch {
		case word == "ifdef" && isOff(operand) || word == "if" && operand == "0":
			starts = append(starts, m[0])
		case strings.HasPrefix(word, "if"):
			starts = append(starts, -1)
		case top >= 0:
			if starts[top] >= 0 {
				parts = append(parts, [2]int{starts[top], m[0]})
			}
			starts[top] = -1
			if word == "endif" {
				starts = starts[:top]
			}
		}
	}
	return parts
}
