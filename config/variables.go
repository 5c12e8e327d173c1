package config

import (
	"fmt"
	"os"
	"reflect"
	"slices"
	"strings"

	"github.com/spf13/viper"

	"github.com/dbsd-project/dbsd/internal/files/document"
)

const variablePrefix = "DBSD_"

// origins maps each key that a variable has set to that variable's name.
type origins map[string]string

func variableFor(key string) string {
	return variablePrefix + strings.ToUpper(strings.ReplaceAll(key, ".", "_"))
}

// overlayVariables lets viper choose between file and environment for each key of shape, and writes
// its choice into tree. Viper neither parses nor converts: it would read 0123 as 83, 5 as 5 ns and
// 300 as 44, and drop an unknown key that has no value.
func overlayVariables(tree map[string]any, shape *Config) (origins, error) {
	layers := viper.New()
	if err := layers.MergeConfigMap(tree); err != nil {
		return nil, err
	}
	from := origins{}
	for _, leaf := range document.Leaves(shape) {
		name := variableFor(leaf.Key)
		if err := layers.BindEnv(leaf.Key, name); err != nil {
			return nil, err
		}
		if os.Getenv(name) == "" {
			continue
		}
		from[leaf.Key] = name
		value := layers.Get(leaf.Key)
		if leaf.Value.Kind() == reflect.Slice {
			var items []any
			for item := range strings.SplitSeq(layers.GetString(leaf.Key), ",") {
				items = append(items, item)
			}
			value = items
		}
		put(tree, leaf.Key, value)
	}
	return from, nil
}

// put leaves alone a section that is not a map, so that it is still reported.
func put(tree map[string]any, key string, value any) {
	name, rest, nested := strings.Cut(key, ".")
	if !nested {
		tree[name] = value
		return
	}
	if tree[name] == nil {
		tree[name] = map[string]any{}
	}
	if section, isMap := tree[name].(map[string]any); isMap {
		put(section, rest, value)
	}
}

// unknownVariables warns of variables that look like keys and are none. Others may be some other tool's.
func unknownVariables(shape *Config) (warnings []string) {
	var known []string
	for _, leaf := range document.Leaves(shape) {
		known = append(known, strings.TrimPrefix(variableFor(leaf.Key), variablePrefix))
	}
	for _, variable := range slices.Sorted(slices.Values(os.Environ())) {
		name, _, _ := strings.Cut(variable, "=")
		key, ours := strings.CutPrefix(name, variablePrefix)
		if !ours || slices.Contains(known, key) {
			continue
		}
		if meant := document.Closest(key, known); meant != "" {
			warnings = append(warnings, fmt.Sprintf("%s names no key and is ignored; did you mean %s%s?", name, variablePrefix, meant))
		}
	}
	return warnings
}
