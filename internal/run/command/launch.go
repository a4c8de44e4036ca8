package command

import (
	"cmp"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"github.com/mousegrade/mousegrade/harness/sandbox"
	"github.com/mousegrade/mousegrade/internal/run/adapter"
)

const (
	// buildMemory is what a compiler may use, however little a case may.
	buildMemory = 2 << 30

	// supportFolder holds the grader's own files in the folder of a build or a case.
	supportFolder = ".mousegrade"

	// In variables and options, these stand for what is known only when a command starts.
	here = "${MOUSEGRADE_FOLDER}"
	heap = "${MOUSEGRADE_HEAP}" // half of the limit on memory, in MiB
)

func isSupport(name string) bool { return strings.HasPrefix(name+"/", supportFolder+"/") }

func inSupport(name string) string { return filepath.Join(here, supportFolder, name) }

// jvmOptions make a JVM start cheaply, and size its heap by the limit and not by the machine.
// Package jvm must know each of them, or no case gets a warm JVM.
var jvmOptions = []string{
	"-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1", "-XX:-UsePerfData", "-Xshare:auto", "-Xms8m", "-Xmx" + heap + "m",
	"-Dfile.encoding=UTF-8", "-Dstdout.encoding=UTF-8", "-Dstderr.encoding=UTF-8",
}

// prepare works out what the tools need to read, and their variables, options and support files.
func (tools *toolset) prepare(r recipe, src adapter.Source) {
	java := append(slices.Clip(jvmOptions), "-Djava.io.tmpdir="+here)
	tools.options = map[string][]string{"java": java, "node": {"--max-old-space-size=" + heap}}
	for _, option := range java {
		tools.options["javac"] = append(tools.options["javac"], "-J"+option)
	}
	// Fixed hashing keeps the order of a set, and so the grade, the same in every run.
	tools.env = map[string]string{"PYTHONHASHSEED": "0", "PYTHONIOENCODING": "utf-8", "PYTHONDONTWRITEBYTECODE": "1"}
	done := map[string]bool{}
	for _, name := range tools.names() {
		t := tools.byName[name]
		tools.read = append(tools.read, t.read...)
		if setUp := setUps[t.family]; setUp != nil && !done[t.family] {
			setUp(tools, t, src)
			done[t.family] = true
		}
	}
	maps.Copy(tools.env, r.plan.Env)
	maps.Copy(tools.env, src.Toolchain.Env)
	tools.read = append(tools.read, src.Toolchain.Read...)
	slices.Sort(tools.read)
	tools.read = slices.Compact(tools.read)
	tools.setPath(src.Toolchain.Env["PATH"])
}

// setPath makes a name mean the same tool, with the same options, when a script or
// make calls it. Where the system's PATH would not do that, a small script stands in.
func (tools *toolset) setPath(added string) {
	var first, dirs []string
	for _, name := range tools.names() {
		t := tools.byName[name]
		if !isSystem(t.path) && !slices.Contains(dirs, filepath.Dir(t.path)) {
			dirs = append(dirs, filepath.Dir(t.path))
		}
		isPlain := isSystem(t.path) && filepath.Base(t.path) == name && tools.options[t.family] == nil
		if !tools.indirect[name] || isPlain || runtime.GOOS == "windows" {
			continue
		}
		script := "#!/bin/sh\nexec " + shellWord(t.path)
		for _, option := range tools.options[t.family] {
			script += " " + shellWord(option)
		}
		tools.support = append(tools.support, file{Name: supportFolder + "/bin/" + name, Data: []byte(script + " \"$@\"\n"), Executable: true})
		first = []string{inSupport("bin")}
		tools.env["MOUSEGRADE_FOLDER"], tools.env["MOUSEGRADE_HEAP"] = here, heap
	}
	if dirs = slices.Concat(first, filepath.SplitList(added), dirs); len(dirs) > 0 {
		system := "/usr/local/bin:/usr/bin:/bin"
		if runtime.GOOS == "windows" {
			system = os.Getenv("PATH")
		}
		tools.env["PATH"] = strings.Join(append(dirs, system), string(os.PathListSeparator))
	}
}

// shellWord quotes text for sh, which then expands only here and heap.
func shellWord(text string) string {
	return "'" + strings.NewReplacer("'", `'\''`, here, `'"`+here+`"'`, heap, `'"`+heap+`"'`).Replace(text) + "'"
}

// command prepares words to run in dir, with at most memory bytes.
func (tools toolset) command(words []string, dir string, memory int64) sandbox.Command {
	c := sandbox.Command{Dir: dir, Read: slices.Clip(tools.read), Limits: sandbox.Limits{Memory: memory}}
	t, ok := tools.byName[words[0]]
	if c.Path = t.path; !ok {
		c.Path = filepath.Join(dir, filepath.FromSlash(words[0]))
	}
	fill := strings.NewReplacer(here, dir, heap, fmt.Sprint(max(memory>>21, 16)))
	for _, option := range tools.options[t.family] {
		c.Args = append(c.Args, fill.Replace(option))
	}
	for _, word := range words[1:] {
		if t.family == "java" {
			word = cmp.Or(tools.classes[word], word)
		}
		c.Args = append(c.Args, word)
	}
	for _, name := range slices.Sorted(maps.Keys(tools.env)) {
		c.Env = append(c.Env, name+"="+fill.Replace(tools.env[name]))
	}
	return c
}

// scrub takes the scratch folder, whose name is random, out of text.
func scrub(text, dir string) string {
	if !strings.Contains(text, dir) { // the usual text needs no replacer
		return text
	}
	return strings.NewReplacer(dir+string(os.PathSeparator), "", dir, ".").Replace(text)
}
