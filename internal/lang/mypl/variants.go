package mypl

import (
	"slices"

	"github.com/mousegrade/mousegrade/harness/stage"
	"github.com/mousegrade/mousegrade/internal/lang"
	"github.com/mousegrade/mousegrade/internal/lang/wrap"
)

// variants lists the faulty variants with which audit checks the suites.
func variants() []lang.Variant {
	return slices.Concat(tokens(), statements(), expressions(), reports(), acrossItems())
}

func acrossItems() []lang.Variant {
	return append(wrap.Slips(100),
		wrap.Across(7, "no indentation", wrap.Output(`(?m)^ +`, "")),
		wrap.Across(0, "a loop's body has one statement", wrap.Rule("BODY", func(n *stage.Node) { keep(1)(n.Children[0]) })),
		wrap.Across(0, "an indexed name has the punctuation of a target", wrap.Retoken("INDEXED_VALUE", "INDEXED_TARGET")),
		wrap.Across(2, "symbols need spaces", wrap.Refuses(`\w[=<>]+\w|;\w`)),
		// Two items, and in six others the case which shows that a whole expression may stand there.
		wrap.Without("tokens/math grammar/expr", 19, "binary expressions are not written", wrap.Refuses(`[\w)\]] [-+*/%] `)),
	)
}

var v = wrap.Variant

func tokens() []lang.Variant {
	return []lang.Variant{
		v("tokens/ID", "a name is printed as VAR", wrap.Output(`SimpleExpr: ID`, "SimpleExpr: VAR")),
		v("tokens/ID", "a name has no _", wrap.Refuses(`\w_`)),
		v("tokens/ID", "a name has no digit", wrap.Refuses(`[A-Za-z_]\d`)),
		v("tokens/ID", "a reserved word ends a name", wrap.Source(`\bend(\w)`, "end $1")),
		v("tokens/ID", "reserved words ignore letter case", wrap.Source(`(?i)\bwhile\b`, "while")),
		v("tokens/INT", "an integer is printed as NUMBER", wrap.Retoken("INT", "NUMBER")),
		v("tokens/INT", "an integer has one digit", wrap.Source(`\b(\d)(\d)`, "$1 $2")),
		v("tokens/INT", "0 is taken for a leading zero", wrap.Refuses(`\b0`)),
		v("tokens/STRING", "a string keeps its quotes", wrap.Output(`STRING \((.*)\)`, `STRING ("$1")`)),
		v("tokens/STRING", "a string is trimmed", wrap.Source(`" +`, `"`)),
		v("tokens/STRING", "a string cannot be empty", wrap.Refuses(`""`)),
		v("tokens/STRING", "# starts a comment in a string", wrap.Source(`(?m)^([^#\n]*"[^"#\n]*)#.*`, "$1")),
		v("tokens/BOOL", "true and false are names", wrap.Retoken("BOOL", "ID")),
		v("tokens/BOOL", "false is printed as Python does", wrap.Output(`\(false\)`, "(False)")),
		v("tokens/math", "+ is an unknown character", wrap.Refuses(`\+`)),
		v("tokens/math", "- is lexed as +", wrap.Retoken("MINUS", "PLUS")),
		v("tokens/math", "* is called TIMES", wrap.Retoken("MULTIPLY", "TIMES")),
		v("tokens/math", "/ is lexed as %", wrap.Retoken("DIVIDE", "MODULUS")),
		v("tokens/math", "% is an unknown character", wrap.Refuses(`%`)),
		v("tokens/relations", "< is lexed as >", wrap.Retoken("LESS_THAN", "GREATER_THAN")),
		v("tokens/relations", "> is lexed as >=", wrap.Retoken("GREATER_THAN", "GREATER_THAN_EQUAL")),
		v("tokens/relations", "<= is lexed as <", wrap.Source(`<=`, "<")),
		v("tokens/relations", ">= is two tokens", wrap.Source(`>=`, "> =")),
		v("tokens/relations", "== is two tokens", wrap.Source(`==`, "= =")),
		v("tokens/relations", "!= is an unknown character", wrap.Refuses(`!=`)),
		v("tokens/relations", "token names have spaces", wrap.Output(`(LESS|GREATER|NOT)_`, "$1 ")),
		v("tokens/comments", "a final comment with no newline hangs", wrap.Hangs(`#.*\z`)),
		v("tokens/comments", "a bare # swallows the next line", wrap.Source(`(?m)^#\n`, "#")),
		v("tokens/comments", "only one comment is skipped at a time", wrap.Refuses(`#.*\n\s*#`)),
		v("tokens/comments", "a comment must start its line", wrap.Refuses(`(?m)^[^"#\n]*[^\s"#] *#`)),
		v("tokens/spacing", "a tab is an unknown character", wrap.Refuses(`\t`)),

		v("tokens/spacing", "the file's last character is lost", wrap.Source(`(?s).\z`, "")),
		v("tree/layout", "four spaces a level", wrap.Output(`(?m)^ +`, "$0$0")),
		v("tree/layout", "colons are left out", wrap.Output(`:`, "")),
		v("tree/layout", "a value's text is in square brackets", wrap.Output(`\((.*)\)`, "[$1]")),
	}
}

func statements() []lang.Variant {
	return []lang.Variant{
		v("grammar/stmts", "StmtList is called Program", wrap.Output(`StmtList`, "Program")),
		v("grammar/stmts", "statements are listed backwards", wrap.Rule("StmtList", reverse)),
		v("grammar/stmts", "only the first statement is kept", wrap.Rule("StmtList", keep(1))),
		v("grammar/stmts", "an empty program is an error", wrap.Refuses(`\A\s*\z`)),
		v("grammar/stmts", "an empty body is an error", wrap.Refuses(`(do|then)\s+end`)),
		v("grammar/output", "print and println are not parsed", wrap.Refuses(`\bprint`)),
		v("grammar/output", "println is lexed as print", wrap.Retoken("PRINTLN", "PRINT")),
		v("grammar/output", "print is printed as PRINTLN", wrap.Retoken("PRINT", "PRINTLN")),
		v("grammar/assign", "an assignment is not parsed", wrap.Refuses(`(?m)^[^#\n]*[\w\]]\s*=[^=]`)),
		v("grammar/assign", "= needs spaces", wrap.Refuses(`\w=\w`)),
		v("grammar/assign", "the name is printed like a value", wrap.Retoken("TARGET", "ID")),
		v("grammar/assign", "an indexed name is printed like a plain one", wrap.Retoken("INDEXED_TARGET", "TARGET")),
		v("grammar/assign", "the index comes after the value", wrap.Rule("AssignStmt", func(n *stage.Node) { slices.Reverse(n.Children[1:]) })),
		v("grammar/cond", "if is not parsed", wrap.Refuses(`\bif\b`)),
		v("grammar/cond", "ELSEIF is printed as IF", wrap.Output(`ELSEIF:`, "IF:")),
		v("grammar/cond", "ELSE is printed as THEN", wrap.Output(`ELSE:`, "THEN:")),
		v("grammar/cond", "there is at most one elseif", wrap.Refuses(`(?s)elseif.*elseif`)),
		v("grammar/cond", "THEN is a child of IF", wrap.Rule("IfStmt", adopt)),
		v("grammar/cond", "an if cannot hold an if", wrap.Refuses(`then\s+if`)),
		v("grammar/loop", "while is not parsed", wrap.Refuses(`\bwhile\b`)),
		v("grammar/loop", "BODY is printed as DO", wrap.Output(`BODY:`, "DO:")),
		v("grammar/loop", "BODY is a child of CONDITION", wrap.Rule("WhileStmt", adopt)),
	}
}

func expressions() []lang.Variant {
	return []lang.Variant{
		v("grammar/input", "readstr is lexed as readint", wrap.Retoken("READSTR", "READINT")),
		v("grammar/input", "the message is lost", wrap.Output(`(READINT) \(.*`, "$1 ()")),
		v("grammar/input", "no operator can follow an input", wrap.Refuses(`"\) *[-+*/%]`)),

		v("grammar/index", "the index is lost", wrap.Rule("IndexExpr", keep(1))),
		v("grammar/index", "an index cannot be indexed", wrap.Refuses(`\w\[\w+\[`)),
		v("grammar/list", "ListExpr is called List", wrap.Output(`ListExpr`, "List")),
		v("grammar/list", "a list has two elements at most", wrap.Rule("ListExpr", keep(2))),
		v("grammar/list", "a list cannot be empty", wrap.Refuses(`\[\]`)),
		v("grammar/list", "a list cannot hold a list", wrap.Refuses(`\[\[`)),
		v("grammar/expr", "ComplexExpr is called BinaryExpr", wrap.Output(`ComplexExpr`, "BinaryExpr")),
		v("grammar/expr", "operands are swapped", wrap.Rule("ComplexExpr", reverse)),
		v("grammar/expr", "operators nest to the left", nestLeft("PLUS", "MINUS", "MULTIPLY", "DIVIDE", "MODULUS")),
		v("grammar/expr", "* binds tighter than +", nestLeft("MULTIPLY")),
		v("grammar/bexpr", "a condition needs a relation", wrap.Refuses(`\b(if|elseif|while|or|and) (not )?\w+ (then|do)`)),
		v("grammar/bexpr", "every condition is a SimpleBoolExpr", wrap.Output(`ComplexBoolExpr`, "SimpleBoolExpr")),
		v("grammar/bexpr", "not is dropped", wrap.Output(`(?m)^ *NOT\n`, "")),
		v("grammar/bexpr", "NOT is not printed in a comparison", wrap.Output(`(ComplexBoolExpr:\n) *NOT\n`, "$1")),
		v("grammar/connectives", "or is lexed as and", wrap.Retoken("OR", "AND")),
		v("grammar/connectives", "and is a name", wrap.Refuses(`\band\b`)),
		v("grammar/connectives", "there is at most one connective", wrap.Refuses(`\b(and|or)\b.*\b(and|or)\b`)),
		v("grammar/connectives", "not cannot follow a connective", wrap.Refuses(`\b(and|or) not\b`)),
	}
}

func reports() []lang.Variant {
	const item, traceback = "errors/reports", "Traceback (most recent call last):\n  File \"hw4.py\", line 9, in <module>\n"
	return []lang.Variant{
		v(item, "an error is a Python traceback", wrap.Report(`^error`, traceback+"ValueError")),
		v(item, "an error is a traceback of a class named Error", wrap.Report(`^error`, traceback+"Error")),
		v(item, "an error prints nothing", wrap.Report(`.+`, "")),
		v(item, "an error exits with 0", wrap.Parser(errorAsTree)),
		v(item, "an open string hangs", wrap.Hangs(`\A[^"#]*"[^"]*\z`)),
		v(item, "a missing end hangs", wrap.Hangs(`\A(if|while) .*;\n\z`)),
		v(item, "an unknown character is skipped", wrap.Source(`\$`, "")),
		v(item, "a name may start with _", wrap.Source(`\b_`, "u")),
		v(item, "a number may have a fraction", wrap.Source(`(\d)\.\d+`, "$1")),
		v(item, "a string may span lines", wrap.Source(`("\w+)\n(\w+")`, "$1 $2")),
		v(item, "a lone ! is taken for !=", wrap.Source(`! `, "!= ")),
		v(item, "the last ; is optional", wrap.Source(`\A(\w+ = \w+|\w+\(\w+\))\n\z`, "$1;\n")),
		v(item, "the parser stops at a stray end", wrap.Source(`\A(\w+ = .*;)\nend`, "$1")),
		v(item, "a value may be left out", wrap.Source(`= ;`, "= y;")),
		v(item, "a value is a statement", wrap.Source(`\A\d+;`, "")),
		v(item, "a value may stand in parentheses", wrap.Source(`= \((\w+)\)`, "= $1")),
		v(item, "a number may be negative", wrap.Source(`= -`, "= ")),
		v(item, "a name may have two indexes", wrap.Source(`\]\[`, "+")),
		v(item, "the token after an input is lost", wrap.Source(`("\)) \w+`, "$1")),
		v(item, "a list may end with a comma", wrap.Source(`, *\]`, "]")),
		v(item, "and may follow a plain value", wrap.Source(`(if \w+) and`, "$1 == true and")),
		v(item, "not may be repeated", wrap.Source(`not not`, "not")),
	}
}

func reverse(n *stage.Node) { slices.Reverse(n.Children) }

// keep drops the children after the first few.
func keep(count int) func(*stage.Node) {
	return func(n *stage.Node) { n.Children = n.Children[:min(count, len(n.Children))] }
}

// adopt makes the second child a child of the first.
func adopt(n *stage.Node) {
	n.Children[0].Add(n.Children[1])
	n.Children = slices.Delete(n.Children, 1, 2)
}

// nestLeft turns a op (b op2 c) into (a op b) op2 c, for the given operators op.
func nestLeft(operators ...stage.Token) wrap.Fault {
	return wrap.Rule("ComplexExpr", func(n *stage.Node) {
		if rest := n.Children[2]; rest.Lexeme.Label == n.Lexeme.Label && slices.Contains(operators, n.Children[1].Lexeme.Token) {
			n.Children, rest.Children = []*stage.Node{rest, rest.Children[1], rest.Children[2]}, append(n.Children[:2], rest.Children[0])
		}
	})
}

// errorAsTree prints an error as if it were the result.
func errorAsTree(inner stage.Parser, lexemes wrap.Lexemes) (*stage.Node, error) {
	tree, err := inner.Parse(lexemes)
	if err != nil {
		tree = &stage.Node{Lexeme: stage.Lexeme{Label: "error: " + err.Error()}}
	}
	return tree, nil
}
