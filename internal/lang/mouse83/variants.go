package mouse83

import (
	"fmt"
	"slices"
	"strings"

	"github.com/mousegrade/mousegrade/harness/stage"
	"github.com/mousegrade/mousegrade/internal/lang"
	"github.com/mousegrade/mousegrade/internal/lang/wrap"
)

// variants lists the faulty variants with which audit checks the suites.
func variants() []lang.Variant {
	return slices.Concat(basics(), operators(), control(), macros(), acrossItems())
}

func acrossItems() []lang.Variant {
	const macroItems = "macros/call macros/locals macros/arguments macros/recursion"
	return append(wrap.Slips(120),
		wrap.Across(2, "a prompt is printed before input", becomes("READ", `"n> " ?`), becomes("READ_CHAR", `"c> " ?'`)),
		wrap.Without(macroItems, 20, "macros are not written", wrap.Refuses(`(?m)^\$[A-Za-z]`)),
		wrap.Without(macroItems, 20, "calls are ignored", ignores("CALL", "COMMA", "SEMICOLON", "PARAMETER")),
		wrap.Without(macroItems, 20, "the run goes on into the macros", ignores("CALL", "COMMA", "SEMICOLON", "PARAMETER", "MACRO", "RETURN")),
		wrap.Without("memory/cells memory/letters", 35, "letters, : and . are ignored", ignores("LETTER", "STORE", "FETCH")),
		wrap.Without("memory/cells", 32, ": and . are ignored", ignores("STORE", "FETCH")),
		wrap.Without("control/if", 20, "[ and ] are ignored", ignores("OPEN_IF", "CLOSE_IF")),
		wrap.Without("control/loop control/break", 20, "( ) and ^ are ignored", ignores("OPEN_LOOP", "CLOSE_LOOP", "BREAK")),
		wrap.Across(12, "[ never skips", becomes("OPEN_IF", drop+"1 [")),
		wrap.Across(17, "loops are not written", onNodes("OPEN_LOOP", func(n *stage.Node) { *n = *nodes("1 0 /")[2] })),
		wrap.Across(0, "a ] in a skipped comment is counted", wrap.Source(`~.*\].*`, "] 1 [")),
		wrap.Across(0, "a call clears its variables", onNodes("MACRO", func(n *stage.Node) {
			n.Children = append(nodes("0 A : 0 B :"), n.Children...)
		})),
	)
}

// Mouse has no operators that rearrange the stack, so these use cells that no case does.
const (
	drop = " 9000 : "
	dup  = " 9000 : 9000 . 9000 . "
	swap = " 9000 : 9001 : 9000 . 9001 . "
)

func basics() []lang.Variant {
	return []lang.Variant{
		wrap.Variant("text/spacing", "a tab is an unknown character", wrap.Source(`\t`, "&")),
		wrap.Variant("text/spacing", "the character after a number is lost", wrap.Source(`(\d)[-+*!]`, "$1 ")),
		wrap.Variant("text/comment", "~ is ignored, so a comment is run", wrap.Source(`~`, "")),
		wrap.Variant("text/comment", "a comment runs to the end of the file", wrap.Source(`(?s)~.*`, "")),
		wrap.Variant("text/stop", "$ does not stop the program", becomes("STOP", "")),
		wrap.Variant("values/number", "each digit is a number of its own", onToken("NUMBER", func(digits string) string {
			return strings.Join(strings.Split(digits, ""), " ")
		})),
		wrap.Variant("values/number", "numbers have 8 bits", onToken("NUMBER", func(n string) string { return n + ` 256 \` })),
		wrap.Variant("values/char", "'c pushes one too many", onToken("CHAR", func(c string) string { return c + " 1 +" })),
		wrap.Variant("values/char", "' skips a blank", wrap.Source(`(^|\s)' +`, "$1'")),
		wrap.Variant("output/number", "! prints nothing", becomes("PRINT", drop)),
		wrap.Variant("output/number", "! adds a newline", becomes("PRINT", `! "!"`)),
		wrap.Variant("output/number", "! does not pop", becomes("PRINT", dup+"!")),
		wrap.Variant("output/number", "! drops the minus sign", becomes("PRINT", dup+"0 < [ 0"+swap+"- ] !")),
		wrap.Variant("output/char", "!' prints the number", becomes("PRINT_CHAR", "!")),
		wrap.Variant("output/char", "!' adds a blank", becomes("PRINT_CHAR", `!' " "`)),
		wrap.Variant("output/string", "a string prints nothing", becomes("STRING", "")),
		wrap.Variant("output/string", "! in a string is printed as it is", onToken("STRING", func(s string) string {
			return strings.ReplaceAll(s, "!", `" 33 !' "`)
		})),
		wrap.Variant("output/string", "the character after a string is lost", wrap.Source(`(~.*|[!?]'|'.)|("[^"]*")(?s:.)`, "$1$2")),
		wrap.Variant("input/number", "? always gives 0", becomes("READ", "0")),
		wrap.Variant("input/number", "? drops the minus sign", onInput(strings.NewReplacer("-", "").Replace)),
		wrap.Variant("input/char", "?' reads a number", becomes("READ_CHAR", "?")),
		wrap.Variant("input/char", "?' skips white space", becomes("READ_CHAR", "( ?'"+dup+"33 < ^"+drop+")")),
		wrap.Variant("memory/letters", "A is 1", onToken("LETTER", func(l string) string { return l + " 1 +" })),
		wrap.Variant("memory/letters", "every letter is A", becomes("LETTER", "A")),
		wrap.Variant("memory/cells", ": takes the address first", becomes("STORE", swap+":")),
		wrap.Variant("memory/cells", ": leaves the value on the stack", becomes("STORE", "9002 :"+dup+"9002 . :")),
		wrap.Variant("memory/cells", ". prints the value", becomes("FETCH", ". !")),
		wrap.Variant("memory/cells", "a cell has 8 bits", becomes("FETCH", `. 256 \`)),
	}
}

func operators() []lang.Variant {
	return []lang.Variant{
		wrap.Variant("operators/add", "+ subtracts", becomes("ADD", "-")),
		wrap.Variant("operators/add", "+ is one too high", becomes("ADD", "+ 1 +")),
		wrap.Variant("operators/subtract", "- swaps its operands", becomes("SUBTRACT", swap+"-")),
		wrap.Variant("operators/multiply", "* adds", becomes("MULTIPLY", "+")),
		wrap.Variant("operators/divide", "/ swaps its operands", becomes("DIVIDE", swap+"/")),
		wrap.Variant("operators/divide", "/ rounds down", becomes("DIVIDE", `9000 : 9001 : 9001 . 9000 . / 9001 . 9000 . \ 0 < -`)),
		wrap.Variant("operators/remainder", `\ divides`, becomes("REMAINDER", "/")),
		wrap.Variant("operators/remainder", `\ is never negative`, becomes("REMAINDER", `9000 : 9000 . \ 9000 . + 9000 . \`)),
		wrap.Variant("operators/less", "< is done as <=", becomes("LESS", "> 0 =")),
		wrap.Variant("operators/less", "< swaps its operands", becomes("LESS", ">")),
		wrap.Variant("operators/equal", "= is inverted", becomes("EQUAL", "= 0 =")),
		wrap.Variant("operators/equal", "= gives -1 for true", becomes("EQUAL", "= 0 1 - *")),
		wrap.Variant("operators/greater", "> is done as >=", becomes("GREATER", "< 0 =")),
		wrap.Variant("operators/greater", "> swaps its operands", becomes("GREATER", "<")),
	}
}

func control() []lang.Variant {
	return []lang.Variant{
		wrap.Variant("control/if", "a negative value counts as true", becomes("OPEN_IF", "0 = 0 = [")),
		wrap.Variant("control/if", "only 1 counts as true", becomes("OPEN_IF", "1 = [")),
		wrap.Variant("control/if", "skipping ends at the first ]", endsEarly("OPEN_IF", func(n *stage.Node) bool {
			return n.Lexeme.Token == "OPEN_IF"
		})),
		wrap.Variant("control/loop", "a loop runs once", becomes("CLOSE_LOOP", "0 ^ )")),
		wrap.Variant("control/loop", "nested loops hang", onNodes("OPEN_LOOP", func(loop *stage.Node) {
			splice(loop, "OPEN_LOOP", func(inner *stage.Node) []*stage.Node {
				return append([]*stage.Node{inner}, nodes("( )")...)
			})
		})),
		wrap.Variant("control/break", "^ leaves only on zero", becomes("BREAK", "0 = 0 = ^")),
		wrap.Variant("control/break", "^ is ignored inside [ ]", onNodes("OPEN_IF", func(n *stage.Node) {
			for _, child := range n.Children {
				if child.Lexeme.Token == "BREAK" {
					*child = *nodes("[ ]")[0]
				}
			}
		})),
		wrap.Variant("control/skipping", "a ] in a skipped string is counted", endsEarly("OPEN_IF", holds("STRING", "]"))),
		wrap.Variant("control/skipping", "a ) in a skipped string is counted", endsEarly("OPEN_LOOP", holds("STRING", ")"))),
		wrap.Variant("control/skipping", "a skipped '] is counted", endsEarly("OPEN_IF", holds("CHAR", "]"))),
	}
}

func holds(token stage.Token, bracket string) func(*stage.Node) bool {
	return func(n *stage.Node) bool { return n.Lexeme.Token == token && strings.Contains(n.Lexeme.Label, bracket) }
}

// endsEarly closes each bracket of a kind after its first child for which ends holds.
func endsEarly(bracket stage.Token, ends func(*stage.Node) bool) wrap.Fault {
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

func macros() []lang.Variant {
	return []lang.Variant{
		wrap.Variant("macros/call", "the first definition wins", onTree(func(tree *stage.Node) { slices.Reverse(tree.Children[1:]) })),
		wrap.Variant("macros/call", "a call in lower case finds no macro", wrap.Source(`#[a-z]`, "#Z")),
		wrap.Variant("macros/call", "@ is ignored inside [ ]", onNodes("OPEN_IF", func(n *stage.Node) {
			splice(n, "RETURN", func(*stage.Node) []*stage.Node { return nil })
		})),
		wrap.Variant("macros/locals", "capital letters are global", onLetters(func(_ int, letter string) string {
			if letter >= "a" {
				return letter
			}
			return fmt.Sprint(letter[0] - 'A')
		})),
		wrap.Variant("macros/arguments", "arguments count from 0", becomes("PARAMETER", "1 + %")),
		wrap.Variant("macros/arguments", "an argument sees the macro's variables", onNodes("CALL", func(n *stage.Node) {
			splice(n, "LETTER", func(l *stage.Node) []*stage.Node { return nodes(l.Lexeme.Label + " 26 +") })
		})),
		wrap.Variant("macros/arguments", "a missing argument pushes 0", onNodes("CALL", func(n *stage.Node) {
			n.Add(&stage.Node{Children: nodes("0")})
		})),
		wrap.Variant("macros/recursion", "a macro cannot call itself", onNodes("MACRO", func(m *stage.Node) {
			splice(m, "CALL", func(c *stage.Node) []*stage.Node {
				if c.Lexeme.Label[1:] == m.Lexeme.Label[1:] {
					return nil
				}
				return []*stage.Node{c}
			})
		})),
		wrap.Variant("macros/recursion", "all calls of a macro share its variables", onLetters(func(macro int, letter string) string {
			return fmt.Sprint(26*macro + int(strings.ToUpper(letter)[0]-'A'))
		})),
		wrap.Variant("macros/trace", "{ prints on standard output", becomes("TRACE_ON", `"trace"`)),
		wrap.Variant("macros/trace", "} is an unknown character", becomes("TRACE_OFF", "&")),
	}
}

// onLetters puts code in the place of each letter in a macro. Macros count from 1.
func onLetters(code func(macro int, letter string) string) wrap.Fault {
	return onTree(func(tree *stage.Node) {
		for i, macro := range find(tree, "MACRO") {
			splice(macro, "LETTER", func(n *stage.Node) []*stage.Node { return nodes(code(i+1, n.Lexeme.Label)) })
		}
	})
}
