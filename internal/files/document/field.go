package document

import (
	"reflect"
	"slices"
	"strings"
	"sync"
	"time"
)

// field is a struct field's tags:
//
//	key:"name"             its key, then any of: required; secret (never shown); short (a bare value
//	                       in place of the section means this key); path (names a file); joined (a
//	                       list in place of the text means its items with commas between)
//	allow:"1..5"           an inclusive range, or with ">0..5" one that is open below; of a list, for its items
//	allow:"a|b"            a choice of words
//	count:"2..3"           the length of a list
//
// The fields of an embedded struct count as the outer one's.
type field struct {
	index                                 []int
	key, allow, count                     string
	required, secret, short, path, joined bool
}

var (
	durationType = reflect.TypeFor[time.Duration]()
	fieldCache   sync.Map
)

func fieldsOf(t reflect.Type) []field {
	if cached, ok := fieldCache.Load(t); ok {
		return cached.([]field)
	}
	var fields []field
	for _, f := range reflect.VisibleFields(t) {
		if words := strings.Split(f.Tag.Get("key"), ","); words[0] != "" {
			has := func(option string) bool { return slices.Contains(words[1:], option) }
			fields = append(fields, field{
				index: f.Index, key: words[0], allow: f.Tag.Get("allow"), count: f.Tag.Get("count"),
				required: has("required"), secret: has("secret"), short: has("short"), path: has("path"), joined: has("joined"),
			})
		}
	}
	fieldCache.Store(t, fields)
	return fields
}

func (f field) choices() []string {
	if !strings.Contains(f.allow, "|") {
		return nil
	}
	return strings.Split(f.allow, "|")
}

// Leaf is a key that holds a value or a list, not a section.
type Leaf struct {
	Key          string
	Value        reflect.Value
	Secret, Path bool
}

// Texts returns the leaf's value if it is text, or its items if they are.
func (l Leaf) Texts() []reflect.Value {
	if l.Value.Kind() == reflect.String {
		return []reflect.Value{l.Value}
	}
	var texts []reflect.Value
	if l.Value.Type() == reflect.TypeFor[[]string]() {
		for i := range l.Value.Len() {
			texts = append(texts, l.Value.Index(i))
		}
	}
	return texts
}

// Leaves lists the keys of the struct that target points to, in order. It does not enter lists.
func Leaves(target any) []Leaf { return leaves("", reflect.ValueOf(target).Elem()) }

func leaves(section string, v reflect.Value) []Leaf {
	var all []Leaf
	for _, f := range fieldsOf(v.Type()) {
		key, value := join(section, f.key), v.FieldByIndex(f.index)
		if value.Kind() == reflect.Struct {
			all = append(all, leaves(key, value)...)
		} else {
			all = append(all, Leaf{key, value, f.secret, f.path})
		}
	}
	return all
}
