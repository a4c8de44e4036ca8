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
)

const (
	manifestName = intake.ManifestName
	maxManifest  = 16 << 10
	maxCommands  = 16
)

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
	r.worker, r.saysBuild = m.Worker, !m.Build.IsZero()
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
		l.words, err = SplitWords(node.Value)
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

// SplitWords splits at white space outside quotes. What only a shell would
// understand is refused, since passing it on as a word is never what was meant.
func SplitWords(text string) (words []string, err error) {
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
