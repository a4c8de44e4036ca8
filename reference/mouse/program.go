package mouse

import "github.com/mousegrade/mousegrade/harness/stage"

// A statement is a tree's statement without the nodes around it.
type statement struct {
	stage.Lexeme                        // for if and while, the opening bracket
	body         []statement            // of if and while
	value        int32                  // of a literal
	operate      func(a, b int32) int32 // of an operator
}

// readProgram checks the whole tree before anything runs, since it may come
// from a student's parser.
func readProgram(tree *stage.Node) ([]statement, error) {
	if !isRule(tree, "mouse") || !isLeafAt(tree, len(tree.Children)-1, endOfProgram) {
		return nil, misshapen(tree, "a mouse node that ends in $$")
	}
	return readLines(tree.Children[:len(tree.Children)-1], 0)
}

func readLines(lines []*stage.Node, nesting int) ([]statement, error) {
	statements := make([]statement, 0, len(lines))
	for _, line := range lines {
		if !isRule(line, "line") || len(line.Children) != 1 {
			return nil, misshapen(line, "a line node with one child")
		}
		if isLeafAt(line, 0, comment) {
			continue
		}
		s, err := readStatement(line.Children[0], nesting)
		if err != nil {
			return nil, err
		}
		statements = append(statements, s)
	}
	return statements, nil
}

func readStatement(node *stage.Node, nesting int) (statement, error) {
	if !isRule(node, "statement") || len(node.Children) != 1 || node.Children[0] == nil {
		return statement{}, misshapen(node, "a statement node with one child")
	}
	child := node.Children[0]
	switch {
	case isRule(child, "if"):
		return readBlock(child, openBracket, closeBracket, nesting)
	case isRule(child, "while"):
		return readBlock(child, openPar, closePar, nesting)
	case !isSimpleStatement(child.Lexeme.Token):
		return statement{}, misshapen(child, "a statement")
	}
	s := statement{Lexeme: child.Lexeme, operate: operators[child.Lexeme.Token]}
	if s.Token == literal {
		for _, digit := range s.Label {
			if !isDigit(digit) {
				return statement{}, misshapen(child, "a literal of digits")
			}
			s.value = s.value*10 + digit - '0' // wraps, like all arithmetic
		}
	}
	return s, nil
}

func readBlock(node *stage.Node, opener, closer stage.Token, nesting int) (statement, error) {
	last := len(node.Children) - 1
	if !isLeafAt(node, 0, opener) || !isLeafAt(node, last, closer) {
		return statement{}, misshapen(node, "its two brackets")
	}
	if nesting >= maxNesting {
		return statement{}, stage.Errorf(node.Lexeme.Pos, "[ ] and ( ) are nested more than %d deep", maxNesting)
	}
	body, err := readLines(node.Children[1:last], nesting+1)
	return statement{Lexeme: node.Children[0].Lexeme, body: body}, err
}

func isRule(node *stage.Node, label string) bool {
	return node != nil && node.Lexeme.Token == "" && node.Lexeme.Label == label
}

func isLeafAt(parent *stage.Node, i int, token stage.Token) bool {
	return 0 <= i && i < len(parent.Children) && parent.Children[i] != nil && parent.Children[i].Lexeme.Token == token
}

func misshapen(node *stage.Node, want string) error {
	if node == nil {
		return stage.Errorf(stage.Position{}, "the tree lacks %s", want)
	}
	return stage.Errorf(node.Lexeme.Pos, "the tree has the wrong shape at %v: %s expected", node.Lexeme, want)
}
