package overrides

import (
	"fmt"
	"strings"

	"gopkg.in/yaml.v3"
)

// commands are the keys of a manifest that an entry can have.
type commands struct {
	Build  yaml.Node `yaml:"build,omitempty"`
	Run    yaml.Node `yaml:"run,omitempty"`
	Worker bool      `yaml:"worker,omitempty"`
}

func (e entry) commands() commands {
	return commands{withoutAliases(e.Build, 0), withoutAliases(e.Run, 0), e.Worker}
}

// withoutAliases copies a command, or a list of them, so that it can stand in a
// file of its own. It also drops comments, since students see the commands.
func withoutAliases(node yaml.Node, depth int) yaml.Node {
	const deepest = 2 // a list of lists of words
	if node.Kind == yaml.AliasNode {
		node = *node.Alias
	}
	plain := yaml.Node{Kind: node.Kind, Style: node.Style, Tag: node.Tag, Value: node.Value}
	for i := 0; i < len(node.Content) && depth < deepest; i++ {
		plain.Content = append(plain.Content, new(withoutAliases(*node.Content[i], depth+1)))
	}
	return plain
}

// manifest returns the text of a manifest with these commands.
func (c commands) manifest() (string, error) {
	text, err := yaml.Marshal(c)
	return "format: 1\n" + string(text), err
}

// String says in words what the commands are. It is empty if there are none.
func (c commands) String() string {
	var parts []string
	if text := spelled(&c.Build); text != "" {
		parts = append(parts, "built with "+text)
	}
	if text := spelled(&c.Run); text != "" {
		parts = append(parts, "run with "+text)
	}
	return strings.Join(parts, ", and ")
}

func spelled(node *yaml.Node) string {
	if node.Kind == yaml.ScalarNode && node.Tag != "!!null" && strings.TrimSpace(node.Value) != "" {
		return fmt.Sprintf("`%s`", strings.TrimSpace(node.Value))
	}
	if node.Kind != yaml.SequenceNode || len(node.Content) == 0 {
		return ""
	}
	flow := *node
	flow.Style = yaml.FlowStyle
	text, _ := yaml.Marshal(&flow) // manifest reports what cannot be written
	return fmt.Sprintf("`%s`", strings.TrimSpace(string(text)))
}
