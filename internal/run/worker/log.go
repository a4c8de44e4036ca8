package worker

import (
	"slices"
	"strings"
	"sync"
	"unicode/utf8"
)

const maxLog = 8 << 10

// A Log keeps the start and the end of what a tool prints. A compiler puts the
// cause first, and a traceback puts it last.
type Log struct {
	mu   sync.Mutex
	text []byte
}

func (l *Log) Write(p []byte) (int, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.text = append(l.text, p...)
	if len(l.text) > 4*maxLog {
		l.text = slices.Concat(l.text[:maxLog], l.text[len(l.text)-maxLog:])
	}
	return len(p), nil
}

func (l *Log) String() string {
	l.mu.Lock()
	defer l.mu.Unlock()
	return strings.TrimSpace(strings.ToValidUTF8(Shorten(string(l.text), maxLog), "\uFFFD"))
}

// Shorten leaves out the middle of a text that has more than most bytes. It
// cuts between lines where that loses little.
func Shorten(text string, most int) string {
	const gap = "\n…\n"
	if len(text) <= most {
		return text
	}
	half := max(most-len(gap), 0) / 2
	head, tail := text[:half], text[len(text)-half:]
	if i := strings.LastIndexByte(head, '\n'); i > half/2 {
		head = head[:i]
	}
	if i := strings.IndexByte(tail, '\n'); i >= 0 && i < half/2 {
		tail = tail[i+1:]
	}
	for head != "" && !utf8.RuneStart(text[len(head)]) {
		head = head[:len(head)-1]
	}
	for tail != "" && !utf8.RuneStart(tail[0]) {
		tail = tail[1:]
	}
	return head + gap + tail
}
