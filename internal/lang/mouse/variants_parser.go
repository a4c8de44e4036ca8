package mouse

import (
	"errors"
	"slices"
	"strings"

	"github.com/mousegrade/mousegrade/harness/stage"
	"github.com/mousegrade/mousegrade/internal/lang"
	"github.com/mousegrade/mousegrade/internal/lang/wrap"
	"github.com/mousegrade/mousegrade/internal/run/budget"
)

var errSyntax = errors.New("syntax error")

func parserVariants() []lang.Variant {
	var all []lang.Variant
	for _, rule := range []string{"mouse", "line", "statement", "if", "while"} {
		add := ruleVariants(&all, rule)
		add("has the wrong label", func(n *stage.Node) { n.Lexeme.Label = strings.ToUpper(rule) })
		add("has an extra leaf", func(n *stage.Node) { n.Add(&stage.Node{Lexeme: stage.Lexeme{Label: "eof", Token: stage.EOF}}) })
		add("has an extra node below it", func(n *stage.Node) { n.Children = []*stage.Node{inner("body", n.Children...)} })
		add("is there twice", func(n *stage.Node) { n.Children = []*stage.Node{inner(rule, n.Children...)} })
	}
	return slices.Concat(all, lineVariants(), statementVariants(), mouseVariants(),
		blockVariants("if", "]", ")"), blockVariants("while", ")", "]"))
}

// ruleVariants returns a function that adds a fault in the nodes of one rule.
func ruleVariants(all *[]lang.Variant, rule string) func(what string, change func(*stage.Node)) {
	return func(what string, change func(*stage.Node)) {
		*all = append(*all, wrap.Variant("parser/"+rule, "the "+rule+" node "+what, wrap.Rule(rule, change)))
	}
}

func lineVariants() (all []lang.Variant) {
	add := ruleVariants(&all, "line")
	holdsComment := func(n *stage.Node) bool { return n.Children[0].Lexeme.Token == "COMMENT" }
	add("is missing", func(n *stage.Node) { *n = *n.Children[0] })
	add("is missing around comments", func(n *stage.Node) {
		if holdsComment(n) {
			*n = *n.Children[0]
		}
	})
	add("is labelled statement", func(n *stage.Node) { n.Lexeme.Label = "statement" })
	add("drops comments", func(n *stage.Node) {
		if holdsComment(n) {
			n.Children = nil
		}
	})
	add("makes a statement of a comment", func(n *stage.Node) {
		if holdsComment(n) {
			n.Children[0] = inner("statement", n.Children[0])
		}
	})
	return append(all, wrap.Variant("parser/line", "a comment is a syntax error", failsIf("line", errSyntax, holdsComment)))
}

func statementVariants() (all []lang.Variant) {
	add := ruleVariants(&all, "statement")
	add("is missing", func(n *stage.Node) { *n = *n.Children[0] })
	add("trims its string", func(n *stage.Node) {
		n.Children[0].Lexeme.Label = strings.TrimSpace(n.Children[0].Lexeme.Label)
	})
	for _, block := range []string{"if", "while"} {
		add("is missing around "+block, func(n *stage.Node) {
			if n.Children[0].Lexeme.Label == block && n.Children[0].Lexeme.Token == "" {
				*n = *n.Children[0]
			}
		})
		all[len(all)-1].Undoes = []string{"the " + block + " node has an extra node below it", "the " + block + " node is there twice"}
	}
	for _, l := range statements {
		holds := func(n *stage.Node) bool { return n.Children[0].Lexeme.Token == l.Token }
		add("lacks the leaf for "+l.Label, func(n *stage.Node) {
			if holds(n) {
				n.Children = nil
			}
		})
		all = append(all,
			wrap.Variant("parser/statement", l.Label+" is no statement", failsIf("statement", errSyntax, holds)),
			wrap.Variant("parser/statement", "the parser hangs at "+l.Label, failsIf("statement", budget.ErrHang, holds)))
	}
	return all
}

func mouseVariants() (all []lang.Variant) {
	add := ruleVariants(&all, "mouse")
	add("lacks its $$", func(n *stage.Node) { n.Children = n.Children[:len(n.Children)-1] })
	add("has its lines backwards", func(n *stage.Node) { slices.Reverse(n.Children[:len(n.Children)-1]) })
	add("has each line twice", func(n *stage.Node) {
		n.Children = slices.Concat(n.Children[:len(n.Children)-1], n.Children)
	})
	add("keeps its first line only", func(n *stage.Node) {
		n.Children = slices.Delete(n.Children, min(1, len(n.Children)-1), len(n.Children)-1)
	})
	const item = "parser/mouse"
	all = append(all, wrap.Variant(item, "a program needs a line", failsIf("mouse", errSyntax, func(n *stage.Node) bool {
		return len(n.Children) == 1
	})))
	for _, fault := range []struct{ what, found string }{{"a missing $$", "the end"}, {"a stray ]", "]"}, {"a stray )", ")"}} {
		all = append(all,
			wrap.Variant(item, fault.what+" is swallowed", onError("$$ expected, found "+fault.found, nil)),
			wrap.Variant(item, "the parser hangs on "+fault.what, onError("$$ expected, found "+fault.found, budget.ErrHang)))
	}
	return all
}

func blockVariants(rule, closer, otherCloser string) (all []lang.Variant) {
	add, item := ruleVariants(&all, rule), "parser/"+rule
	body := func(n *stage.Node) []*stage.Node { return n.Children[1 : len(n.Children)-1] }
	add("lacks its brackets", func(n *stage.Node) { n.Children = body(n) })
	add("lacks its opening bracket", func(n *stage.Node) { n.Children = n.Children[1:] })
	add("lacks its closing bracket", func(n *stage.Node) { n.Children = n.Children[:len(n.Children)-1] })
	add("has its lines backwards", func(n *stage.Node) { slices.Reverse(body(n)) })
	add("has no lines", func(n *stage.Node) { n.Children = slices.Delete(n.Children, 1, len(n.Children)-1) })
	add("holds statements without lines", func(n *stage.Node) {
		for _, line := range body(n) {
			*line = *line.Children[0]
		}
	})
	add("hangs its lines from the bracket", func(n *stage.Node) {
		n.Children = []*stage.Node{n.Children[0].Add(body(n)...), n.Children[len(n.Children)-1]}
	})
	refuses := func(what string, bad func(*stage.Node) bool) {
		all = append(all, wrap.Variant(item, rule+" refuses "+what, failsIf(rule, errSyntax, bad)))
	}
	holding := func(label string) func(*stage.Node) bool {
		return func(n *stage.Node) bool {
			return slices.ContainsFunc(body(n), func(line *stage.Node) bool { return strings.Contains(line.String(), label) })
		}
	}
	refuses("an empty body", func(n *stage.Node) bool { return len(body(n)) == 0 })
	refuses("a second line", func(n *stage.Node) bool { return len(body(n)) > 1 })
	refuses("another "+rule, holding("("+rule+")"))
	// Output cannot tell these from a fault of parseLine, parseStatement or the other block, so they are advisory.
	other := map[string]string{"if": "while", "while": "if"}[rule]
	for _, filler := range [][2]string{{"a comment", "COMMENT"}, {"a %", "MODULUS"}, {"any " + other, "(" + other + ")"}} {
		all = append(all, wrap.Across(0, rule+" refuses "+filler[0], failsIf(rule, errSyntax, holding(filler[1]))))
	}
	return append(all,
		wrap.Variant(item, "a missing "+closer+" is swallowed", onError(closer+" expected", nil)),
		wrap.Variant(item, "the parser hangs on a missing "+closer, onError(closer+" expected", budget.ErrHang)),
		wrap.Variant(item, otherCloser+" closes "+rule, onError(closer+" expected, found "+otherCloser, nil)))
}

func inner(label string, children ...*stage.Node) *stage.Node {
	return &stage.Node{Lexeme: stage.Lexeme{Label: label}, Children: children}
}

// failsIf ends with failure if the tree has a bad node of the rule.
func failsIf(rule string, failure error, bad func(*stage.Node) bool) wrap.Fault {
	return wrap.Parser(func(p stage.Parser, lexemes wrap.Lexemes) (*stage.Node, error) {
		tree, err := p.Parse(lexemes)
		for _, n := range tree.All() {
			if n.Lexeme.Token == "" && n.Lexeme.Label == rule && bad(n) {
				return nil, failure
			}
		}
		return tree, err
	})
}

// onError ends with instead, or with a bare tree, in place of an error that holds the text.
func onError(text string, instead error) wrap.Fault {
	return wrap.Parser(func(p stage.Parser, lexemes wrap.Lexemes) (*stage.Node, error) {
		tree, err := p.Parse(lexemes)
		switch {
		case err == nil || !strings.Contains(err.Error(), text):
			return tree, err
		case instead != nil:
			return nil, instead
		}
		return inner("mouse"), nil
	})
}
