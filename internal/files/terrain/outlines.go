package terrain

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/files/document"
	"github.com/dbsd-project/dbsd/internal/files/feature"
)

const footM = 0.3048

// outlines are buildings, masts and wires with their heights.
type outlines struct{ features []feature.Feature }

var (
	// heightKeys are tried in order, and give the unit of a bare number.
	heightKeys = []struct {
		key   string
		unitM float64
	}{{"height_m", 1}, {"height", 1}, {"building:height", 1}, {"tags.height", 1}, {"render_height", 1}, {"measuredheight", 1}, {"height_ft", footM}}
	// heightText matches 12, 12.5 m, 40 ft and 40'6", as OpenStreetMap has them.
	heightText = regexp.MustCompile(`^([\d.eE+]+) ?(m|metres|meters|ft|feet|'(?: ?([\d.]+)")?)?$`)
)

func heightOf(attributes feature.Attributes) (float64, error) {
	for _, candidate := range heightKeys {
		text := attributes[candidate.key]
		if text == "" {
			continue
		}
		match := heightText.FindStringSubmatch(strings.ToLower(text))
		if match == nil {
			return 0, fmt.Errorf("its %s, %s, is not a height such as 12.5 or 40 ft", candidate.key, document.Quote(text))
		}
		value, ok := document.Number(match[1])
		inches, _ := document.Number(match[3])
		heightM := value * candidate.unitM
		if strings.HasPrefix(match[2], "m") {
			heightM = value
		} else if match[2] != "" {
			heightM = (value + inches/12) * footM
		}
		if !ok || heightM > tallestObstacleM {
			return 0, fmt.Errorf("its %s, %s, is not from 0 to %d m above the ground", candidate.key, document.Quote(text), tallestObstacleM)
		}
		return heightM, nil
	}
	return 0, errors.New("it has no height; give it the property height, in metres above the ground")
}

func hasRadius(attributes feature.Attributes) bool {
	return slices.ContainsFunc(slices.Collect(maps.Keys(attributes)), func(key string) bool { return strings.Contains(key, "radius") })
}

// addOutlines needs a height only of what lies on the grid. The file is taken to speak of the box around all its shapes.
func (o *obstacleLayer) addOutlines(file *outlines) error {
	var all []xy
	for i, f := range file.features {
		for _, part := range f.Parts {
			rings, low, high := o.inGrid(part.Rings)
			all = append(all, low, high)
			if high.x < 0 || high.y < 0 || low.x > float64(o.columns-1) || low.y > float64(o.rows-1) {
				continue
			}
			if err := o.addPart(f, part, rings); err != nil {
				return fmt.Errorf("%s: %w", document.Quote(f.Label(i)), err)
			}
		}
	}
	if all == nil {
		return errors.New("no outlines in the file")
	}
	low, high := boxOf(all)
	for node := range o.mapped {
		x, y := float64(node%o.columns), float64(node/o.columns)
		o.mapped[node] = o.mapped[node] || x >= low.x && x <= high.x && y >= low.y && y <= high.y
	}
	return nil
}

func (o *obstacleLayer) inGrid(rings [][]geo.Position) (inCells [][]xy, low, high xy) {
	for _, ring := range rings {
		corners := make([]xy, len(ring))
		for i, p := range ring {
			corners[i] = o.inCells(o.site.ToLocal(p).AtHeight(0))
		}
		inCells = append(inCells, corners)
	}
	low, high = boxOf(slices.Concat(inCells...))
	return inCells, low, high
}

func boxOf(points []xy) (low, high xy) {
	low, high = points[0], points[0]
	for _, p := range points {
		low, high = boxAround(low, high, p, p)
	}
	return low, high
}

func (o *obstacleLayer) addPart(f feature.Feature, part feature.Part, rings [][]xy) error {
	heightM, err := heightOf(f.Attributes)
	if err != nil {
		return err
	}
	if part.Kind == feature.Point && (hasRadius(f.Attributes) || hasRadius(part.Attributes)) {
		return errors.New("a point with a radius cannot be read as an obstacle; draw its outline")
	}
	// OpenStreetMap's buildings often come as lines that end where they begin.
	encloses := part.Kind == feature.Polygon || rings[0][0] == rings[0][len(rings[0])-1]
	topM := roundedUp(heightM)
	for _, ring := range rings {
		for i, from := range ring {
			// A line does not lead back to its start.
			to := ring[min(i+1, len(ring)-1)]
			if encloses {
				to = ring[(i+1)%len(ring)]
			}
			o.traceEdge(from, to, topM)
		}
	}
	if encloses {
		o.fillRings(rings, topM)
	}
	return nil
}

// traceEdge raises every cell that an edge touches.
func (o *obstacleLayer) traceEdge(from, to xy, heightM float32) {
	if from.y > to.y {
		from, to = to, from
	}
	for row := max(0, math.Floor(from.y)); row <= min(float64(o.rows-2), to.y); row++ {
		enter, leave := from, to
		if from.y < row {
			enter = from.lerp(to, (row-from.y)/(to.y-from.y))
		}
		if to.y > row+1 {
			leave = from.lerp(to, (row+1-from.y)/(to.y-from.y))
		}
		for column := max(0, math.Floor(min(enter.x, leave.x))); column <= min(float64(o.columns-2), max(enter.x, leave.x)); column++ {
			cell := int(row)*(o.columns-1) + int(column)
			o.cellM[cell] = max(o.cellM[cell], heightM)
		}
	}
}

// fillRings raises the nodes inside an outline and outside its holes, and the cell that begins at each.
// The outline may cross itself: whatever it winds round is inside.
func (o *obstacleLayer) fillRings(rings [][]xy, heightM float32) {
	low, high := boxOf(rings[0])
	for y := max(0, math.Ceil(low.y)); y <= min(float64(o.rows-1), high.y); y++ {
		var holes [][2]float64
		for _, hole := range rings[1:] {
			holes = append(holes, insideSpans(hole, y)...)
		}
		for _, inside := range insideSpans(rings[0], y) {
			for x := max(0, math.Ceil(inside[0])); x <= min(float64(o.columns-1), inside[1]); x++ {
				if slices.ContainsFunc(holes, func(hole [2]float64) bool { return x > hole[0] && x < hole[1] }) {
					continue
				}
				node := int(y)*o.columns + int(x)
				cell := min(int(y), o.rows-2)*(o.columns-1) + min(int(x), o.columns-2)
				o.nodeM[node] = max(o.nodeM[node], heightM)
				o.cellM[cell] = max(o.cellM[cell], heightM)
			}
		}
	}
}

// insideSpans returns where the line at y is inside a ring.
func insideSpans(ring []xy, y float64) (spans [][2]float64) {
	type crossing struct {
		x    float64
		turn int
	}
	var crossings []crossing
	for i, from := range ring {
		to := ring[(i+1)%len(ring)]
		if from.y > y != (to.y > y) {
			crossings = append(crossings, crossing{from.lerp(to, (y-from.y)/(to.y-from.y)).x, int(math.Copysign(1, to.y-from.y))})
		}
	}
	slices.SortFunc(crossings, func(a, b crossing) int { return cmp.Compare(a.x, b.x) })
	winding := 0
	for i, c := range crossings {
		if winding != 0 {
			spans = append(spans, [2]float64{crossings[i-1].x, c.x})
		}
		winding += c.turn
	}
	return spans
}
