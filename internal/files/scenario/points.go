package scenario

import (
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/files/document"
	"github.com/dbsd-project/dbsd/internal/files/feature"
	"github.com/dbsd-project/dbsd/internal/files/textfile"
	"github.com/dbsd-project/dbsd/planner"
)

// IsSheet reports whether the file is for LoadSheet rather than for Load.
func IsSheet(path string) bool {
	return slices.Contains([]string{".csv", ".tsv", ".txt", ".xlsx", ".xls", ".ods"}, strings.ToLower(filepath.Ext(path))) || isMap(path)
}

// isMap goes by the extension, and looks into other files for the type that no scenario has.
func isMap(path string) bool {
	if slices.Contains([]string{".geojson", ".kml", ".kmz"}, strings.ToLower(filepath.Ext(path))) {
		return true
	}
	// A pipe can be read only once.
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return false
	}
	text, _ := textfile.Read(path, maxFileMB) // whoever reads it next reports the error
	return strings.HasPrefix(strings.TrimSpace(text), "{") && strings.HasPrefix(gjson.Get(text, "type").Str, "Feature")
}

// loadPoints reads each feature as a row whose columns are its attributes.
func loadPoints(path string, site geo.Site, template planner.Terminal) (Sheet, error) {
	collection, err := feature.Load(path)
	if err != nil {
		return Sheet{}, err
	}
	sheet, err := readPoints(collection.Features, site, template)
	if err != nil {
		return Sheet{}, fmt.Errorf("%s: %w", path, err)
	}
	return sheet, nil
}

func readPoints(features []feature.Feature, site geo.Site, template planner.Terminal) (Sheet, error) {
	if len(features) == 0 {
		return Sheet{}, errors.New("no points in the file")
	}
	ignored := map[string]bool{}
	count := 0
	next := func() (row, error) {
		if count == len(features) {
			return row{}, io.EOF
		}
		count++
		r, err := rowOf(features[count-1])
		r.label = "feature " + strconv.Itoa(count)
		if err != nil {
			return r, fmt.Errorf("%s: %w", document.Quote(features[count-1].Label(count-1)), err)
		}
		for _, heading := range r.table.ignored {
			ignored[heading] = true
		}
		return r, nil
	}
	sheet, err := readRows(next, nil, site, template)
	sheet.Ignored = slices.Sorted(maps.Keys(ignored))
	return sheet, err
}

func rowOf(f feature.Feature) (row, error) {
	at, err := pointOf(f)
	if err != nil {
		return row{}, err
	}
	t := &table{header: []string{"point"}, columns: map[string]int{}}
	cells := []string{fmt.Sprintf("POINT (%v %v)", at.LonDeg, at.LatDeg)}
	names := []string{"point"}
	for _, key := range slices.Sorted(maps.Keys(f.Attributes)) {
		name := nameOf(key)
		if key == "styleurl" || slices.Contains([]string{"lat", "lon", "x", "y", "point"}, name) {
			continue
		}
		t.header = append(t.header, key)
		cells = append(cells, f.Attributes[key])
		names = append(names, name)
	}
	return row{table: t, cells: cells}, t.nameColumns(names)
}
