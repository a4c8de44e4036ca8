package report

import (
	"fmt"
	"io"
	"slices"
	"strings"
)

// Formats lists the formats that Write knows.
func Formats() []string {
	return []string{"text", "json", "junit", "gradescope", "autolab"}
}

// Write reports r in one of Formats, with hidden cases withheld. Only text uses
// colour. The formats gradescope and autolab take exactly one submission.
func Write(w io.Writer, r *Results, format string, colour bool) error {
	if !slices.Contains(Formats(), format) {
		return fmt.Errorf("unknown format %q: choose one of %s", format, strings.Join(Formats(), ", "))
	}
	r = redacted(r)
	switch format {
	case "json":
		return writeJSON(w, withoutFiles(r))
	case "junit":
		return writeJUnit(w, r)
	case "gradescope":
		return writeGradescope(w, r)
	case "autolab":
		return writeAutolab(w, r)
	}
	return writeText(w, r, colour)
}

// Explain shows one failure as the text report does.
func Explain(w io.Writer, f Failure, colour bool) error {
	p := printer{colour: colour}
	p.failure(redactedFailure(tidy(f)))
	return p.flush(w)
}

// soleSubmission is for the platforms, which grade one student at a time.
func soleSubmission(r *Results, format string) (*Submission, error) {
	if len(r.Submissions) != 1 {
		return nil, fmt.Errorf("the %s format holds one submission, but there are %d: name one student's folder or zip", format, len(r.Submissions))
	}
	return &r.Submissions[0], nil
}
