package harness

import (
	"context"
	"runtime"

	"github.com/mousegrade/mousegrade/harness/report"
	"github.com/mousegrade/mousegrade/harness/sandbox"
)

// Watch grades target, and again whenever its files change, until ctx ends.
// Compilers stay warm, and only the stages that changed are run again. An error
// in the first round ends it; later ones, such as a file caught while an editor
// replaces it, go to show.
func Watch(ctx context.Context, target string, o Options, show func(*report.Results, error)) error {
	g, err := newGrader(o, true)
	if err != nil {
		return classify(ctx, err)
	}
	defer g.builder.Close()
	defer sandbox.Hide(target)()
	defer g.finishTidying()
	hints := newHints()
	defer hints.close()
	edits := changes{stamp: func() stamp { return stampOf(target) }, hints: hints.came}
	for first := true; ; first = false {
		var results *report.Results
		still := edits.during(func() { results, err = g.grade(ctx, target) })
		if ctx.Err() != nil {
			return ctx.Err()
		}
		err = classify(ctx, err)
		if err != nil && first {
			return err
		}
		next := edits.awaitRest
		if still || first {
			show(results, err)
			next = edits.await
		}
		g.finishTidying()
		hints.follow(target)
		g.builder.Anticipate(ctx, edits.happened)
		runtime.GC() // now, and not in the middle of a round
		if err := next(ctx); err != nil {
			return err
		}
	}
}
