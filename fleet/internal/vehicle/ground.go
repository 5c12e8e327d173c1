package vehicle

import (
	"math"

	"github.com/dbsd-project/dbsd/geo"
)

// This file relates the vehicle's heights to the ground. Without a terrain that is level with the site.

// aloftM is the height above the ground from which a vehicle surely does not stand on it.
const aloftM = 3.0

// groundUpM is the height of the ground at p by the terrain. Unknown ground may lie as low as any.
func groundUpM(a geo.Airspace, p geo.Point) float64 {
	upM, known := a.GroundUpM(p)
	if known || a.Terrain == nil {
		return upM
	}
	a.FromGround = true
	low, _ := a.Bounds()
	return low.UpM - a.FloorM
}

// offsetM is how much higher a vehicle that stands at p reports itself than the ground there, or than a roof if that fits better.
func (v *Vehicle) offsetM(p geo.Point) float64 {
	a := v.envelope.Airspace
	upM, known := a.GroundUpM(p)
	if !known {
		return p.UpM
	}
	if roofUpM, _ := a.Terrain.SurfaceUpM(p); math.Abs(p.UpM-roofUpM) < math.Abs(p.UpM-upM) {
		return p.UpM - roofUpM
	}
	return p.UpM - upM
}

// HeightM is how high p is above the ground, by the vehicle's own altimeter: zero on its pad.
func (v *Vehicle) HeightM(p geo.Point) float64 {
	a := v.envelope.Airspace
	return p.UpM - v.pad.UpM - (groundUpM(a, p) - groundUpM(a, v.pad))
}

// obstacleNear reports whether something on the terrain may rise above a pad, within the margin of its column.
func (v *Vehicle) obstacleNear(pad geo.Point) bool {
	a := v.envelope.Airspace
	if a.Terrain == nil {
		return false
	}
	roofM := pad.UpM - v.offsetM(pad) - groundUpM(a, pad)
	return a.Terrain.TallestObstacleM(geo.Segment{From: pad, To: pad}, v.Error().MarginM()) > roofM+aloftM || v.wallNear(pad)
}

// wallNear reports whether the ground itself rises steeply beside a pad: a cliff, or a house in a model of the surface.
func (v *Vehicle) wallNear(pad geo.Point) bool {
	const bearings = 16
	a, reachM := v.envelope.Airspace, v.Error().MarginM()
	for i := range 2 * bearings {
		sin, cos := math.Sincos(2 * math.Pi * float64(i) / bearings)
		awayM := reachM * float64(1+i/bearings) / 2
		if groundUpM(a, pad.Add(geo.Point{EastM: cos, NorthM: sin}.Scale(awayM))) > groundUpM(a, pad)+aloftM+awayM {
			return true
		}
	}
	return false
}

func (v *Vehicle) aloft(p geo.Point) bool { return v.HeightM(p) > aloftM }

// groundBelow takes the lower of the terrain's ground and that by the vehicle's altimeter.
func (v *Vehicle) groundBelow(p geo.Point) geo.Point {
	a := v.envelope.Airspace
	return p.AtHeight(min(p.UpM, groundUpM(a, p)+min(0, v.pad.UpM-groundUpM(a, v.pad))))
}

// Column is the line of a landing from top.
func (v *Vehicle) Column(top geo.Point) geo.Segment {
	return geo.Segment{From: top, To: v.groundBelow(top)}
}
