//go:build unix

package scala

import (
	"archive/zip"
	"bytes"
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/mousegrade/mousegrade/internal/run/adapter"
	"github.com/mousegrade/mousegrade/internal/run/jvm"
)

// A machine has Java and nothing else, until a test gives it more.
type machine struct {
	*testing.T
	home string
	jars map[artifact]string // real ones, for it to be given
}

func bareMachine(t *testing.T) machine {
	t.Helper()
	needScala(t)
	m := machine{T: t, home: t.TempDir(), jars: map[artifact]string{}}
	for _, d := range dialects {
		paths, err := compiler{}.jars(context.Background(), d, io.Discard)
		if err != nil {
			t.Fatal(err)
		}
		for i, a := range pinned[d] {
			m.jars[a] = paths[i]
		}
	}
	t.Setenv("JAVA_HOME", warm.tools.java.Home)
	t.Setenv("HOME", m.home)
	t.Setenv("PATH", filepath.Join(m.home, "bin"))
	t.Setenv("MOUSEGRADE_CACHE", filepath.Join(m.home, "cache"))
	for _, name := range []string{"SCALA_HOME", "COURSIER_CACHE", "XDG_CACHE_HOME"} {
		t.Setenv(name, "")
	}
	return m
}

func (m machine) write(name, text string) string {
	path := filepath.Join(m.home, name)
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		m.Fatal(err)
	}
	if err := os.WriteFile(path, []byte(text), 0o755); err != nil {
		m.Fatal(err)
	}
	return path
}

// repository lays the jars of a dialect out as Maven does, and returns their paths.
func (m machine) repository(root string, d dialect) (paths []string) {
	for _, a := range pinned[d] {
		path := m.write(filepath.Join(root, a.folder(), a.Version, a.base()+".jar"), "")
		if os.Remove(path) != nil || os.Symlink(m.jars[a], path) != nil {
			m.Fatalf("cannot link %s", path)
		}
		paths = append(paths, path)
	}
	return paths
}

func toolchainID(t *testing.T) string {
	t.Helper()
	id, err := New(nil).Toolchain(context.Background(), adapter.Source{})
	if err != nil {
		t.Fatal(err)
	}
	return id
}

func wantError(t *testing.T, err error, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if err == nil || !strings.Contains(err.Error(), part) {
			t.Errorf("the error is %v, want one with %q", err, part)
		}
	}
}

func TestMissingToolsAreErrorsThatSayHowToFix(t *testing.T) {
	m := bareMachine(t)
	_, err := New(nil).Toolchain(context.Background(), adapter.Source{})
	wantError(t, err, "Scala 2.13 is not installed", "maven && mousegrade doctor --fetch")
	if tools := Doctor(context.Background()); tools[0].Found == "" || tools[1].Found != "" || tools[2].Found != "" {
		t.Errorf("the doctor finds %v", tools)
	}

	m.repository(".m2/repository", scala2)
	_, err = New(nil).Build(context.Background(), load(t, bo).source())
	wantError(t, err, "Scala 3 is not installed")

	m.write("old/bin/java", "")
	m.write("old/release", `JAVA_VERSION="1.8.0_1"`)
	t.Setenv("JAVA_HOME", filepath.Join(m.home, "old"))
	_, err = New(nil).Toolchain(context.Background(), adapter.Source{})
	wantError(t, err, "Java 17 or later", "1.8.0_1", jvm.InstallCommand())
	t.Setenv("JAVA_HOME", "")
	_, err = New(nil).Toolchain(context.Background(), adapter.Source{})
	wantError(t, err, "no java on the PATH")
}

func TestCompilersAreFoundInCachesAndInstallations(t *testing.T) {
	m := bareMachine(t)
	t.Setenv("COURSIER_CACHE", filepath.Join(m.home, "cs[1]"))
	m.repository("cs[1]/https/mirror.example/maven2", scala3)

	var jar bytes.Buffer
	archive := zip.NewWriter(&jar)
	properties, _ := archive.Create("compiler.properties")
	fmt.Fprintln(properties, "version.number=2.13.12")
	_ = archive.Close()
	for _, a := range pinned[scala2] {
		m.write("lib/"+a.Name+".jar", jar.String())
	}
	m.write("bin/scalac", "")
	tools := Doctor(context.Background())
	if home, _ := filepath.EvalSymlinks(m.home); tools[1].Found != "2.13.12 in "+home || !strings.Contains(tools[2].Found, "mirror.example") {
		t.Errorf("the doctor finds %v", tools)
	}
	installed := toolchainID(t)
	m.repository(".m2/repository", scala2)
	if got := toolchainID(t); !strings.Contains(installed, "2.13.12") || !strings.Contains(got, "2.13.18") {
		t.Errorf("the toolchain is %q, and with the pinned version at hand %q", installed, got)
	}
}

func TestFetching(t *testing.T) {
	for _, name := range []string{"mvn", "cs"} {
		t.Run(name, func(t *testing.T) {
			m := bareMachine(t)
			paths := strings.Join(m.repository("remote", scala2), " ")
			calls := filepath.Join(m.home, "calls")
			get := func(progress io.Writer) error {
				_, err := findCompiler(scala2, false).jars(context.Background(), scala2, progress)
				return err
			}
			m.write("bin/"+name, "#!/bin/sh\necho '[ERROR] no route' >&2; exit 1")
			wantError(t, get(io.Discard), "cannot fetch Scala 2.13", "mousegrade doctor --fetch")

			m.write("bin/"+name, fmt.Sprintf("#!/bin/sh\necho >>%s\n/bin/cp %s .\nprintf '%%s\\n' %[2]s", calls, paths))
			before := toolchainID(t)
			var progress strings.Builder
			for range 2 {
				if err := get(&progress); err != nil {
					t.Fatal(err)
				}
			}
			if log, _ := os.ReadFile(calls); len(log) != 1 || !strings.Contains(progress.String(), "Fetching Scala 2.13.18 with "+name) {
				t.Errorf("it ran %d times, and showed %q", len(log), &progress)
			}
			if after := toolchainID(t); after != before {
				t.Errorf("the fetch changed the toolchain from %q to %q", before, after)
			}
		})
	}
}

func TestADamagedJarIsNeverUsed(t *testing.T) {
	m := bareMachine(t)
	damaged := m.repository(".m2/repository", scala2)[0]
	if os.Remove(damaged) != nil || os.WriteFile(damaged, []byte("half a jar"), 0o644) != nil {
		t.Fatal("cannot damage the jar")
	}
	m.write("bin/cs", "#!/bin/sh\necho "+damaged)
	_, err := findCompiler(scala2, false).jars(context.Background(), scala2, io.Discard)
	wantError(t, err, "scala-compiler-2.13.18.jar is missing or damaged")
}
