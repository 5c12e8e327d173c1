package document

import (
	"errors"
	"fmt"
	"math"
	"reflect"
	"regexp"
	"strconv"
	"strings"
	"time"
)

var (
	withComma = regexp.MustCompile(`^[+-]?[\d.]+,[\d.,]+$`)
	booleans  = map[string]bool{"true": true, "yes": true, "on": true, "1": true, "false": false, "no": false, "off": false, "0": false}
)

// Number reads a finite decimal number. Unlike strconv it takes no NaN, infinity or hexadecimal.
func Number(text string) (float64, bool) {
	text = strings.Replace(strings.TrimSpace(text), "−", "-", 1)
	if strings.Trim(text, "0123456789+-.eE") != "" {
		return 0, false
	}
	number, err := strconv.ParseFloat(text, 64)
	return number, err == nil
}

func setScalar(v reflect.Value, f field, text string) error {
	if v.Kind() == reflect.String {
		v.SetString(f.tidy(text))
		return nil
	}
	text = strings.ToLower(strings.TrimSpace(text))
	number, isNumber := Number(text)
	whole := isNumber && number == math.Trunc(number) && math.Abs(number) <= 1<<53
	truth, isTruth := booleans[text]
	switch {
	case v.Type() == durationType:
		duration, err := time.ParseDuration(strings.Replace(strings.ReplaceAll(text, " ", ""), "min", "m", 1))
		if err == nil {
			v.SetInt(int64(duration))
			return nil
		}
		if isNumber {
			return fmt.Errorf("needs a unit, as in %ss or %sms", text, text)
		}
	case v.Kind() == reflect.Bool && isTruth:
		v.SetBool(truth)
		return nil
	case v.CanFloat() && isNumber:
		v.SetFloat(number)
		return nil
	case v.CanInt() && whole && !v.OverflowInt(int64(number)):
		v.SetInt(int64(number))
		return nil
	case v.Kind() == reflect.Uint64:
		if exact, err := strconv.ParseUint(text, 10, 64); err == nil {
			v.SetUint(exact)
			return nil
		}
	}
	if withComma.MatchString(text) {
		return errors.New("has a comma; write numbers with a decimal point and no separators")
	}
	return errors.New("is not " + f.expected(v.Type()))
}

// tidy drops stray spaces and gives a choice its proper spelling. A secret is taken as it is.
func (f field) tidy(text string) string {
	if f.secret {
		return text
	}
	for _, choice := range f.choices() {
		if squash(text) == squash(choice) {
			return choice
		}
	}
	return strings.TrimSpace(text)
}

// expected words what the field allows.
func (f field) expected(t reflect.Type) string {
	span := ""
	if low, high, isRange := strings.Cut(f.allow, ".."); isRange {
		span = " from " + low + " to " + high
		if open, isOpen := strings.CutPrefix(low, ">"); isOpen {
			span = " above " + open + " and up to " + high
		}
	}
	switch kind := t.Kind(); {
	case kind == reflect.Pointer:
		return f.expected(t.Elem())
	case kind == reflect.Slice && f.count != "":
		return "a list of " + countWords(f.count) + " items"
	case kind == reflect.Slice:
		return "a list"
	case kind == reflect.Struct:
		var keys []string
		for _, inner := range fieldsOf(t) {
			keys = append(keys, inner.key)
		}
		return "a map with the keys " + strings.Join(keys, ", ")
	case f.choices() != nil:
		return "one of " + strings.Join(f.choices(), ", ")
	case kind == reflect.String:
		return "text"
	case kind == reflect.Bool:
		return "true or false"
	case t == durationType:
		return "a duration" + span
	case kind == reflect.Float64:
		return "a number" + span
	case kind == reflect.Uint64:
		return "a whole number, 0 or more"
	}
	return "a whole number" + span
}

func countWords(count string) string {
	low, high, _ := strings.Cut(count, "..")
	if low == high {
		return low
	}
	return low + " to " + high
}
