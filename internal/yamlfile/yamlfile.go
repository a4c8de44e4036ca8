// Package yamlfile reads the YAML files that people write: in any encoding,
// with keys in any letter case, and with every mistake named by file and line.
package yamlfile

import (
	"errors"
	"fmt"
	"io"
	"reflect"
	"regexp"
	"slices"
	"strings"

	"gopkg.in/yaml.v3"

	"github.com/mousegrade/mousegrade/internal/textfile"
)

// MaxSize is the size in bytes of the largest file that is read.
const MaxSize = 4 << 20

// A File is a decoded document, kept to point at its lines.
type File struct {
	name string
	root *yaml.Node
}

// Decode reads data into the pointer value. A key for which a struct has no
// tagged field is refused, and so is a second document. An UnmarshalYAML method
// should make its errors with Invalid.
func Decode(name string, data []byte, value any) (*File, error) {
	if len(data) > MaxSize {
		return nil, fmt.Errorf("%s: larger than %d MiB", name, MaxSize>>20)
	}
	decoder := yaml.NewDecoder(strings.NewReader(textfile.Decode(data)))
	var document, second yaml.Node
	if err := decoder.Decode(&document); errors.Is(err, io.EOF) {
		return nil, fmt.Errorf("%s:1: the file is empty", name)
	} else if err != nil {
		return nil, locate(name, err)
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

var linePrefix = regexp.MustCompile(`(?m)^(?:yaml: )?\s*line (\d+): (.*)$`)

// locate rewrites the library's first complaint as "name:line: message".
func locate(name string, err error) error {
	if m := linePrefix.FindStringSubmatch(err.Error()); m != nil {
		return fmt.Errorf("%s:%s: %s", name, m[1], m[2])
	}
	return fmt.Errorf("%s:1: %s", name, strings.TrimPrefix(err.Error(), "yaml: "))
}

// A checker compares nodes with the types that they will be decoded into. It
// remembers what it saw, since aliases can repeat a node without bound.
type checker map[visit]bool

type visit struct {
	node *yaml.Node
	typ  reflect.Type
}

func (c checker) check(node *yaml.Node, typ reflect.Type) error {
	for typ.Kind() == reflect.Pointer {
		typ = typ.Elem()
	}
	if node.Kind == yaml.AliasNode {
		node = node.Alias
	}
	own := typ == reflect.TypeFor[yaml.Node]() || reflect.PointerTo(typ).Implements(reflect.TypeFor[yaml.Unmarshaler]())
	if own || node.Tag == "!!null" || c[visit{node, typ}] {
		return nil
	}
	c[visit{node, typ}] = true
	switch typ.Kind() {
	case reflect.Struct, reflect.Map:
		return c.checkMapping(node, typ)
	case reflect.Slice:
		if node.Kind != yaml.SequenceNode {
			return Invalid(node, "a list is expected here, such as [a, b]")
		}
		for _, element := range node.Content {
			if element.Tag == "!!null" { // the library would drop it
				return Invalid(element, "this list entry is empty")
			}
			if err := c.check(element, typ.Elem()); err != nil {
				return err
			}
		}
	}
	return nil
}

func (c checker) checkMapping(node *yaml.Node, typ reflect.Type) error {
	if node.Kind != yaml.MappingNode {
		return Invalid(node, "keys with values are expected here")
	}
	for i := 0; i < len(node.Content); i += 2 {
		valueType, err := typeOfKey(node.Content[i], typ)
		if err != nil {
			return err
		}
		if err := c.check(node.Content[i+1], valueType); err != nil {
			return err
		}
	}
	return nil
}

// typeOfKey also spells a struct's key as its tag does.
func typeOfKey(key *yaml.Node, typ reflect.Type) (reflect.Type, error) {
	switch {
	case key.Tag == "!!merge":
		return typ, nil
	case typ.Kind() == reflect.Map:
		return typ.Elem(), nil
	}
	var known []string
	for _, field := range reflect.VisibleFields(typ) {
		tag, _, _ := strings.Cut(field.Tag.Get("yaml"), ",")
		if tag == "" || tag == "-" {
			continue
		}
		if strings.EqualFold(tag, strings.TrimSpace(key.Value)) {
			key.Value = tag
			return field.Type, nil
		}
		known = append(known, tag)
	}
	slices.Sort(known)
	return nil, Invalid(key, "unknown key %q; the keys here are %s", key.Value, strings.Join(known, ", "))
}
