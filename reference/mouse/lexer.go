package mouse

import (
	"iter"

	"github.com/mousegrade/mousegrade/harness/stage"
	"github.com/mousegrade/mousegrade/reference/internal/scan"
)

// Lexer is the reference lexer.
type Lexer struct{}

// Lex implements stage.Lexer.
func (Lexer) Lex(source string) iter.Seq2[stage.Lexeme, error] {
	return scan.Sequence(source, nextLexeme)
}

// symbols lists the longer ones first, so that the first match is the longest.
var symbols = []stage.Lexeme{
	{Label: "$$", Token: endOfProgram},
	{Label: "<=", Token: lessEqual},
	{Label: ">=", Token: greaterEqual},
	{Label: "==", Token: equal},
	{Label: "!=", Token: different},
	{Label: "<", Token: less},
	{Label: ">", Token: greater},
	{Label: "=", Token: assignment},
	{Label: "!", Token: output},
	{Label: "?", Token: input},
	{Label: "+", Token: addition},
	{Label: "-", Token: subtraction},
	{Label: "*", Token: multiplication},
	{Label: "/", Token: division},
	{Label: "%", Token: modulus},
	{Label: "^", Token: breakLoop},
	{Label: ".", Token: dot},
	{Label: "(", Token: openPar},
	{Label: ")", Token: closePar},
	{Label: "[", Token: openBracket},
	{Label: "]", Token: closeBracket},
}

func nextLexeme(c *scan.Cursor) (stage.Lexeme, error) {
	c.While(isSpace)
	pos := c.Pos()
	found := func(label string, token stage.Token) (stage.Lexeme, error) {
		return stage.Lexeme{Label: label, Token: token, Pos: pos}, nil
	}
	switch r := c.Peek(); {
	case r == scan.End:
		return found("eof", stage.EOF)
	case isLetter(r):
		return found(c.While(isNamePart), identifier)
	case isDigit(r):
		digits := c.While(isDigit)
		if r == '0' && len(digits) > 1 {
			return stage.Lexeme{}, stage.Errorf(pos, "a literal cannot have a leading zero")
		}
		return found(digits, literal)
	case c.Accept(";"):
		c.While(isBlank) // not isSpace: a bare ; ends with its line
		return found(c.While(func(r rune) bool { return r != '\n' }), comment)
	case c.Accept(`"`):
		label := c.While(func(r rune) bool { return r != '"' })
		if !c.Accept(`"`) {
			return stage.Lexeme{}, stage.Errorf(pos, `this string has no closing "`)
		}
		return found(label, text)
	}
	for _, symbol := range symbols {
		if c.Accept(symbol.Label) {
			return found(symbol.Label, symbol.Token)
		}
	}
	if c.Peek() == '$' {
		return stage.Lexeme{}, stage.Errorf(pos, "lone $: a program ends with $$")
	}
	return stage.Lexeme{}, stage.Errorf(pos, "unknown symbol %q", c.Peek())
}

func isBlank(r rune) bool    { return r == ' ' || r == '\t' }
func isSpace(r rune) bool    { return isBlank(r) || r == '\n' }
func isDigit(r rune) bool    { return '0' <= r && r <= '9' }
func isLetter(r rune) bool   { return 'a' <= r && r <= 'z' || 'A' <= r && r <= 'Z' }
func isNamePart(r rune) bool { return isLetter(r) || isDigit(r) || r == '_' }
