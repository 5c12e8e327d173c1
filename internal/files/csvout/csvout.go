// Package csvout writes CSV in which numbers stay numbers and users' text stays text.
package csvout

import (
	"encoding/csv"
	"io"
	"math"
	"strconv"
	"strings"
	"unicode"
)

// Cell is one value. Its constructors decide how a spreadsheet will read it.
type Cell struct{ text string }

// Text puts an apostrophe before text that a spreadsheet would run as a formula.
func Text(text string) Cell {
	if strings.IndexAny(strings.TrimLeftFunc(text, unicode.IsSpace), "=+-@＝＋－＠") == 0 || strings.IndexAny(text, "\t\r\n") == 0 {
		text = "'" + text
	}
	// Where the list separator is a semicolon, a spreadsheet starts a new cell after each one.
	for _, sign := range []string{"=", "+", "-", "@"} {
		text = strings.ReplaceAll(text, ";"+sign, ";'"+sign)
	}
	return Cell{text}
}

// Number rounds to at most the given decimals. NaN and infinities leave the cell empty.
func Number(value float64, decimals int) Cell {
	scale := math.Pow10(decimals)
	value = math.Round(value*scale) / scale
	if math.IsNaN(value) || math.IsInf(value, 0) {
		return Cell{}
	}
	return Cell{strconv.FormatFloat(value+0, 'f', -1, 64)} // adding 0 turns -0 into 0
}

// Int is a whole number.
func Int(value int) Cell { return Cell{strconv.Itoa(value)} }

// Writer writes rows, and keeps the first error for Flush.
type Writer struct{ csv *csv.Writer }

// NewWriter writes the header row.
func NewWriter(w io.Writer, header ...string) Writer {
	out := Writer{csv.NewWriter(w)}
	cells := make([]Cell, len(header))
	for i, name := range header {
		cells[i] = Text(name)
	}
	out.Row(cells...)
	return out
}

// Row writes one row.
func (w Writer) Row(cells ...Cell) {
	texts := make([]string, len(cells))
	for i, cell := range cells {
		texts[i] = cell.text
	}
	_ = w.csv.Write(texts)
}

// Flush writes what is buffered and reports any error so far.
func (w Writer) Flush() error {
	w.csv.Flush()
	return w.csv.Error()
}
