package exce

import (
	"slices"

	"github.com/mousegrade/mousegrade/harness/stage"
	"github.com/mousegrade/mousegrade/reference/internal/descent"
)

// maxDepth is above that of any tree from Parser, where each pair of
// parentheses adds at most three levels.
const maxDepth = 4 * descent.MaxNesting

// A shape lists the labels and tokens that may stand in one place of a tree.
type shape []string

var (
	aProgram   = shape{programRule}
	aStatement = shape{declarationRule, assignmentRule, condRule, repeatRule}
	anOperand  = shape{expressionRule, productRule, sumRule, string(integer), string(name)}
	anOperator = shape{string(add), string(sub), string(mul), string(div), string(modulus)}
	aRelation  = shape{string(lt), string(gt), string(lte), string(gte), string(eq), string(ne)}
	aType      = shape{string(short), string(tall), string(grande), string(venti)}
	aName      = shape{string(name)}
)

// check refuses a tree that the interpreter cannot walk. Any parser may feed it.
func (s shape) check(node *stage.Node, depth int) error {
	if node == nil {
		return stage.Errorf(stage.Position{}, "the tree lacks a node")
	}
	if depth > maxDepth {
		return stage.Errorf(node.Lexeme.Pos, "the tree is more than %d deep", maxDepth)
	}
	children := childShapes(node)
	if !slices.Contains(s, kind(node)) || len(children) != len(node.Children) {
		return stage.Errorf(node.Lexeme.Pos, "the node %.40q is misplaced or has the wrong children", node.Lexeme.Label)
	}
	for i, child := range node.Children {
		if err := children[i].check(child, depth+1); err != nil {
			return err
		}
	}
	return nil
}

func childShapes(node *stage.Node) []shape {
	switch kind(node) {
	case programRule, blockRule:
		return slices.Repeat([]shape{aStatement}, len(node.Children))
	case declarationRule:
		return []shape{aType, aName}
	case assignmentRule:
		return []shape{aName, anOperand}
	case condRule, repeatRule:
		return []shape{{boolRule}, {blockRule}}
	case boolRule:
		return []shape{anOperand, aRelation, anOperand}
	case expressionRule, productRule, sumRule:
		return append(slices.Repeat([]shape{anOperand, anOperator}, len(node.Children)/2), anOperand)
	}
	return nil
}

// kind is the token of a leaf, or the label of an inner node.
func kind(node *stage.Node) string {
	if node.Lexeme.Token == "" {
		return node.Lexeme.Label
	}
	return string(node.Lexeme.Token)
}
