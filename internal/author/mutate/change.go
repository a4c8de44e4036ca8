package mutate

import (
	"math/rand/v2"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/mousegrade/mousegrade/internal/course/intake"
)

// A Change is one small edit of the solution's source.
type Change struct {
	File     string
	Line     int
	Kind     Kind
	From, To int    // the bytes that are replaced
	With     string // what takes their place

	Before, After string // the line
}

// A Kind is a sort of change.
type Kind string

// The kinds of change.
const (
	Operator  Kind = "an operator is changed"
	Constant  Kind = "a constant is changed"
	Condition Kind = "a condition is fixed"
	Statement Kind = "a statement is dropped"
)

// Changes lists every change to the files, in an order that the seed decides.
// It leaves alone the provided files, which a build would put back.
func Changes(files, provided []intake.File, seed uint64) (all []Change) {
	isOff := macrosOff(slices.Concat(files, provided))
	for _, f := range files {
		source := string(f.Data())
		s, isKnown := syntaxOf(f.Name, source)
		isProvided := slices.ContainsFunc(provided, func(p intake.File) bool { return strings.EqualFold(p.Name, f.Name) })
		if isKnown && !isProvided && f.Text != "" && isOwnCode(f.Name, source) {
			all = append(all, s.changes(f.Name, source, isOff)...)
		}
	}
	rand.New(rand.NewPCG(seed, 0)).Shuffle(len(all), func(i, j int) { all[i], all[j] = all[j], all[i] })
	return all
}

// macrosOff tells the macros that the files undefine, or name only to test them. Those of
// the system start with an underscore.
func macrosOff(files []intake.File) func(string) bool {
	text := sync.OnceValue(func() string {
		var b strings.Builder
		for _, f := range files {
			b.WriteString(f.Text + "\n")
		}
		return b.String()
	})
	return func(macro string) bool {
		defined := regexp.MustCompile(`(?m)(^[ \t]*#[ \t]*define\s+|-D ?|(?i:definitions\().*)` + macro + `\b`)
		undefined := regexp.MustCompile(`(?m)^[ \t]*#[ \t]*undef\s+` + macro + `\b`)
		return !strings.HasPrefix(macro, "_") && (!defined.MatchString(text()) || undefined.MatchString(text()))
	}
}

// apply returns a copy of work with the change made.
func (c Change) apply(work *intake.Submission) *intake.Submission {
	changed := *work
	changed.Files = slices.Clone(work.Files)
	f := &changed.Files[slices.IndexFunc(work.Files, func(f intake.File) bool { return f.Name == c.File })]
	source := string(f.Data())
	source = source[:c.From] + c.With + source[c.To:]
	if f.Raw != "" {
		f.Raw = source
	} else {
		f.Text = source
	}
	// It counts as the newest file, so that make does not keep what was built from the old one.
	f.Order = 1 + slices.MaxFunc(work.Tree(), func(a, b intake.File) int { return a.Order - b.Order }).Order
	return &changed
}

// A finder collects the changes to one file.
type finder struct {
	syntax
	file, source string
	tokens       []token
	found        []Change

	line, counted int // the line on which the byte at counted is
}

func (s syntax) changes(file, source string, isOff func(string) bool) []Change {
	f := &finder{syntax: s, file: file, source: source, tokens: s.scan(source), line: 1}
	dead := s.deadParts(source, f.tokens, isOff)
	for i, t := range f.tokens {
		f.line, f.counted = f.line+strings.Count(source[f.counted:t.from], "\n"), t.from
		if !slices.ContainsFunc(dead, func(part [2]int) bool { return part[0] <= t.from && t.from < part[1] }) {
			f.operator(i)
			f.constant(i)
			f.fixCondition(i)
			f.dropStatement(i)
		}
	}
	return f.found
}

// add replaces the tokens from first to last.
func (f *finder) add(kind Kind, first, last int, with string) {
	from, to := f.tokens[first].from, f.tokens[last].to
	start := strings.LastIndexByte(f.source[:from], '\n') + 1
	rest, _, _ := strings.Cut(f.source[to:], "\n")
	oneLine := func(text string) string { return strings.Join(strings.Fields(strings.ToValidUTF8(text, "?")), " ") }
	f.found = append(f.found, Change{
		File: f.file, Line: f.line + strings.Count(f.source[f.counted:from], "\n"), Kind: kind, From: from, To: to, With: with,
		Before: oneLine(f.source[start:to] + rest), After: oneLine(f.source[start:from] + with + rest),
	})
}

// text is empty beyond the ends of the file.
func (f *finder) text(i int) string {
	if i < 0 || i >= len(f.tokens) {
		return ""
	}
	return f.tokens[i].text
}

var (
	swaps = map[string]string{
		"<": "<=", "<=": "<", ">": ">=", ">=": ">", "+": "-", "-": "+", "*": "/", "/": "*", "%": "*",
		"+=": "-=", "-=": "+=", "*=": "/=", "++": "--", "--": "++", "===": "!==", "!==": "===",
	}
	word    = regexp.MustCompile(`^[\pL_$]`)
	operand = regexp.MustCompile(`^[\pL\pN_$)\]"]`)
)

func (f *finder) operator(i int) {
	t := f.tokens[i]
	with := swaps[t.text]
	switch t.text {
	case f.and:
		with = f.or
	case f.or:
		with = f.and
	case "==":
		with = f.unequal
	case f.unequal:
		with = "=="
		if f.unequal == "<>" {
			with = "="
		}
	}
	switch {
	case with == "":
	case f.condition == oneForm:
		if f.text(i-1) == "(" {
			f.add(Operator, i, i, with)
		}
	case t.text == "++" || t.text == "--":
		if f.statements != noStatements { // elsewhere it joins lists
			f.add(Operator, i, i, with)
		}
	case f.isBinary(i):
		f.add(Operator, i, i, with)
	}
}

// isBinary tells an operator from a sign, a pointer's star and the brackets of a generic type.
func (f *finder) isBinary(i int) bool {
	if i == 0 || i+1 == len(f.tokens) {
		return false
	}
	left, t, right := f.tokens[i-1], f.tokens[i], f.tokens[i+1]
	if len(t.text) > 1 {
		return true
	}
	spaceBefore, spaceAfter := left.to < t.from, t.to < right.from
	if !operand.MatchString(left.text) || spaceBefore != spaceAfter || slices.Contains([]string{"return", "import", "operator"}, left.text) {
		return false
	}
	if spaceBefore || !strings.Contains("<>*", t.text) {
		return true
	}
	isValue := func(text string) bool { return text == strings.ToLower(text) && !slices.Contains(typeWords, text) }
	return isValue(left.text) && isValue(right.text) && operand.MatchString(right.text) && right.text != ")"
}

var typeWords = strings.Fields("int char void long double float bool string vector size_t const unsigned usize str")

func (f *finder) constant(i int) {
	text := f.text(i)
	if n, err := strconv.Atoi(text); err == nil && text[0] >= '0' && (text[0] != '0' || n == 0) && f.text(i-1) != "." {
		if n == 1 {
			f.add(Constant, i, i, "0")
		} else {
			f.add(Constant, i, i, strconv.Itoa(n+1))
		}
		return
	}
	for _, pair := range [][2]string{{f.yes, f.no}, {"true", "false"}} {
		if at := slices.Index(pair[:], text); at >= 0 {
			f.add(Constant, i, i, pair[1-at])
			return
		}
	}
}

// fixCondition makes the condition of an if always false, and always true. It stays in
// the code, so that no variable becomes unused.
func (f *finder) fixCondition(i int) {
	if !slices.Contains([]string{"if", "elif", "elsif", "elseif"}, f.text(i)) || f.text(i+1) == "let" || f.text(i+1) == "" {
		return
	}
	first, last := f.conditionAfter(i)
	if last < first {
		return
	}
	condition := f.source[f.tokens[first].from:f.tokens[last].to]
	for _, fixed := range [][2]string{{f.no, f.and}, {f.yes, f.or}} {
		if f.condition == oneForm {
			f.add(Condition, first, last, "("+fixed[1]+" "+fixed[0]+" "+condition+")")
		} else {
			f.add(Condition, first, last, fixed[0]+" "+fixed[1]+" ("+condition+")")
		}
	}
}

// conditionAfter returns the first and the last token of the condition. If it finds none, last is before first.
func (f *finder) conditionAfter(i int) (first, last int) {
	first = i + 1
	switch closer := f.tokens[first].partner; {
	case f.condition == oneForm && f.text(i-1) == "(":
		return first, closer
	case f.condition == oneForm:
		return first, i
	case f.condition == inParentheses && f.text(first) == "(":
		return first + 1, closer - 1
	}
	end := map[conditionStyle]string{beforeBrace: "{", beforeColon: ":"}[f.condition]
	for at := first; at < len(f.tokens) && f.tokens[at].depth == f.tokens[i].depth; at = f.tokens[at].partner + 1 {
		t := f.tokens[at]
		switch {
		case t.partner < at:
			return first, i
		case t.text == end || t.text == "then" || t.startsLine && f.condition == toLineEnd:
			return first, at - 1
		case t.text == "else" || t.startsLine && f.condition != beforeThen:
			return first, i
		case t.text == ";":
			first = at + 1 // Go has a statement before it
		}
	}
	return first, i
}

var (
	// These start a line that declares something, steers, or gives a value.
	notSimple = strings.Fields(`if else elif elsif elseif for while do switch case default when match try catch except finally with return yield
		var val let const def fn fun func function class struct enum type typedef import from package use using require local goto
		pass global nonlocal end begin then until static extern public private protected assert super`)
	assignments = strings.Fields("= += -= *= /= %= |= &= ++ --")
)

// dropStatement drops a call, an assignment, a break or a continue that has a line to itself.
func (f *finder) dropStatement(first int) {
	t := f.tokens[first]
	if f.statements == noStatements || !t.startsLine || !word.MatchString(t.text) || slices.Contains(notSimple, t.text) || !f.canStartStatement(first) {
		return
	}
	last, acts := first, t.text == "break" || t.text == "continue"
	for last+1 < len(f.tokens) && !f.tokens[last+1].startsLine && f.text(last) != ";" {
		next := f.tokens[last+1]
		isDeclaration := word.MatchString(next.text) && word.MatchString(f.text(last)) || slices.Contains([]string{":=", ":", "*", "&", "<"}, next.text)
		if !acts && isDeclaration || next.partner <= last {
			return
		}
		acts = acts || next.text == "(" || slices.Contains(assignments, next.text)
		last = next.partner
	}
	ending, following := f.text(last), f.text(last+1)
	switch {
	case !acts:
	case ending == ";":
		f.add(Statement, first, last, ";")
	case f.statements == semicolons || !operand.MatchString(ending) && ending != "++" && ending != "--":
	case following == "." || following == "{":
	case f.statements == pythonLines:
		f.add(Statement, first, last, "pass")
	default:
		f.add(Statement, first, last, "")
	}
}

// canStartStatement refuses a line that continues another, and one outside any function.
func (f *finder) canStartStatement(i int) bool {
	t, before := f.tokens[i], f.text(i-1)
	switch {
	case t.depth > 0 && (t.inside != "{" || f.statements == pythonLines):
		return false
	case f.statements == semicolons:
		return t.depth > 0 && slices.Contains([]string{";", "{", "}", ":", ")", "else", `\`}, before)
	}
	return before == "" || operand.MatchString(before) || slices.Contains([]string{";", "{", "}", ":", "=>", "++", "--"}, before)
}
