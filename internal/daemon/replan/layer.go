package replan

import (
	"math"
	"time"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/daemon/view"
)

// Channel returns the learned channel on a grid over the airspace, with the backhaul at the goals'
// ceiling. It is nil without a learner. It takes some milliseconds, so keep the result for a while.
func (r *Replanner) Channel(now time.Time) *view.ChannelLayer {
	const side, leastCellM = 64, 5
	if r.learner == nil {
		return nil
	}
	space := r.settings.Scenario.Airspace
	low, high := space.Bounds()
	size := high.Sub(low)
	cellM := max(leastCellM, math.Ceil(max(size.EastM, size.NorthM)/side))
	layer := &view.ChannelLayer{
		Origin: geo.Point{EastM: low.EastM + cellM/2, NorthM: low.NorthM + cellM/2}, CellM: cellM,
		Columns: int(math.Ceil(size.EastM / cellM)), Rows: int(math.Ceil(size.NorthM / cellM)),
	}
	places := make([]geo.Point, layer.Columns*layer.Rows)
	for i := range places {
		cells := geo.Point{EastM: float64(i % layer.Columns), NorthM: float64(i / layer.Columns)}
		places[i] = layer.Origin.Add(cells.Scale(cellM)).AtHeight(r.settings.Room.CeilingM)
		if space.FromGround {
			groundUpM, _ := space.GroundUpM(places[i])
			places[i].UpM += groundUpM
		}
	}
	layer.DirectDB, layer.BackhaulDB = r.learner.Survey(now, places)
	for i := range places { // more digits would only swell the JSON
		layer.DirectDB[i] = math.Round(10*layer.DirectDB[i]) / 10
		layer.BackhaulDB[i] = math.Round(10*layer.BackhaulDB[i]) / 10
	}
	return layer
}
