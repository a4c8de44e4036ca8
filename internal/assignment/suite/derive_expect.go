package suite

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/mousegrade/mousegrade/internal/run/adapter"
)

// What a derived case expects follows from these rules.
//
//   - A valid program is judged with the flags of the valid case that it came from.
//   - The wording of an error is judged only if the case that it came from has the same
//     error, and later errors are not. Otherwise the program has to be refused as the
//     suite's error cases are: by the exit code, and by a pattern that fits most of them.
//   - A pattern is kept if it fits, or carried over with the new names and numbers.
//     If neither works, that stream is not judged.
//   - A result of a kind that no case shows is not judged at all.

// fractionTolerance covers the six digits that C prints by default.
const fractionTolerance = 1e-5

// expect sets what p expects, and reports whether the suite shows a way to judge it.
func (d *Deriver) expect(p, from *Probe) bool {
	c := p.check
	switch {
	case from.Case == nil || !c.isWhole() && p.Refused == from.Refused:
		c.rejects = p.Refused
	case !p.Refused && from.Refused:
		return false
	case !c.isWhole():
		c.rejects = true
		return d.hasErrorLike(p)
	case p.Refused && (!from.Refused || from.reply.Exit != p.reply.Exit || !from.message().like(p.message())):
		return d.expectRefusal(p)
	}
	if from.Case != nil && d.isUnheardOf(p) {
		return false
	}
	if _, err := strconv.Atoi(c.exit); err == nil && c.isWhole() {
		c.exit = strconv.Itoa(p.reply.Exit)
	}
	d.expectTexts(p, from)
	return true
}

// expectTexts carries each expected text of from over to p.
func (d *Deriver) expectTexts(p, from *Probe) {
	c := p.check
	old, _ := from.check.streams(from.reply)
	output, _ := c.streams(p.reply)
	if !c.takesWant() || !c.want.carry(from, p, old, output) {
		c.want = expectation{}
	}
	if !c.wantErr.carry(from, p, from.reply.Stderr, p.reply.Stderr) {
		c.wantErr = expectation{}
	}
	if p.Refused && from.Case != nil {
		c.keepFirstError(from.reply.Stderr, p.reply.Stderr)
	}
	for i, name := range c.writes {
		c.wantFile[i].present = c.wantFile[i].carry(from, p, from.reply.Files[name], p.reply.Files[name])
	}
	if c.isWhole() && !c.want.present {
		c.stream = "none"
	}
	if from.Case != nil {
		d.tolerateFractions(p)
	}
}

// keepFirstError stops a case from judging all of standard error, since right
// implementations differ in what they report after the first error. If the new program
// has more errors than the old one, they may even differ in which is the first.
func (c *check) keepFirstError(old, text string) {
	if !c.wantErr.present || c.wantErr.matches(text+"\nanother error\n") || text == "" {
		return
	}
	first, _, _ := strings.Cut(strings.TrimSpace(text), "\n")
	isVerbatim := slices.Contains([]string{"exact", "lines", "unordered"}, c.wantErr.mode) && c.tolerance == 0
	c.wantErr = expectation{}
	if isVerbatim && strings.Count(old, "\n") == strings.Count(text, "\n") {
		c.matchErr, c.wantErr.mode = "pattern", "pattern"
		c.wantErr.set(regexp.QuoteMeta(strings.TrimSpace(first)))
	}
}

// tolerateFractions frees a computed fraction from the reference's choice of digits.
func (d *Deriver) tolerateFractions(p *Probe) {
	c := p.check
	isComputed := func(text string) bool { return strings.ContainsAny(text, ".eE") && !strings.Contains(p.Program, text) }
	if c.judgesOutput() && c.tolerance == 0 && c.match != "pattern" && slices.ContainsFunc(number.FindAllString(c.want.text, -1), isComputed) {
		c.tolerance, c.want.tolerance = fractionTolerance, fractionTolerance
	}
}

// carry makes e expect the text that the reference gave for to, as it did old for from.
func (e *expectation) carry(from, to *Probe, old, text string) bool {
	text = strings.ReplaceAll(text, "\r\n", "\n")
	switch {
	case !e.present:
	case e.mode != "pattern":
		e.set(text)
	case !e.matches(text):
		e.set(carryPattern(e.text, newMessage(e.picked(old), from.Program), newMessage(e.picked(text), to.Program)))
	}
	return e.present && e.matches(text)
}

// expectRefusal judges an error that the case it came from does not have.
func (d *Deriver) expectRefusal(p *Probe) bool {
	models := slices.DeleteFunc(slices.Clone(d.Origins), func(o *Probe) bool {
		return !o.Refused || o.reply.Exit != p.reply.Exit || !slices.Equal(o.check.args, p.check.args)
	})
	if len(models) == 0 {
		return false
	}
	own, model := p.check, generalModel(models, p)
	c := model.check.withProgram(p.Program, p.Input)
	c.name, c.with, c.link, c.beside, c.limits = own.name, own.with, own.link, own.beside, own.limits
	c.writes, c.wantFile = nil, nil
	p.check = c

	output, _ := c.streams(p.reply)
	isKnown := slices.ContainsFunc(models, func(o *Probe) bool { return o.message().like(p.message()) })
	switch {
	case c.want.pattern != nil && c.want.matches(output) && fitsMost(models, model.check.want, mainText):
	case isKnown && c.stream == "stdout" && c.want.isLiteral() && own.want.isLiteral() && p.reply.Stderr != "" && !d.isUnheardOf(p):
		// What the program printed before its error is judged as in the case that it came from.
		c.match, c.matchErr, c.tolerance, c.want = own.match, c.wantErr.mode, own.tolerance, own.want
		c.want.set(output)
		d.tolerateFractions(p)
	default:
		c.want, c.stream = expectation{}, "none"
	}
	if c.wantErr.pattern == nil || !c.wantErr.matches(p.reply.Stderr) || !fitsMost(models, c.wantErr, errorText) {
		c.wantErr = expectation{}
	}
	p.unknownError = !isKnown
	return true
}

func mainText(p *Probe) string {
	text, _ := p.check.streams(p.reply)
	return text
}

func errorText(p *Probe) string { return p.reply.Stderr }

// generalModel picks the error case whose demands most error cases share, so that it
// asks for no more than a report.
func generalModel(models []*Probe, p *Probe) *Probe {
	demands := func(o *Probe) string {
		c := o.check
		parts := []string{c.exit, c.stream, c.match}
		if output, _ := c.streams(p.reply); c.want.pattern != nil {
			if !c.want.matches(output) {
				return ""
			}
			parts = append(parts, c.want.text)
		}
		return strings.Join(parts, " ")
	}
	best, most, counts := models[0], 0, map[string]int{}
	for _, o := range models {
		key := demands(o)
		counts[key]++
		if key != "" && counts[key] > most {
			best, most = o, counts[key]
		}
	}
	return best
}

func fitsMost(models []*Probe, e expectation, text func(*Probe) string) bool {
	fits := 0
	for _, o := range models {
		if e.matches(text(o)) {
			fits++
		}
	}
	return 2*fits > len(models)
}

// refuses reports whether the reference's result is the report of an error.
func (d *Deriver) refuses(p *Probe) bool {
	switch {
	case p.reply.Fault != nil:
		return true
	case p.reply.Exit != 0:
		return p.reply.Stderr != "" || !d.exitIsResult || p.stageRefused
	}
	// Some languages report an error and still exit with 0.
	return p.check.isWhole() && slices.ContainsFunc(d.Origins, func(o *Probe) bool {
		isReport := o.check.want.pattern != nil && o.check.want.matches(p.Result) && !o.check.want.matches("")
		return o.Refused && o.reply.Exit == 0 && (isReport || len(o.message().words) > 0 && o.message().like(p.message()))
	})
}

var uncaught = regexp.MustCompile(`(?m)^(Traceback \(most recent|Exception in thread |panic: |thread .* panicked|Fatal error: exception|Unhandled exception)|^\s+at .*:\d+|Sanitizer:`)

// crashed reports whether the reference ended in an abort or an uncaught exception,
// unless that is how it reports one of the suite's errors.
func (d *Deriver) crashed(p *Probe) bool {
	if !p.check.isWhole() || p.reply.Fault == nil && !uncaught.MatchString(p.reply.Stderr) {
		return false
	}
	return !d.hasErrorLike(p)
}

var notANumber = regexp.MustCompile(`(?i)\b(nan|inf|infinity)\b`)

// isUnheardOf reports whether a result holds what languages tend to leave open, and no
// case shows: infinity, a number beyond 32 bits, or bytes that are not text.
func (d *Deriver) isUnheardOf(p *Probe) bool {
	isNew := func(word string) bool { return !hasWord(d.shown, word) && !hasWord(p.Program, word) }
	isOdd := func(r rune) bool {
		return r == utf8.RuneError || unicode.IsControl(r) && !unicode.IsSpace(r) && !strings.ContainsRune(d.shown+p.Program, r)
	}
	return slices.ContainsFunc(notANumber.FindAllString(p.Result, -1), isNew) || strings.ContainsFunc(p.Result, isOdd) ||
		largestNumber(p.Result) > max(d.largest, math.MaxInt32)
}

func largestNumber(text string) (largest float64) {
	for _, spelling := range number.FindAllString(text, -1) {
		n, _ := strconv.ParseFloat(spelling, 64) // too large a number comes back as infinity
		largest = max(largest, math.Abs(n))
	}
	return largest
}

// A message is a text cut into words, each marked if it may come from the program.
type message struct {
	words    []string
	variable []bool
}

var messageWord = regexp.MustCompile("\\B['`][^\\s]+'\\B|\\B\"[^\"\n]*\"\\B|[\\pL\\pN_]+")

func newMessage(text, program string) (m message) {
	m.words = messageWord.FindAllString(text, -1)
	for _, w := range m.words {
		first, _ := utf8.DecodeRuneInString(w)
		m.variable = append(m.variable, !unicode.IsLetter(first) || hasWord(program, w))
	}
	return m
}

func hasWord(text, w string) bool { return indexWord(text, w) >= 0 }

// indexWord finds w where it is no part of a longer word.
func indexWord(text, w string) int {
	isLetter := func(r rune) bool { return r == '_' || unicode.IsLetter(r) || unicode.IsDigit(r) }
	for from := 0; ; from++ {
		i := strings.Index(text[from:], w)
		if i < 0 {
			return -1
		}
		from += i
		before, _ := utf8.DecodeLastRuneInString(text[:from])
		after, _ := utf8.DecodeRuneInString(text[from+len(w):])
		if !isLetter(before) && !isLetter(after) {
			return from
		}
	}
}

func (p *Probe) message() message {
	if p.said == nil {
		m := messageOf(p.reply, p.Program)
		p.said = &m
	}
	return *p.said
}

// messageOf returns the line in which a reply names its error.
func messageOf(r adapter.Reply, program string) message {
	line, _, _ := strings.Cut(strings.TrimSpace(r.Stderr), "\n")
	switch {
	case strings.HasPrefix(line, "Traceback"):
		line = lastWords(r.Stderr)
	case line == "" && r.Fault != nil:
		line = r.Fault.Message
	case line == "":
		line = lastWords(r.Output)
	}
	return newMessage(line, program)
}

// like reports whether two messages differ only in what comes from their programs.
func (m message) like(other message) bool {
	return len(m.words) == len(other.words) && m.agreement(other) == len(m.words)
}

// agreement counts the first words in which two messages are alike.
func (m message) agreement(other message) (n int) {
	for n < min(len(m.words), len(other.words)) && (m.words[n] == other.words[n] || m.variable[n] && other.variable[n]) {
		n++
	}
	return n
}

// patternSyntax finds the parts of a regular expression that look like words and are none.
var patternSyntax = regexp.MustCompile(`\\[pP](\{\w+\}|\w)|\\.|\[(\\.|[^\]])*\]|\{\d*,?\d*\}|\(\?[^:)>]*[:)>]`)

// carryPattern puts into a pattern for old the words that text has in their places.
func carryPattern(pattern string, old, text message) string {
	literal := patternSyntax.ReplaceAllStringFunc(pattern, func(part string) string {
		if len(part) == 2 && part[0] == '\\' && !unicode.IsLetter(rune(part[1])) {
			return part
		}
		return strings.Repeat("\x00", len(part))
	})
	var b strings.Builder
	for i := range old.agreement(text) {
		quoted := regexp.QuoteMeta(old.words[i])
		if at := indexWord(literal, quoted); at >= 0 {
			b.WriteString(pattern[:at] + regexp.QuoteMeta(text.words[i]))
			pattern, literal = pattern[at+len(quoted):], literal[at+len(quoted):]
		}
	}
	return b.String() + pattern
}

// hasErrorLike reports whether the reference refuses a program of the suite in words like those for p.
func (d *Deriver) hasErrorLike(p *Probe) bool {
	return slices.ContainsFunc(d.Origins, func(o *Probe) bool { return o.Refused && o.message().like(p.message()) })
}
