package suite

import (
	"fmt"
	"strings"
	"testing"

	"github.com/mousegrade/mousegrade/internal/run/adapter"
)

// In these cases a program's right output is its own text, and then its input.
func echoScript() string {
	var lines, files strings.Builder
	for i, input := range []string{"", "", "", "", "7\n", "8\n"} {
		program := fmt.Sprintf("x%d = [%d]\n", i, i)
		fmt.Fprintf(&lines, "command c%d.m\n", i)
		fmt.Fprintf(&files, "-- c%d.m --\n%s-- c%[1]d.in --\n%[3]s-- c%[1]d.want --\n%[2]s%[3]s", i, program, input)
	}
	return lines.String() + files.String()
}

func TestSlips(t *testing.T) {
	asks := func(prompt, input string) string { return strings.Repeat(prompt, strings.Count(input, "\n")) + input }
	for name, c := range map[string]struct {
		print           func(program, input string) string
		kinds           []string
		slipped, failed int
		cause           string
	}{
		"none":           {func(p, in string) string { return p + in }, SlipKinds(), 0, 0, ""},
		"banner":         {func(p, in string) string { return "Echo 2\n\n" + p + in }, SlipKinds(), 6, 0, `every output starts with "Echo 2"`},
		"closing line":   {func(p, in string) string { return p + in + "\nBye\n" }, SlipKinds(), 6, 0, `every output ends with "Bye"`},
		"prompt":         {func(p, in string) string { return p + asks("n? ", in) }, SlipKinds(), 2, 0, `the prompt "n? "`},
		"shape":          {func(p, in string) string { return strings.ReplaceAll(p, " = ", ":") + in }, SlipKinds(), 6, 0, "other punctuation"},
		"three at once":  {func(p, in string) string { return "Hi\n" + p + asks("> ", in) + "Bye" }, SlipKinds(), 6, 0, `and the prompt "> "`},
		"a bug besides":  {func(p, in string) string { return "Hi\n" + strings.ReplaceAll(p, "[2]", "[9]") + in }, SlipKinds(), 5, 1, `"Hi"`},
		"not forgiven":   {func(p, in string) string { return "Hi\n" + p + in }, []string{closingSlip}, 0, 6, ""},
		"in few outputs": {func(p, in string) string { return strings.ReplaceAll(p, "x1", "Hi\nx1") + in }, SlipKinds(), 0, 1, ""},
		"a wrong number": {func(p, in string) string { return p + asks("1", in) }, SlipKinds(), 0, 2, ""},
		"all answers":    {func(string, string) string { return "x0 = [0]\nx1 = [1]\nx2 = [2]\n" }, SlipKinds(), 0, 6, ""},
	} {
		s, err := load(echoScript())
		if err != nil {
			t.Fatal(err)
		}
		student := fake(func(req adapter.Request) adapter.Reply { return adapter.Reply{Output: c.print(req.Source, req.Input)} })
		all, err := s.Run(t.Context(), Every, Subject{Student: student, Reference: reference, Slips: c.kinds})
		slipped, failed := 0, 0
		for _, r := range all {
			if r.Failure != nil {
				failed++
			} else if r.Slip != nil && strings.Contains(r.Slip.Cause, c.cause) {
				slipped++
			}
		}
		if err != nil || slipped != c.slipped || failed != c.failed {
			t.Errorf("%s: %d cases have the slip and %d fail (%v)", name, slipped, failed, err)
		}
	}
}
