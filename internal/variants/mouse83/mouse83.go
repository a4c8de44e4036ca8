// Package mouse83 holds faulty variants of the Mouse-83 reference. Most put
// other Mouse code in the place of one operator.
package mouse83

import (
	"fmt"
	"slices"
	"strings"

	"github.com/mousegrade/mousegrade/harness/stage"
	"github.com/mousegrade/mousegrade/internal/audit"
)

// All returns the variants.
func All() []audit.Variant { return slices.Concat(basics(), operators(), control(), macros()) }

func variant(item, name string, apply fault) audit.Variant {
	return audit.Variant{Name: name, Item: item, Apply: apply}
}

// Mouse has no operators that rearrange the stack, so these use cells that no case does.
const (
	drop = " 9000 : "
	dup  = " 9000 : 9000 . 9000 . "
	swap = " 9000 : 9001 : 9000 . 9001 . "
)

func basics() []audit.Variant {
	return []audit.Variant{
		variant("text/spacing", "a tab is an unknown character", inSource(`\t`, "&")),
		variant("text/spacing", "the character after a number is lost", inSource(`(\d)[-+*!]`, "$1 ")),
		variant("text/comment", "~ is ignored, so a comment is run", inSource(`~`, "")),
		variant("text/comment", "a comment runs to the end of the file", inSource(`(?s)~.*`, "")),
		variant("text/stop", "$ does not stop the program", becomes("STOP", "")),
		variant("values/number", "each digit is a number of its own", onToken("NUMBER", func(digits string) string {
			return strings.Join(strings.Split(digits, ""), " ")
		})),
		variant("values/number", "numbers have 8 bits", onToken("NUMBER", func(n string) string { return n + ` 256 \` })),
		variant("values/char", "'c pushes one too many", onToken("CHAR", func(c string) string { return c + " 1 +" })),
		variant("values/char", "' skips a blank", inSource(`(^|\s)' +`, "$1'")),
		variant("output/number", "! prints nothing", becomes("PRINT", drop)),
		variant("output/number", "! adds a newline", becomes("PRINT", `! "!"`)),
		variant("output/number", "! does not pop", becomes("PRINT", dup+"!")),
		variant("output/number", "! drops the minus sign", becomes("PRINT", dup+"0 < [ 0"+swap+"- ] !")),
		variant("output/char", "!' prints the number", becomes("PRINT_CHAR", "!")),
		variant("output/char", "!' adds a blank", becomes("PRINT_CHAR", `!' " "`)),
		variant("output/string", "a string prints nothing", becomes("STRING", "")),
		variant("output/string", "! in a string is printed as it is", onToken("STRING", func(s string) string {
			return strings.ReplaceAll(s, "!", `" 33 !' "`)
		})),
		variant("output/string", "the character after a string is lost", inSource(`(~.*|[!?]'|'.)|("[^"]*")(?s:.)`, "$1$2")),
		variant("input/number", "? always gives 0", becomes("READ", "0")),
		variant("input/number", "? drops the minus sign", onInput(strings.NewReplacer("-", "").Replace)),
		variant("input/char", "?' reads a number", becomes("READ_CHAR", "?")),
		variant("input/char", "?' skips white space", becomes("READ_CHAR", "( ?'"+dup+"33 < ^"+drop+")")),
		variant("memory/letters", "A is 1", onToken("LETTER", func(l string) string { return l + " 1 +" })),
		variant("memory/letters", "every letter is A", becomes("LETTER", "A")),
		variant("memory/cells", ": takes the address first", becomes("STORE", swap+":")),
		variant("memory/cells", ": leaves the value on the stack", becomes("STORE", "9002 :"+dup+"9002 . :")),
		variant("memory/cells", ". prints the value", becomes("FETCH", ". !")),
		variant("memory/cells", "a cell has 8 bits", becomes("FETCH", `. 256 \`)),
	}
}

func operators() []audit.Variant {
	return []audit.Variant{
		variant("operators/add", "+ subtracts", becomes("ADD", "-")),
		variant("operators/add", "+ is one too high", becomes("ADD", "+ 1 +")),
		variant("operators/subtract", "- swaps its operands", becomes("SUBTRACT", swap+"-")),
		variant("operators/multiply", "* adds", becomes("MULTIPLY", "+")),
		variant("operators/divide", "/ swaps its operands", becomes("DIVIDE", swap+"/")),
		variant("operators/divide", "/ rounds down", becomes("DIVIDE", `9000 : 9001 : 9001 . 9000 . / 9001 . 9000 . \ 0 < -`)),
		variant("operators/remainder", `\ divides`, becomes("REMAINDER", "/")),
		variant("operators/remainder", `\ is never negative`, becomes("REMAINDER", `9000 : 9000 . \ 9000 . + 9000 . \`)),
		variant("operators/less", "< is done as <=", becomes("LESS", "> 0 =")),
		variant("operators/less", "< swaps its operands", becomes("LESS", ">")),
		variant("operators/equal", "= is inverted", becomes("EQUAL", "= 0 =")),
		variant("operators/equal", "= gives -1 for true", becomes("EQUAL", "= 0 1 - *")),
		variant("operators/greater", "> is done as >=", becomes("GREATER", "< 0 =")),
		variant("operators/greater", "> swaps its operands", becomes("GREATER", "<")),
	}
}

func control() []audit.Variant {
	return []audit.Variant{
		variant("control/if", "a negative value counts as true", becomes("OPEN_IF", "0 = 0 = [")),
		variant("control/if", "only 1 counts as true", becomes("OPEN_IF", "1 = [")),
		variant("control/if", "[ never skips", becomes("OPEN_IF", drop+"1 [")),
		variant("control/if", "skipping ends at the first ]", endsEarly("OPEN_IF", func(n *stage.Node) bool {
			return n.Lexeme.Token == "OPEN_IF"
		})),
		variant("control/loop", "a loop runs once", becomes("CLOSE_LOOP", "0 ^ )")),
		variant("control/loop", "nested loops hang", onNodes("OPEN_LOOP", func(loop *stage.Node) {
			splice(loop, "OPEN_LOOP", func(inner *stage.Node) []*stage.Node {
				return append([]*stage.Node{inner}, nodes("( )")...)
			})
		})),
		variant("control/break", "^ leaves only on zero", becomes("BREAK", "0 = 0 = ^")),
		variant("control/break", "^ is ignored inside [ ]", onNodes("OPEN_IF", func(n *stage.Node) {
			for _, child := range n.Children {
				if child.Lexeme.Token == "BREAK" {
					*child = *nodes("[ ]")[0]
				}
			}
		})),
		variant("control/skipping", "a ] in a skipped string is counted", endsEarly("OPEN_IF", holds("STRING", "]"))),
		variant("control/skipping", "a ) in a skipped string is counted", endsEarly("OPEN_LOOP", holds("STRING", ")"))),
		variant("control/skipping", "a skipped '] is counted", endsEarly("OPEN_IF", holds("CHAR", "]"))),
		variant("control/skipping", "a ] in a skipped comment is counted", inSource(`~.*\].*`, "] 1 [")),
	}
}

func holds(token stage.Token, bracket string) func(*stage.Node) bool {
	return func(n *stage.Node) bool { return n.Lexeme.Token == token && strings.Contains(n.Lexeme.Label, bracket) }
}

// endsEarly closes each bracket of a kind after its first child for which ends holds.
func endsEarly(bracket stage.Token, ends func(*stage.Node) bool) fault {
	return onTree(func(tree *stage.Node) {
		splice(tree, bracket, func(n *stage.Node) []*stage.Node {
			var rest []*stage.Node
			if i := slices.IndexFunc(n.Children, ends); i >= 0 {
				n.Children, rest = n.Children[:i+1], n.Children[i+1:]
			}
			return append([]*stage.Node{n}, rest...)
		})
	})
}

func macros() []audit.Variant {
	return []audit.Variant{
		variant("macros/call", "the first definition wins", onTree(func(tree *stage.Node) { slices.Reverse(tree.Children[1:]) })),
		variant("macros/call", "a call in lower case finds no macro", inSource(`#[a-z]`, "#Z")),
		variant("macros/call", "@ is ignored inside [ ]", onNodes("OPEN_IF", func(n *stage.Node) {
			splice(n, "RETURN", func(*stage.Node) []*stage.Node { return nil })
		})),
		variant("macros/locals", "capital letters are global", onLetters(func(_ int, letter string) string {
			if letter >= "a" {
				return letter
			}
			return fmt.Sprint(letter[0] - 'A')
		})),
		variant("macros/locals", "a call clears its variables", onNodes("MACRO", func(n *stage.Node) {
			n.Children = append(nodes("0 A : 0 B :"), n.Children...)
		})),
		variant("macros/arguments", "arguments count from 0", becomes("PARAMETER", "1 + %")),
		variant("macros/arguments", "an argument sees the macro's variables", onNodes("CALL", func(n *stage.Node) {
			splice(n, "LETTER", func(l *stage.Node) []*stage.Node { return nodes(l.Lexeme.Label + " 26 +") })
		})),
		variant("macros/arguments", "a missing argument pushes 0", onNodes("CALL", func(n *stage.Node) {
			n.Add(&stage.Node{Children: nodes("0")})
		})),
		variant("macros/recursion", "a macro cannot call itself", onNodes("MACRO", func(m *stage.Node) {
			splice(m, "CALL", func(c *stage.Node) []*stage.Node {
				if c.Lexeme.Label[1:] == m.Lexeme.Label[1:] {
					return nil
				}
				return []*stage.Node{c}
			})
		})),
		variant("macros/recursion", "all calls of a macro share its variables", onLetters(func(macro int, letter string) string {
			return fmt.Sprint(26*macro + int(strings.ToUpper(letter)[0]-'A'))
		})),
		variant("macros/trace", "{ prints on standard output", becomes("TRACE_ON", `"trace"`)),
		variant("macros/trace", "} is an unknown character", becomes("TRACE_OFF", "&")),
	}
}

// onLetters puts code in the place of each letter in a macro. Macros count from 1.
func onLetters(code func(macro int, letter string) string) fault {
	return onTree(func(tree *stage.Node) {
		for i, macro := range find(tree, "MACRO") {
			splice(macro, "LETTER", func(n *stage.Node) []*stage.Node { return nodes(code(i+1, n.Lexeme.Label)) })
		}
	})
}
