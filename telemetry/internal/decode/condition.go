package decode

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/tidwall/gjson"
)

// condition is tests joined by "and", as in `type == position and fix.mode >= 2`. An empty one always holds.
type condition struct {
	text  string
	tests []comparison
}

// comparison without an operator asks that the value is there, and is not false, 0 or empty.
type comparison struct {
	path     []string
	operator string
	// values are alternatives.
	values []string
}

const valuePattern = `"[^"]*"|'[^']*'|[^\s"'|=<>&]+`

var (
	valueForm      = regexp.MustCompile(valuePattern)
	comparisonForm = regexp.MustCompile(`^([^\s=!<>&|"']+)(?:\s*(==|!=|<=|>=|<|>|=)\s*((?:` + valuePattern + `)(?:\s*\|\s*(?:` + valuePattern + `))*))?(\s+and\s+|\s*&&\s*|$)`)
)

func parseCondition(text string) (condition, error) {
	c := condition{text: strings.TrimSpace(text)}
	for rest, more := c.text, c.given(); more; {
		parts := comparisonForm.FindStringSubmatch(rest)
		if parts == nil {
			return c, fmt.Errorf("%.80q is not a condition such as: type == position and fix.mode >= 2", text)
		}
		test := comparison{path: strings.Split(parts[1], "."), operator: parts[2]}
		if slices.Contains(test.path, "") {
			return c, fmt.Errorf("%.40q is not a dotted path, such as fix.mode", parts[1])
		}
		for _, value := range valueForm.FindAllString(parts[3], -1) {
			test.values = append(test.values, strings.Trim(value, `"'`))
		}
		if strings.ContainsAny(test.operator, "<>") {
			if _, isNumber := numberIn(parts[3]); !isNumber {
				return c, fmt.Errorf("%s needs a number, not %.40q", test.operator, parts[3])
			}
		}
		c.tests = append(c.tests, test)
		rest = rest[len(parts[0]):]
		more = parts[4] != ""
	}
	return c, nil
}

func (c condition) given() bool { return c.text != "" }

func (c condition) holds(message gjson.Result) bool {
	for _, test := range c.tests {
		if !test.holds(member(message, test.path...)) {
			return false
		}
	}
	return true
}

func (c comparison) holds(value gjson.Result) bool {
	equals := func(word string) bool { return equal(value, word) }
	switch c.operator {
	case "":
		return !slices.ContainsFunc([]string{"", "0", "false"}, equals)
	case "==", "=":
		return slices.ContainsFunc(c.values, equals)
	case "!=":
		return !slices.ContainsFunc(c.values, equals)
	}
	have, isNumber := numberOf(value)
	bound, _ := numberIn(c.values[0])
	sign := "<=>"[1+cmp.Compare(have, bound)]
	return isNumber && finite(have) && strings.IndexByte(c.operator, sign) >= 0
}

// equal compares numbers by value and words in any letter case. What is absent equals null.
func equal(value gjson.Result, word string) bool {
	have, isNumber := numberOf(value)
	want, wantsNumber := numberIn(word)
	if isNumber && wantsNumber {
		return have == want
	}
	return says(value, word) || value.Type == gjson.Null && word == "null"
}

func numberIn(text string) (float64, bool) {
	value, ok := numberOf(gjson.Result{Type: gjson.String, Str: text})
	return value, ok && finite(value)
}
