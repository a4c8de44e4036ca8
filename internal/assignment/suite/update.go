package suite

import (
	"context"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/tools/txtar"

	"github.com/mousegrade/mousegrade/harness/report"
	"github.com/mousegrade/mousegrade/internal/files/atomicfile"
	"github.com/mousegrade/mousegrade/internal/run/adapter"
)

// Update fills in each expected result that is missing, rewrites each that the
// reference does not match, apart from patterns, and stores the input of each named
// stage. The sources must be folders on disk. It returns a line for each change,
// and writes nothing if a case is bad.
func Update(ctx context.Context, reference Subject, pipeline adapter.Pipeline, sources ...Source) ([]string, error) {
	s, err := read(pipeline, sources)
	if err != nil {
		return nil, err
	}
	var checks []*check
	for _, c := range s.checks {
		checks = append(checks, c.all()...)
	}
	s.words() // the checks change from here on
	edits := make([][]edit, len(checks))
	err = spread(len(checks), reference.Spare, func(i int) (err error) {
		edits[i], err = (&trial{ctx: ctx, Subject: reference, check: checks[i]}).update()
		return err
	})
	if err != nil {
		return nil, err
	}
	var changes []string
	updated := map[*script]*txtar.Archive{}
	for i, c := range checks {
		for _, e := range edits[i] {
			if updated[c.script] == nil {
				updated[c.script] = c.script.archive()
			}
			verb := c.put(updated[c.script], e)
			changes = append(changes, c.script.place(c.line)+": "+verb+" "+e.name)
		}
	}
	return changes, writeScripts(updated)
}

func writeScripts(updated map[*script]*txtar.Archive) error {
	texts := map[*script][]byte{}
	for sc, archive := range updated {
		if texts[sc] = txtar.Format(archive); len(texts[sc]) > MaxScript {
			return sc.errorf(1, "with its expected results this script would pass the limit of %d MiB; split it", MaxScript>>20)
		}
	}
	for sc, text := range texts {
		if err := atomicfile.Write(sc.path, text); err != nil {
			return err
		}
	}
	return nil
}

// An edit is a new or changed file of a script.
type edit struct {
	name string
	file txtar.File
}

// update makes the check expect what the reference gives, and returns the files that this changes.
func (t *trial) update() (edits []edit, err error) {
	if t.command == "answers" {
		return nil, nil
	}
	t.lacks = "" // such an alternative is for trees that differ from the reference's
	if edits, err = t.updateGiven(); err != nil {
		return nil, err
	}
	failure, err := t.failure()
	if err != nil {
		return nil, err
	}
	got, err := t.referenceResult()
	if err != nil {
		return nil, err
	}
	refresh := func(e *expectation, text string, stale bool) {
		if e.present && (!stale || e.mode == "pattern") {
			return
		}
		if text = strings.ReplaceAll(text, "\r\n", "\n"); e.mode == "pattern" {
			text = regexp.QuoteMeta(text)
		}
		e.set(text)
		edits = append(edits, edit{e.name, ExpectedFile(e.name, text)})
	}
	// An error case needs no expected output, unless it is a command's that judges nothing else.
	if t.takesWant() && (t.want.present || !t.rejects || t.command == "command" && !t.wantErr.present) {
		output, _ := t.streams(got)
		refresh(&t.want, output, failure != nil && (!t.isWhole() || !t.want.matches(output)))
	}
	if t.wantErr.present {
		refresh(&t.wantErr, got.Stderr, !t.wantErr.matches(got.Stderr))
	}
	for i, name := range t.writes {
		refresh(&t.wantFile[i], got.Files[name], !t.wantFile[i].matches(got.Files[name]))
	}
	if failure, err = t.failure(); err != nil {
		return nil, err
	}
	if failure != nil {
		return nil, t.script.errorf(t.line, "the reference fails this case: %s", strings.TrimSpace(failure.Message+"\n"+failure.Actual))
	}
	return edits, t.assertsSomething()
}

func (t *trial) updateGiven() ([]edit, error) {
	if !t.takesGiven() {
		return nil, nil
	}
	stored := t.given
	t.given = nil
	stage, _ := t.suite.pipeline.Find(t.op)
	in, err := t.inputOf(stage)
	if t.given = &in.Output; err != nil || stored != nil && *stored == in.Output {
		return nil, err
	}
	name := t.stem() + ".given"
	return []edit{{name, File(name, in.Output)}}, nil
}

func (t *trial) failure() (*report.Failure, error) {
	results, err := commands[t.command].judge(t)
	if err != nil {
		return nil, err
	}
	return results[0].Failure, nil
}

// referenceResult returns what the reference gives, with the text for the .want file as its Output.
func (t *trial) referenceResult() (got adapter.Reply, err error) {
	switch {
	case t.command == "mix":
		got, _, err = t.pass(t.suite.pipeline.Whole(), t.program, t.reference)
	case t.op == adapter.Lex:
		source := t.program
		if t.before != "" {
			source, _ = t.withoutTail()
		}
		got, err = t.lex(t.Reference, source)
		if last := len(got.Lexemes) - 1; (t.before != "" || t.first) && got.Fault == nil && last >= 0 {
			got.Lexemes = got.Lexemes[:last]
		}
		got.Output = t.printLexemes(got.Lexemes)
	default:
		got, err = t.askStage(t.Reference)
	}
	if err == nil && t.op == adapter.Parse && got.Tree != nil {
		whole := *t.check
		whole.want.text = got.Tree.String() // so that nothing is cut off
		got.Output, _, err = (&trial{ctx: t.ctx, Subject: t.Subject, check: &whole}).judgedPart(got.Tree)
	}
	return t.cleaned(got), err
}

// put replaces a file of the script, or adds it after the case's other files. It says which it did.
func (c *check) put(archive *txtar.Archive, e edit) (verb string) {
	index := func(name string) int {
		return slices.IndexFunc(archive.Files, func(f txtar.File) bool { return f.Name == name || f.Name == name+quotedEnding })
	}
	if i := index(e.name); i >= 0 {
		archive.Files[i] = e.file
		return "rewrote"
	}
	archive.Files = slices.Insert(archive.Files, max(index(c.name), index(c.stem()+".in"), index(c.stem()+".given"))+1, e.file)
	return "filled in"
}
