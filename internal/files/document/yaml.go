package document

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"go.yaml.in/yaml/v3"
)

const maxYAMLNodes = 1 << 20 // aliases can multiply a small file

// ParseYAML returns the tree of one YAML document, or nil if there are only comments.
func ParseYAML(text string) (any, error) {
	decoder := yaml.NewDecoder(strings.NewReader(text))
	var tree any
	for {
		var root yaml.Node
		if err := decoder.Decode(&root); errors.Is(err, io.EOF) {
			return tree, nil
		} else if err != nil {
			return nil, yamlSyntaxError(text, err)
		}
		next, err := new(yamlWalk).value(root.Content[0], 0)
		switch {
		case err != nil:
			return nil, err
		case next != nil && tree != nil:
			return nil, fmt.Errorf("line %d: a second YAML document begins; remove the ---", root.Line)
		case next != nil:
			tree = next
		}
	}
}

func yamlSyntaxError(text string, err error) error {
	for i, line := range strings.Split(text, "\n") {
		if indent := line[:len(line)-len(strings.TrimLeft(line, " \t\u00a0"))]; indent != line && strings.Trim(indent, " ") != "" {
			return fmt.Errorf("line %d: not valid YAML: indent with plain spaces, not tabs or no-break spaces", i+1)
		}
		if strings.Contains(line, ":\u00a0") {
			return fmt.Errorf("line %d: not valid YAML: replace the no-break space after the colon with a plain one", i+1)
		}
	}
	if strings.Contains(err.Error(), "unknown anchor") { // the message would quote what may be a password
		return errors.New("not valid YAML: a value begins with * but names no anchor; put it in quotes")
	}
	return fmt.Errorf("not valid YAML: %s", strings.TrimPrefix(err.Error(), "yaml: "))
}

type yamlWalk struct{ nodes int }

func (w *yamlWalk) value(node *yaml.Node, depth int) (any, error) {
	w.nodes++
	if w.nodes > maxYAMLNodes {
		return nil, fmt.Errorf("more than %d values once aliases are expanded", maxYAMLNodes)
	}
	if depth > maxDepth {
		return nil, fmt.Errorf("line %d: %w", node.Line, errTooDeep)
	}
	switch {
	case node.Kind == yaml.AliasNode:
		return w.value(node.Alias, depth+1)
	case node.Kind == yaml.MappingNode:
		return w.mapping(node, depth+1)
	case node.Kind == yaml.SequenceNode:
		list := make([]any, len(node.Content))
		for i, item := range node.Content {
			var err error
			list[i], err = w.value(item, depth+1)
			if err != nil {
				return nil, err
			}
		}
		return list, nil
	case node.Tag == "!!null":
		return nil, nil
	case node.Style == 0 && strings.IndexAny(node.Value, "“‘„") == 0:
		return nil, fmt.Errorf(`line %d: use straight quotes ("), or none`, node.Line)
	case !strings.HasPrefix(node.Tag, "!!") || node.Anchor != "" && node.Value == "":
		// Left alone, a password such as !abc or &abc would silently be empty.
		return nil, fmt.Errorf("line %d: put a value that begins with ! or & in quotes", node.Line)
	}
	return node.Value, nil
}

func (w *yamlWalk) mapping(node *yaml.Node, depth int) (any, error) {
	object := map[string]any{}
	var merged []any
	for i := 0; i+1 < len(node.Content); i += 2 {
		name := node.Content[i]
		value, err := w.value(node.Content[i+1], depth)
		if err != nil {
			return nil, err
		}
		if name.Tag == "!!merge" {
			merged, _ = value.([]any)
			if merged == nil {
				merged = []any{value}
			}
			continue
		}
		key, err := newKey(object, name.Value)
		if err != nil {
			return nil, fmt.Errorf("line %d: %w", name.Line, err)
		}
		object[key] = value
	}
	for _, source := range merged {
		inherited, isMap := source.(map[string]any)
		if !isMap {
			return nil, fmt.Errorf("line %d: only maps can be merged with <<", node.Line)
		}
		for key, value := range inherited {
			if _, own := object[key]; !own {
				object[key] = value
			}
		}
	}
	return object, nil
}
