package scheme

import (
	"slices"
	"strings"

	"github.com/mousegrade/mousegrade/harness/stage"
	"github.com/mousegrade/mousegrade/internal/lang"
	"github.com/mousegrade/mousegrade/internal/lang/wrap"
)

// variants lists the faulty variants with which audit checks the suites.
func variants() []lang.Variant {
	return slices.Concat(fixedTokens(), literals(), layout(), reports(), acrossItems())
}

func acrossItems() []lang.Variant {
	return append(wrap.Slips(100),
		wrap.Across(6, "blanks are needed between tokens", wrap.NeedsBlanks),
		wrap.Without("tokens/STRING", 12, "strings are not written", refuses("STRING", "")),
	)
}

func fixedTokens() []lang.Variant {
	all := []lang.Variant{
		wrap.Variant("tokens/OPENRD", "( is called LPAREN", takes(`\(`, "LPAREN")),
		wrap.Variant("tokens/CLOSERD", ") is taken for (", takes(`\)`, "OPENRD")),
		wrap.Variant("tokens/OPENSQ", "[ is taken for (", takes(`\[`, "OPENRD")),
		wrap.Variant("tokens/CLOSESQ", "] is taken for )", takes(`\]`, "CLOSERD")),
		wrap.Variant("tokens/OPENCU", "{ is an error", refuses("OPENCU", "")),
		wrap.Variant("tokens/CLOSECU", "} is an identifier", takes(`\}`, "IDENTIFIER")),
		wrap.Variant("tokens/QUOTEMK", "' is an error", refuses("QUOTEMK", "")),
		wrap.Variant("tokens/QUOTEMK", "' does not end an identifier", wrap.Source(`(\w)'(\w)`, "${1}_$2")),
	}
	for _, word := range []string{"lambda", "define", "let", "cond", "if", "begin", "quote"} {
		all = append(all, wrap.Variant("tokens/"+strings.ToUpper(word), word+" is an identifier", takes(word, "IDENTIFIER")))
	}
	return all
}

func literals() []lang.Variant {
	return []lang.Variant{
		wrap.Variant("tokens/NUMBER", "numbers are called INTEGER", inOutput(`NUMBER`, "INTEGER")),
		wrap.Variant("tokens/NUMBER", "+5 is an identifier", takes(`\+\d+`, "IDENTIFIER")),
		wrap.Variant("tokens/NUMBER", ".5 is an identifier", takes(`\.\d+`, "IDENTIFIER")),
		wrap.Variant("tokens/NUMBER", "no hexadecimal capitals", refuses("NUMBER", `^0x.*[A-F]`)),
		wrap.Variant("tokens/NUMBER", "no binary numbers", refuses("NUMBER", `^0b`)),
		wrap.Variant("tokens/NUMBER", "no leading zeros", refuses("NUMBER", `^0\d`)),
		wrap.Variant("tokens/NUMBER", "an exponent needs a point", refuses("NUMBER", `^\d+[eE]`)),
		wrap.Variant("tokens/NUMBER", "a number may end in a point", wrap.Source(`(\d)\.(\s)`, "${1}0$2")),
		wrap.Variant("tokens/NUMBER", "0X starts a hexadecimal number", wrap.Source(`\b0X`, "0x")),
		wrap.Variant("tokens/NUMBER", "0x needs no digit", wrap.Source(`\b0x\b`, "00")),
		wrap.Variant("tokens/NUMBER", "a binary number has any digits", wrap.Source(`\b0b(\d)`, "00$1")),
		wrap.Variant("tokens/BOOL", "#f is an error", refuses("BOOL", "f")),
		wrap.Variant("tokens/BOOL", "#true is accepted", wrap.Source(`#true`, "#t   ")),
		wrap.Variant("tokens/CHAR", "characters are called CHARACTER", inOutput(`CHAR`, "CHARACTER")),
		wrap.Variant("tokens/CHAR", `#\tab is an error`, refuses("CHAR", "tab")),
		wrap.Variant("tokens/CHAR", `#\n is an error`, refuses("CHAR", `\\n$`)),
		wrap.Variant("tokens/CHAR", `#\( is an error`, refuses("CHAR", `\(`)),
		wrap.Variant("tokens/CHAR", `#\; starts a comment`, wrap.Source(`#\\;.*`, `#\`)),
		wrap.Variant("tokens/CHAR", "a character's code may exceed 377", wrap.Source(`#\\[4-7](\d\d)`, `#\3$1`)),
		wrap.Variant("tokens/STRING", "strings are called STR", inOutput(`STRING`, "STR")),
		wrap.Variant("tokens/STRING", "a string cannot be empty", refuses("STRING", `^""$`)),
		wrap.Variant("tokens/STRING", "a string cannot span lines", refuses("STRING", `\n`)),
		wrap.Variant("tokens/STRING", "a string has no octal escapes", refuses("STRING", `\\\d`)),
		wrap.Variant("tokens/STRING", "; starts a comment in a string", refuses("STRING", `;`)),
		wrap.Variant("tokens/STRING", "any letter may be escaped", wrap.Source(`("\w*\\)[a-z]`, "${1}n")),
		wrap.Variant("tokens/IDENTIFIER", "identifiers are called ID", inOutput(`IDENTIFIER`, "ID")),
		wrap.Variant("tokens/IDENTIFIER", "an identifier has only letters and digits", refuses("IDENTIFIER", `\W`)),
		wrap.Variant("tokens/IDENTIFIER", "a lone sign is a number", takes(`[-+]`, "NUMBER")),
		wrap.Variant("tokens/IDENTIFIER", "-1x is an error", refuses("IDENTIFIER", `^-\d`)),
		wrap.Variant("tokens/IDENTIFIER", "a keyword's prefix is enough", takes(`let.+`, "LET")),
		wrap.Variant("tokens/IDENTIFIER", "keywords ignore letter case", takes(`(?i)if`, "IF")),
	}
}

func layout() []lang.Variant {
	return []lang.Variant{
		wrap.Variant("layout/spaces", "a tab is part of an identifier", wrap.Source(`\t`, "_")),
		wrap.Variant("layout/spaces", "an empty line ends the scan", wrap.Source(`(?s)\n\n.*`, "")),
		wrap.Variant("layout/comments", "; is part of an identifier", wrap.Source(`(?m)(^|[^\\]);([^"]*)$`, "${1}_$2")),
		wrap.Variant("layout/comments", "a comment runs to the end of the file", wrap.Source(`(?s)^([^"\\]*?);.*`, "$1")),
		wrap.Variant("layout/comments", "a bare ; swallows the next line", wrap.Source(`(?m)^;\n`, ";")),
		wrap.Variant("layout/adjacent", "a bracket is lost after a token", wrap.Source(`(?m)^([^"\n]*?\w)[)\]}]`, "$1 ")),
		wrap.Variant("errors/report", "a string needs no space before it", wrap.Source(`([\w"])("\w+")`, "$1 $2")),
		wrap.Variant("errors/report", "a number needs no space after it", wrap.Source(`(^|\s)(\d+)([g-w+])`, "$1$2 $3")),
		wrap.Variant("errors/report", "# starts a new token", wrap.Source(`(\w)#`, "$1 #")),
	}
}

func moved(lines, columns int) wrap.Fault {
	return onLexemes(func(l *stage.Lexeme) error {
		l.Pos = stage.Position{Line: l.Pos.Line + lines, Column: l.Pos.Column + columns}
		return nil
	})
}

func reports() []lang.Variant {
	return []lang.Variant{
		wrap.Variant("output/format", "a comma stands between line and column", inOutput(`:`, ",")),
		wrap.Variant("output/format", "the position is in brackets", inOutput(`\d+:\d+`, "[$0]")),
		wrap.Variant("output/format", "each line is a list in brackets", inOutput(`(\w+) (\d+):(\d+)`, "[$1, $2, $3]")),
		wrap.Variant("output/format", "the position comes first", inOutput(`(\w+) (\d+):(\d+)`, "line $2, column $3: $1")),
		wrap.Variant("output/format", "an EOF line is printed", inOutput(`\z`, "EOF\n")),
		wrap.Variant("output/lines", "lines count from 0", moved(-1, 0)),
		wrap.Variant("tokens/STRING", "lines inside a string are not counted", wrap.Source(`("\w+)\n(\w+"\s)`, "$1 $2")),
		wrap.Variant("output/columns", "columns count from 0", moved(0, -1)),
		wrap.Variant("output/columns", "the column is that of the token's end", onLexemes(func(l *stage.Lexeme) error {
			l.Pos.Column += len(l.Label) - 1
			return nil
		})),
		wrap.Variant("errors/report", "an error prints nothing", wrap.Report(`.+`, "")),
		wrap.Variant("errors/report", "an error is worded otherwise", wrap.Report(`LEXICAL ERROR`, "Error")),
		wrap.Variant("errors/report", "the invalid token is in plain quotes", wrap.Report("`", "'")),
		wrap.Variant("errors/report", "an error's column is one too high", errorMoved(0, 1)),
		wrap.Variant("errors/report", "an error's line is one too high", errorMoved(1, 0)),
		wrap.Variant("errors/report", "an error quotes two characters", wrap.Report("(`..).*", "$1'")),
		wrap.Variant("errors/report", "an error's text ends at a bracket", wrap.Report(`[()].*`, "'")),
		wrap.Variant("errors/report", "tokens are printed before the error", tokensBeforeError),
		wrap.Variant("errors/report", "the error is printed twice", wrap.Report(`.+`, "$0\n$0")),
	}
}
