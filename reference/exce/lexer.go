package exce

import (
	"iter"
	"strings"

	"github.com/mousegrade/mousegrade/harness/stage"
	"github.com/mousegrade/mousegrade/reference/internal/scan"
)

// Lexer is the reference lexer.
type Lexer struct{}

// Lex implements stage.Lexer. A lexeme is a bracket, a semicolon, or a whole
// word between those and white space, so 1+2 is one word and no token.
func (Lexer) Lex(source string) iter.Seq2[stage.Lexeme, error] {
	return scan.Sequence(source, nextLexeme)
}

var punctuation = map[rune]stage.Token{
	'(': openParen, ')': closeParen, '{': openBlock, '}': closeBlock, ';': semicolon,
}

var operators = map[string]stage.Token{
	"+": add, "-": sub, "*": mul, "/": div, "%": modulus, "=": assignment,
	"<": lt, ">": gt, "<=": lte, ">=": gte, "==": eq, "!=": ne,
}

var keywords = map[string]stage.Token{
	"SHORT": short, "TALL": tall, "GRANDE": grande, "VENTI": venti,
	"cond": cond, "repeat": repeat, "begin": begin, "end": end,
}

func nextLexeme(c *scan.Cursor) (stage.Lexeme, error) {
	spaceBefore := c.While(isSpace) != ""
	l := stage.Lexeme{Pos: c.Pos()}
	if c.Peek() == scan.End {
		l.Label, l.Token = "eof", stage.EOF
		return l, nil
	}
	if l.Token = punctuation[c.Peek()]; l.Token != "" {
		l.Label = string(c.Next())
		return l, nil
	}
	l.Label = c.While(func(r rune) bool { return !isSpace(r) && punctuation[r] == "" })
	spaceAfter := isSpace(c.Peek()) || c.Peek() == scan.End
	switch {
	case operators[l.Label] != "":
		if l.Token = operators[l.Label]; !spaceBefore || !spaceAfter {
			return l, stage.Errorf(l.Pos, "%s needs a space on each side", l.Label)
		}
	case keywords[l.Label] != "":
		if l.Token = keywords[l.Label]; !spaceAfter {
			return l, stage.Errorf(l.Pos, "%s needs a space after it", l.Label)
		}
	case isInteger(l.Label):
		l.Token = integer
	case isName(l.Label):
		l.Token = name
	default:
		return l, stage.Errorf(l.Pos, "%.40q is not a keyword, an operator, a number or a name of 6 to 8 letters", l.Label)
	}
	return l, nil
}

func isSpace(r rune) bool { return r == ' ' || r == '\t' || r == '\n' }

// integer = [ "+" | "-" ] digit { digit }
func isInteger(word string) bool {
	if word[0] == '+' || word[0] == '-' {
		word = word[1:]
	}
	return word != "" && strings.Trim(word, "0123456789") == ""
}

// name = 6 to 8 letters or underscores
func isName(word string) bool {
	other := func(r rune) bool { return r != '_' && (r < 'a' || r > 'z') && (r < 'A' || r > 'Z') }
	return 6 <= len(word) && len(word) <= 8 && !strings.ContainsFunc(word, other)
}
