// Package scheme holds faulty variants of the Scheme-- reference scanner.
package scheme

import (
	"slices"
	"strings"

	"github.com/mousegrade/mousegrade/harness/stage"
	"github.com/mousegrade/mousegrade/internal/audit"
)

// All returns the variants.
func All() []audit.Variant { return slices.Concat(fixedTokens(), literals(), layout(), reports()) }

func variant(item, name string, apply fault) audit.Variant {
	return audit.Variant{Name: name, Item: item, Apply: apply}
}

func fixedTokens() []audit.Variant {
	all := []audit.Variant{
		variant("tokens/OPENRD", "( is called LPAREN", takes(`\(`, "LPAREN")),
		variant("tokens/CLOSERD", ") is taken for (", takes(`\)`, "OPENRD")),
		variant("tokens/OPENSQ", "[ is taken for (", takes(`\[`, "OPENRD")),
		variant("tokens/CLOSESQ", "] is taken for )", takes(`\]`, "CLOSERD")),
		variant("tokens/OPENCU", "{ is an error", refuses("OPENCU", "")),
		variant("tokens/CLOSECU", "} is an identifier", takes(`\}`, "IDENTIFIER")),
		variant("tokens/QUOTEMK", "' is taken for the keyword quote", takes(`'`, "QUOTE")),
	}
	for _, word := range []string{"lambda", "define", "let", "cond", "if", "begin", "quote"} {
		all = append(all, variant("tokens/"+strings.ToUpper(word), word+" is an identifier", takes(word, "IDENTIFIER")))
	}
	return all
}

func literals() []audit.Variant {
	return []audit.Variant{
		variant("tokens/NUMBER", "numbers are called INTEGER", inOutput(`NUMBER`, "INTEGER")),
		variant("tokens/NUMBER", "+5 is an identifier", takes(`\+\d+`, "IDENTIFIER")),
		variant("tokens/NUMBER", ".5 is an identifier", takes(`\.\d+`, "IDENTIFIER")),
		variant("tokens/NUMBER", "no hexadecimal capitals", refuses("NUMBER", `^0x.*[A-F]`)),
		variant("tokens/NUMBER", "no binary numbers", refuses("NUMBER", `^0b`)),
		variant("tokens/NUMBER", "no leading zeros", refuses("NUMBER", `^0\d`)),
		variant("tokens/NUMBER", "an exponent needs a point", refuses("NUMBER", `^\d+[eE]`)),
		variant("tokens/NUMBER", "a number may end in a point", inSource(`(\d)\.(\s)`, "${1}0$2")),
		variant("tokens/NUMBER", "0X starts a hexadecimal number", inSource(`\b0X`, "0x")),
		variant("tokens/NUMBER", "0x needs no digit", inSource(`\b0x\b`, "00")),
		variant("tokens/NUMBER", "a binary number has any digits", inSource(`\b0b(\d)`, "00$1")),
		variant("tokens/BOOL", "#f is an error", refuses("BOOL", "f")),
		variant("tokens/BOOL", "#true is accepted", inSource(`#true`, "#t   ")),
		variant("tokens/CHAR", "characters are called CHARACTER", inOutput(`CHAR`, "CHARACTER")),
		variant("tokens/CHAR", `#\tab is an error`, refuses("CHAR", "tab")),
		variant("tokens/CHAR", `#\n is an error`, refuses("CHAR", `\\n$`)),
		variant("tokens/CHAR", `#\( is an error`, refuses("CHAR", `\(`)),
		variant("tokens/CHAR", `#\; starts a comment`, inSource(`#\\;.*`, `#\`)),
		variant("tokens/CHAR", "a character's code may exceed 377", inSource(`#\\[4-7](\d\d)`, `#\3$1`)),
		variant("tokens/STRING", "strings are called STR", inOutput(`STRING`, "STR")),
		variant("tokens/STRING", "a string cannot be empty", refuses("STRING", `^""$`)),
		variant("tokens/STRING", "a string cannot span lines", refuses("STRING", `\n`)),
		variant("tokens/STRING", "a string has no octal escapes", refuses("STRING", `\\\d`)),
		variant("tokens/STRING", "; starts a comment in a string", refuses("STRING", `;`)),
		variant("tokens/STRING", "any letter may be escaped", inSource(`("\w*\\)[a-z]`, "${1}n")),
		variant("tokens/IDENTIFIER", "identifiers are called ID", inOutput(`IDENTIFIER`, "ID")),
		variant("tokens/IDENTIFIER", "an identifier has only letters and digits", refuses("IDENTIFIER", `\W`)),
		variant("tokens/IDENTIFIER", "a lone sign is a number", takes(`[-+]`, "NUMBER")),
		variant("tokens/IDENTIFIER", "-1x is an error", refuses("IDENTIFIER", `^-\d`)),
		variant("tokens/IDENTIFIER", "a keyword's prefix is enough", takes(`let.+`, "LET")),
		variant("tokens/IDENTIFIER", "keywords ignore letter case", takes(`(?i)if`, "IF")),
	}
}

func layout() []audit.Variant {
	return []audit.Variant{
		variant("layout/spaces", "a tab is part of an identifier", inSource(`\t`, "_")),
		variant("layout/spaces", "an empty line ends the scan", inSource(`(?s)\n\n.*`, "")),
		variant("layout/comments", "; is part of an identifier", inSource(`(?m)(^|[^\\]);([^"]*)$`, "${1}_$2")),
		variant("layout/comments", "a comment runs to the end of the file", inSource(`(?s)^([^"\\]*?);.*`, "$1")),
		variant("layout/comments", "a bare ; swallows the next line", inSource(`(?m)^;\n`, ";")),
		variant("layout/adjacent", "a bracket is lost after a token", inSource(`(?m)^([^"\n]*?\w)[)\]}]`, "$1 ")),
		variant("layout/adjacent", "' does not end an identifier", inSource(`(\w)'(\w)`, "${1}_$2")),
		variant("errors/report", "a string needs no space before it", inSource(`([\w"])("\w+")`, "$1 $2")),
		variant("errors/report", "a number needs no space after it", inSource(`(^|\s)(\d+)([g-w+])`, "$1$2 $3")),
		variant("errors/report", "# starts a new token", inSource(`(\w)#`, "$1 #")),
	}
}

func moved(lines, columns int) fault {
	return onLexemes(func(l *stage.Lexeme) error {
		l.Pos = stage.Position{Line: l.Pos.Line + lines, Column: l.Pos.Column + columns}
		return nil
	})
}

func reports() []audit.Variant {
	return []audit.Variant{
		variant("output/format", "a comma stands between line and column", inOutput(`:`, ",")),
		variant("output/format", "the position is in brackets", inOutput(`\d+:\d+`, "[$0]")),
		variant("output/format", "an EOF line is printed", inOutput(`\z`, "EOF\n")),
		variant("output/lines", "lines count from 0", moved(-1, 0)),
		variant("output/lines", "lines inside a string are not counted", inSource(`("\w+)\n(\w+"\s)`, "$1 $2")),
		variant("output/columns", "columns count from 0", moved(0, -1)),
		variant("output/columns", "the column is that of the token's end", onLexemes(func(l *stage.Lexeme) error {
			l.Pos.Column += len(l.Label) - 1
			return nil
		})),
		variant("errors/report", "an error prints nothing", inError(`.+`, "")),
		variant("errors/report", "an error is worded otherwise", inError(`LEXICAL ERROR`, "Error")),
		variant("errors/report", "the invalid token is in plain quotes", inError("`", "'")),
		variant("errors/report", "an error's column counts from 0", errorMoved(0, -1)),
		variant("errors/report", "an error's line is one too high", errorMoved(1, 0)),
		variant("errors/report", "an error quotes two characters", inError("(`..).*", "$1'")),
		variant("errors/report", "an error's text ends at a bracket", inError(`\).*`, "'")),
		variant("errors/report", "tokens are printed before the error", tokensBeforeError),
		variant("errors/report", "the error is printed twice", inError(`.+`, "$0\n$0")),
	}
}
