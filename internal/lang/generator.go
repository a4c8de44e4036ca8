package lang

import (
	"iter"

	"github.com/mousegrade/mousegrade/harness/stage"
	"github.com/mousegrade/mousegrade/internal/run/adapter"
)

// A Grammar returns a new Generator for one stage.
type Grammar func(op adapter.Op, o Generation) Generator

// A Generation says which programs are generated.
type Generation struct {
	Seed   uint64
	Random int  // how many random programs follow the systematic ones
	All    bool // include behaviour that carries no points
}

// A Generator makes programs that terminate, and remembers which have failed.
type Generator interface {
	Programs() iter.Seq[Program]
	// Read takes a program that the user gave.
	Read(source, input string) (Program, error)
	// Smaller yields programs that are strictly simpler than p, boldest first.
	Smaller(p Program) iter.Seq[Program]
	// Learn records a minimal failing program, and reports whether it has a new
	// cause. Equal symptoms suggest one cause.
	Learn(p Program, symptom string) (isNew bool)
	// Avoid returns p without what is known to fail, or nil if it cannot.
	Avoid(p Program) Program
}

// A Program is a Generator's own form of a case.
type Program interface{ Case() Case }

// A Case is a program with the way to judge it. The reference decides what is
// expected, which may be an error.
type Case struct {
	Source, Input string
	Extension     string      // of the program's file
	Advisory      bool        // it uses behaviour that carries no points
	First         bool        // lexer: what follows the last lexeme before EOF is not judged
	Trim          stage.Token // lexer: white space around the labels of this token is not judged
	Spacing       bool        // interpreter: any run of white space equals any other
}
