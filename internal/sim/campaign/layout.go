package campaign

import (
	"fmt"
	"math"

	"github.com/dbsd-project/dbsd/geo"
)

// drawAirspace returns an airspace around the pads, and its name. Zones stand at least passageM
// from each other and from the boundary, so all of it is connected and every goal can be reached.
func drawAirspace(d dice, pads []geo.Point, separationM float64) (geo.Airspace, string) {
	const passageM = 60
	// The pads stand within yardM of the site, and so does no edge.
	yardM := pads[0].NormM() + 40
	unitM := max(yardM, d.between(70, 130), 1.2*separationM*math.Sqrt(float64(len(pads))))
	turn := d.between(0, 2*math.Pi)
	ring := func(corners ...[2]float64) geo.Area {
		var area geo.Area
		for _, c := range corners {
			area.Ring = append(area.Ring, polar(unitM*math.Hypot(c[0], c[1]), turn+math.Atan2(c[1], c[0])))
		}
		return area
	}

	a := geo.Airspace{FloorM: pick(d, 20.0, 30, 30, 40)}
	a.CeilingM = pick(d, a.FloorM+25, 80, 120, 120)
	shape := pick(d, "circle", "L", "U", "star")
	switch shape {
	case "circle":
		a.Boundary = geo.Area{RadiusM: 3 * unitM}
	case "L":
		a.Boundary = ring([2]float64{-1, -1}, [2]float64{4, -1}, [2]float64{4, 1}, [2]float64{1, 1}, [2]float64{1, 4}, [2]float64{-1, 4})
	case "U":
		a.Boundary = ring([2]float64{-2, -1}, [2]float64{2, -1}, [2]float64{2, 3}, [2]float64{0.3, 3},
			[2]float64{0.3, 1}, [2]float64{-0.3, 1}, [2]float64{-0.3, 3}, [2]float64{-2, 3})
	case "star":
		for i := range 10 {
			a.Boundary.Ring = append(a.Boundary.Ring, polar(unitM*[]float64{3.5, 1.7}[i%2], turn+float64(i)*math.Pi/5))
		}
	}

	for wanted, tries := d.IntN(5), 0; len(a.Zones) < wanted && tries < 200; tries++ {
		centre, radiusM := d.anywhere(a), d.between(10, 60)
		if a.ClearanceM(centre) < radiusM+passageM || centre.AtHeight(0).NormM() < radiusM+yardM {
			continue
		}
		a.Zones = append(a.Zones, drawZone(d, centre.AtHeight(0), radiusM))
		a.Zones[len(a.Zones)-1].Name = fmt.Sprint("zone ", len(a.Zones))
	}
	return a, fmt.Sprintf("%s of unit %.0f m", shape, unitM)
}

// drawZone returns a circle, a thin wall or an arrowhead that fits the given circle.
func drawZone(d dice, centre geo.Point, radiusM float64) geo.Area {
	turn := d.between(0, 2*math.Pi)
	corner := func(share, angle float64) geo.Point { return centre.Add(polar(share*radiusM, turn+angle)) }
	return pick(d,
		geo.Area{Center: centre, RadiusM: radiusM},
		geo.Area{Ring: []geo.Point{corner(1, -0.05), corner(1, 0.05), corner(1, math.Pi-0.05), corner(1, math.Pi+0.05)}},
		geo.Area{Ring: []geo.Point{corner(1, 0), corner(1, 2.1), corner(0.1, 0), corner(1, -2.1)}},
	)
}

// anywhere returns a point in the box around the airspace, allowed or not.
func (d dice) anywhere(a geo.Airspace) geo.Point {
	low, high := a.Bounds()
	return geo.Point{
		EastM: d.between(low.EastM, high.EastM), NorthM: d.between(low.NorthM, high.NorthM), UpM: d.between(low.UpM, high.UpM),
	}
}
