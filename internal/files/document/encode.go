package document

import (
	"fmt"
	"maps"
	"reflect"
	"slices"

	"go.yaml.in/yaml/v3"
)

// EncodeYAML writes the struct that source points to so that Decode reads it back, but for its
// secrets, which are left out.
func EncodeYAML(source any) ([]byte, error) { return yaml.Marshal(encode(reflect.ValueOf(source))) }

func encode(v reflect.Value) *yaml.Node {
	text := func(s string) *yaml.Node { return &yaml.Node{Kind: yaml.ScalarNode, Tag: "!!str", Value: s} }
	node := &yaml.Node{Kind: yaml.MappingNode}
	switch v.Kind() {
	case reflect.Pointer:
		return encode(v.Elem())
	case reflect.Struct:
		for _, f := range fieldsOf(v.Type()) {
			value := v.FieldByIndex(f.index)
			nilable := slices.Contains([]reflect.Kind{reflect.Pointer, reflect.Slice, reflect.Map}, value.Kind())
			if !f.secret && (!nilable || !value.IsNil()) {
				node.Content = append(node.Content, text(f.key), encode(value))
			}
		}
	case reflect.Map:
		texts := v.Interface().(map[string]string)
		for _, name := range slices.Sorted(maps.Keys(texts)) {
			node.Content = append(node.Content, text(name), text(texts[name]))
		}
	case reflect.Slice:
		node.Kind = yaml.SequenceNode
		for i := range v.Len() {
			item := encode(v.Index(i))
			item.Style |= yaml.FlowStyle
			node.Content = append(node.Content, item)
		}
	case reflect.String:
		return text(v.String())
	default:
		return &yaml.Node{Kind: yaml.ScalarNode, Value: fmt.Sprint(v.Interface())}
	}
	return node
}
