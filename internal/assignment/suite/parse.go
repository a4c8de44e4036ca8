package suite

import (
	"strings"

	"github.com/mousegrade/mousegrade/harness/report"
	"github.com/mousegrade/mousegrade/harness/stage"
	"github.com/mousegrade/mousegrade/internal/run/adapter"
)

// maxShown bounds the text kept of a wrong result, in bytes.
const maxShown = 16 << 10

func judgeParse(t *trial) (*report.Failure, error) {
	got, err := t.parseSource(t.Student, t.program)
	if err != nil {
		return nil, err
	}
	if t.rejects {
		return t.judgeRejection(adapter.Parse, printTree(got.Tree, maxShown), got.Fault), nil
	}
	actual, inPlace, err := t.judgedPart(got.Tree)
	tidy := normalisers["lines"]
	if err != nil || got.Fault == nil && (tidy(actual) == tidy(t.want) || tidy(inPlace) == tidy(t.want)) {
		return nil, err
	}
	proof := t.fail(adapter.Parse, t.want, actual, got.Fault)
	proof.Trees = got.Fault == nil
	if actual == "" && got.Fault == nil {
		proof.Actual = strings.TrimSuffix(printTree(got.Tree, maxShown), "\n")
		proof.Message = "the tree has no node " + stage.Lexeme{Label: t.node}.String()
	}
	return proof, nil
}

// judgedPart prints the tree, or with -node, each node of that label with its
// direct children. Another method may have used the label too, so inPlace prints
// instead the nodes that stand where the reference has those.
func (t *trial) judgedPart(tree *stage.Node) (labelled, inPlace string, err error) {
	limit := len(t.want) + maxShown
	if t.node == "" || tree == nil {
		whole := printTree(tree, limit)
		return whole, whole, nil
	}
	reference, err := t.referenceTree()
	if err != nil {
		return "", "", err
	}
	inPlace = t.printNodes(t.counterparts(reference, tree), limit)
	if reference.Lexeme.Label == t.node { // the root is judged whatever it is called
		return printTree(withChildren(tree), limit), inPlace, nil
	}
	return t.printNodes(t.counterparts(tree, tree), limit), inPlace, nil
}

// counterparts lists the nodes of tree that stand where model has one with the judged label.
func (c *check) counterparts(model, tree *stage.Node) (found []*stage.Node) {
	if model == nil || tree == nil {
		return nil
	}
	if model.Lexeme.Token == "" && model.Lexeme.Label == c.node {
		found = append(found, tree)
	}
	for i := range min(len(model.Children), len(tree.Children)) {
		found = append(found, c.counterparts(model.Children[i], tree.Children[i])...)
	}
	return found
}

func (c *check) printNodes(nodes []*stage.Node, limit int) string {
	var b strings.Builder
	for _, node := range nodes {
		if b.WriteString(printTree(withChildren(node), limit)); c.first || b.Len() > limit {
			break
		}
	}
	return b.String()
}

// withChildren cuts off what lies below the inner children of node, which other
// parse methods built. What hangs from a leaf is this method's doing, and stays.
func withChildren(node *stage.Node) *stage.Node {
	cut := &stage.Node{Lexeme: node.Lexeme}
	for _, child := range node.Children {
		if child != nil && child.Lexeme.Token == "" {
			child = &stage.Node{Lexeme: child.Lexeme}
		}
		cut.Add(child)
	}
	return cut
}

// printTree stops soon after limit bytes.
func printTree(tree *stage.Node, limit int) string {
	var b strings.Builder
	for line := range tree.Lines() {
		if b.Len() > limit {
			return b.String() + "…\n"
		}
		b.WriteString(line + "\n")
	}
	return b.String()
}
