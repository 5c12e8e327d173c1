package release

import (
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"slices"
	"testing"
)

// rounding allows for arithmetic that differs between processors.
const rounding = 1e-9

// losses lists each value of the stored tree that today's lacks or has otherwise. Today's may have more keys.
func losses(path string, stored, today any, tolerance float64) (found []string) {
	switch stored := stored.(type) {
	case map[string]any:
		if today, ok := today.(map[string]any); ok {
			for _, key := range slices.Sorted(maps.Keys(stored)) {
				found = append(found, losses(path+"."+key, stored[key], today[key], tolerance)...)
			}
			return found
		}
	case []any:
		if today, ok := today.([]any); ok && len(today) == len(stored) {
			for i := range stored {
				found = append(found, losses(fmt.Sprintf("%s[%d]", path, i), stored[i], today[i], tolerance)...)
			}
			return found
		}
	case float64:
		if today, ok := today.(float64); ok && math.Abs(today-stored) <= tolerance {
			return nil
		}
	default:
		if stored == today {
			return nil
		}
	}
	return []string{fmt.Sprintf("%s was %.200v and is %.200v", path, fmt.Sprint(stored), fmt.Sprint(today))}
}

func (f fixture) keeps(what string, stored, today any, tolerance float64) {
	f.Helper()
	found := losses(what, stored, today, tolerance)
	for _, loss := range found[:min(len(found), 10)] {
		f.Error(loss)
	}
}

func (f fixture) decode(data []byte) (tree map[string]any) {
	f.Helper()
	f.must(json.Unmarshal(data, &tree))
	return tree
}

func (f fixture) encode(value any) []byte {
	f.Helper()
	data, err := json.Marshal(value)
	f.must(err)
	return data
}

func TestLosses(t *testing.T) {
	f := fixture{T: t}
	stored := f.decode([]byte(`{"a": [1, "x"], "b": {"c": false}}`))
	for today, want := range map[string]int{
		`{"a": [1, "x"], "b": {"c": false, "new": 1}}`: 0,
		`{"a": [1.1, "y"], "b": {"c": false}}`:         2,
		`{"a": [1], "b": {}}`:                          2,
		`{"a": [[1], {}], "b": 0}`:                     3,
	} {
		if got := losses("", stored, f.decode([]byte(today)), rounding); len(got) != want {
			t.Errorf("%s: %q, want %d losses", today, got, want)
		}
	}
}
