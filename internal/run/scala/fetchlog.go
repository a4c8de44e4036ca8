package scala

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"strings"

	"golang.org/x/term"
)

// A fetchLog turns the hundreds of lines that a fetcher prints into one line of
// progress. On a terminal that line counts the files that have arrived.
type fetchLog struct {
	progress io.Writer
	title    string
	live     bool // the line is redrawn
	files    int

	partial          string // the start of a line that has not ended yet
	firstError, last string
}

func startFetchLog(progress io.Writer, title string) *fetchLog {
	file, isFile := progress.(*os.File)
	l := &fetchLog{progress: progress, title: title, live: isFile && term.IsTerminal(int(file.Fd()))}
	if l.live {
		l.draw()
	} else {
		fmt.Fprintln(progress, title)
	}
	return l
}

func (l *fetchLog) draw() { fmt.Fprintf(l.progress, "\r\x1b[K%s: %d files", l.title, l.files) }

func (l *fetchLog) finish() {
	if l.live {
		l.draw()
		fmt.Fprintln(l.progress)
	}
}

func (l *fetchLog) Write(p []byte) (int, error) {
	lines := strings.Split(l.partial+string(p), "\n")
	l.partial = lines[len(lines)-1]
	for _, line := range lines[:len(lines)-1] {
		l.last = cmp.Or(strings.TrimSpace(line), l.last)
		if problem, ok := strings.CutPrefix(l.last, "[ERROR] "); ok {
			l.firstError = cmp.Or(l.firstError, problem)
		} else if l.live && strings.Contains(line, "Downloaded ") {
			l.files++
			l.draw()
		}
	}
	return len(p), nil
}

// explain adds the fetcher's own words to the error that it ended with.
func (l *fetchLog) explain(err error) error {
	if said := cmp.Or(l.firstError, l.last); said != "" {
		return fmt.Errorf("%w: %s", err, said)
	}
	return err
}
