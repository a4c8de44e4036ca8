package mouse

import (
	"context"
	"fmt"
	"io"
	"regexp"
	"strings"

	"github.com/mousegrade/mousegrade/harness/stage"
	"github.com/mousegrade/mousegrade/internal/lang"
	"github.com/mousegrade/mousegrade/internal/lang/wrap"
)

// discard is Mouse for dropping the top of the stack.
const discard = "[ ]"

func interpreterVariants() []lang.Variant {
	var all []lang.Variant
	add := func(token stage.Token, name, pattern, code string) {
		all = append(all, wrap.Variant("interpreter/"+string(token), name, runsAs(pattern, code)))
	}
	for _, l := range comparisons {
		op := l.Label
		for _, other := range comparisons {
			if other != l { // these include swapped operands and the boundary off by one
				add(l.Token, op+" is done as "+other.Label, op, other.Label)
			}
		}
		add(l.Token, op+" does nothing", op, "")
		add(l.Token, op+" pushes 2 for true", op, op+" 2 *")
		add(l.Token, op+" pushes -1 for false", op, op+" 2 * 1 -")
		add(l.Token, op+" leaves an operand on the stack", `(\d+) (\d+) `+op, "$1 $1 $2 "+op)
		add(l.Token, op+" adds 1 to b", op, "1 + "+op)
		add(l.Token, op+" hangs", op, "( )")
	}
	add("OUTPUT", "! prints nothing", "!", discard)
	add("OUTPUT", "! prints a line end too", "!", "! \"\n\"")
	add("OUTPUT", "! prints a space too", "!", `! " "`)
	add("OUTPUT", "! prints one too many", "!", "1 + !")
	add("OUTPUT", "! prints the last digit only", "!", "10 % !")
	add("OUTPUT", "! does not pop", `(\d+) !`, "$1 $1 !")
	add("ASSIGNMENT", "= does nothing", "=", "")
	add("ASSIGNMENT", "= stores nothing", "=", discard+" "+discard)
	add("ASSIGNMENT", "= swaps its operands", `(\pL) (\d+) =`, "$2 $1 =")
	add("ASSIGNMENT", "= stores one too few", "=", "1 - =")
	add("ASSIGNMENT", "= stores the lowest byte", "=", "256 % =")
	add("ASSIGNMENT", "= adds to the variable", `(\pL) (\d+) =`, "$1 $1 . $2 + =")
	add("ASSIGNMENT", "= leaves the value on the stack", `(\pL) (\d+) =`, "$1 $2 = $2")
	add("ASSIGNMENT", "= leaves the address on the stack", `(\pL) (\d+) =`, "$1 $2 = $1")
	add("ASSIGNMENT", "= always stores in the first variable", `(\pL) (\d+) =`, "$1 0 * $2 =")
	return all
}

// runsAs has the interpreter run code in place of the tokens that match the
// pattern, in the program's text with a space on either side of each token.
func runsAs(pattern, code string) wrap.Fault {
	re := regexp.MustCompile(" " + strings.ReplaceAll(pattern, " ", "  ") + " ")
	return func(l lang.Language) lang.Language {
		return wrap.Interpreter(func(ctx context.Context, inner stage.Interpreter, tree *stage.Node, in io.Reader, out io.Writer) error {
			tree, err := l.Parser.Parse(l.Lexer.Lex(re.ReplaceAllString(unparse(tree), " "+code+" ")))
			if err != nil {
				return err
			}
			return inner.Run(ctx, tree, in, out)
		})(l)
	}
}

func unparse(tree *stage.Node) string {
	var b strings.Builder
	for _, n := range tree.All() {
		switch n.Lexeme.Token {
		case "", "COMMENT":
		case "STRING":
			fmt.Fprintf(&b, ` "%s" `, n.Lexeme.Label)
		default:
			fmt.Fprintf(&b, " %s ", n.Lexeme.Label)
		}
	}
	return b.String()
}

// chooseVariants compute nCk, and then spoil the answer c.
func chooseVariants() []lang.Variant {
	const program = "n ? = k ? = c 1 = i 0 = ( i. k. == ^ c c. n. i. - * i. 1 + / = i i. 1 + = ) %s c. ! $$"
	variant := func(item, name, spoil string) lang.Variant {
		return lang.Variant{Name: name, Item: item, Files: map[string]string{"example9.mouse": fmt.Sprintf(program, spoil)}}
	}
	return []lang.Variant{
		variant("nck/edges", "nCk is 0 at k = 0", "k. 0 == [ c 0 = ]"),
		variant("nck/edges", "nCk is n at k = n", "k. n. == [ c n. = ]"),
		variant("nck/edges", "nCk divides by zero at n = 0", "c c. n. * n. / ="),
		variant("nck/edges", "nCk hangs at 0 choose 0", "n. 0 == [ ( ) ]"),
		variant("nck/general", "nCk is off by one at k = 2", "k. 2 == n. 2 > * [ c c. 1 + = ]"),
		variant("nck/general", "nCk keeps the lowest byte", "c c. 256 % ="),
	}
}
