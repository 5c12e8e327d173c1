package decode

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/tidwall/gjson"
)

// path says where in a foreign message one of our fields is.
type path struct {
	field field
	// key is the setting's name in the config, and text its value without the factor.
	key, text string
	steps     []string
	// scale multiplies the value, unless it is 0.
	scale float64
}

// preset fills in the fields that a format has in known places, before the source's own paths apply.
// It returns false for a message of another type.
type preset func(message gjson.Result, f *fields, r *Record) bool

// plainJSON needs no path for a position, its time and its accuracy where they have one of their usual names.
func plainJSON(message gjson.Result, f *fields, r *Record) bool {
	f.gather(message)
	r.SpareID = f.text(id)
	f.keep(lat, lon, stamp, accuracy, altitude, target, floor)
	return true
}

func parsePaths(texts map[string]string) ([]path, error) {
	var paths []path
	for _, name := range slices.Sorted(maps.Keys(texts)) {
		p, err := parsePath(name, texts[name])
		if err != nil {
			return nil, fmt.Errorf("fields.%s: %w", name, err)
		}
		paths = append(paths, p)
	}
	return paths, nil
}

// parsePath reads a dotted path with an optional factor, as in "fix.lat_e7 * 1e-7".
func parsePath(name, text string) (path, error) {
	s, known := spellingOf(name)
	if !known || s.field == wifiAPs {
		var names []string
		for f := range wifiAPs {
			names = append(names, f.String())
		}
		return path{}, fmt.Errorf("not one of %s", strings.Join(names, ", "))
	}
	dotted, factor, scaled := strings.Cut(text, "*")
	dotted = strings.TrimSpace(dotted)
	p := path{field: s.field, key: "fields." + name, text: dotted, steps: strings.Split(dotted, ".")}
	if slices.Contains(p.steps, "") {
		return p, fmt.Errorf("%.40q is not a dotted path, such as fix.position.0", text)
	}
	if scaled {
		p.scale, _ = strconv.ParseFloat(strings.TrimSpace(factor), 64)
		if p.scale == 0 || !finite(p.scale) || s.field == id || s.field == ip || s.field == from || s.field == heard || s.field == serving {
			return p, fmt.Errorf("%.40q: only a number takes a factor, as in lat_e7 * 1e-7", text)
		}
	}
	return p, nil
}

// scaled leaves alone what is not a number, so that it is refused when it is read.
func scaled(value gjson.Result, factor float64) gjson.Result {
	if n, ok := numberOf(value); ok && factor != 0 {
		return gjson.Result{Type: gjson.Number, Num: n * factor, Raw: value.Raw}
	}
	return value
}

func (s *Source) readMapped(message gjson.Result, now time.Time) []Record {
	var f fields
	var r Record
	if !s.format.preset(message, &f, &r) {
		return nil
	}
	for _, p := range s.paths {
		value := member(message, p.steps...)
		f.values[p.field] = scaled(value, p.scale)
		s.misses.note(p.key, p.text, value.Exists(), message, now)
		if p.field == id {
			r.ID = f.identify(value)
		}
	}
	if f.has(lat) || f.has(lon) {
		r.Fix = f.fix()
		r.Fix.Age = f.fixAge()
		f.rate(r.Fix)
	}
	r.Signal = f.signal()
	if r.Fix != nil || r.Signal != nil {
		s.misses.understood.Store(true)
		return f.finish(r)
	}
	// Other types of message are to be expected on a topic, but not those alone, nor where a condition has picked the type.
	if s.misses.understood.Load() && !s.when.given() {
		return nil
	}
	return refused(MissingField, "%s", s.describeMissing())
}

func (s *Source) describeMissing() string {
	for _, p := range s.paths {
		if p.field == lat {
			return fmt.Sprintf("there is no position at %.80s: check the source's fields, or pick the messages with when", p.text)
		}
	}
	return "no latitude and longitude were found: give their paths in the source's fields, or pick the messages with when"
}
