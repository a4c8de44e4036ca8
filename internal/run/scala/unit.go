package scala

import (
	"path"
	"regexp"
	"slices"
	"strings"
)

// A unit is a source file, with the names that it defines and mentions, which decide
// the files to compile together. A wrong guess costs a further compile, not a verdict.
type unit struct {
	name     string // as the compiler and messages know it
	original string
	text     string // what is compiled: the same lines, without packages
	code     string // the mask of text
	expected bool

	defines  []string // top-level names
	mentions map[string]bool
	ambient  bool  // it has givens or extensions, which are used without being named
	scala3   *bool // nil until isNew has searched
}

var (
	unsafeInName = regexp.MustCompile(`[^\w.-]|^[-.]`)
	word         = regexp.MustCompile(`[\pL_][\pL\pN_]*`)
	definition   = regexp.MustCompile(`^\s*(?:(?:@\w+|abstract|case|final|implicit|inline|lazy|opaque|open|private|sealed)\s+)*` +
		`(?:(?:class|def|enum|object|trait|type|val|var)\s+([\pL_][\pL\pN_]*)|(?:given|extension)\b)`)
	indentedBody = regexp.MustCompile(`(?m)^(?:[ \t]*(?:\w+ +)*(?:class|object|trait|enum)\s.*:|(?:@main +)?def\s.*=)[ \t]*$`)
)

// plainName is a file's own name, in a form that every system and compiler accepts.
func plainName(name string) string { return unsafeInName.ReplaceAllString(path.Base(name), "_") }

func (u *unit) source() sourceFile { return sourceFile{u.name, u.text} }

// blank removes a stretch from what is compiled.
func (u *unit) blank(spans [][2]int) {
	text, code := []byte(u.text), []byte(u.code)
	for _, span := range spans {
		blank(text[span[0]:span[1]])
		blank(code[span[0]:span[1]])
	}
	u.text, u.code = string(text), string(code)
}

func (u *unit) survey() {
	u.mentions = map[string]bool{}
	for _, name := range word.FindAllString(u.code, -1) {
		u.mentions[name] = true
	}
	// Without braces, only its indentation tells a member from a top-level definition.
	trusted := u.balanced()
	byIndentation := !trusted || indentedBody.MatchString(u.code)
	depth, margin := 0, len(u.code)
	for line := range strings.Lines(u.code) {
		if match := definition.FindStringSubmatch(line); match != nil && depth <= 0 && (indentation(line) <= margin || !byIndentation) {
			margin = min(margin, indentation(line))
			if match[1] == "" {
				u.ambient = true
			} else {
				u.defines = append(u.defines, match[1])
			}
		}
		if trusted {
			depth += totalNesting(line)
		}
	}
	u.defines = slices.Compact(slices.Sorted(slices.Values(u.defines)))
}

// balanced is false of a file with a bracket too few or too many, whose structure only indentation shows.
func (u *unit) balanced() bool { return totalNesting(u.code) == 0 }

func totalNesting(code string) (depth int) {
	for i := range len(code) {
		depth += nesting(code[i])
	}
	return depth
}

func indentation(line string) int { return len(line) - len(strings.TrimLeft(line, " \t")) }

var (
	// Signs of Scala 3, in a mask.
	newSyntax = regexp.MustCompile(`(?m)\bthen\s|\b(?:while|for)\b.*\bdo\b|@main\b|^\s*(?:enum|given|end)[ \t]+\w|^\s*extension\s*[(\[]` +
		`|^\s*import\s.*\.\*|\b(?:match|catch)\s+case\b|^[ \t]*(?:\w+ +)*(?:class|object|trait)\s[^{\n]*:[ \t]*$`)
	// Procedures and do-while loops, which Scala 3 refuses.
	oldSyntax = regexp.MustCompile(`(?m)\bdef\s+\w+\s*(?:\([^()]*\))?\s*\{|^\s*do\s*\{`)

	mainMethod = regexp.MustCompile(`\bdef\s+main\b|@main\s+def\s+\w+`)
	appObject  = regexp.MustCompile(`\b(object\s+\w+)\s+extends\s+App\b`)
	continued  = regexp.MustCompile(`^(?:[{=]|extends\b|with\b)`)
)

// isNew reports whether the file has syntax that only Scala 3 accepts.
func (u *unit) isNew() bool {
	if u.scala3 == nil {
		u.scala3 = new(newSyntax.MatchString(u.code))
	}
	return *u.scala3
}

// withoutMain empties the entry points, which the grader never calls.
func (u *unit) withoutMain() *unit {
	return u.replace(mainMethod, func(head []string) string { return strings.TrimPrefix(head[0], "@main") + "(args: Array[String]) = ()" }).
		replace(appObject, func(head []string) string { return head[1] })
}

// withStandIn puts the grader's stand-in in the place of a course class, and keeps what else the file defines.
func (u *unit) withStandIn(class courseClass) *unit {
	text := ourFiles("bridge/standins/" + class.file())[0].Text
	oneLine := strings.ReplaceAll(text[strings.Index(mask(text), "class"):], "\n", " ")
	return u.replace(regexp.MustCompile(`\bclass\s+`+class.name+`\b`), func([]string) string { return oneLine })
}

// replace exchanges the definitions that start with head, and keeps the line numbers.
func (u *unit) replace(head *regexp.Regexp, with func(head []string) string) *unit {
	var text strings.Builder
	done, trusted := 0, u.balanced()
	for _, span := range head.FindAllStringIndex(u.code, -1) {
		if span[0] >= done {
			end := u.endOfDefinition(span[0], trusted)
			text.WriteString(u.text[done:span[0]])
			text.WriteString(strings.Join(strings.Fields(with(head.FindStringSubmatch(u.code[span[0]:span[1]]))), " "))
			text.WriteString(strings.Repeat("\n", strings.Count(u.text[span[0]:end], "\n")))
			done = end
		}
	}
	changed := *u
	changed.text = text.String() + u.text[done:]
	changed.code = mask(changed.text)
	return &changed
}

// endOfDefinition goes by braces if the body has them and they can be trusted, and otherwise by indentation.
func (u *unit) endOfDefinition(start int, trusted bool) int {
	margin := indentation(u.code[strings.LastIndexByte(u.code[:start], '\n')+1:])
	depth, braced, inHead, end := 0, false, true, start
	for i := start; i < len(u.code); i++ {
		c := u.code[i]
		if c == ' ' || c == '\t' || c == '\n' {
			continue
		}
		if gap := u.code[end:i]; depth == 0 && strings.Contains(gap, "\n") && !continued.MatchString(u.code[i:min(i+8, len(u.code))]) {
			indent := len(gap) - strings.LastIndexByte(gap, '\n') - 1
			if braced || indent < margin || indent == margin && c != '}' {
				break
			}
			inHead = false
		}
		if trusted {
			braced = braced || inHead && depth == 0 && c == '{'
			if depth += nesting(c); depth < 0 {
				break
			}
		}
		end = i + 1
	}
	return end
}
