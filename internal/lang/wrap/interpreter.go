package wrap

import (
	"context"
	"io"

	"github.com/mousegrade/mousegrade/harness/stage"
	"github.com/mousegrade/mousegrade/internal/lang"
)

// Interpreter replaces the interpreter by a function that may call it.
func Interpreter(run func(ctx context.Context, inner stage.Interpreter, tree *stage.Node, in io.Reader, out io.Writer) error) Fault {
	return func(l lang.Language) lang.Language {
		inner := l.Interpreter
		l.Interpreter = interpreterFunc(func(ctx context.Context, tree *stage.Node, in io.Reader, out io.Writer) error {
			return run(ctx, inner, tree, in, out)
		})
		return l
	}
}
