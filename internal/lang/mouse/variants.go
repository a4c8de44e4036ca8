package mouse

import (
	"slices"

	"github.com/mousegrade/mousegrade/harness/stage"
	"github.com/mousegrade/mousegrade/internal/lang"
)

// variants lists the faulty variants with which audit checks the suites.
func variants() []lang.Variant {
	return slices.Concat(lexerVariants(), parserVariants(), interpreterVariants(), chooseVariants(), acrossItems())
}

var comparisons = []stage.Lexeme{
	{Label: "<", Token: "LESS"}, {Label: "<=", Token: "LESS_EQUAL"},
	{Label: ">", Token: "GREATER"}, {Label: ">=", Token: "GREATER_EQUAL"},
	{Label: "==", Token: "EQUAL"}, {Label: "!=", Token: "DIFFERENT"},
}

// statements has one lexeme for each token that is a statement on its own.
var statements = append([]stage.Lexeme{
	{Label: "?", Token: "INPUT"}, {Label: "!", Token: "OUTPUT"}, {Label: "=", Token: "ASSIGNMENT"},
	{Label: "+", Token: "ADDITION"}, {Label: "-", Token: "SUBTRACTION"}, {Label: "*", Token: "MULTIPLICATION"},
	{Label: "/", Token: "DIVISION"}, {Label: "%", Token: "MODULUS"}, {Label: "^", Token: "BREAK"},
	{Label: ".", Token: "DOT"}, {Label: "a string", Token: "STRING"}, {Label: "a name", Token: "IDENTIFIER"},
	{Label: "a literal", Token: "LITERAL"},
}, comparisons...)

var otherTokens = []stage.Lexeme{
	{Label: "(", Token: "OPEN_PAR"}, {Label: ")", Token: "CLOSE_PAR"},
	{Label: "[", Token: "OPEN_BRACKET"}, {Label: "]", Token: "CLOSE_BRACKET"},
	{Label: "a comment", Token: "COMMENT"}, {Label: "$$", Token: "EO_PRG"},
}
