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

// Covers reports whether a filter matches a topic, or everything that another filter matches.
func Covers(filter, name string) bool { return walk(filter, name, func(string) {}) }

// Match reports whether filter covers name, and returns what its wildcards stood for, joined by "-".
func Match(filter, name string) (wild string, ok bool) {
	ok = walk(filter, name, func(part string) {
		if wild != "" && part != "" {
			wild += "-"
		}
		wild += strings.ReplaceAll(part, "/", "-")
	})
	if !ok {
		return "", false
	}
	return wild, true
}

// walk compares level by level, and passes on what each wildcard stands for.
func walk(filter, name string, wild func(part string)) bool {
	if strings.HasPrefix(name, "$") && !strings.HasPrefix(filter, "$") {
		return false // no wildcard stands for a broker's own topics
	}
	for nameLeft := true; ; {
		want, filterRest, filterLeft := strings.Cut(filter, "/")
		if want == "#" {
			wild(name)
			return true
		}
		if !nameLeft {
			return false
		}
		var level string
		level, name, nameLeft = strings.Cut(name, "/")
		if want == "+" && level != "#" {
			wild(level)
		} else if want != level {
			return false
		}
		if !filterLeft {
			return !nameLeft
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
