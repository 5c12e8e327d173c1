package document

import (
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"time"
)

// Check holds the struct that target points to against its tags, whether a file or code filled it.
func Check(target any, problems *Problems) {
	check("", field{}, reflect.ValueOf(target), problems)
}

func check(key string, f field, v reflect.Value, problems *Problems) {
	refuse := func(shown string) { problems.Add(key, "%s is not %s", shown, f.expected(v.Type())) }
	switch v.Kind() {
	case reflect.Pointer:
		if !v.IsNil() {
			check(key, f, v.Elem(), problems)
		}
	case reflect.Struct:
		for _, inner := range fieldsOf(v.Type()) {
			check(join(key, inner.key), inner, v.FieldByIndex(inner.index), problems)
		}
	case reflect.Slice:
		if v.IsNil() || !f.checkCount(key, v.Len(), problems) {
			return
		}
		for i := range v.Len() {
			check(Item(key, i), field{allow: f.allow}, v.Index(i), problems)
		}
	case reflect.String:
		if choices := f.choices(); choices != nil && !slices.Contains(choices, v.String()) {
			refuse(Quote(v.String()))
		} else if f.required && v.String() == "" {
			problems.Add(key, "must not be empty")
		}
	case reflect.Float64:
		if !within(v.Float(), f.allow) {
			refuse(strconv.FormatFloat(v.Float(), 'g', 10, 64))
		}
	case reflect.Int:
		if !within(float64(v.Int()), f.allow) {
			refuse(strconv.FormatInt(v.Int(), 10))
		}
	case reflect.Int64:
		if duration := time.Duration(v.Int()); !within(duration.Seconds(), f.allow) {
			refuse(duration.String())
		}
	}
}

func (f field) checkCount(key string, items int, problems *Problems) bool {
	fits := within(float64(items), f.count)
	if !fits {
		problems.Add(key, "the number of items must be %s, not %d", countWords(f.count), items)
	}
	return fits
}

func within(value float64, span string) bool {
	low, high, isRange := strings.Cut(span, "..")
	if !isRange {
		return !math.IsNaN(value) && !math.IsInf(value, 0)
	}
	low, open := strings.CutPrefix(low, ">")
	return value <= bound(high) && (value > bound(low) || !open && value == bound(low))
}

// bound reads one end of a range; a duration counts in seconds.
func bound(text string) float64 {
	if number, err := strconv.ParseFloat(text, 64); err == nil {
		return number
	}
	duration, err := time.ParseDuration(text)
	if err != nil {
		panic("document: bad range in a struct tag: " + text)
	}
	return duration.Seconds()
}
