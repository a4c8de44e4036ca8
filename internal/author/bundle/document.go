package bundle

import (
	"bytes"
	"errors"
	"slices"
	"strings"

	"gopkg.in/yaml.v3"

	"github.com/mousegrade/mousegrade/internal/files/yamlfile"
)

// A mapping is a part of a rubric that is being edited for a bundle. Editing the
// YAML itself carries over every key, also one that this package knows nothing of.
type mapping struct{ *yaml.Node }

// readDocument returns a rubric without its comments, and with each alias written out.
func readDocument(text []byte) (mapping, error) {
	var root yaml.Node
	if _, err := yamlfile.Decode(rubricName, text, &root); err != nil {
		return mapping{}, err
	}
	return mapping{plainCopy(&root)}, nil
}

func plainCopy(n *yaml.Node) *yaml.Node {
	if n.Kind == yaml.AliasNode {
		return plainCopy(n.Alias)
	}
	m := mapping{&yaml.Node{Kind: n.Kind, Style: n.Style, Tag: n.Tag, Value: n.Value}}
	for _, child := range n.Content {
		m.Content = append(m.Content, plainCopy(child))
	}
	if merged := m.get("<<"); merged != nil {
		m.remove("<<")
		sources := merged.Content
		if merged.Kind == yaml.MappingNode {
			sources = []*yaml.Node{merged}
		}
		for _, source := range sources {
			for pair := range slices.Chunk(source.Content, 2) {
				if m.get(pair[0].Value) == nil {
					m.Content = append(m.Content, pair...)
				}
			}
		}
	}
	return m.Node
}

// index finds a key in any letter case, as a rubric is read.
func (m mapping) index(key string) int {
	for i := 0; m.Node != nil && m.Kind == yaml.MappingNode && i < len(m.Content); i += 2 {
		if strings.EqualFold(m.Content[i].Value, key) {
			return i
		}
	}
	return -1
}

func (m mapping) get(key string) *yaml.Node {
	if i := m.index(key); i >= 0 {
		return m.Content[i+1]
	}
	return nil
}

func (m mapping) at(key string) mapping { return mapping{m.get(key)} }

func (m mapping) remove(key string) {
	if i := m.index(key); i >= 0 {
		m.Content = slices.Delete(m.Content, i, i+2)
	}
}

// set gives key a value, which is quoted only where YAML needs that.
func (m mapping) set(key, value string) {
	m.put(key, &yaml.Node{Kind: yaml.ScalarNode, Value: value})
}

func (m mapping) put(key string, value *yaml.Node) {
	if i := m.index(key); i >= 0 {
		m.Content[i+1] = value
		return
	}
	m.Content = append(m.Content, &yaml.Node{Kind: yaml.ScalarNode, Value: key}, value)
}

// list returns the elements of the list at key.
func (m mapping) list(key string) []*yaml.Node {
	if list := m.get(key); list != nil {
		return list.Content
	}
	return nil
}

// filter keeps the elements of the list at key for which keep holds, and reports whether any is left.
func (m mapping) filter(key string, keep func(mapping) bool) bool {
	list := m.get(key)
	if list == nil {
		return false
	}
	list.Content = slices.DeleteFunc(list.Content, func(n *yaml.Node) bool { return !keep(mapping{n}) })
	return len(list.Content) > 0
}

func (m mapping) text() ([]byte, error) {
	var buf bytes.Buffer
	encoder := yaml.NewEncoder(&buf)
	encoder.SetIndent(2)
	err := errors.Join(encoder.Encode(m.Node), encoder.Close())
	return buf.Bytes(), err
}
