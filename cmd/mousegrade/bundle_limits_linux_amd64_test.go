package main

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/mousegrade/mousegrade/internal/run/cache"
	"github.com/mousegrade/mousegrade/internal/testkit"
	"github.com/mousegrade/mousegrade/internal/testkit/fixture"
	"github.com/mousegrade/mousegrade/internal/testkit/lmstest"
)

const cgroups = "/sys/fs/cgroup"

// A container has Gradescope's default limits: 768 MB and half a processor.
type container struct{ memory, cpu string } // cgroup folders, which in version 2 are one

func newContainer(t *testing.T) container {
	own, err := os.ReadFile("/proc/self/cgroup")
	testkit.Need(t, err)
	create := func(parent string) string {
		dir, err := os.MkdirTemp(parent, "mousegrade-test-")
		testkit.Need(t, err)
		t.Cleanup(func() { check(t, os.Remove(dir)) })
		return dir
	}
	// Version 1 nests in our own groups, whose limits then still hold.
	ours := func(controller string) string {
		match := regexp.MustCompile(`(?m)^\d+:(?:\w+,)*` + controller + `(?:,\w+)*:(.*)$`).FindSubmatch(own)
		if match == nil {
			testkit.Need(t, fmt.Errorf("there is no cgroup controller for %s", controller))
		}
		return filepath.Join(cgroups, controller, string(match[1]))
	}
	set := func(dir, name, value string) error { return os.WriteFile(filepath.Join(dir, name), []byte(value), 0) }
	const limit = "768000000"
	if _, err := os.Stat(filepath.Join(cgroups, "cgroup.controllers")); err == nil {
		dir := create(cgroups)
		testkit.Need(t, errors.Join(set(dir, "memory.max", limit), set(dir, "cpu.max", "50000 100000")))
		_ = set(dir, "memory.swap.max", "0") // absent without swap
		return container{dir, dir}
	}
	c := container{create(ours("memory")), create(ours("cpu"))}
	testkit.Need(t, errors.Join(set(c.memory, "memory.limit_in_bytes", limit), set(c.memory, "memory.swappiness", "0"),
		set(c.cpu, "cpu.cfs_period_us", "100000"), set(c.cpu, "cpu.cfs_quota_us", "50000")))
	return c
}

// run gives cmd the limits, 10 minutes and no network.
func (c container) run(t *testing.T, cmd *exec.Cmd) {
	const enter = `echo $$ >"$1/cgroup.procs" && echo $$ >"$2/cgroup.procs" && exec timeout 600 "$3"`
	cmd.Path, cmd.Args = "/bin/sh", []string{"sh", "-c", enter, "sh", c.memory, c.cpu, cmd.Path}
	cmd.SysProcAttr = &syscall.SysProcAttr{Cloneflags: syscall.CLONE_NEWNET}
	start := time.Now()
	if log := succeed(t, cmd); strings.Contains(log, "(once)") {
		t.Errorf("setup.sh left something to prepare:\n%s", log)
	}
	read := func(name string) string {
		data, _ := os.ReadFile(filepath.Join(c.memory, name)) // each version has one of each pair
		return strings.TrimSpace(string(data))
	}
	if events := cmp.Or(read("memory.events"), read("memory.oom_control")); !slices.Contains(strings.Split(events, "\n"), "oom_kill 0") {
		t.Errorf("a process ran out of memory:\n%s", events)
	}
	peak, _ := strconv.Atoi(cmp.Or(read("memory.peak"), read("memory.max_usage_in_bytes")))
	t.Logf("%d MB at the peak, in %v", peak/1e6, time.Since(start).Round(time.Second))
}

// copyJars spares the image a download.
func (im *image) copyJars(t *testing.T) {
	root, err := cache.Root()
	check(t, err)
	jars, err := fs.Glob(os.DirFS(root), "scala/*/*.jar")
	check(t, err)
	files := lmstest.Files{}
	for _, name := range jars {
		files[name], _ = os.ReadFile(filepath.Join(root, name)) // setup.sh replaces a damaged one
	}
	im.replace(t, "tools/cache", files)
}

func TestScalaOnThePlatforms(t *testing.T) {
	testkit.Long(t)
	needRoot(t, "unzip", "make", "prlimit")
	fixture.NeedScala(t)
	im := newImage(t)
	im.copyJars(t)
	im.unpackGradescope(t)
	succeed(t, im.command(t, "bash", "autograder/source/setup.sh"))
	wantTexts(t, im.read(t, "bin/apt-get.log"), "maven", "openjdk-17-jdk-headless")

	// Scala 3 syntax in one file brings in the second compiler too.
	hanging := fixture.Edited(t, fixture.Scala2,
		fixture.LexerFile, "input = input.substring(1)", "input = input.substring(0)",
		fixture.ParserFile, "Lexeme(\"mouse\"))\n    while (atLine)", "Lexeme(\"mouse\"))\n    while (peek.token != Token.EO_PRG)",
		fixture.InterpreterFile, "print(pop())", "{ var all = List(new Array[Long](9999)); while true do all ::= new Array[Long](9999) }")
	for name, files := range map[string]lmstest.Files{
		"Scala 2.13": fixture.ReadTree(t, fixture.Scala2),
		"Scala 3":    fixture.ReadTree(t, filepath.Join(fixture.Repository, "submissions", "thistlewick-bo")),
		"hanging":    hanging,
	} {
		t.Run(name, func(t *testing.T) {
			want, texts := "100", []string{}
			if name == "hanging" {
				succeed(t, im.upload(t, files, onTime))
				want, _ = im.results(t) // the limits must not change it
				texts = []string{"did not finish", "mousegrade . --only"}
			}
			newContainer(t).run(t, im.upload(t, files, onTime, weakSandbox))
			im.wantResults(t, want, texts...)
		})
	}
	t.Run("Autolab", func(t *testing.T) {
		im.prepareAutolab(t)
		out := im.tango(t, lmstest.Files{"handin.zip": lmstest.Zip(fixture.ReadTree(t, fixture.Scala2))})
		if got := fmt.Sprint(lastScores(out)); got != "map[interpreter:10 lexer:25 nck:15 parser:50 penalties:0]" || strings.Contains(out, "(once)") {
			t.Errorf("got %s from\n%s", got, out)
		}
	})
}
