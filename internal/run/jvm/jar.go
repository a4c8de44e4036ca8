package jvm

import (
	"archive/zip"
	"bytes"
	"context"
	"embed"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"sync"
	"time"

	"github.com/mousegrade/mousegrade/harness/sandbox"
	"github.com/mousegrade/mousegrade/internal/run/cache"
	"github.com/mousegrade/mousegrade/internal/run/worker"
)

//go:embed java
var embedded embed.FS

// A sourceSet is a pattern for the embedded files that make one jar.
type sourceSet string

const (
	commonSources sourceSet = "java/common/*"
	hostSources   sourceSet = "java/*/*"
)

// files gives the texts by their base names. Reading embedded files cannot fail.
func (s sourceSet) files() map[string][]byte {
	files := map[string][]byte{}
	names, _ := fs.Glob(embedded, string(s))
	for _, name := range names {
		files[path.Base(name)], _ = embedded.ReadFile(name)
	}
	return files
}

func (s sourceSet) digest() string { return cache.Key(fmt.Sprintf("%q", s.files())) }

// CommonDigest changes whenever the sources of CommonJar do.
func CommonDigest() string { return commonSources.digest() }

// CommonJar gives the path of the classes that all of the grader's JVMs share:
// the channel, the step counter, the class loader and the captured streams.
// The name of s must depend on the JDK and on CommonDigest.
func (j JDK) CommonJar(ctx context.Context, s Store) (string, error) {
	return s.File("common", ".jar", func() ([]byte, error) { return j.compile(ctx, commonSources) })
}

// hostJars holds a function for each JDK that prepares its jar once. A failure is
// kept too, so that a Java without a compiler is not asked for each submission.
var hostJars sync.Map

func (j JDK) hostJar() (string, error) {
	root, err := cache.Root()
	if err != nil {
		return "", err
	}
	prepare, _ := hostJars.LoadOrStore(cache.Key(root, j.Home, j.Version), sync.OnceValues(func() (string, error) {
		s, err := OpenStore("java", KitPrefix+cache.Key(hostSources.digest(), j.Home, j.Version)[:16])
		if err != nil {
			return "", err
		}
		// The answer is shared, so one caller's context must not spoil it.
		return s.File("host", ".jar", func() ([]byte, error) { return j.compile(context.Background(), hostSources) })
	}))
	return prepare.(func() (string, error))()
}

// compile gives a jar of package mousegrade. A file that is not Java goes in as it is.
func (j JDK) compile(ctx context.Context, sources sourceSet) ([]byte, error) {
	dir, remove, err := sandbox.Scratch()
	if err != nil {
		return nil, err
	}
	defer remove()
	// Concatenation is compiled to plain calls, since linking it slows a JVM's start.
	c := j.Command(dir, []string{dir}, "-Xmx256m", "com.sun.tools.javac.Main", "-XDstringConcat=inline", "-proc:none", "-d", ".")
	contents := map[string][]byte{}
	for name, text := range sources.files() {
		if path.Ext(name) != ".java" {
			contents[name] = text
			continue
		}
		if err := os.WriteFile(filepath.Join(dir, name), text, 0o644); err != nil {
			return nil, err
		}
		c.Args = append(c.Args, name)
	}
	var log worker.Log
	c.Stdout, c.Stderr, c.Limits.CPU = &log, &log, 2*time.Minute
	exit, err := sandbox.Run(ctx, c)
	if err == nil {
		err = Failure("the Java compiler", exit, &log)
	}
	if err != nil {
		return nil, fmt.Errorf("compile the grader's own Java, which needs a full JDK in %s (%s): %w", j.Home, InstallCommand(), err)
	}
	for _, class := range Glob(dir, "mousegrade/*.class") {
		if contents[filepath.Base(class)], err = os.ReadFile(class); err != nil {
			return nil, err
		}
	}
	return pack(contents)
}

// pack does not compress, because a JVM reads stored classes faster.
func pack(contents map[string][]byte) ([]byte, error) {
	var jar bytes.Buffer
	archive := zip.NewWriter(&jar)
	for _, name := range slices.Sorted(maps.Keys(contents)) {
		w, err := archive.CreateHeader(&zip.FileHeader{Name: "mousegrade/" + name, Method: zip.Store})
		if err == nil {
			_, err = w.Write(contents[name])
		}
		if err != nil {
			return nil, err
		}
	}
	err := archive.Close()
	return jar.Bytes(), err
}
