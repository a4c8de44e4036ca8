package command

import (
	"context"
	"errors"
	"fmt"
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/mousegrade/mousegrade/internal/course/intake"
	"github.com/mousegrade/mousegrade/internal/run/command/project"
)

var (
	python2Syntax = regexp.MustCompile(`(?m)(?:^|:)[ \t]*(?:print[ \t]+[^\s(=]|exec[ \t]+["'\w]|except[ \t]+[\w.]+[ \t]*,|raise[ \t]+\w+[ \t]*,)`)
	python2Line   = regexp.MustCompile(`\A#!.*\bpython2`)
)

// compileAll fails unless every file that it is given is valid, in Python 2 as in Python 3.
const compileAll = "import sys; [compile(open(name, 'rb').read(), name, 'exec') for name in sys.argv[1:]]"

// python2Sources gives the program's sources if any of them looks like Python 2, and
// the commands leave the version open. A file that the program does not import says nothing.
func (j *job) python2Sources() (reached []intake.File) {
	if j.chosen["python"] != "" {
		return nil
	}
	var queue []string
	for _, l := range j.caseLines() {
		if l.name() == "python" {
			for _, word := range l.words[1:] {
				queue = append(queue, strings.Split(strings.TrimSuffix(path.Base(word), ".py"), ".")...)
			}
		}
	}
	byModule := map[string][]intake.File{}
	for _, f := range j.src.Files {
		if module, ok := strings.CutSuffix(path.Base(f.Name), ".py"); ok {
			byModule[module] = append(byModule[module], f)
		}
	}
	if len(queue) == 0 || !slices.ContainsFunc(j.src.Files, looksLikePython2) {
		return nil
	}
	for ; len(queue) > 0; queue = queue[1:] {
		for _, f := range byModule[queue[0]] {
			reached, queue = append(reached, f), append(queue, project.PythonImports(project.File{Text: f.Text})...)
		}
		delete(byModule, queue[0])
	}
	if !slices.ContainsFunc(reached, looksLikePython2) {
		return nil
	}
	return reached
}

func looksLikePython2(f intake.File) bool {
	if path.Ext(f.Name) != ".py" {
		return false
	}
	// The pattern is slow, so it sees only the lines that could match.
	for line := range strings.Lines(f.Text) {
		if slices.ContainsFunc([]string{"print ", "print\t", "exec ", "except ", "raise "}, func(word string) bool { return strings.Contains(line, word) }) &&
			python2Syntax.MatchString(line) {
			return true
		}
	}
	return python2Line.MatchString(f.Text)
}

// choosePython makes "python" mean Python 2 if the sources are valid there and not in Python 3.
func (j *job) choosePython(ctx context.Context) error {
	reached := j.python2Sources()
	if len(reached) == 0 {
		return nil
	}
	valid := func(python string) (bool, error) {
		check := line{words: []string{python, "-E", "-S", "-c", compileAll}}
		for _, f := range reached {
			check.words = append(check.words, f.Name)
		}
		_, err := j.tools.build(ctx, []line{check}, sources(reached, nil), j.limits, []string{"."}, nil)
		if _, failed := errors.AsType[*failure](err); failed {
			return false, nil
		}
		return err == nil, err
	}
	if ok, err := valid("python"); err != nil || ok && !python2Line.MatchString(reached[0].Text) {
		return err
	}
	name := reached[slices.IndexFunc(reached, looksLikePython2)].Name
	two, installed := j.tools.byName["python2"]
	if !installed {
		return fmt.Errorf("%s is written in Python 2, which is not installed; fix it with `%s`, or choose an interpreter with `--tool python=PATH`", name, fix("python2.7"))
	}
	if _, err := j.tools.version(ctx, "python2", j.limits.Memory); err != nil {
		return err
	}
	ok, err := valid("python2")
	if ok {
		j.instead = map[string]tool{"python": two}
		j.notes = append(j.notes, name+" is written in Python 2, so it was run with that; `--tool python=PATH` chooses another interpreter")
		err = j.gather()
	}
	return err
}
