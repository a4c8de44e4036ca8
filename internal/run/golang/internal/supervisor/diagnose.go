package main

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/mousegrade/mousegrade/internal/run/worker/wire"
)

const (
	maxTail    = 256 << 10 // holds the runtime's longest traceback of one goroutine
	maxMessage = 4 << 10
)

// A tail keeps the end of what is written to it.
type tail struct{ text []byte }

func (t *tail) Write(p []byte) (int, error) {
	if t.text = append(t.text, p...); len(t.text) > 2*maxTail {
		t.text = append(t.text[:0], t.text[len(t.text)-maxTail:]...)
	}
	return len(p), nil
}

var (
	call    = regexp.MustCompile(`(?m)^\tsubmission/([^_\n][^\n]*\.go):(\d+)`)
	address = regexp.MustCompile(`0x[0-9a-f]{6,}`)
)

// diagnose tells why a guest ended without a verdict, from what the Go runtime
// printed. That also covers initializers and goroutines, as recover would not.
func diagnose(op string, code int, stderr string) *wire.Fault {
	at := max(strings.LastIndex(stderr, "panic: "), strings.LastIndex(stderr, "fatal error: "))
	switch {
	case code == 2 && at >= 0 && strings.Contains(stderr[at:], "\n"):
		return fromReport(stderr[at:])
	case code < 0:
		return &wire.Fault{Kind: "crash", Message: "was ended by a signal"}
	case code > 0:
		return &wire.Fault{Kind: "error", Message: fmt.Sprintf("exited with code %d", code)}
	case op == "run":
		return nil
	}
	return &wire.Fault{Kind: "crash", Message: "exited with code 0 before it had a result"}
}

func fromReport(report string) *wire.Fault {
	head, _, _ := strings.Cut(report, "\n\n")
	head, _, _ = strings.Cut(head, "\n[signal ")
	fault := &wire.Fault{Kind: "crash", Message: strings.TrimSpace(head)}
	switch {
	case strings.HasPrefix(head, "panic: "):
		fault.Kind = "error"
	case strings.Contains(head, "stack overflow"):
		fault.Kind, fault.Message = "stack", "overflowed the stack"
	case strings.Contains(head, "deadlock"):
		fault.Kind, fault.Message = "hang", "did not finish: all goroutines were waiting for each other"
	case strings.Contains(head, "out of memory"), strings.Contains(head, "cannot allocate memory"):
		return &wire.Fault{Kind: "memory", Message: "used too much memory"}
	}
	frames := call.FindAllStringSubmatch(report, 40)
	if len(frames) == 0 {
		return fault
	}
	place := frames[0]
	if fault.Kind == "stack" {
		// The innermost frame is whichever helper happened to be running, so
		// name a call that repeats.
		place = repeated(frames)
	}
	fault.File = place[1]
	fault.Line, _ = strconv.Atoi(place[2]) // digits only
	return fault
}

// repeated picks the same frame wherever in its cycle a recursion was stopped.
func repeated(frames [][]string) []string {
	seen := map[string]bool{}
	var best []string
	for _, f := range frames {
		if seen[f[0]] && (best == nil || f[0] < best[0]) {
			best = f
		}
		seen[f[0]] = true
	}
	if best == nil {
		return frames[0]
	}
	return best
}

// tidy makes a message short, and the same in every run.
func tidy(fault *wire.Fault, dir string) {
	if fault != nil {
		message := strings.ReplaceAll(fault.Message, dir, ".")
		fault.Message = address.ReplaceAllString(message[:min(len(message), maxMessage)], "0x…")
	}
}
