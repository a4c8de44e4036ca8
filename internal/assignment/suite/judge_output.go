package suite

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/mousegrade/mousegrade/harness/report"
	"github.com/mousegrade/mousegrade/internal/files/textfile"
	"github.com/mousegrade/mousegrade/internal/run/adapter"
)

func judgeRun(t *trial) (*report.Failure, error) {
	got, err := t.askStudent()
	switch {
	case err != nil:
		return nil, err
	case t.rejects:
		return t.judgeRejection(got.Output, got.Fault), nil
	}
	return t.judgeReply(t.op, got)
}

func judgeCommand(t *trial) (*report.Failure, error) {
	got, err := t.askStudent()
	if err != nil {
		return nil, err
	}
	return t.judgeReply(t.op, got)
}

// judgeReply judges together all that op printed, the files that it wrote and its exit code.
func (t *trial) judgeReply(op adapter.Op, got adapter.Reply) (*report.Failure, error) {
	got = t.cleaned(got)
	if t.isWhole() && got.Fault != nil && got.Fault.Kind == adapter.Raised && (t.exit == "nonzero" || t.exit == "any") {
		got.Fault = nil // an abort, as for an uncaught C++ exception, reports an error but has no exit code
	}
	got.Output = t.forgiven.remove(got.Output, t.input != "")
	shown, other := t.streams(got)
	want := t.forgiven.relax(t.want)
	if t.stream == "either" && want.matches(other) {
		shown, other = other, shown
	}
	outputFits := want.matches(shown)
	wrong := t.wrongTexts(got)
	if outputFits && len(wrong) == 0 && t.exitFits(got) && got.Fault == nil {
		return nil, nil
	}

	// The diff shows the first text that is wrong, and remarks tell the rest.
	var remarks []string
	compared := comparison{want, shown, ""}
	if outputFits && len(wrong) > 0 && got.Fault == nil {
		compared, wrong = wrong[0], wrong[1:]
		remarks = append(remarks, "this compares "+compared.what)
		other = ""
	}
	expected, remark, err := t.expectedText(compared)
	if err != nil {
		return nil, err
	}
	failure := t.fail(op, expected, compared.got, got.Fault)
	if got.Fault != nil {
		return failure, nil
	}
	for _, c := range wrong {
		remarks = append(remarks, c.what+" is wrong too")
	}
	if !t.exitFits(got) {
		remarks = append(remarks, fmt.Sprintf("the exit code was %d, and should be %s", got.Exit, t.exit))
	}
	if remark != "" {
		remarks = append(remarks, remark)
	}
	if other = strings.TrimSpace(other); other != "" {
		remarks = append(remarks, "on its other stream the program printed:\n"+ends(other))
	}
	failure.Message = strings.Join(remarks, "; ")
	t.blameOutput(failure, op, got, outputFits)
	return failure, nil
}

// blameOutput names a cause that other cases may share, if the reply shows one.
func (t *trial) blameOutput(failure *report.Failure, op adapter.Op, got adapter.Reply, outputFits bool) {
	complaint := lastWords(got.Stderr)
	switch {
	case !t.rejects && t.exit == "0" && got.Exit != 0 && complaint != "" && (outputFits || startsRight(t.want.text, got.Output)):
		failure.Cause = fmt.Sprintf("%s ended with exit code %d: %s", op.Noun(), got.Exit, complaint)
	case !outputFits && t.exitFits(got) && t.hasDebugText(got.Output):
		failure.Cause, failure.Hint = op.Noun()+" prints lines that were not asked for", "is a debug print still on?"
	}
}

// A comparison is one text of a reply, with what is expected of it.
type comparison struct {
	want expectation
	got  string
	what string // in words; empty for the main output
}

// wrongTexts lists what is wrong besides the main output.
func (t *trial) wrongTexts(got adapter.Reply) (wrong []comparison) {
	if !t.wantErr.matches(got.Stderr) {
		wrong = append(wrong, comparison{t.wantErr, got.Stderr, "standard error"})
	}
	for i, name := range t.writes {
		text, written := got.Files[name]
		if !written {
			text = "⟨no such file⟩"
		}
		if !written || !t.wantFile[i].matches(text) {
			wrong = append(wrong, comparison{t.wantFile[i], text, "the file " + name})
		}
	}
	return wrong
}

// expectedText returns a right output to show, and says what of it is judged if that is not all.
func (t *trial) expectedText(c comparison) (text, remark string, err error) {
	switch {
	case !c.want.present && t.rejects:
		return anError, "", nil
	case !c.want.present:
		return c.got, "the output is not judged", nil
	case c.want.pattern == nil && c.want.only != nil:
		return c.want.text, judgesOnly(t.onlyWords, c), nil
	case c.want.pattern == nil && (c.want.mode == "words" || c.want.mode == "outline"):
		return c.want.text, judgesOnly("the names and numbers", c), nil
	case c.want.pattern == nil:
		return c.want.text, "", nil
	}
	remark = "the expected text is one of several right outputs"
	if c.want.matches(c.got) {
		found := strings.TrimSpace(c.want.pattern.FindString(c.want.picked(c.got)))
		remark = judgesOnly(strconv.Quote(textfile.Clip(found, 200)), c)
	}
	if t.Examples && c.what == "" && t.op != "" {
		model, err := t.askStage(t.Reference)
		if text, _ = t.streams(model); err != nil || c.want.matches(text) {
			return text, remark, err
		}
	}
	text, ok := example(c.want.pattern)
	if !ok {
		text = "⟨an output of the form that the assignment describes⟩"
	}
	return text, remark, nil
}

func judgesOnly(what string, c comparison) string {
	if c.want.matches(c.got) {
		what += ", and that is right"
	}
	return "of the output this case judges only " + what
}

func (c *check) exitFits(got adapter.Reply) bool {
	return !c.isWhole() || c.exit == "any" || c.exit == strconv.Itoa(got.Exit) || c.exit == "nonzero" && got.Exit != 0
}

// cleaned takes out the colour codes, if the case ignores them.
func (c *check) cleaned(got adapter.Reply) adapter.Reply {
	if c.noColour {
		got.Output, got.Stderr = colour.ReplaceAllString(got.Output, ""), colour.ReplaceAllString(got.Stderr, "")
	}
	return got
}

// streams returns the stream that is judged first, and the other one.
func (c *check) streams(r adapter.Reply) (judged, other string) {
	if c.stream == "stderr" || c.stream == "either" && r.Output == "" {
		return r.Stderr, r.Output
	}
	return r.Output, r.Stderr
}
