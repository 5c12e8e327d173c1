package scenario

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"regexp"
	"strings"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/files/document"
	"github.com/dbsd-project/dbsd/planner"
)

var (
	sexagesimal    = regexp.MustCompile(`^([\d.]+)\s*[°º]\s*(?:([\d.]+)\s*['′’]\s*(?:([\d.]+)\s*(?:"|″|”|'')?)?)?$`)
	maybeThousands = regexp.MustCompile(`^[1-9]\d{0,2}[.,]\d{3}$`)
)

type row struct {
	table *table
	cells []string
	// label is the row's place in its file.
	label string
}

func (r row) cell(name string) string {
	if column, present := r.table.columns[name]; present && column < len(r.cells) {
		return strings.TrimSpace(plain(r.cells[column]))
	}
	return ""
}

func (r row) terminal(site geo.Site, t planner.Terminal) (planner.Terminal, error) {
	if columns := len(r.table.header); len(r.cells) > columns && strings.TrimSpace(strings.Join(r.cells[columns:], "")) != "" {
		return t, fmt.Errorf("%d cells under %d headings; with decimal commas, separate cells by semicolons", len(r.cells), columns)
	}
	t.ID = cmp.Or(r.cell("id"), r.cell("name"), t.ID)
	at, err := r.position()
	latDeg, lonDeg := at.LatDeg, at.LonDeg
	if err := cmp.Or(err, r.amount("target_mbps", &t.TargetMbps)); err != nil {
		return t, err
	}
	t.MinMbps = min(t.MinMbps, t.TargetMbps)
	if err := cmp.Or(r.amount("min_mbps", &t.MinMbps), r.amount("weight", &t.Weight)); err != nil {
		return t, err
	}
	t.Position = site.ToLocal(geo.Position{LatDeg: latDeg, LonDeg: lonDeg}).AtHeight(0)
	swapped := site.ToLocal(geo.Position{LatDeg: lonDeg, LonDeg: latDeg}).AtHeight(0)
	switch far := t.Position.NormM() > maxRangeM; {
	case far && swapped.NormM() <= maxRangeM:
		return t, fmt.Errorf("lat %g and lon %g seem to be swapped", latDeg, lonDeg)
	case far:
		return t, fmt.Errorf("lat %g, lon %g is %.0f km from the site; the limit is %.0f km", latDeg, lonDeg, t.Position.NormM()/1000, maxRangeM/1000)
	case t.MinMbps > t.TargetMbps:
		return t, fmt.Errorf("min_mbps %g is above the target, %g", t.MinMbps, t.TargetMbps)
	case t.Weight == 0 && r.cell("weight") != "":
		return t, errors.New("weight must be above 0")
	}
	return t, nil
}

func (r row) position() (geo.Position, error) {
	if _, inOneCell := r.table.columns["point"]; inOneCell {
		return parsePoint(r.cell("point"))
	}
	return parseDegrees(r.cell("lat"), r.cell("lon"))
}

func parseDegrees(lat, lon string) (geo.Position, error) {
	latDeg, latErr := degrees("lat", lat, "NS", 90)
	lonDeg, lonErr := degrees("lon", lon, "EW", 180)
	return geo.Position{LatDeg: latDeg, LonDeg: lonDeg}, cmp.Or(latErr, lonErr)
}

// amount reads a cell that is not empty into value. Whether 1,500 is one and a half is told by the
// decimal sign of the row's latitude.
func (r row) amount(name string, value *float64) error {
	text := r.cell(name)
	if text == "" {
		return nil
	}
	sample := r.cell("lat")
	// A point is written with decimal points in every language, so the separator must tell.
	if sample == "" && (r.table.reader == nil || r.table.reader.Comma == ',') {
		sample = "."
	}
	if maybeThousands.MatchString(text) && !strings.Contains(sample, text[len(text)-4:len(text)-3]) {
		return fmt.Errorf("%s %s may be thousands or a fraction; write it without a thousands separator", name, document.Quote(text))
	}
	number, ok := document.Number(strings.Replace(text, ",", ".", 1))
	if !ok || number < 0 || number > 1e6 {
		return fmt.Errorf("%s %s is not a number from 0 to 1000000", name, document.Quote(text))
	}
	*value = number
	return nil
}

// degrees reads 47.39, 47,39, 47.39° N and 47°23'52"N. The second hemisphere is the negative one.
func degrees(name, text, hemispheres string, limit float64) (float64, error) {
	if text == "" {
		return 0, fmt.Errorf("%s is empty", name)
	}
	digits := strings.NewReplacer(",", ".", "−", "-").Replace(strings.ToUpper(text))
	sign := 1.0
	for i, mark := range []string{hemispheres[:1], hemispheres[1:], "+", "-"} {
		rest, marked := strings.CutPrefix(digits, mark)
		if !marked && i < 2 {
			rest, marked = strings.CutSuffix(digits, mark)
		}
		if marked {
			digits, sign = strings.TrimSpace(rest), float64(1-i%2*2)
			break
		}
	}
	value, ok := document.Number(digits)
	if parts := sexagesimal.FindStringSubmatch(digits); parts != nil {
		whole, wholeOK := document.Number(parts[1])
		minutes, minutesOK := document.Number(cmp.Or(parts[2], "0"))
		seconds, secondsOK := document.Number(cmp.Or(parts[3], "0"))
		value, ok = whole+minutes/60+seconds/3600, wholeOK && minutesOK && secondsOK && math.Max(minutes, seconds) < 60
	}
	if ok && value > 1000 {
		return 0, fmt.Errorf("%s %s is not degrees; if it is metres of a projection, export the layer in WGS 84 (EPSG:4326)", name, document.Quote(text))
	}
	if !ok || value < 0 || value > limit {
		return 0, fmt.Errorf("%s %s is not degrees from -%g to %g", name, document.Quote(text), limit, limit)
	}
	return sign * value, nil
}
