package jvm

import (
	"archive/zip"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"testing/fstest"

	"github.com/mousegrade/mousegrade/harness/sandbox"
	"github.com/mousegrade/mousegrade/internal/run/adapter"
	"github.com/mousegrade/mousegrade/internal/testkit"
)

// built gives the folder of a submission: testdata/Tricks.java as classes and as a jar.
var built = sync.OnceValues(func() (fstest.MapFS, error) {
	java, err := Find(context.Background())
	if err != nil {
		return nil, err
	}
	dir, err := os.MkdirTemp("", "jvm-test-")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(dir)
	javac := exec.Command(java.program(), "-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC",
		"com.sun.tools.javac.Main", "-g", "-encoding", "UTF-8", "-d", dir, "testdata/Tricks.java")
	if out, err := javac.CombinedOutput(); err != nil {
		return nil, fmt.Errorf("%w: %s", err, out)
	}
	classes := fstest.MapFS{"META-INF/MANIFEST.MF": {Data: []byte("Main-Class: course.Tricks\n")}}
	for _, path := range Glob(dir, "course/*") {
		data, err := os.ReadFile(path)
		if err != nil {
			return nil, err
		}
		classes["course/"+filepath.Base(path)] = &fstest.MapFile{Data: data}
	}
	var jar bytes.Buffer
	archive := zip.NewWriter(&jar)
	err = errors.Join(archive.AddFS(classes), archive.Close())
	classes["lib/tricks.jar"] = &fstest.MapFile{Data: jar.Bytes()}
	classes["built.txt"] = &fstest.MapFile{Data: []byte("as built")}
	return classes, err
})

// A rig runs cases of that submission, warm or in a new JVM.
type rig struct {
	*Host
	t      testing.TB
	java   JDK
	starts int // of warm JVMs
}

func newRig(t testing.TB) *rig {
	t.Helper()
	java, err := Find(t.Context())
	testkit.Need(t, err)
	r := &rig{t: t, java: java}
	r.Host = NewHost(func() (string, func(), error) {
		r.starts++
		return unpack()
	})
	t.Cleanup(r.Close)
	return r
}

func unpack() (dir string, remove func(), err error) {
	files, err := built()
	if err != nil {
		return "", nil, err
	}
	if dir, remove, err = sandbox.Scratch(); err != nil {
		return "", nil, err
	}
	return dir, remove, os.CopyFS(dir, files)
}

// command gives the case of a java command with these blank-separated words.
func (r *rig) command(words string) Case {
	return Case{
		Command: func(dir string) sandbox.Command {
			options := []string{
				"-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1", "-XX:-UsePerfData", "-Xms8m", "-Xmx256m",
				"-Djava.io.tmpdir=" + dir, "-Dfile.encoding=UTF-8", "-Dstdout.encoding=UTF-8", "-Dstderr.encoding=UTF-8",
			}
			return sandbox.Command{Path: r.java.program(), Args: slices.Concat(options, strings.Fields(words)), Dir: dir, Read: r.java.folders()}
		},
		Files:   map[string]string{"program.txt": "é\n", "data/more.txt": "a\nb\n"},
		Input:   "12 rest\n",
		Collect: []string{"result.txt"},
		Limits:  adapter.Limits{}.WithDefaults(),
	}
}

func (r *rig) trick(name string) Case { return r.command("course.Tricks " + name) }

// warm never lets the host give up on the submission.
func (r *rig) warm(c Case) (Result, error) {
	r.credit = firstCredit
	result, err := r.run(r.t.Context(), c)
	result.Dir = ""
	return result, err
}

func (r *rig) cold(c Case) Result {
	r.t.Helper()
	dir, remove, err := unpack()
	if err != nil {
		r.t.Fatal(err)
	}
	defer remove()
	files := fstest.MapFS{}
	for name, text := range c.Files {
		files[name] = &fstest.MapFile{Data: []byte(text)}
	}
	if err := os.CopyFS(dir, files); err != nil {
		r.t.Fatal(err)
	}
	var stdout, stderr strings.Builder
	command := c.Command(dir)
	command.Stdin, command.Stdout, command.Stderr = strings.NewReader(c.Input), &stdout, &stderr
	exit, err := sandbox.Run(r.t.Context(), command)
	if err != nil {
		r.t.Fatal(err)
	}
	result := Result{Stdout: stdout.String(), Stderr: stderr.String(), Code: exit.Code}
	for _, name := range c.Collect {
		if data, err := os.ReadFile(filepath.Join(dir, name)); !errors.Is(err, fs.ErrNotExist) {
			result.Files = map[string]string{name: string(data)}
		}
	}
	return result
}
