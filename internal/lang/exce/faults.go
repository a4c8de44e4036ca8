package exce

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/mousegrade/mousegrade/harness/stage"
	"github.com/mousegrade/mousegrade/internal/lang/wrap"
)

var integer = regexp.MustCompile(`-?\d+`)

// onValues changes each printed value.
func onValues(change func(int64) int64) wrap.Fault {
	return wrap.Result(func(output string, err error) (string, error) {
		return integer.ReplaceAllStringFunc(output, func(text string) string {
			value, _ := strconv.ParseInt(text, 10, 64) // the reference prints no larger one
			return strconv.FormatInt(change(value), 10)
		}), err
	})
}

func lowerName(n *stage.Node) {
	if n.Lexeme.Token == "VAR" {
		n.Lexeme.Label = strings.ToLower(n.Lexeme.Label)
	}
}

var entry = regexp.MustCompile(`\w+: \[.*?\]`)

// onEntries lets change reorder the printed variables.
func onEntries(change func([]string)) wrap.Fault {
	return wrap.Result(func(output string, err error) (string, error) {
		if entries := entry.FindAllString(output, -1); entries != nil {
			change(entries)
			output = "{ " + strings.Join(entries, ", ") + " }\n"
		}
		return output, err
	})
}

// ignores ends a run as if all were well when its error has the given words.
func ignores(words string) wrap.Fault {
	return wrap.Result(func(output string, err error) (string, error) {
		if err != nil && strings.Contains(err.Error(), words) {
			return "{}\n", nil
		}
		return output, err
	})
}

// swapOperands swaps the operands of each use of the operator.
func swapOperands(operator stage.Token) wrap.Fault {
	return wrap.Nodes(func(n *stage.Node) {
		for i := 1; i+1 < len(n.Children); i += 2 {
			if n.Children[i].Lexeme.Token == operator {
				left := &stage.Node{Lexeme: n.Lexeme, Children: slices.Clone(n.Children[:i])}
				n.Children, i = append([]*stage.Node{n.Children[i+1], n.Children[i], left}, n.Children[i+2:]...), 1
			}
		}
	})
}

// parseAs gives operators the precedence of other operators: each wears the
// other's token while it is parsed, and gets its own back in the tree.
func parseAs(disguises map[stage.Token]stage.Token) wrap.Fault {
	return wrap.Parser(func(inner stage.Parser, lexemes wrap.Lexemes) (*stage.Node, error) {
		own := map[stage.Lexeme]stage.Token{}
		tree, err := inner.Parse(func(yield func(stage.Lexeme, error) bool) {
			for lexeme, err := range lexemes {
				if token := lexeme.Token; disguises[token] != "" {
					lexeme.Token = disguises[token]
					own[lexeme] = token
				}
				if !yield(lexeme, err) {
					return
				}
			}
		})
		for _, n := range tree.All() {
			if token, ok := own[n.Lexeme]; ok {
				n.Lexeme.Token = token
			}
		}
		return tree, err
	})
}

func groupRight(chain *stage.Node) {
	if len(chain.Children) > 3 {
		rest := &stage.Node{Lexeme: chain.Lexeme, Children: slices.Clone(chain.Children[2:])}
		groupRight(rest)
		chain.Children = append(chain.Children[:2], rest)
	}
}

// fixedCondition makes a condition compare its left side with itself.
func fixedCondition(relation stage.Token) func(*stage.Node) {
	return func(n *stage.Node) {
		parts := n.Children[0].Children
		parts[1].Lexeme.Token, parts[2] = relation, parts[0]
	}
}

func keepFirstStatement(n *stage.Node) {
	block := n.Children[1]
	block.Children = block.Children[:min(1, len(block.Children))]
}

// dropReassignments removes each assignment to a name that the list has assigned before.
func dropReassignments(list *stage.Node) {
	assigned := map[string]bool{}
	list.Children = slices.DeleteFunc(list.Children, func(statement *stage.Node) bool {
		if statement.Lexeme.Label != "assignment" {
			return false
		}
		name := statement.Children[0].Lexeme.Label
		again := assigned[name]
		assigned[name] = true
		return again
	})
}
