package statustext

import (
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/width"
)

// Clean spells out every character that a terminal would obey or hide, such as \x1b, \n and \u202e.
func Clean(text string) string {
	var out strings.Builder
	for _, r := range text {
		if unicode.IsGraphic(r) {
			out.WriteRune(r)
		} else {
			out.WriteString(strings.Trim(strconv.QuoteRuneToASCII(r), "'"))
		}
	}
	return out.String()
}

// truncate shortens a line to so many terminal columns. Zero means no limit.
func truncate(line string, columns int) string {
	used, fits := 0, 0
	for i, r := range line {
		if used < columns {
			fits = i
		}
		used++
		if kind := width.LookupRune(r).Kind(); kind == width.EastAsianWide || kind == width.EastAsianFullwidth {
			used++
		}
	}
	if columns <= 0 || used <= columns {
		return line
	}
	return line[:fits] + "…"
}
