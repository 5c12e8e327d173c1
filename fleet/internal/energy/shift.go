package energy

import (
	"cmp"
	"math"
	"slices"

	"github.com/dbsd-project/dbsd/geo"
)

// InFirstShift reports whether the vehicle launches before others that are as full. Those that launch together
// are relieved together, and ways home may not cross, so each shift needs pads on every side of the field.
func (d *Duty) InFirstShift() bool {
	r := d.roster
	all := len(r.duties)
	lacksPad := func(o *Duty) bool { return !o.vehicle.HasPad() }
	if !r.Rotates() || !r.envelope.WayHome.On() || 2*r.active > all || slices.ContainsFunc(r.duties, lacksPad) {
		return true
	}
	var middle geo.Point
	for _, o := range r.duties {
		middle = middle.Add(o.vehicle.Pad().Scale(1 / float64(all)))
	}
	bearing := func(o *Duty) float64 {
		out := o.vehicle.Pad().Sub(middle)
		return math.Atan2(out.EastM, out.NorthM)
	}
	round := slices.SortedStableFunc(slices.Values(r.duties), func(a, b *Duty) int { return cmp.Compare(bearing(a), bearing(b)) })
	place := slices.Index(round, d) - slices.Index(round, r.duties[0]) + all
	return place*r.active%all < r.active
}
