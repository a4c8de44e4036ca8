package other

import (
	"iter"

	"github.com/mousegrade/mousegrade/harness/stage"
)

type echo struct{}

func NewParser() (stage.Parser, error) { return echo{}, nil }

func (echo) Parse(lexemes iter.Seq2[stage.Lexeme, error]) (*stage.Node, error) {
	root := &stage.Node{}
	for lexeme, err := range lexemes {
		switch {
		case err != nil:
			return nil, err
		case lexeme.Label == "nothing":
			return nil, nil
		case lexeme.Label == "cycle":
			return root.Add(root), nil
		}
		root.Add(&stage.Node{Lexeme: lexeme})
	}
	return root, nil
}
