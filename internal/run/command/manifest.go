package command

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"gopkg.in/yaml.v3"

	"github.com/mousegrade/mousegrade/internal/course/intake"
	"github.com/mousegrade/mousegrade/internal/files/yamlfile"
	"github.com/mousegrade/mousegrade/internal/run/adapter"
)

const (
	manifestName = "mousegrade.yaml"
	maxManifest  = 16 << 10
	maxCommands  = 16
)

// A recipe says how to build and run a submission.
type recipe struct {
	build  []line
	run    line // has no words if no command of a case needs one
	worker bool

	cases     []line // the instructor's commands for cases
	toolchain adapter.Toolchain
}

// lines lists every command that the recipe can run.
func (r recipe) lines() []line {
	all := slices.Concat(r.build, r.cases)
	if len(r.run.words) > 0 {
		all = append(all, r.run)
	}
	return all
}

// A line is one command.
type line struct {
	words   []string
	trusted bool // it is the instructor's, and may name any tool
}

// name is the command's first word, or nothing if there is no command.
func (l line) name() string {
	if len(l.words) == 0 {
		return ""
	}
	return l.words[0]
}

// readRecipe takes the rubric's commands, or else the submission's own. The
// problem, if there is one, is the student's.
func readRecipe(src adapter.Source) (r recipe, problem string) {
	r.toolchain = src.Toolchain
	r.cases = trustedLines(src.Commands)
	if src.Manifest != "" {
		if err := r.addManifest(src.Manifest, needsRun(src)); err != nil {
			return r, "the override's commands: " + err.Error()
		}
		for i := range r.build {
			r.build[i].trusted = true
		}
		r.run.trusted = true
		return r, ""
	}
	r.build = trustedLines(src.Build)
	if len(src.Run) > 0 {
		r.run = line{src.Run, true}
		return r, ""
	}
	i := slices.IndexFunc(src.Files, func(f intake.File) bool { return strings.EqualFold(f.Name, manifestName) })
	if i < 0 && !needsRun(src) {
		return r, ""
	}
	if i < 0 {
		return r, manifestName + " is missing; it must say how to run the submission"
	}
	if err := r.addManifest(src.Files[i].Text, needsRun(src)); err != nil {
		return r, err.Error()
	}
	return r, ""
}

func trustedLines(commands [][]string) (lines []line) {
	for _, words := range commands {
		if len(words) > 0 {
			lines = append(lines, line{words, true})
		}
	}
	return lines
}

// needsRun reports whether a case can ask for the submission's own command.
func needsRun(src adapter.Source) bool {
	return len(src.Commands) == 0 || slices.ContainsFunc(src.Commands, func(words []string) bool { return slices.Contains(words, "PROGRAM") })
}

// A manifestFile keeps commands as nodes, since each can be written in several ways.
type manifestFile struct {
	Format int       `yaml:"format"`
	Build  yaml.Node `yaml:"build"`
	Run    yaml.Node `yaml:"run"`
	Worker bool      `yaml:"worker"`
}

func (r *recipe) addManifest(text string, needsRun bool) error {
	if len(text) > maxManifest {
		return fmt.Errorf("%s:1: is larger than %d bytes", manifestName, maxManifest)
	}
	var m manifestFile
	file, err := yamlfile.Decode(manifestName, []byte(text), &m)
	if err != nil {
		return err
	}
	if m.Format != 1 {
		return file.Errorf([]any{"format"}, `"format" must be 1`)
	}
	if needsRun || !m.Run.IsZero() {
		if r.run, err = readLine(&m.Run); err != nil {
			return file.Errorf([]any{"run"}, `"run" %v`, err)
		}
	}
	if err := r.addBuild(&m.Build); err != nil {
		return file.Errorf([]any{"build"}, `"build" %v`, err)
	}
	r.worker = m.Worker
	return nil
}

// addBuild takes one command or a list of them. A list of single words, such
// as [cc, main.c], is one command.
func (r *recipe) addBuild(value *yaml.Node) error {
	isCommand := func(n *yaml.Node) bool {
		return n.Kind != yaml.ScalarNode || strings.ContainsFunc(n.Value, unicode.IsSpace)
	}
	commands := []*yaml.Node{value}
	switch {
	case value.IsZero(), value.Tag == "!!null", value.Kind == yaml.SequenceNode && len(value.Content) == 0:
		return nil
	case value.Kind == yaml.SequenceNode && (value.Style&yaml.FlowStyle == 0 && slices.ContainsFunc(value.Content, isCommand) || isCommand(value.Content[0])):
		commands = value.Content
	}
	if len(commands) > maxCommands {
		return fmt.Errorf("has more than %d commands", maxCommands)
	}
	for _, node := range commands {
		l, err := readLine(node)
		if err != nil {
			return err
		}
		r.build = append(r.build, l)
	}
	return nil
}

func readLine(node *yaml.Node) (l line, err error) {
	notWord := func(n *yaml.Node) bool { return n.Kind != yaml.ScalarNode }
	switch {
	case node.Kind == yaml.ScalarNode && node.Tag != "!!null":
		l.words, err = splitWords(node.Value)
	case node.Kind == yaml.SequenceNode && !slices.ContainsFunc(node.Content, notWord):
		for _, word := range node.Content {
			l.words = append(l.words, word.Value)
		}
	}
	switch {
	case err != nil:
		return l, err
	case len(l.words) == 0 || l.words[0] == "" || strings.ContainsRune(strings.Join(l.words, ""), 0):
		return l, errors.New("must be a command: a string, or a list of words")
	case !toolName.MatchString(l.words[0]) && !isOwn(l.words[0]):
		return l, fmt.Errorf("must start with a tool's bare name or a path within the submission, not %.80q", l.words[0])
	}
	return l, nil
}

var (
	toolName = regexp.MustCompile(`^\w[\w.+-]*$`)
	word     = regexp.MustCompile(`(?:"[^"]*"|'[^']*'|[^\s"'])+|["']`)
	quoted   = regexp.MustCompile(`"([^"]*)"|'([^']*)'`)
)

// splitWords splits at white space outside quotes. What only a shell would
// understand is refused, since passing it on as a word is never what was meant.
func splitWords(text string) (words []string, err error) {
	for _, w := range word.FindAllString(text, -1) {
		switch bare := quoted.ReplaceAllString(w, ""); {
		case strings.ContainsAny(bare, `"'`):
			return nil, errors.New("has a quote that is not closed")
		case strings.ContainsAny(bare, "|&;<>*`"):
			return nil, fmt.Errorf("has %.40q, but there is no shell: list commands and files one by one, or use sh -c '...'", w)
		}
		words = append(words, quoted.ReplaceAllString(w, "$1$2"))
	}
	return words, nil
}
