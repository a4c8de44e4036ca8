package suite

import (
	"strings"

	"github.com/mousegrade/mousegrade/harness/report"
	"github.com/mousegrade/mousegrade/harness/stage"
	"github.com/mousegrade/mousegrade/internal/run/adapter"
)

func judgeParse(t *trial) (*report.Failure, error) {
	got, err := t.askStudent()
	if err != nil {
		return nil, err
	}
	if t.rejects {
		return t.judgeRejection(printTree(got.Tree, maxShown), got.Fault), nil
	}
	actual, inPlace, err := t.judgedPart(got.Tree)
	if err != nil {
		return nil, err
	}
	want := tidyLines(t.want.text)
	unwanted := t.lacks != "" && len(counterparts(t.lacks, got.Tree, got.Tree)) > 0
	if got.Fault == nil && !unwanted && (tidyLines(actual) == want || tidyLines(inPlace) == want) {
		return nil, nil
	}
	whole := actual == "" && got.Fault == nil
	t.seen = !whole && got.Fault == nil
	if whole {
		actual = printTree(got.Tree, maxShown)
	}
	failure := t.fail(adapter.Parse, t.want.text, actual, got.Fault)
	failure.Trees = got.Fault == nil
	switch {
	case got.Fault != nil:
	case whole && t.node != "":
		failure.Message = "the tree has no node " + stage.Lexeme{Label: t.node}.String()
	case unwanted:
		failure.Message = "the tree has a node " + stage.Lexeme{Label: t.lacks}.String()
	default:
		failure.Message = t.partInWords()
	}
	return failure, nil
}

// partInWords says what of a node is judged, if that is not all of its children.
func (c *check) partInWords() string {
	text := map[string]string{
		"first":  "only the node's first child is judged here",
		"middle": "the leaves at the two ends of the node are not judged here",
		"last":   "only the node's last child is judged here",
	}[c.part]
	if c.children == "text" {
		text = strings.TrimPrefix(text+"; each child is shown by the tokens below it", "; ")
	}
	return text
}

// judgedPart prints the tree, or with -node, each node of that label with its
// direct children. Another method may have used the label too, so inPlace prints
// instead the nodes that stand where the reference has those.
func (t *trial) judgedPart(tree *stage.Node) (labelled, inPlace string, err error) {
	limit := len(t.want.text) + maxShown
	if t.node == "" || tree == nil {
		whole := printTree(tree, limit)
		return whole, whole, nil
	}
	parsed, err := t.inputOf(adapter.Stage{From: adapter.Parse})
	if err != nil {
		return "", "", err
	}
	reference := parsed.Tree
	models := counterparts(t.node, reference, reference)
	inPlace = t.printNodes(counterparts(t.node, reference, tree), models, limit)
	if reference.Lexeme.Label == t.node { // the root is judged whatever it is called
		return t.printNodes([]*stage.Node{tree}, models, limit), inPlace, nil
	}
	return t.printNodes(counterparts(t.node, tree, tree), models, limit), inPlace, nil
}

// counterparts lists the nodes of tree that stand where model has an inner node with the label.
func counterparts(label string, model, tree *stage.Node) (found []*stage.Node) {
	if model == nil || tree == nil {
		return nil
	}
	if model.Lexeme.Token == "" && model.Lexeme.Label == label {
		found = append(found, tree)
	}
	for i := range min(len(model.Children), len(tree.Children)) {
		found = append(found, counterparts(label, model.Children[i], tree.Children[i])...)
	}
	return found
}

// printNodes prints what is judged of each node. models are the reference's nodes.
func (c *check) printNodes(nodes, models []*stage.Node, limit int) string {
	var b strings.Builder
	for i, node := range nodes {
		model := node
		if i < len(models) {
			model = models[i]
		}
		if b.WriteString(printTree(c.judgedNode(node, model), limit)); c.first || b.Len() > limit {
			break
		}
	}
	return b.String()
}

// judgedNode cuts off what lies below the inner children of node, which other parse
// methods built. What hangs from a leaf is this method's doing, and stays.
func (c *check) judgedNode(node, model *stage.Node) *stage.Node {
	cut, children := &stage.Node{Lexeme: node.Lexeme}, node.Children
	switch n := len(children); c.part {
	case "first":
		cut.Lexeme, children = model.Lexeme, children[:min(n, 1)]
	case "last":
		cut.Lexeme, children = model.Lexeme, children[max(n-1, 0):]
	case "middle":
		children = withoutEnds(children, model.Children)
	}
	for _, child := range children {
		switch {
		case child == nil:
		case c.children == "text":
			cut.Add(&stage.Node{Lexeme: stage.Lexeme{Label: "⟨" + textBelow(child) + "⟩"}})
		case child.Lexeme.Token == "":
			cut.Add(&stage.Node{Lexeme: child.Lexeme})
		default:
			cut.Add(child)
		}
	}
	return cut
}

// withoutEnds drops the first and the last child, each if the model has a leaf at
// that end and the child is an attempt at it: with its token, or with its label.
func withoutEnds(children, model []*stage.Node) []*stage.Node {
	standsFor := func(child, leaf *stage.Node) bool {
		return leaf.Lexeme.Token != "" && child != nil &&
			(child.Lexeme.Token == leaf.Lexeme.Token || child.Lexeme.Label == leaf.Lexeme.Label)
	}
	if len(model) > 0 && len(children) > 0 && standsFor(children[len(children)-1], model[len(model)-1]) {
		children = children[:len(children)-1]
	}
	if len(model) > 1 && len(children) > 0 && standsFor(children[0], model[0]) {
		children = children[1:]
	}
	return children
}

// textBelow joins the labels of the leaves that came from the program.
func textBelow(tree *stage.Node) string {
	var labels []string
	for _, node := range tree.All() {
		if token := node.Lexeme.Token; token != "" && token != stage.EOF {
			labels = append(labels, strings.TrimSpace(node.Lexeme.Label))
		}
	}
	return strings.Join(labels, " ")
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
