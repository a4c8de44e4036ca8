package worker

import (
	"fmt"
	"strings"
	"testing"
	"unicode/utf8"
)

func TestLogKeepsBothEnds(t *testing.T) {
	for _, lines := range []int{3, 700, 20_000} {
		var log Log
		fmt.Fprintln(&log, "Traceback:")
		for i := range lines {
			fmt.Fprintf(&log, "  in step %d é\n", i)
		}
		fmt.Fprintln(&log, "KeyError: 'cheese'")
		got := log.String()
		if !strings.HasPrefix(got, "Traceback:\n  in step 0 é\n") || !strings.HasSuffix(got, fmt.Sprintf(" %d é\nKeyError: 'cheese'", lines-1)) ||
			len(got) > maxLog || strings.Contains(got, "é\n…\n  in") != (lines > 3) {
			t.Errorf("%d lines gave %d bytes: %.100q", lines, len(got), got)
		}
	}
}

func TestShortenKeepsCharactersWhole(t *testing.T) {
	for most := 5; most < 40; most++ {
		if got := Shorten(strings.Repeat("aé€", 20), most); len(got) > most || !utf8.ValidString(got) {
			t.Errorf("%d bytes: got %q", most, got)
		}
	}
}

func TestRefused(t *testing.T) {
	for log, want := range map[string]string{
		"a\nOSError: [Errno 28] No space left on device\nb":       "another folder: OSError: [Errno 28] No space left on device",
		"java.net.SocketException: Operation not permitted":       "refused a system call",
		"cannot create /tmp/out.s: Read-only file system":         "refused a write",
		"cannot create /tmp/out.s: Permission denied":             "refused a write",
		"PermissionError: Permission denied: '/tmp/out.s'\n":      "refused a write",
		"sh: ./gen.sh: Permission denied":                         "",
		"PermissionError: Permission denied: '/tmp/course/suite'": "",
		"[line 1] Error: operation is not supported for strings":  "",
		"TypeError: Operation not supported for strings":          "",
		"Runtime error: function not implemented":                 "",
		"Function not implemented: clock":                         "",
	} {
		if err := Refused(log); (err == nil) != (want == "") || !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%q gave %v, want %q", log, err, want)
		}
	}
	if err := Refused("open: Operation not permitted", `fail "open: Operation not permitted"`); err != nil {
		t.Errorf("words from the program's input gave %v", err)
	}
}
