package decode

import (
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/tidwall/gjson"
)

// layouts all take a fraction after the seconds. Those without a zone are read as UTC.
var layouts = []string{
	time.RFC3339, "2006-01-02T15:04:05Z0700", "2006-01-02T15:04:05Z07", "2006-01-02T15:04:05",
	"2006-01-02T15:04:05 Z07:00", "2006-01-02T15:04:05 Z0700", "2006-01-02T15:04:05 -0700 MST", "2006-01-02T15:04:05 UTC",
	"20060102T150405Z0700", "20060102T150405", time.RFC1123Z, "Mon, 02 Jan 2006 15:04:05 GMT", "Mon, 02 Jan 2006 15:04:05 UTC",
}

// timeOf reads a time. For the values that devices send when they have none, it returns the zero time.
func timeOf(v gjson.Result) (time.Time, bool) {
	t, ok := time.Time{}, false
	if count, isNumber := numberOf(v); isNumber {
		t, ok = timeOfCount(count)
	} else if v.Type == gjson.String {
		t, ok = timeOfText(strings.TrimSpace(v.Str))
	}
	if t.Unix() <= 0 {
		return time.Time{}, ok
	}
	return t, ok && t.Year() < 2200 // differences must fit a time.Duration
}

// timeOfCount tells seconds from their thousandths, millionths and billionths by size.
func timeOfCount(count float64) (time.Time, bool) {
	if !finite(count) || count >= 1e19 {
		return time.Time{}, false
	}
	if count >= 1e13 && count < 1e14 { // as milliseconds this would be centuries away
		t, err := time.Parse("20060102150405", strconv.FormatFloat(count, 'f', 0, 64))
		return t, err == nil
	}
	microseconds := max(0, count) * 1e6
	for microseconds >= 1e17 {
		microseconds /= 1000
	}
	return time.UnixMicro(int64(math.Round(microseconds))).UTC(), true
}

func timeOfText(text string) (time.Time, bool) {
	const dateBytes = len(time.DateOnly)
	if len(text) > 64 {
		return time.Time{}, false
	}
	if len(text) > dateBytes && (text[4] == '-' || text[4] == '/') && (text[dateBytes] != 'T' || text[4] == '/') {
		text = strings.ReplaceAll(text[:dateBytes], "/", "-") + "T" + strings.ToUpper(text[dateBytes+1:])
	}
	text, _, _ = strings.Cut(text, "[") // Java adds the zone's name
	for _, layout := range layouts {
		if t, err := time.Parse(layout, text); err == nil {
			return t.UTC(), true
		}
	}
	return time.Time{}, false
}
