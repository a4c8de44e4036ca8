//go:build unix

package command

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/mousegrade/mousegrade/harness/sandbox"
	"github.com/mousegrade/mousegrade/internal/run/adapter"
	"github.com/mousegrade/mousegrade/internal/testkit"
	wt "github.com/mousegrade/mousegrade/internal/testkit/workertest"
)

func TestExitCodesAndSignals(t *testing.T) {
	need(t, "sh")
	b := wt.Build(t, New(nil, nil), manifest("run: sh FILE"))
	for script, want := range map[string]string{
		"exit 132":                    "|132|no fault",
		"exit 137":                    "|137|no fault",
		"exit 139":                    "|139|no fault",
		"exit 143":                    "|143|no fault",
		"exit 255":                    "|255|no fault",
		"kill -ILL $$":                "|132|crash :0 was ended by an illegal instruction",
		"kill -ABRT $$":               "|134|error :0 was ended by an abort",
		"kill -ALRM $$":               "|142|crash :0 was ended by signal 14",
		"sh -c 'kill -SEGV $$'; exit": "|139|crash :0 was ended by a segmentation fault",
		"sh -c 'kill -KILL $$'; exit": "killed from outside",
	} {
		r, err := b.Runner.Do(t.Context(), adapter.Request{Op: adapter.Command, Name: "a.sh", Source: script})
		if got := fmt.Sprint(show(r), err); !strings.Contains(got, want) {
			t.Errorf("%s: got %q, want %q", script, got, want)
		}
	}
}

// Each program either works or gives an error that says why, on each kind of machine.
func TestHonestProgramsAreNotBlamed(t *testing.T) {
	testkit.Long(t)
	need(t, "cc", "python3", "sh")
	const leak = "#include <stdio.h>\n#include <stdlib.h>\nint main(void) { return !malloc(7) || puts(\"fine\") < 0; }\n"
	const sanitized = "build: cc -fsanitize=address,undefined -o p p.c\n"
	for _, off := range []string{"", "namespaces", "namespaces,user", "landlock"} {
		t.Setenv("MOUSEGRADE_SANDBOX_OFF", off)
		means := sandbox.Probe().Means
		isolated := slices.Contains(means, "namespaces")
		if !slices.Contains(means, "seccomp") || !isolated && !slices.Contains(means, "Landlock") {
			continue
		}
		for _, tc := range []struct {
			src     adapter.Source
			works   bool
			refusal string
		}{
			{manifest(sanitized+"run: ./p", "p.c", leak), true, ""},
			{manifest(sanitized+"run: sh -c './p; exit'", "p.c", leak), isolated, "sanitizer"},
			{manifest("run: python3 p.py", "p.py", "import multiprocessing\nwith multiprocessing.Semaphore(2): print('fine')"), isolated, "/dev/shm"},
			{manifest("run: python3 p.py", "p.py", "import mmap\nmmap.mmap(-1, 9)"), false, "refused a system call"},
		} {
			r, err := wt.Build(t, New(nil, nil), tc.src).Runner.Do(t.Context(), adapter.Request{Op: adapter.Command})
			works := err == nil && r.Output == "fine\n" && r.Exit == 0
			if !works && (tc.works || err == nil || !strings.Contains(err.Error(), tc.refusal)) {
				t.Errorf("without %q, %v gave %q, %v", off, tc.src.Files, show(r), err)
			}
		}
	}
}
