package scenario

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"
	"golang.org/x/text/width"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/files/document"
	"github.com/dbsd-project/dbsd/internal/files/textfile"
	"github.com/dbsd-project/dbsd/planner"
)

const (
	maxTitleLines = 50
	maxSheetRows  = 100000
	maxRangeM     = 100e3
)

// headings maps what people call a column, without spaces, signs and unit, to its name here.
var headings = map[string]string{
	"id": "id", "terminal": "id", "terminalid": "id", "name": "name",
	"lat": "lat", "latitude": "lat", "latdeg": "lat", "breite": "lat", "breitengrad": "lat", "latitud": "lat", "y": "lat",
	"lon": "lon", "lng": "lon", "long": "lon", "longitude": "lon", "londeg": "lon",
	"länge": "lon", "längengrad": "lon", "longitud": "lon", "x": "lon",
	"targetmbps": "target_mbps", "target": "target_mbps", "mbps": "target_mbps",
	"minmbps": "min_mbps", "min": "min_mbps", "weight": "weight",
}

var (
	headingUnit = regexp.MustCompile(`[(\[](.*)[)\]]`)
	notLetters  = regexp.MustCompile(`[^\pL]`)
)

// Sheet is the terminals of a spreadsheet, and the headings of the columns that meant nothing.
type Sheet struct {
	Terminals []planner.Terminal
	Ignored   []string
}

// LoadSheet reads a CSV of latitudes and longitudes. Each terminal starts as a copy of template,
// and stands at the site's height.
func LoadSheet(path string, site geo.Site, template planner.Terminal) (Sheet, error) {
	text, err := textfile.Read(path, maxFileMB)
	if err != nil {
		return Sheet{}, err
	}
	sheet, err := parseSheet(text, site, template)
	if err != nil {
		return Sheet{}, fmt.Errorf("%s: %w", path, err)
	}
	return sheet, nil
}

func parseSheet(text string, site geo.Site, template planner.Terminal) (Sheet, error) {
	t, err := findTable(text)
	if err != nil {
		return Sheet{}, err
	}
	sheet := Sheet{Ignored: t.ignored}
	var problems document.Problems
	ids := document.Unique{}
	for count := 1; ; count++ {
		r, err := t.next()
		switch {
		case errors.Is(err, io.EOF) && count == 1:
			return Sheet{}, errors.New("no rows below the header")
		case errors.Is(err, io.EOF):
			return sheet, problems.Err()
		case err != nil:
			return Sheet{}, err
		case count > maxSheetRows:
			return Sheet{}, fmt.Errorf("more than %d terminals", maxSheetRows)
		}
		template.ID = "t" + strconv.Itoa(count)
		terminal, err := r.terminal(site, template)
		if key := "line " + strconv.Itoa(r.line); err != nil {
			problems.Add(key, "%v", err)
		} else {
			ids.Claim(key, terminal.ID, &problems)
		}
		sheet.Terminals = append(sheet.Terminals, terminal)
	}
}

// table reads the rows below a header.
type table struct {
	reader     *csv.Reader
	header     []string
	headerLine int
	columns    map[string]int
	ignored    []string
}

// findTable passes over titles to the first line that, split some usual way, names both coordinates.
func findTable(text string) (*table, error) {
	for line := 1; line <= maxTitleLines && text != ""; line++ {
		first, rest, _ := strings.Cut(text, "\n")
		for _, separator := range ",;\t|" {
			header, _ := newReader(first, separator).Read()
			names := make([]string, len(header))
			for i, heading := range header {
				names[i] = headings[letters(headingUnit.ReplaceAllString(plain(heading), ""))]
			}
			if slices.Contains(names, "lat") && slices.Contains(names, "lon") {
				t := &table{reader: newReader(rest, separator), header: header, headerLine: line, columns: map[string]int{}}
				return t, t.nameColumns(names)
			}
		}
		text = rest
	}
	return nil, errors.New("no header row names both a lat and a lon column; the others allowed are id, target_mbps, min_mbps and weight")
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
			return fmt.Errorf("line %d: the columns %s and %s both give %s; keep one",
				t.headerLine, document.Quote(t.header[first]), document.Quote(heading), name)
		case strings.HasSuffix(name, "_mbps") && !slices.Contains([]string{"", "mbps", "mbits", "mbit"}, unit):
			return fmt.Errorf("line %d: the column %s must be in Mbit/s", t.headerLine, document.Quote(heading))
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
			if _, later, _ := strings.Cut(cell, "\n"); strings.Count(later, string(t.reader.Comma)) >= len(t.header)-1 {
				return row{}, fmt.Errorf("line %d: a quote is never closed", t.headerLine+line)
			}
		}
		return row{t, cells, t.headerLine + line}, nil
	}
}
