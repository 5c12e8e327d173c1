// Package document fills tagged structs from JSON and YAML that people wrote, and words every problem for them.
//
// A parsed tree holds map[string]any with lower-case keys, []any, string and nil. Scalars stay as
// they were typed until the field's type is known, so "20" is a number and a password of 0123 is not.
package document

import (
	"encoding/json"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/dbsd-project/dbsd/internal/files/textfile"
)

const (
	maxDepth  = 32
	maxValues = 1 << 21 // a value takes far more memory than its few bytes of text
)

var (
	errEmpty   = errors.New("the file is empty")
	errTooDeep = fmt.Errorf("nested more than %d levels deep", maxDepth)
)

// ParseJSON returns the tree of one JSON value. A key given twice is an error.
func ParseJSON(text string) (any, error) {
	if strings.TrimSpace(text) == "" {
		return nil, errEmpty
	}
	if strings.Count(text, ",") >= maxValues {
		return nil, fmt.Errorf("more than %d values", maxValues)
	}
	// Only a whole-text pass reports true offsets.
	if !json.Valid([]byte(text)) {
		return nil, jsonSyntaxError(text)
	}
	decoder := json.NewDecoder(strings.NewReader(text))
	decoder.UseNumber()
	tree, err := jsonValue(decoder, 0)
	if err != nil {
		return nil, fmt.Errorf("line %d: %w", textfile.Line(text, int(decoder.InputOffset())), err)
	}
	return tree, nil
}

func jsonSyntaxError(text string) error {
	err := json.Unmarshal([]byte(text), new(json.RawMessage))
	syntax := new(json.SyntaxError)
	if !errors.As(err, &syntax) {
		return err
	}
	at := max(0, int(syntax.Offset)-1)
	cause := syntax.Error()
	switch rest := text[at:]; {
	case strings.HasPrefix(cause, "unexpected end"):
		cause = "the file ends too early"
	case strings.HasSuffix(cause, "after top-level value"):
		cause = "more text follows the end of the document"
	case strings.HasPrefix(rest, "NaN") || strings.HasPrefix(rest, "Inf"):
		cause = "numbers must be finite, not NaN or Infinity"
	case rest[0] == '/' || rest[0] == '#':
		cause = "JSON has no comments"
	case (rest[0] == ']' || rest[0] == '}') && strings.HasSuffix(strings.TrimSpace(text[:at]), ","):
		cause = "remove the comma before " + rest[:1]
	case rest[0] == '\'' || strings.HasPrefix(rest, "“") || strings.HasPrefix(rest, "”"):
		cause = `use straight double quotes (")`
	case strings.HasPrefix(rest, "\u00a0"):
		cause = "replace the no-break space with a plain one"
	}
	return fmt.Errorf("line %d: not valid JSON: %s", textfile.Line(text, at), cause)
}

func jsonValue(decoder *json.Decoder, depth int) (any, error) {
	token, err := decoder.Token()
	if err != nil {
		return nil, err
	}
	switch token := token.(type) {
	case json.Number:
		return token.String(), nil
	case bool:
		return strconv.FormatBool(token), nil
	case json.Delim:
		if depth == maxDepth {
			return nil, errTooDeep
		}
		if token == '{' {
			return jsonObject(decoder, depth+1)
		}
		return jsonArray(decoder, depth+1)
	}
	return token, nil
}

func jsonObject(decoder *json.Decoder, depth int) (any, error) {
	object := map[string]any{}
	for decoder.More() {
		token, err := decoder.Token()
		if err != nil {
			return nil, err
		}
		key, _ := token.(string)
		key, err = newKey(object, key)
		if err != nil {
			return nil, err
		}
		object[key], err = jsonValue(decoder, depth)
		if err != nil {
			return nil, err
		}
	}
	_, err := decoder.Token()
	return object, err
}

func jsonArray(decoder *json.Decoder, depth int) (any, error) {
	list := []any{}
	for decoder.More() {
		item, err := jsonValue(decoder, depth)
		if err != nil {
			return nil, err
		}
		list = append(list, item)
	}
	_, err := decoder.Token()
	return list, err
}

func newKey(object map[string]any, key string) (string, error) {
	key = strings.ToLower(strings.TrimSpace(key))
	if _, taken := object[key]; taken {
		return "", fmt.Errorf("the key %s is given twice", Quote(key))
	}
	return key, nil
}
