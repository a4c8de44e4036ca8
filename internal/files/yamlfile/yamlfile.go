// Package yamlfile reads the YAML files that people write: in any encoding,
// with keys in any letter case, and with every mistake named by file and line.
package yamlfile

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"reflect"
	"strings"

	"gopkg.in/yaml.v3"

	"github.com/mousegrade/mousegrade/internal/files/pattern"
)

// A File is a decoded document, kept to point at its lines.
type File struct {
	name string
	root *yaml.Node
}

// Decode reads data into the pointer value. A key for which a struct has no
// tagged field is refused, and so is a second document. An UnmarshalYAML method
// should make its errors with Invalid.
func Decode(name string, data []byte, value any) (*File, error) {
	text, err := readText(name, data)
	if err != nil {
		return nil, err
	}
	decoder := yaml.NewDecoder(strings.NewReader(text))
	var document, second yaml.Node
	if err := decoder.Decode(&document); errors.Is(err, io.EOF) {
		return nil, fmt.Errorf("%s:1: the file is empty", name)
	} else if err != nil {
		return nil, cmp.Or(commonSlip(name, text), locate(name, err))
	}
	if err := decoder.Decode(&second); err != nil && !errors.Is(err, io.EOF) {
		return nil, locate(name, err)
	} else if err == nil && second.Content[0].Tag != "!!null" {
		return nil, fmt.Errorf("%s:%d: a second document starts here; remove the --- or ... line", name, second.Line)
	}
	f := &File{name: name, root: document.Content[0]}
	if err := (checker{}).check(f.root, reflect.TypeOf(value)); err != nil {
		return nil, locate(name, err)
	}
	if err := f.root.Decode(value); err != nil {
		return nil, locate(name, err)
	}
	return f, nil
}

// Invalid returns an error at the line of node.
func Invalid(node *yaml.Node, format string, args ...any) error {
	return fmt.Errorf("line %d: %s", node.Line, fmt.Sprintf(format, args...))
}

// Errorf returns an error at the line of the value that path leads to, or as
// near as there is one. Each step of path is a key or an index.
func (f *File) Errorf(path []any, format string, args ...any) error {
	node, line := f.root, f.root.Line
	for _, step := range path {
		key, value := child(node, step)
		if value == nil {
			break
		}
		node, line = value, key.Line
	}
	return fmt.Errorf("%s:%d: %s", f.name, line, fmt.Sprintf(format, args...))
}

func child(node *yaml.Node, step any) (key, value *yaml.Node) {
	if i, ok := step.(int); ok && node.Kind == yaml.SequenceNode && i < len(node.Content) {
		return node.Content[i], node.Content[i]
	}
	for i := 0; node.Kind == yaml.MappingNode && i < len(node.Content); i += 2 {
		if node.Content[i].Value == step {
			return node.Content[i], node.Content[i+1]
		}
	}
	return nil, nil
}

var linePrefix = pattern.Lazy(`(?m)^(?:yaml: )?\s*line (\d+): (.*)$`)

// locate rewrites the library's first complaint as "name:line: message".
func locate(name string, err error) error {
	if m := linePrefix().FindStringSubmatch(err.Error()); m != nil {
		return fmt.Errorf("%s:%s: %s", name, m[1], m[2])
	}
	return fmt.Errorf("%s:1: %s", name, strings.TrimPrefix(err.Error(), "yaml: "))
}
