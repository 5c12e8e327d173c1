package feature

import (
	"errors"
	"fmt"
	"regexp"
	"strings"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/files/document"
)

// MAVLink's commands for the items of a fence. The block up to lastFenceCommand is kept for fences.
const (
	returnPoint      = 5000
	inclusionVertex  = 5001
	exclusionVertex  = 5002
	inclusionCircle  = 5003
	exclusionCircle  = 5004
	lastFenceCommand = 5099
)

var pointListStart = regexp.MustCompile(`^(#.*\n\s*)*[-+−]?[\d.,]+[ \t,;]+[-+−]?\d`)

// addFence adds a circle if there is a radius, and else a polygon.
func (c *Collection) addFence(name string, inclusion bool, corners []geo.Position, radius string) {
	f := Feature{Name: name, Attributes: Attributes{"role": "exclusion"}, Parts: []Part{{Kind: Polygon, Rings: [][]geo.Position{corners}}}}
	if inclusion {
		f.Attributes["role"] = "inclusion"
	}
	if radius != "" {
		f.Attributes["radius"] = radius
		f.Parts[0].Kind = Point
	}
	c.Features = append(c.Features, f)
}

// parsePlan reads the geoFence member of a QGroundControl plan.
func parsePlan(fence document.Node) (Collection, error) {
	var c Collection
	if version, err := fence.Get("version").Number("version"); err == nil && version != 2 {
		return c, fmt.Errorf("geoFence.version is %g and dbsd reads 2; draw the fence again in a current QGroundControl", version)
	}
	for _, kind := range []string{"polygon", "circle"} {
		items, err := fence.Get(kind + "s").Items("geoFence." + kind + "s")
		if err != nil {
			return c, err
		}
		for i, item := range items {
			name := fmt.Sprintf("fence %s %d", kind, i+1)
			if err := c.addPlanItem(name, kind, item); err != nil {
				return c, fmt.Errorf("%s: %w", name, err)
			}
		}
	}
	return c, nil
}

func (c *Collection) addPlanItem(name, kind string, item document.Node) error {
	inclusion := item.Get("inclusion").Word()
	if inclusion != "true" && inclusion != "false" {
		return errors.New("inclusion must be true or false")
	}
	outline := item.Get(kind)
	if kind == "polygon" {
		corners, err := readPositions(outline, latLon)
		c.addFence(name, inclusion == "true", corners, "")
		return err
	}
	if _, err := outline.Get("radius").Number("the radius"); err != nil {
		return err
	}
	center, err := readPosition(outline.Get("center"), latLon)
	c.addFence(name, inclusion == "true", []geo.Position{center}, outline.Get("radius").Text())
	return err
}

// row is the cells of a line that is neither empty nor a comment.
type row struct {
	line  int
	cells []string
}

func rowsOf(text string) []row {
	var rows []row
	for i, line := range strings.Split(text, "\n") {
		if cells := strings.Fields(line); len(cells) > 0 && !strings.HasPrefix(cells[0], "#") {
			rows = append(rows, row{i + 1, cells})
		}
	}
	return rows
}

func isPointList(text string) bool { return pointListStart.MatchString(text) }

// parsePointList reads Mission Planner's lines of latitude and longitude. A fence begins with its return
// point and a drawn polygon does not, so the corner that the last line repeats tells which it is.
func parsePointList(text string) (Collection, error) {
	var c Collection
	var points []geo.Position
	for _, r := range rowsOf(text) {
		if len(r.cells) != 2 {
			return c, fmt.Errorf("line %d: a fence's line is a latitude, a space and a longitude", r.line)
		}
		// Mission Planner writes the decimal sign of the computer's language.
		point, err := placeText(strings.Replace(r.cells[0], ",", ".", 1), strings.Replace(r.cells[1], ",", ".", 1), latLon)
		if err != nil {
			return c, fmt.Errorf("line %d: %w", r.line, err)
		}
		points = append(points, point)
	}
	switch last := len(points) - 1; {
	case last > 1 && points[last] == points[1]:
		c.addFence("fence", true, points[1:], "")
	case last > 1 && points[last] == points[0]:
		c.Features = []Feature{{Name: "polygon", Parts: []Part{{Kind: Polygon, Rings: [][]geo.Position{points}}}}}
	default:
		return c, errors.New("the last line must repeat the first corner, or it is unclear whether the first line is a corner or a return point")
	}
	return c, nil
}

// waypoint is a row of a QGC WPL file. For a fence, param1 is the count of corners or the radius.
type waypoint struct {
	line, command int
	param1        float64
	at            geo.Position
}

// parseWaypoints reads the fence items that Mission Planner and MAVProxy save, and passes over a mission's.
func parseWaypoints(text string) (Collection, error) {
	var c Collection
	var items []waypoint
	for _, r := range rowsOf(text)[1:] {
		item, err := readWaypoint(r)
		if err != nil {
			return c, fmt.Errorf("line %d: %w", r.line, err)
		}
		if item.command > returnPoint && item.command <= lastFenceCommand {
			items = append(items, item)
		}
	}
	for len(items) > 0 {
		first := items[0]
		var corners []geo.Position
		switch first.command {
		case inclusionCircle, exclusionCircle:
			corners = append(corners, first.at)
			c.addFence(fmt.Sprintf("fence circle on line %d", first.line), first.command == inclusionCircle, corners, fmt.Sprint(first.param1))
		case inclusionVertex, exclusionVertex:
			for _, item := range items {
				if item.command != first.command || item.param1 != first.param1 || float64(len(corners)) >= first.param1 {
					break
				}
				corners = append(corners, item.at)
			}
			if len(corners) == 0 || float64(len(corners)) != first.param1 {
				return c, fmt.Errorf("line %d: the polygon should have %g corners and has %d", first.line, first.param1, len(corners))
			}
			c.addFence(fmt.Sprintf("fence polygon on line %d", first.line), first.command == inclusionVertex, corners, "")
		default:
			return c, fmt.Errorf("line %d: command %d is a kind of fence that dbsd does not know", first.line, first.command)
		}
		items = items[len(corners):]
	}
	return c, nil
}

func readWaypoint(r row) (waypoint, error) {
	const cells, commandCell, param1Cell, latCell, lonCell = 12, 3, 4, 8, 9
	if len(r.cells) != cells {
		return waypoint{}, fmt.Errorf("an item has %d values, not %d", cells, len(r.cells))
	}
	command, ok := document.Number(r.cells[commandCell])
	if !ok {
		return waypoint{}, fmt.Errorf("the command must be a number, not %s", document.Quote(r.cells[commandCell]))
	}
	if command <= returnPoint || command > lastFenceCommand {
		return waypoint{}, nil
	}
	param1, ok := document.Number(r.cells[param1Cell])
	if !ok {
		return waypoint{}, fmt.Errorf("the count or radius must be a number with a decimal point, not %s", document.Quote(r.cells[param1Cell]))
	}
	at, err := placeText(r.cells[latCell], r.cells[lonCell], latLon)
	return waypoint{r.line, int(command), param1, at}, err
}
