package decode

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/tidwall/gjson"
)

// source says where in a foreign message one of our fields is.
type source struct {
	field field
	path  []string
	// scale multiplies the value, unless it is 0.
	scale float64
}

// mapped makes a decoder for any JSON from dotted paths, each with an optional factor, as in "fix.lat_e7 * 1e-7".
// A position, its time and its accuracy need no path where they have one of their usual names.
func mapped(paths map[string]string) (Func, error) {
	var sources []source
	for _, name := range slices.Sorted(maps.Keys(paths)) {
		s, err := parseSource(name, paths[name])
		if err != nil {
			return nil, fmt.Errorf("fields.%s: %w", name, err)
		}
		sources = append(sources, s)
	}
	return eachObject(func(object gjson.Result) []Record { return readMapped(sources, object) }), nil
}

func parseSource(name, text string) (source, error) {
	s, known := spellingOf(name)
	if !known || s.field == wifiAPs {
		var names []string
		for f := range wifiAPs {
			names = append(names, f.String())
		}
		return source{}, fmt.Errorf("not one of %s", strings.Join(names, ", "))
	}
	path, factor, scaled := strings.Cut(text, "*")
	result := source{field: s.field, path: strings.Split(strings.TrimSpace(path), ".")}
	if slices.Contains(result.path, "") {
		return result, fmt.Errorf("%.40q is not a dotted path, such as fix.position.0", text)
	}
	if scaled {
		result.scale, _ = strconv.ParseFloat(strings.TrimSpace(factor), 64)
		if result.scale == 0 || !finite(result.scale) || s.field == id || s.field == ip || s.field == from {
			return result, fmt.Errorf("%.40q: only a number takes a factor, as in lat_e7 * 1e-7", text)
		}
	}
	return result, nil
}

func readMapped(sources []source, object gjson.Result) []Record {
	var f fields
	f.gather(object)
	r := Record{SpareID: f.text(id)}
	f.keep(lat, lon, stamp, accuracy, altitude, target, floor)
	for _, s := range sources {
		value := member(object, s.path...)
		if n, ok := numberOf(value); ok && s.scale != 0 {
			value = gjson.Result{Type: gjson.Number, Num: n * s.scale, Raw: value.Raw}
		}
		f.values[s.field] = value
		if s.field == id {
			r.ID = f.identify(value)
		}
	}
	if f.has(lat) || f.has(lon) {
		r.Fix = f.fix()
	}
	r.Signal = f.signal()
	if r.Fix == nil && r.Signal == nil {
		return nil
	}
	return f.finish(r)
}
