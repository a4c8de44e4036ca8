package suite

import (
	"slices"
	"strings"
	"unicode"

	"github.com/mousegrade/mousegrade/harness/report"
	"github.com/mousegrade/mousegrade/harness/stage"
	"github.com/mousegrade/mousegrade/internal/run/adapter"
)

func judgeLex(t *trial) (*report.Failure, error) {
	got, err := t.askStudent()
	if err != nil {
		return nil, err
	}
	if t.rejects {
		return t.judgeRejection(t.printLexemes(got.Lexemes), got.Fault), nil
	}
	count, matched := t.matchLexemes(got.Lexemes)
	switch {
	case matched && t.first:
		return nil, nil
	case t.before != "":
		return t.judgeBeforeTail(got, count, matched)
	case matched && count == len(got.Lexemes) && got.Fault == nil:
		return nil, nil
	}
	return t.fail(adapter.Lex, t.want.text, t.printLexemes(got.Lexemes), got.Fault), nil
}

func (t *trial) lex(r adapter.Runner, source string) (adapter.Reply, error) {
	return t.do(r, adapter.Request{Op: adapter.Lex, Source: source})
}

// withoutTail returns the program up to the text given by -before.
func (c *check) withoutTail() (string, bool) {
	head, ok := strings.CutSuffix(strings.TrimRight(c.program, " \t\n"), c.before)
	return head, ok && head != strings.TrimRightFunc(head, unicode.IsSpace)
}

// judgeBeforeTail keeps a fault in the tail's own token from costing this case:
// after the expected lexemes, the lexer may go on as the reference does on the
// tail alone, or as it does itself.
func (t *trial) judgeBeforeTail(got adapter.Reply, count int, matched bool) (*report.Failure, error) {
	var tails [2]adapter.Reply
	for i, p := range []adapter.Runner{t.Reference, t.Student} {
		var err error
		if tails[i], err = t.lex(p, t.before+"\n"); err != nil {
			return nil, err
		}
		if matched && outcomeAt(got, count) == outcomeAt(tails[i], 0) {
			return nil, nil
		}
	}
	if tails[1].Fault != nil && len(got.Lexemes) == 0 { // a lexer that reads ahead gave nothing because of the tail
		head, _ := t.withoutTail()
		alone, err := t.lex(t.Student, head)
		count, matched := t.matchLexemes(alone.Lexemes)
		if err != nil || matched && len(beforeToken(alone.Lexemes, stage.EOF)) == count {
			return nil, err
		}
	}
	judged, fault := beforeTail(got.Lexemes, tails[0]), got.Fault
	if len(judged) < len(got.Lexemes) {
		fault = nil // it came after the part that is judged
	}
	return t.fail(adapter.Lex, t.want.text, t.printLexemes(judged), fault), nil
}

// outcomeAt names the lexeme at index i, or what the lexer did instead.
func outcomeAt(r adapter.Reply, i int) string {
	switch {
	case i < len(r.Lexemes):
		return r.Lexemes[i].String()
	case r.Fault != nil:
		return string(r.Fault.Kind)
	}
	return ""
}

func beforeTail(lexemes []stage.Lexeme, tail adapter.Reply) []stage.Lexeme {
	if len(tail.Lexemes) == 0 {
		return lexemes
	}
	return beforeToken(lexemes, tail.Lexemes[0].Token)
}

func beforeToken(lexemes []stage.Lexeme, token stage.Token) []stage.Lexeme {
	if i := slices.IndexFunc(lexemes, func(l stage.Lexeme) bool { return l.Token == token }); i >= 0 {
		return lexemes[:i]
	}
	return lexemes
}

// matchLexemes reports whether the expected lexemes come first, and how many they are.
func (c *check) matchLexemes(lexemes []stage.Lexeme) (count int, matched bool) {
	tidy := tidyLines // blanks after a lexeme are an editor's doing
	rest := tidy(c.want.text) + "\n"
	for i := range lexemes {
		if rest, matched = strings.CutPrefix(rest, tidy(c.printLexemes(lexemes[i:i+1]))+"\n"); !matched {
			break
		}
		if rest == "" {
			return i + 1, true
		}
	}
	return 0, false
}

func (c *check) printLexemes(lexemes []stage.Lexeme) string {
	var b strings.Builder
	for _, lexeme := range lexemes {
		if c.trim {
			lexeme.Label = strings.TrimSpace(lexeme.Label)
		}
		b.WriteString(lexeme.String() + "\n")
	}
	return b.String()
}
