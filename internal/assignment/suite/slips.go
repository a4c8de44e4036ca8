package suite

import (
	"context"
	"fmt"
	"strings"
	"unicode"

	"github.com/mousegrade/mousegrade/internal/files/textfile"
)

// The kinds of slip.
const (
	bannerSlip  = "banner"
	closingSlip = "closing-line"
	promptSlip  = "prompt"
	shapeSlip   = "shape"
)

// SlipKinds lists the habits of printing that a rubric can forgive.
func SlipKinds() []string { return []string{bannerSlip, closingSlip, promptSlip, shapeSlip} }

// slips are a submission's habits of printing that would fail many cases for one fault.
type slips struct {
	banner, closing string   // before and after every output
	prompts         []string // before reading input
	shape           bool     // other punctuation and spacing between the right names and numbers
}

// remove returns output without the banner, the closing line and the prompts.
func (s slips) remove(output string, hasInput bool) string {
	output = withoutClosing(withoutBanner(output, s.banner), s.closing)
	for _, prompt := range s.prompts {
		if hasInput {
			output = strings.ReplaceAll(output, prompt, "")
		}
	}
	return output
}

// withoutBanner also takes the white space around the banner, up to the last line end.
func withoutBanner(output, banner string) string {
	rest, found := strings.CutPrefix(strings.TrimLeftFunc(output, unicode.IsSpace), banner)
	if banner == "" || !found {
		return output
	}
	space := rest[:len(rest)-len(strings.TrimLeftFunc(rest, unicode.IsSpace))]
	if i := strings.LastIndexByte(space, '\n'); i >= 0 {
		return rest[i+1:]
	}
	return strings.TrimPrefix(rest, " ")
}

// withoutClosing also takes the white space around the closing line, but for the line end before it.
func withoutClosing(output, closing string) string {
	rest, found := strings.CutSuffix(strings.TrimRightFunc(output, unicode.IsSpace), closing)
	if closing == "" || !found {
		return output
	}
	text := strings.TrimRightFunc(rest, unicode.IsSpace)
	if strings.Contains(rest[len(text):], "\n") {
		text += "\n"
	}
	return text
}

// relax makes an expectation take any shape of line, if that is forgiven.
func (s slips) relax(want expectation) expectation {
	if s.shape && want.isLiteral() && word.MatchString(want.text) {
		want.mode = "words"
	}
	return want
}

// String names the slips for the student. It is empty if there are none.
func (s slips) String() string {
	var parts []string
	add := func(format, text string) {
		if text != "" {
			parts = append(parts, fmt.Sprintf(format, textfile.Clip(text, 100)))
		}
	}
	add("every output starts with %q", s.banner)
	add("every output ends with %q", s.closing)
	for _, prompt := range s.prompts {
		add("the prompt %q is printed before input is read", prompt)
	}
	if s.shape {
		parts = append(parts, "the output has other punctuation or spacing than was asked for")
	}
	return strings.Join(parts, ", and ")
}

// forgiveSlips judges the failed checks again without the submission's slips, if it has any.
func (s *Suite) forgiveSlips(ctx context.Context, subject Subject, checks []*check, judged [][]Result) error {
	var failed []int
	for i, c := range checks {
		if c.judgesOutput() && judged[i][0].Failure != nil && !judged[i][0].Unbuilt {
			failed = append(failed, i)
		}
	}
	if len(subject.Slips) == 0 || len(failed) == 0 {
		return nil
	}
	samples, err := s.takeSamples(ctx, subject)
	if err != nil {
		return err
	}
	found := samples.findSlips(subject.Slips)
	if found.String() == "" {
		return nil
	}
	return spread(len(failed), subject.Spare, func(i int) error {
		result := &judged[failed[i]][0]
		again, err := checks[failed[i]].judge(ctx, subject, found)
		if err != nil {
			return err
		}
		if again[0].Failure == nil {
			again[0].Slip = result.Failure
			again[0].Slip.Cause = found.String()
		}
		*result = again[0]
		return nil
	})
}
