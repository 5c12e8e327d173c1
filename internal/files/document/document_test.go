package document

import (
	"fmt"
	"reflect"
	"strings"
	"testing"
	"time"
)

type sample struct {
	Name     string            `key:"name"`
	Password string            `key:"password,secret"`
	Kind     string            `key:"kind" allow:"dense-urban|rural"`
	Count    int               `key:"count" allow:"0..255"`
	SpeedMPS *float64          `key:"speed_mps" allow:">0..30"`
	Period   time.Duration     `key:"period" allow:"0s..1h"`
	Seed     uint64            `key:"seed"`
	On       bool              `key:"on"`
	Pair     []float64         `key:"pair" count:"2..2"`
	Parts    []part            `key:"parts"`
	Labels   map[string]string `key:"labels"`
}

type part struct {
	ID   string `key:"id,required,short"`
	Size int    `key:"size"`
}

func read(text string) (sample, error) {
	s := sample{Kind: "rural"}
	tree, err := ParseYAML(text)
	if err != nil {
		return s, err
	}
	var problems Problems
	Decode(tree, &s, &problems)
	Check(&s, &problems)
	return s, problems.Err()
}

func TestUntidyValuesGiveTheCleanResultAndSurviveEncoding(t *testing.T) {
	got, err := read(`
NAME: " null "
password: 0123
Kind: Dense_Urban
count: "010"
speed_mps: ' 2.5 '
period: 2 min
seed: 18446744073709551615
on: Yes
pair: [1e3, "−2"]
parts: [a, &b {id: b, size: 2.0}, {<<: *b, id: c}]
labels: {lat: Fix.Y}
`)
	want := sample{
		"null", "0123", "dense-urban", 10, new(2.5), 2 * time.Minute, 1<<64 - 1, true, []float64{1000, -2},
		[]part{{"a", 0}, {"b", 2}, {"c", 2}}, map[string]string{"lat": "Fix.Y"},
	}
	if err != nil || !reflect.DeepEqual(got, want) {
		t.Fatalf("got %+v, %v", got, err)
	}
	text, _ := EncodeYAML(&got)
	want.Password = ""
	if again, err := read(string(text)); err != nil || !reflect.DeepEqual(again, want) {
		t.Errorf("read back as %+v, %v from\n%s", again, err, text)
	}
}

func TestEachFaultIsOneProblemThatNamesIt(t *testing.T) {
	for text, want := range map[string]string{
		"count: 300":                 "count: 300 is not a whole number from 0 to 255",
		"count: 1.5":                 `count: "1.5" is not a whole number from 0 to 255`,
		"count: 0x10":                `count: "0x10" is not a whole number from 0 to 255`,
		"speed_mps: .nan":            `speed_mps: ".nan" is not a number above 0 and up to 30`,
		"speed_mps: 0":               "speed_mps: 0 is not a number above 0 and up to 30",
		"speed_mps: 2,5":             `speed_mps: "2,5" has a comma; write numbers with a decimal point and no separators`,
		"{speed_mps: 2,5}":           "5: unknown key; if this is the end of a number, write the number with a decimal point and no comma",
		"period: 5":                  `period: "5" needs a unit, as in 5s or 5ms`,
		"period: 2h":                 "period: 2h0m0s is not a duration from 0s to 1h",
		"kind: town":                 `kind: "town" is not one of dense-urban, rural`,
		"speed: 3":                   "speed: unknown key; did you mean speed_mps?",
		"cuont:":                     "cuont: unknown key; did you mean count?",
		"{password:hunter2}":         "password: unknown key; write it as key: value, with a space after the colon",
		"password: [hunter2]":        "password: must be text, not a list",
		"password: !hunter2":         "line 1: put a value that begins with ! or & in quotes",
		"password: *hunter2":         "not valid YAML: a value begins with * but names no anchor; put it in quotes",
		"name: “a”":                  `line 1: use straight quotes ("), or none`,
		"name:\u00a0a\ncount: 1":     "line 1: not valid YAML: replace the no-break space after the colon with a plain one",
		"pair: [1]":                  "pair: the number of items must be 2, not 1",
		"pair: [1, null]":            "pair[1]: must be a number, not empty",
		"parts: [{size: 1}]":         "parts[0].id: missing; it must be text",
		"parts: [{di: a}]":           "parts[0].di: unknown key; did you mean id?",
		"parts: [{id: a, hue: red}]": "parts[0].hue: unknown key; allowed here: id, size",
		"name: a\nName: b":           `line 2: the key "name" is given twice`,
		"name: a\n---\nname: b":      "line 2: a second YAML document begins; remove the ---",
		"parts:\n\t- a":              "line 2: not valid YAML: indent with plain spaces, not tabs or no-break spaces",
	} {
		if _, err := read(text); fmt.Sprint(err) != want {
			t.Errorf("%q:\n got %v\nwant %s", text, err, want)
		}
	}
}

func TestJSONFaultsNameTheirLine(t *testing.T) {
	for text, want := range map[string]string{
		" ":                              "the file is empty",
		"{\n\"a\": [1,\n]}":              "line 3: not valid JSON: remove the comma before ]",
		"{\n// note\n}":                  "line 2: not valid JSON: JSON has no comments",
		"{“a”: 1}":                       `line 1: not valid JSON: use straight double quotes (")`,
		"{\"a\": 1":                      "line 1: not valid JSON: the file ends too early",
		"[NaN]":                          "line 1: not valid JSON: numbers must be finite, not NaN or Infinity",
		strings.Repeat("[0,", maxValues): "more than 2097152 values",
		"{}\n{}":                         "line 2: not valid JSON: more text follows the end of the document",
		"{\"a\": 1,\n\"A\": 2}":          `line 2: the key "a" is given twice`,
		strings.Repeat("[", 40) + strings.Repeat("]", 40): "line 1: nested more than 32 levels deep",
	} {
		if _, err := ParseJSON(text); fmt.Sprint(err) != want {
			t.Errorf("%q:\n got %v\nwant %s", text, err, want)
		}
	}
}

func TestAliasesCannotMultiplyWithoutBound(t *testing.T) {
	text := "a0: &a0 [x, x, x, x, x, x, x, x]\n"
	for i := 1; i < 12; i++ {
		text += fmt.Sprintf("a%d: &a%[1]d [%s]\n", i, strings.Repeat(fmt.Sprintf("*a%d,", i-1), 8))
	}
	for _, text := range []string{text, "a: &a [*a]"} {
		if _, err := ParseYAML(text); err == nil {
			t.Errorf("accepted %s", text)
		}
	}
}

func TestALongListOfProblemsIsCut(t *testing.T) {
	_, err := read("parts: [" + strings.Repeat("{},", 60) + "]")
	if text := fmt.Sprint(err); !strings.HasPrefix(text, "60 problems:") || !strings.HasSuffix(text, "and 10 more") {
		t.Error(text)
	}
}
