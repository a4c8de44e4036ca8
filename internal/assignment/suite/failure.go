package suite

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/mousegrade/mousegrade/harness/report"
	"github.com/mousegrade/mousegrade/internal/files/textfile"
	"github.com/mousegrade/mousegrade/internal/run/adapter"
)

const anError = "⟨an error is reported⟩"

// fail makes the proof for a wrong result, or for a fault of op.
func (t *trial) fail(op adapter.Op, expected, actual string, fault *adapter.Fault) *report.Failure {
	failure := &report.Failure{
		Program: strings.TrimSuffix(t.program, "\n"), Input: t.input, Given: ends(t.stageInput), Hint: t.hint,
		Cause: cmp.Or(t.cause, "a wrong result in "+t.id(t.stem())),
	}
	failure.Expected, failure.Actual, failure.Cut = cutAround(strings.TrimSuffix(expected, "\n"), strings.TrimSuffix(actual, "\n"))
	if fault == nil {
		return failure
	}
	failure.Message, failure.File, failure.Line = describe(op, fault), fault.File, fault.Line
	if failure.Actual == "" {
		failure.Actual = "⟨" + faultVerbs[fault.Kind] + "⟩"
	}
	switch {
	case fault.Kind == adapter.NotBuilt:
		failure.Cause, failure.Hint, t.unbuilt = failure.Message, "", true
	case t.cause != "":
	case fault.Kind == adapter.Flood:
		failure.Cause = op.Noun() + " " + faultVerbs[fault.Kind] + where(fault, t.script.id)
	case !t.rejects && !startsRight(expected, actual):
		// What came before the fault is wrong already, so this is another bug, in another place.
		failure.File, failure.Line = "", 0
	case fault.Kind == adapter.Raised || fault.Kind == adapter.Crash:
		failure.Cause, _, _ = strings.Cut(failure.Message, "\n")
	default:
		failure.Cause = op.Noun() + " " + faultVerbs[fault.Kind] + where(fault, t.script.id)
	}
	return failure
}

// where tells hangs apart, whose messages are all alike: by their place in the
// student's code or, if that is unknown, by the script that brought them out.
func where(fault *adapter.Fault, script string) string {
	if fault.File != "" {
		return fmt.Sprintf(" at %s:%d", fault.File, fault.Line)
	}
	return " in " + script
}

// startsRight reports whether actual is right as far as it goes.
func startsRight(expected, actual string) bool {
	return strings.HasPrefix(withoutSpace(expected), withoutSpace(actual))
}

var faultVerbs = map[adapter.Kind]string{
	adapter.Raised:   "raised an error",
	adapter.Hang:     "did not finish",
	adapter.Memory:   "ran out of memory",
	adapter.Stack:    "overflowed the stack",
	adapter.Flood:    "produced too much",
	adapter.Crash:    "gave no result",
	adapter.Garbled:  "broke the worker protocol",
	adapter.NotBuilt: "could not be built",
}

func describe(op adapter.Op, fault *adapter.Fault) string {
	verb := faultVerbs[fault.Kind]
	if rest, ok := strings.CutPrefix(fault.Message, verb); ok || fault.Message == "" {
		return op.Noun() + " " + verb + rest
	}
	return op.Noun() + " " + verb + ": " + fault.Message
}

// How much of a long result a proof keeps, in bytes.
const (
	maxShown = 2000 // a text of this length is kept whole, unless it runs far beyond the expected one
	around   = 300  // on each side of the first difference
)

// cutAround cuts long texts down to what lies around their first difference, and marks the cuts.
func cutAround(expected, actual string) (string, string, bool) {
	if len(expected) <= maxShown && len(actual) <= len(expected)+around {
		return expected, actual, false
	}
	same := 0
	for same < min(len(expected), len(actual)) && expected[same] == actual[same] {
		same++
	}
	from, head := 0, ""
	if same > maxShown/2 {
		from = same - around
		from += strings.IndexByte(expected[from:same], '\n') + 1
		head = fmt.Sprintf("⟨cut: the first %d bytes, which agree⟩\n", from)
	}
	to := same + around
	if len(expected) <= maxShown {
		to = len(expected) + around
	}
	keep := func(text string) string {
		kept := head + strings.ToValidUTF8(text[from:min(to, len(text))], "\uFFFD")
		if len(text) > to {
			kept += "\n⟨cut: the rest⟩"
		}
		return kept
	}
	return keep(expected), keep(actual), true
}

// ends shortens a log to its start and its end, since a compiler says the most at
// the start, and a traceback at the end.
func ends(text string) string {
	const half = 500
	if text = strings.TrimSuffix(text, "\n"); len(text) <= 3*half {
		return text
	}
	return strings.ToValidUTF8(text[:half]+"\n⟨cut⟩\n"+text[len(text)-half:], "")
}

// lastWords returns the line of a program's complaint that names the trouble: the
// last one that is not indented, which passes over the frames of a stack trace.
func lastWords(stderr string) (found string) {
	for line := range strings.Lines(stderr) {
		if strings.TrimLeft(line, " \t\r\n") == line {
			found = line
		}
	}
	return textfile.Clip(strings.TrimSpace(found), 200)
}
