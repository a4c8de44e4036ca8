package lang

import (
	"iter"

	"github.com/mousegrade/mousegrade/internal/run/adapter"
)

// A Grammar returns a language's own Generator for one stage. Without one, explore
// uses that of package splice, which works for any language.
type Grammar func(op adapter.Op, o Generation) Generator

// A Generation says which programs are generated.
type Generation struct {
	Seed   uint64
	Random int  // how many programs are made at random
	All    bool // include behaviour that carries no points
	// Suite holds the suite's programs that the submission passes, from which new ones
	// are made. Failed holds those that it fails.
	Suite, Failed []Case
}

// A Generator makes programs, and remembers which have failed.
type Generator interface {
	Programs() iter.Seq[Program]
	// Read takes a program of the suite, or one that the user gave.
	Read(c Case) (Program, error)
	// Smaller yields programs that are strictly simpler than p, boldest first.
	Smaller(p Program) iter.Seq[Program]
	// Learn records a minimal failing program, and reports whether it has a new cause.
	Learn(p Program, s Symptom) (isNew bool)
	// Avoid returns p without what is known to fail, or nil if p is not worth running.
	Avoid(p Program) Program
	// Explains reports whether a failure of p is likely to have a known cause.
	Explains(p Program, s Symptom) bool
}

// A Symptom is how a program failed. Equal symptoms suggest one cause.
type Symptom struct {
	Kind   string // such as a wrong result, or a crash
	Detail string // the message, or the place in the result
	Slow   bool   // it ran into a limit
}

// A Program is a Generator's own form of a case.
type Program interface{ Case() Case }

// A Case is a program with the way to judge it. The reference decides what is
// expected, which may be an error.
type Case struct {
	Source, Input string
	Advisory      bool // it uses behaviour that carries no points
	Heavy         bool // it does so much work that a right implementation may not finish in time
	// Like names the case of the suite as which it is judged. If it is empty, Flags
	// are the flags of its line in a script, and Extension is that of its file.
	Like             string
	Flags, Extension string
}
