package exce

import (
	"slices"

	"github.com/mousegrade/mousegrade/harness/stage"
	"github.com/mousegrade/mousegrade/internal/lang"
	"github.com/mousegrade/mousegrade/internal/lang/wrap"
)

// variants lists the faulty variants with which audit checks the suites.
func variants() []lang.Variant {
	return slices.Concat(tokens(), expressions(), statements(), reports(), acrossItems())
}

func acrossItems() []lang.Variant {
	return append(wrap.Slips(100),
		wrap.Without("statements/cond statements/repeat", 45, "there are no blocks", wrap.Refuses(`\{`)),
		wrap.Without("operators/DIV", 4, `division is written \`, wrap.Refuses(`/`)),
		wrap.Across(9, "a name is no operand", wrap.Refuses(`(= |\(|[<>] )[a-z]`)),
	)
}

var v = wrap.Variant

func tokens() []lang.Variant {
	return []lang.Variant{
		v("tokens/types", "SHORT is printed as BYTE", wrap.Output(`'SHORT'`, "'BYTE'")),
		v("tokens/types", "TALL is printed as SHORT", wrap.Retoken("TALL", "SHORT")),
		v("tokens/types", "GRANDE is taken for a name", wrap.Refuses(`\bGRANDE\b`)),
		v("tokens/types", "VENTI is unknown", wrap.Refuses(`\bVENTI\b`)),
		v("tokens/types", "a SHORT is checked against its range", wrap.Output(`.*'SHORT', [2-9]\d\d.*`, "Error: out of range")),
		v("tokens/types", "values have 32 bits", onValues(func(n int64) int64 { return int64(int32(n)) })),
		v("tokens/VAR", "a name has no _", wrap.Refuses(`_`)),
		v("tokens/VAR", "a name has at most 7 letters", wrap.Refuses(`\b\w{8};`)),
		v("tokens/VAR", "names ignore letter case", wrap.Nodes(lowerName)),
		v("tokens/VAR", "a keyword ends a name", wrap.Source(`\bend(\w)`, "end $1")),
		v("tokens/integers", "a literal has one digit", wrap.Source(`(\d)\d+`, "$1")),
		v("tokens/integers", "a minus sign is lost", wrap.Source(`-(\d)`, "$1")),
		v("tokens/integers", "a literal has no plus sign", wrap.Refuses(`\+\d`)),
		v("tokens/spacing", "a tab is part of a word", wrap.Source(`\t`, "_")),
		v("tokens/spacing", "a line holds one statement", wrap.Refuses(`; +\w+ = .*end`)),
		v("tokens/spacing", "braces need spaces", wrap.Refuses(`\{\w`)),
		v("tokens/spacing", "the file's last character is lost", wrap.Source(`(?s).\z`, "")),
		v("output/variables", "variables are sorted by name", onEntries(slices.Sort)),
		v("output/variables", "variables are listed backwards", onEntries(slices.Reverse)),
		v("output/variables", "types are in double quotes", wrap.Output(`'`, `"`)),
		v("output/variables", "each variable has a line of its own", wrap.Output(`(\w+): \[ '(\w+)', (\S+) \],? `, "$2 $1 = $3\n")),
		v("output/variables", "the list has no braces", wrap.Output(`[{}]`, "")),
	}
}

func expressions() []lang.Variant {
	return []lang.Variant{
		v("operators/ADD", "+ subtracts", wrap.Retoken("ADD", "SUB")),
		v("operators/ADD", "+ multiplies", wrap.Retoken("ADD", "MUL")),
		v("operators/SUB", "- adds", wrap.Retoken("SUB", "ADD")),
		v("operators/SUB", "- swaps its operands", swapOperands("SUB")),
		v("operators/MUL", "* adds", wrap.Retoken("MUL", "ADD")),
		v("operators/DIV", "/ swaps its operands", swapOperands("DIV")),
		v("operators/MODULUS", "% divides", wrap.Retoken("MODULUS", "DIV")),
		v("operators/MODULUS", "% swaps its operands", swapOperands("MODULUS")),
		v("expressions/precedence", "* and / bind tightest, as at school", parseAs(map[stage.Token]stage.Token{"MUL": "ADD", "DIV": "ADD", "ADD": "MUL", "SUB": "MUL"})),
		v("expressions/precedence", "there is no precedence", parseAs(map[stage.Token]stage.Token{"MUL": "ADD", "DIV": "ADD", "MODULUS": "ADD"})),
		v("expressions/precedence", "% binds tightest", parseAs(map[stage.Token]stage.Token{"MODULUS": "ADD", "ADD": "MUL", "SUB": "MUL", "MUL": "MODULUS", "DIV": "MODULUS"})),
		v("expressions/order", "+ and - group to the right", wrap.Rule("sum", groupRight)),
		v("expressions/order", "* and / group to the right", wrap.Rule("product", groupRight)),
		v("expressions/order", "% groups to the right", wrap.Rule("expression", groupRight)),
		v("expressions/parentheses", "parentheses are ignored", wrap.Source(`([-+*/%=] )\(([^()]*)\)`, "$1$2")),
		v("expressions/parentheses", "parentheses cannot be nested", wrap.Refuses(`\([^)]*\(`)),
		v("comparisons/LT", "< is done as <=", wrap.Retoken("LT", "LTE")),
		v("comparisons/LT", "< is done as >", wrap.Retoken("LT", "GT")),
		v("comparisons/LTE", "<= is done as <", wrap.Retoken("LTE", "LT")),
		v("comparisons/GT", "> is done as >=", wrap.Retoken("GT", "GTE")),
		v("comparisons/GT", "> is done as <", wrap.Retoken("GT", "LT")),
		v("comparisons/GTE", ">= is done as >", wrap.Retoken("GTE", "GT")),
		v("comparisons/EQ", "== is no comparison", wrap.Refuses(`==`)),
		v("comparisons/EQ", "== is done as >=", wrap.Retoken("EQ", "GTE")),
		v("comparisons/NE", "!= is no comparison", wrap.Refuses(`!=`)),
		v("comparisons/NE", "!= is done as <", wrap.Retoken("NE", "LT")),
	}
}

func statements() []lang.Variant {
	return []lang.Variant{
		v("output/variables", "an empty program is an error", wrap.Refuses(`begin\s+end`)),
		v("statements/program", "an empty block is an error", wrap.Refuses(`\{\s*\}`)),
		v("statements/program", "a block has a scope of its own", wrap.Source(`\{\s*[A-Z]+ \w+;`, "{")),
		v("statements/assign", "a second assignment is ignored", wrap.Rule("program", dropReassignments)),
		v("statements/assign", "a variable that holds 0 counts as unassigned", wrap.Refuses(`= 0;\s+\w+ = [a-z]`)),
		v("statements/cond", "cond is not parsed", wrap.Refuses(`\bcond\b`)),
		v("statements/cond", "a cond always runs", wrap.Rule("cond", fixedCondition("EQ"))),
		v("statements/cond", "a cond never runs", wrap.Rule("cond", fixedCondition("NE"))),
		v("statements/cond", "a cond runs only its first statement", wrap.Rule("cond", keepFirstStatement)),
		v("statements/cond", "a comparison has only plain operands", wrap.Refuses(`cond \(\w+ [-+*/%]`)),
		v("statements/repeat", "repeat is not parsed", wrap.Refuses(`\brepeat\b`)),
		v("statements/repeat", "a repeat runs at most once", wrap.Source(`\brepeat\b`, "cond")),
		v("statements/repeat", "a repeat runs its block before the first test", wrap.Source(`repeat \(.*\) \{(.*)\}`, "$1 $0")),
		v("statements/repeat", "nested loops hang", wrap.Hangs(`repeat[^}]*repeat`)),
	}
}

func reports() []lang.Variant {
	const item = "errors/reports"
	return []lang.Variant{
		v(item, "an error is a TypeError", wrap.Report(`^Error`, "TypeError")),
		v(item, "an error prints nothing", wrap.Report(`.+`, "")),
		v(item, "a name may have 5 letters", wrap.Source(`(TALL |;\s+)([a-z]{5})\b`, "$1${2}s")),
		v(item, "a name may have any length above 5", wrap.Source(`([a-z]{7})[a-z]{2,}`, "$1")),
		v(item, "a name may have digits", wrap.Source(`([a-z])\d`, "${1}s")),
		v(item, "an operator needs no spaces", wrap.Source(`(\d)([-+*/%])(\d)`, "$1 $2 $3")),
		v(item, "= needs no spaces", wrap.Source(`(\w)=(\w)`, "$1 = $2")),
		v(item, "a name may have a sign", wrap.Source(`-([a-z]+)`, "(0 - $1)")),
		v(item, "begin is optional", wrap.Source(`\A\s*(begin)?`, "begin ")),
		v(item, "end is optional", wrap.Source(`(end)?\s*\z`, " end")),
		v(item, "the last ; is optional", wrap.Source(`(\d)\nend`, "$1; end")),
		v(item, "a declaration may have an initialiser", wrap.Source(`(TALL (\w+)) =`, "$1; $2 =")),
		v(item, "; may follow }", wrap.Source(`\};`, "}")),
		v(item, "a condition may have two comparisons", wrap.Source(`(< \d) < \d`, "$1")),
		v(item, "a block that never runs is not parsed", wrap.Source(`cond \(2 < 1\) \{.*= ; \}`, "")),
		v(item, "an open block hangs", wrap.Hangs(`\{[^}]*\z`)),
		v(item, "an undeclared variable may be assigned", ignores("is not declared")),
		v(item, "a variable may be declared twice", ignores("is already declared")),
		v(item, "a variable may be read before it is assigned", ignores("has no value")),
		v(item, "a divisor may be zero", ignores("division by zero")),
		v(item, "a remainder by zero is not checked", wrap.Source(`% 0`, "% 1")),
	}
}
