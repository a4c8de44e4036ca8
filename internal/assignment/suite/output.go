package suite

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/mousegrade/mousegrade/harness/report"
	"github.com/mousegrade/mousegrade/internal/files/textfile"
	"github.com/mousegrade/mousegrade/internal/run/adapter"
)

func judgeRun(t *trial) (*report.Failure, error) {
	tree, err := t.referenceTree()
	if err != nil {
		return nil, err
	}
	got, err := t.run(t.Student, tree, t.input)
	if err != nil {
		return nil, err
	}
	if t.rejects {
		return t.judgeRejection(adapter.Run, got.Output, got.Fault), nil
	}
	return t.judgeOutput(adapter.Run, got.Output, got.Fault), nil
}

func judgeCommand(t *trial) (*report.Failure, error) {
	got, err := t.runCommand(t.Student)
	if err != nil {
		return nil, err
	}
	shown, other := t.streams(got)
	if t.stream == "either" && t.matches(other) {
		shown, other = other, shown
	}
	proof := t.judgeOutput(adapter.Command, shown, got.Fault)
	exitFits := t.exit == "any" || t.exit == strconv.Itoa(got.Exit) || t.exit == "nonzero" && got.Exit != 0
	if proof == nil && exitFits {
		return nil, nil
	}
	if proof == nil {
		proof = t.fail(adapter.Command, t.want, shown, nil)
	}
	var remarks []string
	if t.match == "pattern" {
		if remarks, err = t.explainPattern(proof, shown); err != nil {
			return nil, err
		}
	}
	if got.Fault != nil {
		return proof, nil
	}
	if !exitFits {
		remarks = append(remarks, fmt.Sprintf("the exit code was %d, and should be %s", got.Exit, t.exit))
	}
	if other = strings.TrimSpace(other); other != "" {
		remarks = append(remarks, "on its other stream the program printed:\n"+textfile.Clip(other, 1<<10))
	}
	proof.Message = strings.Join(remarks, "; ")
	return proof, nil
}

// explainPattern shows an output that matches, where the reference can give
// one at no cost, since that is easier to compare with than a pattern.
func (t *trial) explainPattern(proof *report.Failure, output string) (remarks []string, err error) {
	if t.matches(output) {
		proof.Expected = proof.Actual
		return nil, nil
	}
	if t.Examples {
		model, err := t.runCommand(t.Reference)
		if err != nil {
			return nil, err
		}
		if example, _ := t.streams(model); t.matches(example) {
			proof.Expected = strings.TrimSuffix(example, "\n")
			return []string{"the expected text is one right output; what is judged is the pattern " + strings.TrimSpace(t.want)}, nil
		}
	}
	return []string{"the expected text is a pattern, and the output does not match it"}, nil
}

func (t *trial) runCommand(p adapter.Runner) (adapter.Reply, error) {
	// The file is not named after the case, which would give away a hidden one.
	name := "program" + strings.TrimPrefix(t.name, t.stem())
	return t.do(p, adapter.Request{Op: adapter.Command, Name: name, Source: t.program, Input: t.input})
}

// streams returns the stream that is judged first, and the other one.
func (c *check) streams(r adapter.Reply) (judged, other string) {
	if c.stream == "stderr" || c.stream == "either" && r.Output == "" {
		return r.Stderr, r.Output
	}
	return r.Output, r.Stderr
}

func (t *trial) judgeOutput(op adapter.Op, output string, fault *adapter.Fault) *report.Failure {
	if fault == nil && t.matches(output) {
		return nil
	}
	proof := t.fail(op, t.want, textfile.Clip(output, len(t.want)+maxShown), fault)
	if fault == nil && t.match != "pattern" && hasMoreLines(output, t.want) {
		proof.Cause = actors[op] + " prints lines that were not asked for"
		proof.Hint = "is a debug print still on?"
	}
	return proof
}

// hasMoreLines reports whether output is want with at least two more lines in
// between. One more line is as likely to be a plain wrong result.
func hasMoreLines(output, want string) bool {
	if strings.Count(normalisers["lines"](output), "\n") < strings.Count(normalisers["lines"](want), "\n")+2 {
		return false
	}
	output = normalisers["nospace"](output)
	rest := normalisers["nospace"](want)
	if output == rest {
		return false
	}
	for _, word := range strings.Fields(want) {
		var found bool
		if _, output, found = strings.Cut(output, word); !found {
			return false
		}
	}
	return rest != ""
}

func (c *check) matches(output string) bool {
	output = strings.ReplaceAll(output, "\r\n", "\n")
	if c.match == "pattern" {
		pattern, err := compilePattern(c.want)
		return err == nil && pattern.MatchString(output)
	}
	return normalisers[c.match](output) == normalisers[c.match](c.want)
}

func compilePattern(want string) (*regexp.Regexp, error) {
	return regexp.Compile("(?m)" + strings.TrimRight(want, "\n"))
}

// normalisers remove what each value of -match ignores.
var normalisers = map[string]func(string) string{
	"exact":   func(s string) string { return strings.TrimRight(s, "\n") },
	"spacing": func(s string) string { return strings.Join(strings.Fields(s), " ") },
	"nospace": func(s string) string { return strings.Join(strings.Fields(s), "") },
	"lines": func(s string) string {
		var kept []string
		for line := range strings.Lines(s) {
			if line = strings.TrimRight(line, " \t\r\n"); line != "" {
				kept = append(kept, line)
			}
		}
		return strings.Join(kept, "\n")
	},
}
