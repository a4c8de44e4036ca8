package suite

import (
	"context"
	"regexp"
	"slices"
	"strings"

	"github.com/rogpeppe/go-internal/txtar"

	"github.com/mousegrade/mousegrade/harness/report"
	"github.com/mousegrade/mousegrade/internal/files/atomicfile"
	"github.com/mousegrade/mousegrade/internal/run/adapter"
)

// Update fills in each .want file that is missing, and rewrites each that the
// reference does not match, apart from patterns. The sources must be folders on
// disk. It returns a line for each change, and writes nothing if a case is bad.
func Update(ctx context.Context, reference adapter.Runner, limits adapter.Limits, sources ...Source) ([]string, error) {
	scripts, err := readScripts(sources)
	if err != nil {
		return nil, err
	}
	checks, err := readChecks(scripts)
	if err != nil {
		return nil, err
	}
	var changes []string
	updated := map[*script]*txtar.Archive{}
	for _, c := range checks {
		t := &trial{ctx: ctx, Subject: Subject{Student: reference, Reference: reference, Limits: limits}, check: c}
		verb := map[bool]string{false: "filled in", true: "rewrote"}[c.hasWant]
		changed, err := t.update()
		if err != nil {
			return nil, err
		}
		if changed {
			if updated[c.script] == nil {
				updated[c.script] = c.script.archive()
			}
			putWant(updated[c.script], c)
			changes = append(changes, c.script.place(c.line)+": "+verb+" "+c.stem()+".want")
		}
	}
	for sc, archive := range updated {
		if err := atomicfile.Write(sc.path, txtar.Format(archive)); err != nil {
			return nil, err
		}
	}
	return changes, nil
}

// update sets t.want to what the reference gives, if that is a change.
func (t *trial) update() (changed bool, err error) {
	if t.command == "answers" {
		return false, nil
	}
	proof, err := t.failure()
	if err != nil {
		return false, err
	}
	if t.takesWant() && (!t.hasWant || proof != nil && t.match != "pattern") {
		if t.want, err = t.referenceResult(); err != nil {
			return false, err
		}
		changed, t.hasWant = true, true
		if proof, err = t.failure(); err != nil {
			return false, err
		}
	}
	switch {
	case proof != nil:
		return false, t.script.errorf(t.line, "the reference fails this case: %s", strings.TrimSpace(proof.Message+"\n"+proof.Actual))
	case slices.ContainsFunc(strings.Split(t.want, "\n"), marker.MatchString):
		return false, t.script.errorf(t.line, "the output has a line like -- name --, which a txtar file cannot hold; use -match pattern")
	}
	return changed, t.assertsSomething()
}

func (t *trial) failure() (*report.Failure, error) {
	results, err := commands[t.command].judge(t)
	if err != nil {
		return nil, err
	}
	return results[0].Failure, nil
}

// referenceResult is the text for the case's .want file.
func (t *trial) referenceResult() (string, error) {
	if t.command == "lex" {
		source := t.program
		if t.before != "" {
			source, _ = t.withoutTail()
		}
		got, err := t.lex(t.Reference, source)
		if last := len(got.Lexemes) - 1; (t.before != "" || t.first) && got.Fault == nil && last >= 0 {
			got.Lexemes = got.Lexemes[:last]
		}
		return t.printLexemes(got.Lexemes), err
	}
	if t.command == "command" {
		got, err := t.runCommand(t.Reference)
		output, _ := t.streams(got)
		return t.asWant(output), err
	}
	tree, err := t.referenceTree()
	if err != nil {
		return "", err
	}
	if t.command == "parse" {
		t.want = tree.String() // so that nothing is cut off
		judged, _, err := t.judgedPart(tree)
		return judged, err
	}
	got, err := t.run(t.Reference, tree, t.input)
	return t.asWant(got.Output), err
}

func (c *check) asWant(output string) string {
	output = strings.ReplaceAll(output, "\r\n", "\n")
	if c.match == "pattern" {
		return regexp.QuoteMeta(output)
	}
	return output
}

// putWant replaces the case's .want file, or adds it after the program.
func putWant(archive *txtar.Archive, c *check) {
	file := txtar.File{Name: c.stem() + ".want", Data: []byte(c.want)}
	named := func(name string) int {
		return slices.IndexFunc(archive.Files, func(f txtar.File) bool { return f.Name == name })
	}
	if i := named(file.Name); i >= 0 {
		archive.Files[i] = file
		return
	}
	archive.Files = slices.Insert(archive.Files, max(named(c.name), named(c.stem()+".in"))+1, file)
}
