package decode

import (
	"regexp"
	"strings"
	"time"

	"github.com/tidwall/gjson"
	"golang.org/x/text/encoding/unicode"
)

// MaxPayloadBytes is the largest message that is read.
const MaxPayloadBytes = 64 << 10

// Func reads the text of one message. It returns nothing for a message of some other type.
// now only completes a time that has no date.
type Func func(text string, now time.Time) []Record

// Message reads a payload with a format's decoder.
func Message(decode Func, payload []byte, now time.Time) []Record {
	if len(payload) > MaxPayloadBytes {
		return refused(TooLarge, "a payload is at most %d KiB", MaxPayloadBytes>>10)
	}
	text := string(payload)
	if strings.HasPrefix(text, "\xff\xfe") || strings.HasPrefix(text, "\xfe\xff") {
		text, _ = unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewDecoder().String(text) // what fails is malformed below
	}
	// Firmware often sends a C string's closing zero. An empty payload clears a retained topic.
	text = strings.Trim(text, "\ufeff \t\r\n\x00")
	if text == "" {
		return nil
	}
	return decode(text, now)
}

// nonFinite finds the bare words that Python and C print for such numbers, which JSON does not allow.
var nonFinite = regexp.MustCompile(`(?i)([:,\[]\s*)([-+]?(?:nan|infinity|inf))\b`)

// reader reads one JSON object. It returns nothing for a message of some other type.
type reader func(object gjson.Result) []Record

func eachObject(read reader) Func {
	return func(text string, _ time.Time) []Record { return readObjects(text, read) }
}

// readObjects reads a JSON object, an array of objects, or one object on each line.
func readObjects(text string, read reader) []Record {
	if !gjson.Valid(text) {
		text = nonFinite.ReplaceAllString(text, `$1"$2"`)
		if !gjson.Valid(text) {
			text = "[" + strings.Join(strings.FieldsFunc(text, func(r rune) bool { return r == '\n' || r == '\r' }), ",") + "]"
		}
		if !gjson.Valid(text) {
			return refused(Malformed, "not valid JSON")
		}
	}
	root := gjson.Parse(text)
	if root.IsObject() {
		return read(root)
	}
	var records []Record
	for _, item := range root.Array() {
		if !item.IsObject() {
			return refused(Malformed, "not a JSON object")
		}
		records = append(records, read(item)...)
	}
	return records
}

func says(value gjson.Result, word string) bool {
	return strings.EqualFold(strings.TrimSpace(value.String()), word)
}

// member follows a path of keys, in any letter case, and of array indexes.
func member(value gjson.Result, path ...string) gjson.Result {
	for _, name := range path {
		var found gjson.Result
		if value.IsObject() || value.IsArray() {
			value.ForEach(func(key, item gjson.Result) bool {
				text := key.String()
				if strings.EqualFold(text, name) {
					found = item
				}
				return text != name
			})
		}
		value = found
	}
	return value
}
