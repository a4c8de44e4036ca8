package command

import (
	"iter"
	"maps"
	"path"
	"slices"
	"strings"
	"unicode"

	"github.com/mousegrade/mousegrade/internal/course/intake"
	"github.com/mousegrade/mousegrade/internal/run/adapter"
)

// A toolset holds the tools that a submission can reach, and what they need in confinement.
type toolset struct {
	byName   map[string]tool
	used     map[string]bool // a command or a build file names it; the others only may be called
	indirect map[string]bool // it can be called by another program, through PATH
	classes  map[string]string

	read     []string
	env      map[string]string   // the folder of a build or a case is written as here
	support  []file              // they lie below supportFolder
	options  map[string][]string // by family; they come before a command's own arguments
	npmIndex string              // that of the machine's npm cache, if npm is among the tools
}

func (tools toolset) names() []string { return slices.Sorted(maps.Keys(tools.byName)) }

func (tools toolset) id() string {
	var ids []string
	for _, name := range tools.names() {
		ids = append(ids, name+"="+tools.byName[name].id)
	}
	return "command: " + strings.Join(ids, "; ")
}

// gather finds the tools of a recipe. Those that its commands start with must be
// there. Those that the submission mentions, or that other tools call, are taken if they are.
func gather(find func(name string, trusted bool) (tool, error), known func(string) bool, r recipe, src adapter.Source) (toolset, error) {
	tools := toolset{byName: map[string]tool{}, used: map[string]bool{}, indirect: map[string]bool{}, classes: r.classes}
	tried := map[string]bool{}
	var offer func(name string)
	offer = func(name string) {
		if tried[name] {
			return
		}
		tried[name] = true
		if t, err := find(name, true); err == nil {
			tools.byName[name], tools.indirect[name] = t, true
			for _, other := range families[t.family].calls {
				offer(other)
			}
		}
	}
	mention := func(words iter.Seq[string], used bool) {
		for name := range words {
			if known(name) && (name != "go" || hasExtension(src.Files, ".go")) { // "go" is also a common word
				offer(name)
				tools.used[name] = tools.used[name] || used && tools.indirect[name]
			}
		}
	}
	for _, l := range r.lines() {
		if name := l.name(); !isOwn(name) && name != "PROGRAM" && name != "FILE" {
			t, err := find(name, l.trusted)
			if err != nil {
				return toolset{}, err
			}
			tools.byName[name], tools.used[name] = t, true
			for _, other := range families[t.family].calls {
				offer(other)
			}
			if t.family != "" {
				continue
			}
		}
		mention(scriptWords(strings.Join(l.words[1:], " ")), true)
	}
	mention(slices.Values(r.plan.Tools), true)
	for _, f := range src.Files {
		switch first, _, _ := strings.Cut(f.Text, "\n"); {
		case strings.Contains(f.Name, "node_modules/"):
		case isScript(f):
			mention(scriptWords(f.Text), r.runsScripts())
		case strings.HasPrefix(first, "#!"):
			mention(scriptWords(first), r.runsScripts())
			fallthrough
		default:
			mention(quotedWords(f.Text), false)
		}
	}
	tools.prepare(r, src)
	return tools, nil
}

// runsScripts reports whether a command can lead to the submission's scripts and build files.
func (r recipe) runsScripts() bool {
	return slices.ContainsFunc(r.lines(), func(l line) bool {
		return slices.Contains([]string{"make", "cmake", "npm"}, familyOf(l.name())) || slices.Contains([]string{"sh", "bash"}, l.name()) ||
			isOwn(l.name()) && (len(r.build) == 0 || path.Ext(l.name()) != "")
	})
}

func hasExtension(files []intake.File, extension string) bool {
	return slices.ContainsFunc(files, func(f intake.File) bool { return path.Ext(f.Name) == extension })
}

// isScript reports whether f is made of commands: a shell script or a build file.
func isScript(f intake.File) bool {
	first, _, _ := strings.Cut(f.Text, "\n")
	base := strings.ToLower(path.Base(f.Name))
	return strings.HasPrefix(first, "#!") && strings.Contains(first, "sh") || strings.HasSuffix(base, "makefile") ||
		slices.Contains([]string{".sh", ".mk", ".make", ".cmake"}, path.Ext(base)) ||
		slices.Contains([]string{"cmakelists.txt", "package.json", "dune"}, base)
}

func inToolName(r rune) bool {
	return r < unicode.MaxASCII && (unicode.IsLetter(r) || unicode.IsDigit(r)) || strings.ContainsRune("_.+-", r)
}

// scriptWords gives the words of a script that could name a tool, apart from those in comments.
func scriptWords(text string) iter.Seq[string] {
	return func(yield func(string) bool) {
		for line := range strings.Lines(text) {
			if rest := strings.TrimSpace(line); strings.HasPrefix(rest, "#") && !strings.HasPrefix(rest, "#!") {
				continue
			}
			for word := range strings.FieldsFuncSeq(line, func(r rune) bool { return !inToolName(r) }) {
				if !yield(word) {
					return
				}
			}
		}
	}
}

// quotedWords gives the first word after each quote, which is where a program names another that it starts.
func quotedWords(text string) iter.Seq[string] {
	return func(yield func(string) bool) {
		for {
			i := strings.IndexAny(text, `"'`)
			if i < 0 {
				return
			}
			text = text[i+1:]
			if end := strings.IndexFunc(text, func(r rune) bool { return !inToolName(r) }); end > 1 && !yield(text[:end]) {
				return
			}
		}
	}
}
