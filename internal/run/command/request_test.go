package command

import (
	"fmt"
	"maps"
	"strings"
	"sync"
	"testing"

	"github.com/mousegrade/mousegrade/internal/run/adapter"
	wt "github.com/mousegrade/mousegrade/internal/testkit/workertest"
)

func wordLists(text string) (lists [][]string) {
	for line := range strings.SplitSeq(text, ";") {
		if words := strings.Fields(line); len(words) > 0 {
			lists = append(lists, words)
		}
	}
	return lists
}

func TestWordsOfACase(t *testing.T) {
	for _, tc := range []struct{ own, commands, args, name, want string }{
		{"./p FILE", "", "", "a.x", "[[./p a.x]]"},
		{"./p FILE -v", "", "-O FILE", "a.x", "[[./p -O FILE a.x -v]]"},
		{"./p --in=FILE", "", "-O", "a.x", "[[./p -O --in=a.x]]"},
		{"./p", "", "-O", "a.x", "[[./p -O]]"},
		{"./p FILE -v", "", "-O", "", "[[./p -O -v]]"},
		{"sh p.sh FILE", "PROGRAM tokenize FILE", "-O", "a.x", "[[sh p.sh tokenize -O a.x]]"},
		{"", "cc FILE; ./a.out", "7", "a.s", "[[cc a.s] [./a.out 7]]"},
		{"", "FILE", "7", "prog", "[[./prog 7]]"},
		{"", "PROGRAM FILE", "", "a.x", "[]"},
		{"", "", "", "a.x", "[]"},
	} {
		got, err := runner{words: strings.Fields(tc.own)}.commands(adapter.Request{
			Op: adapter.Command, Name: tc.name, Commands: wordLists(tc.commands), Args: strings.Fields(tc.args),
		})
		if fmt.Sprint(got) != tc.want || (err != nil) != (tc.want == "[]") {
			t.Errorf("%+v: got %v, %v", tc, got, err)
		}
	}
}

func TestWholeCase(t *testing.T) {
	need(t, "sh")
	b := wt.Build(t, New(nil, nil), adapter.Source{Run: []string{"./main", "FILE"}, Files: wt.Files(
		"main", "#!/bin/sh\ncat \"$1\" lib/more - >made; echo first; exit $2\n",
		"show", "#!/bin/sh\ncat made -; ls\n",
		"stale", "handed in",
	)})
	req := adapter.Request{
		Op: adapter.Command, Name: "a.x", Source: "1", Input: "3\n", Files: map[string]string{"lib/more": "2"},
		Commands: wordLists("PROGRAM FILE 0; ./show"), Collect: []string{"made", "stale", "lib"},
	}
	r := wt.Do(t, b, req)
	if got := show(r); got != "123\na.x\nlib\nmade\nmain\nshow\n||0|no fault" || r.Stopped != 0 || !maps.Equal(r.Files, map[string]string{"made": "12"}) {
		t.Errorf("got %q, %+v", got, r)
	}
	req.Commands = wordLists("PROGRAM FILE 4; ./show")
	if r := wt.Do(t, b, req); show(r) != "first\n||4|no fault" || r.Stopped != 1 {
		t.Errorf("a failing first command gave %+v", r)
	}
	req.Files = map[string]string{"../out": ""}
	if _, err := b.Runner.Do(t.Context(), req); err == nil {
		t.Error("a file outside the case's folder was accepted")
	}
}

func TestCasesAtOnce(t *testing.T) {
	need(t, "sh")
	b := wt.Build(t, New(nil, nil), manifest("run: sh FILE", "log", "start "))
	if !b.Concurrent {
		t.Fatal("the build does not offer to run cases at once")
	}
	var all sync.WaitGroup
	for lane := range 3 {
		all.Go(func() {
			for i := range 8 {
				name := fmt.Sprintf("case%d-%d", lane, i)
				r, err := b.Runner.Do(t.Context(), adapter.Request{Op: adapter.Command, Name: name, Source: "ls case* >>log; cat log"})
				if r.Output != "start "+name+"\n" || err != nil {
					t.Errorf("%s gave %q, %v", name, show(r), err)
				}
			}
		})
	}
	all.Wait()
}
