package sandbox

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"testing"
)

func TestTheGraderIsLeftOutOfItsFolder(t *testing.T) {
	bin, err := filepath.EvalSymlinks(t.TempDir())
	in := func(name string) string { return filepath.Join(bin, name) }
	if err := errors.Join(err,
		os.WriteFile(in("grader"), nil, 0o755), os.WriteFile(in("tool"), nil, 0o755),
		os.Symlink("tool", in("tool-link")), os.Symlink("grader", in("grader-link")),
		os.Symlink(".", in("here")), os.Symlink(t.TempDir(), in("elsewhere")),
	); err != nil {
		t.Fatal(err)
	}
	got := without([]string{bin}, in("grader"))
	if slices.Sort(got); !slices.Equal(got, []string{in("tool"), in("tool-link")}) {
		t.Errorf("got %q", got)
	}
}
