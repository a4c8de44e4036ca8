package mutate

import (
	"path"
	"regexp"
	"slices"
	"strings"
)

// A syntax is the little that has to be known of a programming language to change it.
type syntax struct {
	name    string
	endings string    // of its files
	skipped string    // a regular expression for its comments and strings
	nested  [2]string // the marks of a comment that can hold others

	yes, no, and, or string
	unequal          string
	condition        conditionStyle
	statements       statementStyle
}

// A conditionStyle says where the condition after "if" ends.
type conditionStyle int

const (
	inParentheses conditionStyle = iota // if (c)
	beforeBrace                         // if c {
	beforeColon                         // if c:
	beforeThen                          // if c then
	toLineEnd                           // if c
	oneForm                             // (if c
)

// A statementStyle says how a simple statement ends.
type statementStyle int

const (
	noStatements statementStyle = iota
	semicolons
	lineEnds
	pythonLines
)

const (
	doubleQuoted = `"(?:\\(?s:.)|[^"\\])*"`
	singleQuoted = `'(?:\\(?s:.)|[^'\\\n])*'`
	character    = `'(?:\\[^\n][^'\n]{0,8}|[^'\\\n])'` // a lone quote may be part of a name or a type
	tripleQuoted = `"""(?s:.*?)"""`
	backQuoted   = "`(?:\\\\(?s:.)|[^`\\\\])*`"
	slashes      = `//.*|/\*(?s:.*?)\*/`
	// A regular expression in slashes, with the sign before it, which shows that it is no division.
	slashed = `[=(,:~]\s*/(?:\\.|\[(?:\\.|[^\]\n])*\]|[^/*\s\\])(?:\\.|\[(?:\\.|[^\]\n])*\]|[^/\n\\])*/`
)

func anyOf(patterns ...string) string { return strings.Join(patterns, "|") }

func cLike(name, endings, skipped string, condition conditionStyle, statements statementStyle) syntax {
	return syntax{
		name: name, endings: endings, skipped: skipped, condition: condition, statements: statements,
		yes: "true", no: "false", and: "&&", or: "||", unequal: "!=",
	}
}

func (s syntax) nesting(open, close string) syntax {
	s.nested = [2]string{open, close}
	return s
}

var syntaxes = []syntax{
	{
		name: "C", endings: ".c .h .cc .cpp .cxx .hh .hpp .y", statements: semicolons,
		skipped: anyOf(slashes, `\bR"\w*\((?s:.*?)\)\w*"`, doubleQuoted, character, `(?m:^[ \t]*#[ \t]*(?:include|if|elif|pragma|error|line).*)`),
		yes:     "1", no: "0", and: "&&", or: "||", unequal: "!=",
	},
	cLike("Java", ".java", anyOf(slashes, tripleQuoted, doubleQuoted, character), inParentheses, semicolons),
	cLike("C#", ".cs", anyOf(slashes, tripleQuoted, `@"(?:""|[^"])*"`, doubleQuoted, character), inParentheses, semicolons),
	cLike("Dart", ".dart", anyOf(slashes, tripleQuoted, `'''(?s:.*?)'''`, doubleQuoted, singleQuoted), inParentheses, semicolons),
	cLike("PHP", ".php", anyOf(slashes, `#.*`, `<\?php`, doubleQuoted, singleQuoted), inParentheses, semicolons),
	cLike("Perl", ".pl .pm", anyOf(`\$#`, `#.*`, slashed, doubleQuoted, singleQuoted), inParentheses, semicolons),
	cLike("D", ".d", anyOf(slashes, backQuoted, doubleQuoted, character), inParentheses, semicolons).nesting("/+", "+/"),
	cLike("Zig", ".zig", anyOf(`//.*`, `\\\\.*`, doubleQuoted, character), inParentheses, semicolons),
	cLike("JavaScript", ".js .mjs .cjs .ts .mts", anyOf(slashes, `^#!.*`, slashed, backQuoted, doubleQuoted, singleQuoted), inParentheses, lineEnds),
	cLike("Go", ".go", anyOf(slashes, "`[^`]*`", doubleQuoted, character), beforeBrace, lineEnds),
	cLike("Rust", ".rs", anyOf(`//.*`, `#!?\[.*\]`, `\br#+"(?s:.*?)"#+`, `\br"[^"]*"`, doubleQuoted, character), beforeBrace, semicolons).nesting("/*", "*/"),
	cLike("Swift", ".swift", anyOf(`//.*`, tripleQuoted, doubleQuoted), beforeBrace, lineEnds).nesting("/*", "*/"),
	cLike("Scala", ".scala .sc", anyOf(`//.*`, tripleQuoted, doubleQuoted, character), inParentheses, lineEnds).nesting("/*", "*/"),
	cLike("Kotlin", ".kt", anyOf(`//.*`, tripleQuoted, doubleQuoted, character), inParentheses, lineEnds).nesting("/*", "*/"),
	cLike("Ruby", ".rb .cr", anyOf(`#.*`, `(?ms:^=begin.*?^=end)`, slashed, doubleQuoted, singleQuoted), toLineEnd, lineEnds),
	{
		name: "Python", endings: ".py", condition: beforeColon, statements: pythonLines,
		skipped: anyOf(`#.*`, tripleQuoted, `'''(?s:.*?)'''`, doubleQuoted, singleQuoted),
		yes:     "True", no: "False", and: "and", or: "or", unequal: "!=",
	},
	{
		name: "Lua", endings: ".lua", condition: beforeThen, statements: lineEnds,
		skipped: anyOf(`^#!.*`, `(?:--)?\[=*\[(?s:.*?)\]=*\]`, `--.*`, doubleQuoted, singleQuoted),
		yes:     "true", no: "false", and: "and", or: "or", unequal: "~=",
	},
	{
		name: "Haskell", endings: ".hs", condition: beforeThen, nested: [2]string{"{-", "-}"},
		skipped: anyOf(`--.*`, doubleQuoted, `\B`+character),
		yes:     "True", no: "False", and: "&&", or: "||", unequal: "/=",
	},
	{
		name: "OCaml", endings: ".ml .mll .mly .fs", condition: beforeThen, nested: [2]string{"(*", "*)"},
		skipped: anyOf(slashes, `\{\w*\|(?s:.*?)\|\w*\}`, doubleQuoted, `\B`+character),
		yes:     "true", no: "false", and: "&&", or: "||", unequal: "<>",
	},
	{
		name: "Standard ML", endings: ".sml", condition: beforeThen, nested: [2]string{"(*", "*)"}, skipped: doubleQuoted,
		yes: "true", no: "false", and: "andalso", or: "orelse", unequal: "<>",
	},
	{
		name: "Scheme", endings: ".scm .ss .sls .rkt", condition: oneForm, nested: [2]string{"#|", "|#"},
		skipped: anyOf(`#\\.\w*`, `;.*`, `^#(?:!|lang).*`, doubleQuoted),
		yes:     "#t", no: "#f", and: "and", or: "or",
	},
	{
		name: "Lisp", endings: ".lisp .cl", condition: oneForm, nested: [2]string{"#|", "|#"},
		skipped: anyOf(`#\\.\w*`, `;.*`, `^#!.*`, doubleQuoted),
		yes:     "t", no: "nil", and: "and", or: "or",
	},
	{
		name: "Clojure", endings: ".clj", condition: oneForm, skipped: anyOf(`\\.\w*`, `;.*`, doubleQuoted),
		yes: "true", no: "false", and: "and", or: "or",
	},
}

var interpreters = map[string]string{"python": ".py", "node": ".js", "ruby": ".rb", "perl": ".pl", "lua": ".lua", "racket": ".rkt", "php": ".php"}

// syntaxOf knows a file by its ending or, if it has none, by its first line.
func syntaxOf(name, text string) (syntax, bool) {
	ending := strings.ToLower(path.Ext(name))
	if first, _, _ := strings.Cut(text, "\n"); ending == "" && strings.HasPrefix(first, "#!") {
		words := strings.Fields(first)
		for _, word := range words {
			if known := interpreters[strings.TrimRight(path.Base(word), "0123456789.")]; known != "" {
				ending = known
			}
		}
	}
	i := slices.IndexFunc(syntaxes, func(s syntax) bool { return slices.Contains(strings.Fields(s.endings), ending) })
	if i < 0 {
		return syntax{}, false
	}
	return syntaxes[i], true
}

// Languages lists those whose source can be changed.
func Languages() (names []string) {
	for _, s := range syntaxes {
		names = append(names, s.name)
	}
	return names
}

var (
	otherFolder = regexp.MustCompile(`(?i)(^|/)(tests?|__tests__|testdata|specs?|bench(es|marks?)?|examples?|vendor|third[-_]?party|external|deps|` +
		`node_modules|site-packages|\.?venv|target|_build|generated)/`)
	otherFile = regexp.MustCompile(`(^|/)((?i:tests?[._]|conftest\.|setup\.py|build\.(rs|zig|sc)|Setup\.hs)|Test[A-Z])[^/]*$|` +
		`((?i:[._-](tests?|spec|min|d))|\w(Tests?|Spec|Suite))\.\w+$`)
	generated = regexp.MustCompile(`(?i)\b(code|file|parser|scanner|automatically|auto-?) ?(was |is )?generated\b|do not edit|A Bison parser`)
)

// isOwnCode leaves out tests, other people's packages and what a tool wrote.
func isOwnCode(name, text string) bool {
	return !otherFolder.MatchString(name) && !otherFile.MatchString(name) && !generated.MatchString(text[:min(len(text), 600)])
}
