package document

import (
	"fmt"
	"maps"
	"slices"
	"strings"
)

// Node walks a tree that another program wrote, in which unknown members are no fault.
type Node struct{ tree any }

// ParseNode is ParseJSON for such a tree.
func ParseNode(text string) (Node, error) {
	tree, err := ParseJSON(text)
	return Node{tree}, err
}

// Get returns the member with a lower-case key, or a null node.
func (n Node) Get(key string) Node {
	object, _ := n.tree.(map[string]any)
	return Node{object[key]}
}

// Has reports whether the member is there and not null.
func (n Node) Has(key string) bool { return !n.Get(key).IsNull() }

// IsNull reports whether the value is null or absent.
func (n Node) IsNull() bool { return n.tree == nil }

// IsList reports whether the value is a list.
func (n Node) IsList() bool {
	_, isList := n.tree.([]any)
	return isList
}

// Keys lists an object's keys in order.
func (n Node) Keys() []string {
	object, _ := n.tree.(map[string]any)
	return slices.Sorted(maps.Keys(object))
}

// Items returns a list's items. Anything else but null is an error, lest data be dropped unseen.
func (n Node) Items(what string) ([]Node, error) {
	list, isList := n.tree.([]any)
	if !isList && n.tree != nil {
		return nil, fmt.Errorf("%s must be a list", what)
	}
	items := make([]Node, len(list))
	for i, item := range list {
		items[i] = Node{item}
	}
	return items, nil
}

// Text returns a single value as it was typed, and "" for anything else.
func (n Node) Text() string {
	text, _ := n.tree.(string)
	return strings.TrimSpace(text)
}

// Word is Text in lower case.
func (n Node) Word() string { return strings.ToLower(n.Text()) }

// Number reads a single value as a number.
func (n Node) Number(what string) (float64, error) {
	number, ok := Number(n.Text())
	if !ok {
		return 0, fmt.Errorf("%s must be a number with a decimal point, not %s", what, Quote(n.Text()))
	}
	return number, nil
}
