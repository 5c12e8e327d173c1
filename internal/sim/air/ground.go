package air

import "github.com/dbsd-project/dbsd/geo"

// Ground gives the heights of the bare ground at a place, and of the top of whatever stands there.
type Ground func(geo.Point) (groundUpM, surfaceUpM float64)

// GroundOf takes a station's terrain for the truth. What that does not know is level with the site. It is nil for nil.
func GroundOf(t *geo.Terrain) Ground {
	if t == nil {
		return nil
	}
	return func(p geo.Point) (groundUpM, surfaceUpM float64) {
		groundUpM, known := t.GroundUpM(p)
		if !known {
			return 0, 0
		}
		surfaceUpM, known = t.SurfaceUpM(p)
		if !known {
			return groundUpM, groundUpM
		}
		return groundUpM, surfaceUpM
	}
}

// wallM is more than a vehicle sinks in a tick, so one that is deeper than this has met something from the side.
const wallM = 1.0

// standAt puts the vehicle down at a place.
func (v *Vehicle) standAt(p geo.Point) {
	b := &v.body
	b.groundUpM, b.surfaceUpM = p.UpM, p.UpM
	if ground := v.world.settings.Ground; ground != nil {
		b.groundUpM, b.surfaceUpM = ground(p)
	}
	b.path = p.AtHeight(b.surfaceUpM)
}

// meetGround finds what is below after a tick's flight from before, and crashes a vehicle that has flown into it.
func (v *Vehicle) meetGround(before geo.Point) {
	ground, b := v.world.settings.Ground, &v.body
	if ground == nil {
		return
	}
	b.groundUpM, b.surfaceUpM = ground(b.position())
	hitsWall := b.heightM() < -wallM
	leaves := v.inColumn() && b.velocity.UpM >= 0 // it may brush a slope as it lifts off
	if !hitsWall && (b.heightM() > 0 || v.landing() || leaves) {
		return
	}
	if v.armed {
		v.crashed = true
		v.world.tally.crash(v)
		v.disarm()
	}
	if hitsWall {
		b.path = b.path.Add(before.Sub(b.position()))
		b.velocity = geo.Point{UpM: min(0, b.velocity.UpM)}
		b.groundUpM, b.surfaceUpM = ground(before)
	}
}

// landingHeightM is the height by which a landing slows down. With no rangefinder PX4 counts from home, so it
// meets a hill at full speed, and sinks slowly all the way into a valley.
func (v *Vehicle) landingHeightM() float64 {
	b := &v.body
	if v.world.settings.Ground == nil {
		return b.heightM()
	}
	return max(b.estimate().UpM-v.home.UpM, min(b.heightM(), slowBelowM))
}
