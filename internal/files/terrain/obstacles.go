package terrain

import (
	"fmt"

	"github.com/dbsd-project/dbsd/geo"
)

// tallestObstacleM is above any building.
const tallestObstacleM = 900

// obstacleLayer gathers heights above the ground from one file after another.
type obstacleLayer struct {
	layout
	// nodeM is what stands at each node, and cellM the tallest thing that touches each cell.
	nodeM, cellM []float32
	// mapped marks the nodes that some file speaks of.
	mapped []bool
}

func newObstacleLayer(l layout) *obstacleLayer {
	return &obstacleLayer{l, make([]float32, l.nodes()), make([]float32, l.cells()), make([]bool, l.nodes())}
}

func (o *obstacleLayer) add(s source) error {
	if s.raster == nil {
		return o.addOutlines(s.outlines)
	}
	return o.addRaster(s.raster)
}

// addRaster takes a void for bare ground, as rasters of buildings and trees mean it.
func (o *obstacleLayer) addRaster(r *raster) error {
	patches := o.patches(r)
	if len(patches) == 0 {
		return nil
	}
	w, err := readWindow(r, patches)
	if err != nil {
		return err
	}
	var tallestM float32
	o.sweep(patches, func(node int, at xy) {
		if !r.holds(at, at) {
			return
		}
		o.mapped[node] = true
		if heightM := w.nearest(at); heightM > o.nodeM[node] {
			o.nodeM[node] = heightM
		}
	}, func(cell int, low, high xy) {
		if r.overlaps(low, high) {
			heightM, _ := w.highestPixel(low, high)
			o.cellM[cell] = max(o.cellM[cell], heightM)
			tallestM = max(tallestM, heightM)
		}
	})
	if tallestM > tallestObstacleM {
		return fmt.Errorf("it has an obstacle of %g m, and the limit is %d m; heights must count from the ground, not from sea level",
			tallestM, tallestObstacleM)
	}
	return nil
}

// raise stands the obstacles on the grid's ground.
func (o *obstacleLayer) raise(grid *geo.TerrainGrid) {
	grid.ObstacleM = o.nodeM
	grid.TallestM = o.cellM
	for cell, heightM := range o.cellM {
		if heightM > 0 {
			grid.HighestUpM[cell] = roundedUp(float64(grid.HighestUpM[cell]) + float64(heightM))
		}
	}
}

func (o *obstacleLayer) unmappedShare() float64 {
	unmapped := 0
	for _, mapped := range o.mapped {
		if !mapped {
			unmapped++
		}
	}
	return float64(unmapped) / float64(len(o.mapped))
}
