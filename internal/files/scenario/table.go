package scenario

import (
	"encoding/csv"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"
	"golang.org/x/text/width"

	"github.com/dbsd-project/dbsd/internal/files/document"
)

const maxTitleLines = 50

// headings maps what people call a column, without spaces, signs and unit, to its name here.
var headings = map[string]string{
	"id": "id", "terminal": "id", "terminalid": "id", "name": "name",
	"lat": "lat", "latitude": "lat", "latdeg": "lat", "breite": "lat", "breitengrad": "lat", "latitud": "lat",
	"latdd": "lat", "latitudedeg": "lat", "latitudedd": "lat", "latwgs": "lat", "decimallatitude": "lat",
	"lon": "lon", "lng": "lon", "long": "lon", "longitude": "lon", "londeg": "lon",
	"länge": "lon", "längengrad": "lon", "longitud": "lon",
	"londd": "lon", "longdd": "lon", "longitudedeg": "lon", "longitudedd": "lon", "lonwgs": "lon", "decimallongitude": "lon",
	"y": "y", "pointy": "y", "ycoord": "y", "coordy": "y", "x": "x", "pointx": "x", "xcoord": "x", "coordx": "x",
	"wkt": "point", "wktgeom": "point", "geometry": "point", "geom": "point", "thegeom": "point", "wkbgeometry": "point", "geomwkt": "point",
	"stastext": "point", "shape": "point", "geo": "point", "point": "point", "location": "point", "position": "point", "coordinates": "point",
	"latlon": "point", "latlng": "point", "latlong": "point", "geopoint": "point", "geopointd": "point",
	"targetmbps": "target_mbps", "target": "target_mbps", "mbps": "target_mbps",
	"minmbps": "min_mbps", "min": "min_mbps", "weight": "weight",
}

var (
	headingUnit = regexp.MustCompile(`[(\[](.*)[)\]]`)
	notLetters  = regexp.MustCompile(`[^\pL]`)
)

// table reads the rows below a header.
type table struct {
	reader     *csv.Reader
	header     []string
	headerLine int
	columns    map[string]int
	ignored    []string
}

// findTable passes over titles to the first line that, split some usual way, names where a terminal is.
func findTable(text string) (*table, error) {
	for line := 1; line <= maxTitleLines && text != ""; line++ {
		first, rest, _ := strings.Cut(text, "\n")
		var widest *table
		var widestNames []string
		for _, separator := range ",;\t|" {
			header, _ := newReader(first, separator).Read()
			names, placed := namesOf(header, newReader(rest, separator))
			if placed && len(names) > len(widestNames) {
				widest = &table{reader: newReader(rest, separator), header: header, headerLine: line, columns: map[string]int{}}
				widestNames = names
			}
		}
		if widest != nil {
			if err := widest.nameColumns(widestNames); err != nil {
				return nil, fmt.Errorf("line %d: %w", line, err)
			}
			return widest, nil
		}
		text = rest
	}
	return nil, errors.New("no header row names both a lat and a lon column, or a WKT column of points; " +
		"the others allowed are id, target_mbps, min_mbps and weight")
}

func nameOf(heading string) string {
	return headings[letters(headingUnit.ReplaceAllString(plain(heading), ""))]
}

// namesOf names each column, and reports whether they place a terminal. GIS tools often write a place more
// than once, so only the first of these counts: lat and lon, x and y, a column of points.
func namesOf(header []string, below *csv.Reader) (names []string, placed bool) {
	for _, heading := range header {
		names = append(names, nameOf(heading))
	}
	for axis, meaning := range map[string]string{"x": "lon", "y": "lat"} {
		named := slices.Contains(names, meaning)
		for i, name := range names {
			if name == axis && !named {
				names[i] = meaning
			}
		}
	}
	placed = slices.Contains(names, "lat") && slices.Contains(names, "lon")
	const sampleRows = 5
	var sample [][]string
	for len(sample) < sampleRows && slices.Contains(names, "point") {
		cells, _ := below.Read()
		sample = append(sample, cells)
	}
	for i, name := range names {
		hasPoint := func(cells []string) bool { return i < len(cells) && looksLikePoint(plain(cells[i])) }
		switch {
		case name == "point" && !placed && !hasPoint(header) && slices.ContainsFunc(sample, hasPoint):
			placed = true
		case name == "point", name == "x", name == "y":
			names[i] = ""
		}
	}
	return names, placed
}

func newReader(text string, separator rune) *csv.Reader {
	reader := csv.NewReader(strings.NewReader(text))
	reader.Comma, reader.FieldsPerRecord, reader.LazyQuotes = separator, -1, true // 47°23'52"N has a bare quote
	reader.TrimLeadingSpace = separator != '\t'
	return reader
}

// plain joins accents to their letters and narrows the full-width forms of East Asian keyboards.
func plain(text string) string { return norm.NFC.String(width.Fold.String(text)) }

func letters(text string) string { return notLetters.ReplaceAllString(strings.ToLower(text), "") }

func (t *table) nameColumns(names []string) error {
	for i, name := range names {
		heading := strings.TrimSpace(t.header[i])
		unit := letters(headingUnit.FindString(plain(heading)))
		switch first, taken := t.columns[name]; {
		case name == "" && heading != "":
			t.ignored = append(t.ignored, document.Quote(heading))
		case name == "":
		case taken:
			return fmt.Errorf("the columns %s and %s both give %s; keep one", document.Quote(t.header[first]), document.Quote(heading), name)
		case strings.HasSuffix(name, "_mbps") && !slices.Contains([]string{"", "mbps", "mbits", "mbit"}, unit):
			return fmt.Errorf("the column %s must be in Mbit/s", document.Quote(heading))
		default:
			t.columns[name] = i
		}
	}
	return nil
}

// next passes over empty rows and repeats of the header.
func (t *table) next() (row, error) {
	for {
		cells, err := t.reader.Read()
		if err != nil {
			return row{}, err
		}
		if strings.TrimSpace(strings.Join(cells, "")) == "" || slices.Equal(cells, t.header) {
			continue
		}
		line, _ := t.reader.FieldPos(0)
		// An unclosed quote swallows the rows after it.
		for _, cell := range cells {
			if _, later, broken := strings.Cut(cell, "\n"); broken && strings.Count(later, string(t.reader.Comma)) >= len(t.header)-1 {
				return row{}, fmt.Errorf("line %d: a quote is never closed", t.headerLine+line)
			}
		}
		return row{t, cells, "line " + strconv.Itoa(t.headerLine+line)}, nil
	}
}
