// Package terrain reads the heights of the ground and of obstacles into a geo.Terrain: SRTM tiles, GeoTIFF
// and ESRI ASCII rasters, and outlines with heights. Of each raster it holds only the part that is asked for.
package terrain

import (
	"errors"
	"fmt"
	"math"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/files/document"
)

const (
	maxAreaNodes = 1 << 20
	maxPathNodes = 1 << 16
	minCellM     = 0.25
	// outlinePixelM is the pixel of a raster that would be as sharp as outlines are.
	outlinePixelM = 4

	groundKey    = "terrain.ground"
	obstaclesKey = "terrain.obstacles"
)

// Files names the files of a terrain.
type Files struct {
	// Ground has heights above sea level. The first file that covers a place counts.
	Ground []string
	// Obstacles has heights above the ground. The highest counts.
	Obstacles []string
	// Contents stands in for the files that it has, by path.
	Contents map[string][]byte
}

// Map is a terrain, with what is known of its gaps.
type Map struct {
	*geo.Terrain
	// CellM is the distance between the grid's nodes.
	CellM float64
	// Notes tell of places for which the obstacles are not known. Each begins with its key.
	Notes []string

	layout layout
	ground []string
	// voidIn has, for each node, 1 + the index of a ground file with a void there, or 0.
	voidIn []uint8
}

// Area reads the box between two corners.
func (f Files) Area(site geo.Site, low, high geo.Point) (*Map, error) {
	return f.area(site, low, high, math.Inf(1))
}

// FineArea is Area with cells small enough for flight, where a cell's whole slope is lost to the margins.
func (f Files) FineArea(site geo.Site, low, high geo.Point) (*Map, error) {
	const flightCellM = 4
	return f.area(site, low, high, flightCellM)
}

func (f Files) area(site geo.Site, low, high geo.Point, wantedCellM float64) (*Map, error) {
	size := high.Sub(low)
	return f.read(func(pixelM float64) layout {
		cellM := max(minCellM, min(pixelM/4, wantedCellM), math.Sqrt(size.EastM*size.NorthM/maxAreaNodes), max(size.EastM, size.NorthM)/maxPathNodes)
		// The site is a node, so that its ground is exact.
		origin := geo.Point{EastM: math.Floor(low.EastM/cellM) - 1, NorthM: math.Floor(low.NorthM/cellM) - 1}.Scale(cellM)
		return layout{
			site: site, origin: origin, step: geo.Point{EastM: cellM}, columns: int(size.EastM/cellM) + 5, rows: int(size.NorthM/cellM) + 5,
		}
	})
}

// Path reads a narrow strip along a line, with a node at each end.
func (f Files) Path(site geo.Site, line geo.Segment) (*Map, error) {
	along := line.To.Sub(line.From).AtHeight(0)
	return f.read(func(pixelM float64) layout {
		steps := min(maxPathNodes, math.Ceil(along.NormM()/max(minCellM, pixelM/16)))
		l := layout{site: site, step: geo.Point{EastM: minCellM}, columns: int(steps) + 3, rows: 3}
		if steps > 0 {
			l.step = along.Scale(1 / steps)
		}
		l.origin = line.From.AtHeight(0).Sub(l.place(1, 1))
		return l
	})
}

// source is an open file: a raster, or else outlines.
type source struct {
	key, path string
	contents  []byte // nil if it is on disk
	raster    *raster
	outlines  *outlines
}

func (s source) failure(err error) error { return fmt.Errorf("%s: %s: %w", s.key, s.path, err) }

// read lays out a grid for the finest pixel of any file, and fills it.
func (f Files) read(layOut func(pixelM float64) layout) (*Map, error) {
	if len(f.Ground) == 0 || len(f.Ground) > math.MaxUint8 {
		return nil, fmt.Errorf("%s: give from 1 to %d files of the ground's height", groundKey, math.MaxUint8)
	}
	var sources []source
	for i, path := range f.Ground {
		sources = append(sources, source{key: document.Item(groundKey, i), path: path})
	}
	for i, path := range f.Obstacles {
		sources = append(sources, source{key: document.Item(obstaclesKey, i), path: path})
	}
	pixelM := math.Inf(1)
	for i := range sources {
		s := &sources[i]
		s.contents = f.Contents[s.path]
		file, err := s.open(i < len(f.Ground))
		if err != nil {
			return nil, s.failure(err)
		}
		defer file.Close()
		if s.raster == nil {
			pixelM = min(pixelM, outlinePixelM)
		} else {
			pixelM = min(pixelM, s.raster.pixelM())
		}
	}
	return f.fill(layOut(pixelM), sources)
}

func (f Files) fill(l layout, sources []source) (*Map, error) {
	ground := newGroundLayer(l)
	for i, s := range sources[:len(f.Ground)] {
		if err := ground.add(s.raster, uint8(i+1)); err != nil {
			return nil, s.failure(err)
		}
	}
	m := &Map{CellM: l.step.NormM(), layout: l, ground: f.Ground, voidIn: ground.voidIn}
	grid := ground.grid()
	if len(f.Obstacles) > 0 {
		obstacles := newObstacleLayer(l)
		for _, s := range sources[len(f.Ground):] {
			if err := obstacles.add(s); err != nil {
				return nil, s.failure(err)
			}
		}
		obstacles.raise(&grid)
		if share := obstacles.unmappedShare(); share > 0 {
			m.Notes = append(m.Notes, fmt.Sprintf("%s: the files leave out %.0f %% of the ground that was read, and no obstacle is known there",
				obstaclesKey, math.Ceil(100*share)))
		}
	}
	var err error
	m.Terrain, err = geo.NewTerrain(grid)
	return m, err
}

// WhyUnknown names the cause for a place whose ground is not known.
func (m *Map) WhyUnknown(p geo.Point) error {
	at := m.layout.site.ToGlobal(p)
	place := fmt.Sprintf("lat %.6f, lon %.6f", at.LatDeg, at.LonDeg)
	node := m.layout.inCells(p)
	for i := range 4 {
		column, row := int(node.x)+i%2, int(node.y)+i/2
		if column < 0 || row < 0 || column >= m.layout.columns || row >= m.layout.rows {
			return errors.New(place + " is outside the terrain that was read")
		}
		if file := int(m.voidIn[row*m.layout.columns+column]) - 1; file >= 0 {
			return fmt.Errorf("%s: %s has a void (no data) at %s; list a file after it that fills the void",
				document.Item(groundKey, file), m.ground[file], place)
		}
	}
	return fmt.Errorf("%s: no file covers %s; add one that does, such as the SRTM tile %s", groundKey, place, tileName(at))
}
