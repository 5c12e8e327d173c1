// Package topic checks and matches MQTT topics and filters.
package topic

import (
	"errors"
	"strings"
	"unicode"
	"unicode/utf8"
)

// MaxBytes is the longest topic or filter.
const MaxBytes = 512

// Match reports whether filter covers name, and returns what its wildcards stood for, joined by "-".
func Match(filter, name string) (wild string, ok bool) {
	if strings.HasPrefix(name, "$") && !strings.HasPrefix(filter, "$") {
		return "", false // no wildcard stands for a broker's own topics
	}
	join := func(part string) string {
		if wild == "" || part == "" {
			return wild + part
		}
		return wild + "-" + part
	}
	for nameLeft := true; ; {
		want, filterRest, filterLeft := strings.Cut(filter, "/")
		if want == "#" {
			return join(strings.ReplaceAll(name, "/", "-")), true
		}
		if !nameLeft {
			return "", false
		}
		var level string
		level, name, nameLeft = strings.Cut(name, "/")
		if want == "+" {
			wild = join(level)
		} else if want != level {
			return "", false
		}
		if !filterLeft {
			return wild, !nameLeft
		}
		filter = filterRest
	}
}

// CutShare parts a shared subscription into its group and its filter. Any other filter is returned whole.
func CutShare(subscription string) (group, filter string, shared bool) {
	if rest, found := strings.CutPrefix(subscription, "$queue/"); found { // EMQX's form, with one group for all
		return "$queue", rest, true
	}
	rest, shared := strings.CutPrefix(subscription, "$share/")
	if !shared {
		return "", subscription, false
	}
	group, filter, _ = strings.Cut(rest, "/")
	return group, filter, true
}

// CheckFilter says what is wrong with a subscription's filter.
func CheckFilter(filter string) error {
	if filter == "" || len(filter) > MaxBytes || !Plain(filter) {
		return errors.New("must be 1 to 512 bytes of plain text")
	}
	group, filter, shared := CutShare(filter)
	if shared && (group == "" || filter == "" || strings.ContainsAny(group, "+#")) {
		return errors.New("a shared subscription is $share/GROUP/FILTER")
	}
	levels := strings.Split(filter, "/")
	for i, level := range levels {
		if strings.ContainsAny(level, "+#") && level != "+" && (level != "#" || i < len(levels)-1) {
			return errors.New("+ must be a whole level, and # the whole last one, as in gps/+/fix or gps/#")
		}
	}
	return nil
}

// Plain reports whether text is UTF-8 without control characters, line separators or overrides of the writing direction.
func Plain(text string) bool {
	return utf8.ValidString(text) && !strings.ContainsFunc(text, func(r rune) bool {
		return unicode.IsControl(r) || r >= '\u2028' && r <= '\u202e' || r >= '\u2066' && r <= '\u2069'
	})
}
