package scenario

import (
	"encoding/hex"
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/encoding/ewkb"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/files/crs"
	"github.com/dbsd-project/dbsd/internal/files/document"
	"github.com/dbsd-project/dbsd/internal/files/feature"
)

// The ways in which one cell holds a place. orb's WKT reader takes neither heights nor an SRID.
var (
	wktShape   = regexp.MustCompile(`(?i)^(SRID=\d+;)?\s*(MULTI)?(POINT|LINESTRING|POLYGON)\s*(Z?M?\s*\(|EMPTY)`)
	wktPoint   = regexp.MustCompile(`(?i)^(?:SRID=(\d+);)?\s*(?:MULTI)?POINT\s*Z?M?[\s(]+([^\s(),]+)\s+([^\s(),]+)(?:\s+[^\s(),]+){0,2}[\s)]*\)$`)
	hexWKB     = regexp.MustCompile(`^(01010000[28aA0]0|00[28aA0]0000001)[[:xdigit:]]{32,56}$`)
	latLonPair = regexp.MustCompile(`^\(?([^,()]*\d[.°][^,()]*),([^,()]*\d[.°][^,()]*)\)?$`)
)

func looksLikePoint(cell string) bool {
	cell = strings.TrimSpace(cell)
	return wktShape.MatchString(cell) || hexWKB.MatchString(cell) || latLonPair.MatchString(cell) || strings.HasPrefix(cell, "{")
}

// parsePoint reads WKT, PostGIS's hexadecimal, a GeoJSON geometry, or "latitude, longitude".
func parsePoint(cell string) (geo.Position, error) {
	if match := wktPoint.FindStringSubmatch(cell); match != nil {
		code, _ := strconv.Atoi(match[1])
		x, xOK := document.Number(match[2])
		y, yOK := document.Number(match[3])
		if xOK && yOK {
			return inSystem(code, x, y)
		}
	}
	if data, err := hex.DecodeString(cell); err == nil && hexWKB.MatchString(cell) {
		geometry, code, err := ewkb.Unmarshal(data)
		if point, isPoint := geometry.(orb.Point); err == nil && isPoint {
			return inSystem(code, point.X(), point.Y())
		}
	}
	if strings.HasPrefix(cell, "{") {
		collection, err := feature.Parse([]byte(cell))
		if err == nil && len(collection.Features) == 1 {
			return pointOf(collection.Features[0])
		}
	}
	if match := latLonPair.FindStringSubmatch(cell); match != nil {
		return parseDegrees(strings.TrimSpace(match[1]), strings.TrimSpace(match[2]))
	}
	return geo.Position{}, fmt.Errorf("%s is not one point, such as POINT (8.5456 47.3977)", document.Quote(cell))
}

// inSystem takes the code 0 for WGS 84.
func inSystem(code int, x, y float64) (geo.Position, error) {
	if code == 0 {
		return crs.System{}.ToPosition(x, y)
	}
	system, err := crs.FromEPSG(code)
	if err != nil {
		return geo.Position{}, err
	}
	return system.ToPosition(x, y)
}

func pointOf(f feature.Feature) (geo.Position, error) {
	if len(f.Parts) != 1 || f.Parts[0].Kind != feature.Point {
		return geo.Position{}, errors.New("a terminal must be one point")
	}
	return f.Parts[0].Rings[0][0], nil
}
