package yamlfile

import (
	"reflect"
	"slices"
	"strings"

	"gopkg.in/yaml.v3"
)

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
	case reflect.Int, reflect.Bool:
		node.Tag, node.Style = "", 0 // quotes around a number or a truth value do no harm
		if node.Decode(reflect.New(typ).Interface()) != nil {
			return Invalid(node, "%s is expected here", map[bool]string{true: "true or false", false: "a whole number"}[typ.Kind() == reflect.Bool])
		}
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
