package traffic

import (
	"math"
	"time"

	"github.com/dbsd-project/dbsd/fleet/internal/gate"
	"github.com/dbsd-project/dbsd/fleet/internal/traffic/route"
	"github.com/dbsd-project/dbsd/geo"
)

// detour is how much longer than the straight line the route to the pad is.
type detour struct {
	extraM float64
	// none is true if there is no route at all.
	none   bool
	search *route.Search
	from   geo.Point
	clock  time.Duration
}

// DetourM is what zones and hills add to the route to the pad, as MeasureDetour last found it.
func (n *Navigator) DetourM() float64 { return n.detour.extraM }

// CutOff reports whether zones leave the vehicle no way to its pad, so that its own return would cross one.
func (n *Navigator) CutOff() bool {
	return n.detour.none && n.vehicle.Corridor().WayFault().Fault == gate.WayOutsideAirspace
}

// MeasureDetour does a little of the work that keeps DetourM up to date.
func (n *Navigator) MeasureDetour() {
	const every = 10 * time.Second
	d, top := &n.detour, n.columnTop()
	if d.search == nil {
		if n.vehicle.Clock()-d.clock < every {
			return
		}
		d.from = n.envelope.Level(n.vehicle.Position())
		d.clock = n.vehicle.Clock()
		d.search = n.chart.Search(d.from, []geo.Point{top}, nil)
	}
	budget := searchBudget / 16
	done := d.search.Run(&budget)
	if !done {
		return
	}
	// levelPerUpM is how far a vehicle flies in the time that a metre of height takes.
	const levelPerUpM = 4
	from, lengthM := d.from, 0.0
	for _, to := range d.search.Path() {
		lengthM += from.GroundDistanceM(to) + levelPerUpM*math.Abs(to.UpM-from.UpM)
		from = to
	}
	d.none = d.search.Path() == nil
	d.search = nil
	d.extraM = max(0, lengthM-d.from.GroundDistanceM(top)-levelPerUpM*math.Abs(top.UpM-d.from.UpM))
}
