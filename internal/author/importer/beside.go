package importer

import (
	"fmt"
	"path"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/mousegrade/mousegrade/internal/run/command"
)

// A role is what a file beside a program holds.
type role int

const (
	expectedOutput role = iota
	expectedErrors
	standardInput
	exitCode
	arguments
)

var roles = map[string]role{
	".expected": expectedOutput, ".out": expectedOutput, ".output": expectedOutput, ".stdout": expectedOutput, ".want": expectedOutput,
	".err": expectedErrors, ".stderr": expectedErrors,
	".in": standardInput, ".input": standardInput, ".stdin": standardInput,
	".exit": exitCode, ".exitcode": exitCode,
	".args": arguments,
}

// roleFolder matches a folder that keeps one kind of file apart from the others.
var roleFolder = regexp.MustCompile(`(?i)^(expected|expected[-_ ]?outputs?|out|outputs?|results|in|inputs?|programs|src)$`)

// pairingKey is the same for expected/a and programs/a.
func pairingKey(stem string) string {
	dir, name := path.Split(stem)
	if roleFolder.MatchString(path.Base(dir)) {
		dir = path.Dir(path.Clean(dir))
	}
	return strings.ToLower(path.Join(dir, name))
}

// besideIndex lists the files that could go beside a program, by pairingKey.
func (t *tree) besideIndex() map[string][]*file {
	index := map[string][]*file{}
	for _, f := range t.files {
		if _, ok := roles[f.ext()]; ok {
			key := pairingKey(f.stem())
			index[key] = append(index[key], f)
		}
	}
	return index
}

func (j *job) hasOutput(f *file) bool {
	index := j.tree.beside
	return slices.ContainsFunc(slices.Concat(index[pairingKey(f.path)], index[pairingKey(f.stem())]), func(other *file) bool {
		return other != f && roles[other.ext()] <= expectedErrors
	})
}

// closeness ranks the programs that f could belong to. The lowest is the best.
func closeness(f, program *file) int {
	return slices.Index([]bool{
		f.stem() == program.path,
		f.stem() == program.stem(),
		strings.EqualFold(f.stem(), program.path) || strings.EqualFold(f.stem(), program.stem()),
		true,
	}, true)
}

// attachFilesBeside gives a.out, or a.lang.out, to the program a.lang.
func (j *job) attachFilesBeside() {
	programs, isProgram := map[string][]*test{}, map[*file]bool{}
	for _, t := range j.tests {
		isProgram[t.file] = true
		for _, key := range slices.Compact([]string{pairingKey(t.file.path), pairingKey(t.file.stem())}) {
			programs[key] = append(programs[key], t)
		}
	}
	for _, f := range j.tree.files {
		if _, ok := roles[f.ext()]; !ok || isProgram[f] || f.skipped {
			continue
		}
		owners := programs[pairingKey(f.stem())]
		if len(owners) == 0 {
			if f.why == "" {
				f.why = "there is no program of the same name"
			}
			continue
		}
		owner := slices.MinFunc(owners, func(a, b *test) int { return closeness(f, a.file) - closeness(f, b.file) })
		owner.beside = append(owner.beside, f)
	}
	j.keepTests(readFilesBeside)
}

// readFilesBeside returns why the test cannot be used, if it cannot.
func readFilesBeside(t *test) string {
	// An .expected file comes first, since an .out file next to it is usually left from a run.
	slices.SortStableFunc(t.beside, func(a, b *file) int { return strings.Compare(a.ext(), b.ext()) })
	taken := map[role]*file{}
	t.beside = slices.DeleteFunc(t.beside, func(f *file) bool {
		switch first := taken[roles[f.ext()]]; {
		case first != nil:
			f.why = "its test has another file for the same purpose, which ends in " + first.ext()
		case f.binary && isExecutable(f.text):
			f.why = "it is a compiled program"
		default:
			taken[roles[f.ext()]] = f
			return false
		}
		return true
	})
	for _, f := range t.beside {
		if f.unreadable {
			return fmt.Sprintf("its %s file was not read", f.ext())
		}
		if problem := t.take(f); problem != "" {
			return fmt.Sprintf("its %s file %s", f.ext(), problem)
		}
		t.follows(filesBeside)
	}
	return ""
}

func (t *test) take(f *file) (problem string) {
	switch roles[f.ext()] {
	case expectedOutput:
		t.stdout = &text{text: f.text}
	case expectedErrors:
		t.stderr = &text{text: f.text}
	case standardInput:
		t.input = f.text
	case exitCode:
		code, err := strconv.ParseUint(strings.TrimSpace(f.text), 10, 8)
		if err != nil {
			return "does not hold a number from 0 to 255"
		}
		t.exit = strconv.FormatUint(code, 10)
	case arguments:
		var err error
		if t.args, err = command.SplitWords(f.text); err != nil {
			return err.Error()
		}
		if slices.ContainsFunc(t.args, func(word string) bool { return strings.ContainsAny(word, "\n\x00") }) {
			return "has an argument with a line end or a zero byte in it"
		}
	}
	return ""
}

func isExecutable(data string) bool {
	return strings.HasPrefix(data, "\x7fELF") || strings.HasPrefix(data, "\xcf\xfa\xed\xfe") || strings.HasPrefix(data, "MZ\x90")
}
