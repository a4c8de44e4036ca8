package wrap

import (
	"context"
	"io"

	"github.com/mousegrade/mousegrade/harness/stage"
	"github.com/mousegrade/mousegrade/internal/language"
)

// Interpreter replaces the interpreter by a function that may call it.
func Interpreter(run func(ctx context.Context, inner stage.Interpreter, tree *stage.Node, in io.Reader, out io.Writer) error) Fault {
	return func(l language.Language) language.Language {
		inner := l.Interpreter
		l.Interpreter = interpreterFunc(func(ctx context.Context, tree *stage.Node, in io.Reader, out io.Writer) error {
			return run(ctx, inner, tree, in, out)
		})
		return l
	}
}
