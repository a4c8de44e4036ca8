package command

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"gopkg.in/yaml.v3"

	"github.com/mousegrade/mousegrade/harness/adapter"
	"github.com/mousegrade/mousegrade/harness/intake"
)

const (
	manifestName = "mousegrade.yaml"
	maxManifest  = 16 << 10
	maxCommands  = 16
)

// A recipe says how to build and run a submission.
type recipe struct {
	build  []line
	run    line
	worker bool
}

// A line is one command.
type line struct {
	words   []string
	trusted bool // it is the instructor's, and may name any tool
}

// readRecipe takes the rubric's commands, or else the submission's own. The
// problem, if there is one, is the student's.
func readRecipe(src adapter.Source) (r recipe, problem string) {
	for _, words := range src.Build {
		if len(words) > 0 {
			r.build = append(r.build, line{words, true})
		}
	}
	if len(src.Run) > 0 {
		r.run = line{src.Run, true}
		return r, ""
	}
	i := slices.IndexFunc(src.Files, func(f intake.File) bool { return strings.EqualFold(f.Name, manifestName) })
	if i < 0 {
		return r, manifestName + " is missing; it must say how to run the submission"
	}
	if err := r.addManifest(src.Files[i].Text); err != nil {
		return r, err.Error()
	}
	return r, ""
}

var yamlPlace = regexp.MustCompile(`^yaml: (?:line (\d+): )?`)

func (r *recipe) addManifest(text string) error {
	if len(text) > maxManifest {
		return fmt.Errorf("%s:1: is larger than %d bytes", manifestName, maxManifest)
	}
	// Nodes keep their lines, and leave aliases unexpanded.
	var doc yaml.Node
	if err := yaml.Unmarshal([]byte(text), &doc); err != nil {
		place := "1"
		if found := yamlPlace.FindStringSubmatch(err.Error()); found != nil && found[1] != "" {
			place = found[1]
		}
		return fmt.Errorf("%s:%s: %s", manifestName, place, yamlPlace.ReplaceAllString(err.Error(), ""))
	}
	if len(doc.Content) == 0 || doc.Content[0].Kind != yaml.MappingNode {
		return fmt.Errorf(`%s:1: must hold keys, such as "format: 1" and "run: python3 main.py FILE"`, manifestName)
	}
	seen := map[string]bool{}
	for pair := range slices.Chunk(doc.Content[0].Content, 2) {
		key, value := pair[0], pair[1]
		err := r.set(key.Value, value)
		if seen[key.Value] {
			err = errors.New("is given twice")
		}
		if seen[key.Value] = true; err != nil {
			return fmt.Errorf("%s:%d: %.40q %w", manifestName, key.Line, key.Value, err)
		}
	}
	for _, key := range []string{"format", "run"} {
		if !seen[key] {
			return fmt.Errorf("%s:1: the key %q is missing", manifestName, key)
		}
	}
	return nil
}

func (r *recipe) set(key string, value *yaml.Node) (err error) {
	switch key {
	case "format":
		if value.Value != "1" {
			return errors.New("must be 1")
		}
	case "worker":
		if value.Kind != yaml.ScalarNode || value.Decode(&r.worker) != nil {
			return errors.New("must be true or false")
		}
	case "run":
		r.run, err = readLine(value)
	case "build":
		err = r.addBuild(value)
	default:
		return errors.New("is not a key; the keys are format, build, run and worker")
	}
	return err
}

// addBuild takes one command or a list of them. A list of single words, such
// as [cc, main.c], is one command.
func (r *recipe) addBuild(value *yaml.Node) error {
	isCommand := func(n *yaml.Node) bool {
		return n.Kind != yaml.ScalarNode || strings.ContainsFunc(n.Value, unicode.IsSpace)
	}
	commands := []*yaml.Node{value}
	switch {
	case value.Tag == "!!null", value.Kind == yaml.SequenceNode && len(value.Content) == 0:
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
