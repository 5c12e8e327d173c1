package document

import (
	"cmp"
	"maps"
	"reflect"
	"slices"
	"strings"
)

// Decode copies tree into the struct that target points to. A key that is absent or null keeps the
// field's value. Ranges are left to Check.
func Decode(tree, target any, problems *Problems) {
	d := decoder{problems, target}
	d.value("", field{}, tree, reflect.ValueOf(target).Elem())
}

type decoder struct {
	*Problems
	root any
}

func (d decoder) value(key string, f field, tree any, v reflect.Value) {
	switch v.Kind() {
	case reflect.Pointer:
		v.Set(reflect.New(v.Type().Elem()))
		d.value(key, f, tree, v.Elem())
	case reflect.Struct:
		d.section(key, tree, v)
	case reflect.Slice:
		d.list(key, f, tree, v)
	case reflect.Map:
		d.textMap(key, tree, v)
	default:
		if items, isList := tree.([]any); isList && f.joined {
			var texts []string
			d.list(key, field{count: "1..100"}, items, reflect.ValueOf(&texts).Elem())
			v.SetString(cmp.Or(strings.Join(texts, ","), v.String()))
			return
		}
		text, isScalar := tree.(string)
		if !isScalar {
			d.Add(key, "must be %s, not %s", f.expected(v.Type()), describe(tree))
		} else if err := setScalar(v, f, text); err != nil {
			d.Add(key, "%s %v", Quote(text), err)
		}
	}
}

func (d decoder) section(section string, tree any, v reflect.Value) {
	fields := fieldsOf(v.Type())
	keys := make([]string, len(fields))
	for i, f := range fields {
		keys[i] = f.key
		if _, bare := tree.(string); bare && f.short {
			tree = map[string]any{f.key: tree}
		}
	}
	object, isMap := tree.(map[string]any)
	if !isMap {
		d.Add(section, "must be a map with the keys %s, not %s", strings.Join(keys, ", "), describe(tree))
		return
	}
	misspelt := map[string]any{}
	for _, key := range slices.Sorted(maps.Keys(object)) {
		if !slices.Contains(keys, key) {
			misspelt[d.unknown(section, key, keys)] = object[key]
		}
	}
	for _, f := range fields {
		key, value := join(section, f.key), v.FieldByIndex(f.index)
		meant, wasMeant := misspelt[f.key]
		switch {
		case object[f.key] != nil:
			d.value(key, f, object[f.key], value)
		case holdsKeys(meant):
			d.value(key, f, meant, value) // so that the problems inside it need no second run
		case wasMeant && f.required:
			d.touched[key] = true // already reported, under its wrong name
		case f.required:
			d.Add(key, "missing; it must be %s", f.expected(value.Type()))
		}
	}
}

// holdsKeys reports whether tree is a map, or a list that starts with one.
func holdsKeys(tree any) bool {
	if items, _ := tree.([]any); len(items) > 0 {
		tree = items[0]
	}
	_, isMap := tree.(map[string]any)
	return isMap
}

// unknown reports a key that the section lacks, and returns the one that was probably meant.
// The value is not shown, since it may be a secret under a misspelt name.
func (d decoder) unknown(section, key string, keys []string) string {
	name, _, glued := strings.Cut(strings.ReplaceAll(key, "=", ":"), ":")
	if quoted := Quote(name); quoted != `"`+name+`"` || name == "" {
		name = quoted
	}
	meant := Closest(name, keys)
	hint := "allowed here: " + strings.Join(keys, ", ")
	switch {
	case glued:
		hint = "write it as key: value, with a space after the colon"
	case name[0] >= '0' && name[0] <= '9':
		hint = "if this is the end of a number, write the number with a decimal point and no comma"
	case strings.Contains(name, "."):
		hint = "nest it, as in section: {key: value}"
	case meant != "":
		hint = "did you mean " + meant + "?"
	default:
		for _, leaf := range Leaves(d.root) {
			if strings.HasSuffix("."+leaf.Key, "."+name) && !strings.Contains(section, "[") {
				hint = "did you mean " + leaf.Key + "? (" + hint + ")"
				break
			}
		}
	}
	d.Also("", join(section, name)+": unknown key; "+hint)
	return meant
}

func (d decoder) list(key string, f field, tree any, v reflect.Value) {
	items, isList := tree.([]any)
	if _, bare := tree.(string); bare && v.Type().Elem().Kind() != reflect.Float64 {
		items, isList = []any{tree}, true
	}
	if !isList {
		d.Add(key, "must be %s, not %s", f.expected(v.Type()), describe(tree))
		return
	}
	if !f.checkCount(key, len(items), d.Problems) {
		return
	}
	v.Set(reflect.MakeSlice(v.Type(), len(items), len(items)))
	for i, item := range items {
		d.value(Item(key, i), field{allow: f.allow}, item, v.Index(i))
	}
}

func (d decoder) textMap(key string, tree any, v reflect.Value) {
	object, isMap := tree.(map[string]any)
	if !isMap {
		d.Add(key, "must be a map, not %s", describe(tree))
		return
	}
	texts := make(map[string]string, len(object))
	for _, name := range slices.Sorted(maps.Keys(object)) {
		text, isScalar := object[name].(string)
		if !isScalar {
			d.Add(key, "%s must be text, not %s", Quote(name), describe(object[name]))
		}
		texts[name] = text
	}
	v.Set(reflect.ValueOf(texts))
}

// describe gives only the kind: a value out of place may be a secret.
func describe(tree any) string {
	switch tree.(type) {
	case map[string]any:
		return "a map"
	case []any:
		return "a list"
	case string:
		return "a single value"
	}
	return "empty"
}
