package scenario

import (
	"errors"
	"fmt"
	"io"
	"strconv"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/files/document"
	"github.com/dbsd-project/dbsd/internal/files/textfile"
	"github.com/dbsd-project/dbsd/planner"
)

const (
	maxSheetRows = 100000
	maxRangeM    = 100e3
)

// Sheet is the terminals of a spreadsheet, and the headings of the columns that meant nothing.
type Sheet struct {
	Terminals []planner.Terminal
	Ignored   []string
}

// LoadSheet reads a CSV of latitudes and longitudes, or the points of a GeoJSON or KML file. Each terminal
// starts as a copy of template, and has a height of 0.
func LoadSheet(path string, site geo.Site, template planner.Terminal) (Sheet, error) {
	if isMap(path) {
		return loadPoints(path, site, template)
	}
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
	return readRows(t.next, t.ignored, site, template)
}

// readRows makes a terminal of each row until next returns io.EOF.
func readRows(next func() (row, error), ignored []string, site geo.Site, template planner.Terminal) (Sheet, error) {
	sheet := Sheet{Ignored: ignored}
	var problems document.Problems
	ids := document.Unique{}
	for count := 1; ; count++ {
		r, err := next()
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
		if err != nil {
			problems.Add(r.label, "%v", err)
		} else {
			ids.Claim(r.label, terminal.ID, &problems)
		}
		sheet.Terminals = append(sheet.Terminals, terminal)
	}
}
