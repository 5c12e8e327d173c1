package campaign

import (
	"math"
	"slices"
	"time"

	"github.com/dbsd-project/dbsd/fleet"
	"github.com/dbsd-project/dbsd/geo"
)

// A zone that is drawn in flight, and the part of the judge that watches it.

// lateFor is how long a command may be under way, with the worst link and radio.
const lateFor = 8 * time.Second

// newZone is a zone that the config does not have.
type newZone struct {
	geo.Area
	drawnAt time.Duration
	radiusM float64
	// barred holds the drones that have been clear of it, and so may not enter.
	barred map[*drone]bool
}

// airspace is the config's, with the new zone.
func (f *flight) airspace() geo.Airspace {
	a := f.fleet.Airspace
	if f.zone != nil {
		a.Zones = append(slices.Clone(a.Zones), f.zone.Area)
	}
	return a
}

// setZone draws a zone, or with nil removes it. A station that is dead learns of it when it starts.
func (f *flight) setZone(z *newZone) {
	f.zone = z
	if f.station.core == nil {
		return
	}
	if err := f.station.core.SetZones(f.airspace().Zones); err != nil {
		f.fail(Zone, nil, "the zones were refused: %v", err)
	}
}

// keepsOutM is the least distance from a straight line to the zone. It is zero or less for one that enters.
func (z *newZone) keepsOutM(from, to geo.Point) float64 {
	a := geo.Airspace{Boundary: geo.Area{RadiusM: math.Inf(1)}, Zones: []geo.Area{z.Area}}
	return a.PathClearanceM(geo.Segment{From: from, To: to})
}

// drawNewZone closes the ground under a drone, across its way home or under its goal. It returns which, or nothing if it finds no room.
func (f *flight) drawNewZone() (where string) {
	for range 40 {
		d, radiusM := pick(f.whims, f.drones...), f.whims.between(10, 50)
		at := d.truth.Position
		where = pick(f.whims, "over a drone", "across a way home", "over a goal")
		if where == "across a way home" {
			at = at.Lerp(d.pad, f.whims.between(0.2, 0.7))
		} else if where == "over a goal" && f.goals != nil {
			at = f.goals[d.truth.SystemID-1]
		}
		centre := at.Add(f.whims.heading(f.whims.between(0, radiusM/2))).AtHeight(0)
		if !d.truth.Airborne || !f.hasRoomForZone(centre, radiusM) {
			continue
		}
		z := &newZone{Area: drawZone(f.whims, centre, radiusM), drawnAt: f.now, radiusM: radiusM, barred: map[*drone]bool{}}
		z.Name = "new"
		f.note(nil, "operator: a zone %s, within %.0f m of %s: %v", where, radiusM, place(centre), z.Ring)
		f.setZone(z)
		f.upset = true
		// A return that has begun cannot be turned, and the rest are covered again by what is shown next.
		for _, d := range f.drones {
			d.shownClear = false
		}
		return where
	}
	return ""
}

// hasRoomForZone is true if a zone leaves the pads and the homes open, and a passage all round itself.
func (f *flight) hasRoomForZone(centre geo.Point, radiusM float64) bool {
	const passageM = 25
	onPad := func(d *drone) bool {
		home, _ := f.returnOf(d) // a fault may have moved it
		return min(d.pad.GroundDistanceM(centre), home.GroundDistanceM(centre)) < radiusM+passageM
	}
	if !centre.Finite() || f.fleet.Airspace.ClearanceM(centre) < radiusM+passageM || slices.ContainsFunc(f.drones, onPad) {
		return false
	}
	for i := range 12 {
		beside := centre.Add(polar(radiusM+passageM/2, float64(i)*math.Pi/6))
		if slices.ContainsFunc(f.drones, func(d *drone) bool { return !f.ascentTo(d, beside).open }) {
			return false
		}
	}
	return true
}

func (f *flight) untimelyZone(*drone) (func(), string) {
	if !f.up() {
		return nil, ""
	}
	where := f.drawNewZone()
	if where == "" {
		return nil, ""
	}
	return func() { f.setZone(nil) }, where
}

// closeAZone draws a zone, maybe over a held fleet and maybe just before a restart. All must leave it, work round it,
// and then reach the goals that it covered.
func (f *flight) closeAZone() {
	f.setOff()
	held := f.whims.oneIn(3)
	if held {
		f.command(fleet.Hold, nil)
		f.wait(f.whims.seconds(0, 20))
	}
	before := slices.Clone(f.goals)
	if where := f.drawNewZone(); where != "" {
		count(&f.figures.Changes, "zone "+where, 1)
		if held {
			count(&f.figures.Changes, "zone while held", 1)
		}
		f.maybeRestart("restart with a zone")
		f.awaitEviction()
	}
	f.command(fleet.Resume, nil)
	pick(f.whims, f.calm, f.calm, f.pinDrones)()
	f.note(nil, "operator: removes the zone")
	f.setZone(nil)
	f.maybeRestart("restart after its removal")
	f.makeFair(before)
	f.setGoals(before, "as before the zone")
	f.calm()
}

func (f *flight) maybeRestart(name string) {
	if !f.whims.oneIn(4) {
		return
	}
	f.wait(f.whims.seconds(0, 10))
	if restart, _ := f.kill(nil); restart != nil {
		count(&f.figures.Changes, name, 1)
		f.note(nil, "the daemon is killed")
		f.faultless = false // a silence of the station is a fault
		f.wait(f.whims.seconds(1, 5))
		restart()
	}
}

// awaitEviction flies until each drone is out of the zone with a straight way home past it.
func (f *flight) awaitEviction() {
	z, waited := f.zone, answering{}
	// A drone may have to go round the zone, or as far as its pad, and after others.
	low, high := f.fleet.Airspace.Bounds()
	toLeave := time.Duration(30+4*z.radiusM/f.fleet.MaxSpeedMPS+10*float64(len(f.drones))) * time.Second
	toGoRound := toLeave + time.Duration(low.GroundDistanceM(high)/f.fleet.MaxSpeedMPS)*time.Second
	done := func(d *drone) bool {
		at, took := d.truth.Position, waited.tick(f, d)
		home, _ := f.returnOf(d)
		switch {
		case !d.truth.Airborne || f.shownOf(d).State == fleet.Landing:
			return true
		case z.DepthM(at) > 0:
			raise(&f.figures.LongestInZoneS, took.Seconds())
			if took > toLeave {
				f.fail(Zone, []*drone{d}, "%s is still in the new zone after %.0f s", d.id, took.Seconds())
			}
		case z.keepsOutM(at, home) <= 0:
			raise(&f.figures.LongestBehindZoneS, took.Seconds())
			if took > toGoRound {
				f.fail(Zone, []*drone{d}, "the way home of %s still crosses the new zone after %.0f s", d.id, took.Seconds())
			}
		default:
			return z.barred[d]
		}
		return false
	}
	f.await("leave the new zone", f.drones, done, f.takeBack)
}

// judgeZone bars a vehicle from the new zone once it is outside, and neither its speed nor an older command can take it in.
func (f *flight) judgeZone(d *drone) {
	z, t := f.zone, &d.truth
	switch {
	case z == nil:
	case d.covered && z.DepthM(t.Position) > 0:
		f.fail(WayHome, []*drone{d}, "%s entered the new zone at %s, on a way home that was shown as clear", d.id, place(t.Position))
	case d.excuse != "":
		z.barred[d] = false
	case z.barred[d] && z.DepthM(t.Position) > 0:
		f.fail(Zone, []*drone{d}, "%s entered the new zone at %s", d.id, place(t.Position))
	case !z.barred[d] && f.now > z.drawnAt+lateFor:
		aimsClear := !t.HasTarget || z.keepsOutM(t.Position, t.Target.Sub(t.Bias)) > driftM
		z.barred[d] = aimsClear && -z.DepthM(t.Position) > driftM+brakingM(t.Velocity.NormM())
	}
}

// brakingM is the distance in which docs/safety.md takes a vehicle to stop.
func brakingM(speedMPS float64) float64 { return speedMPS * (0.25*speedMPS + 0.6) }

// judgeMoveAtZone catches a move into the new zone, from the moment at which it is drawn, of one that could stop short of it.
func (f *flight) judgeMoveAtZone(d *drone, path geo.Segment) {
	z := f.zone
	if z == nil || z.keepsOutM(path.From, path.To) > 0 {
		return
	}
	aimedIn := d.truth.HasTarget && z.keepsOutM(path.From, d.truth.Target.Sub(d.truth.Bias)) < driftM
	stopsInM := brakingM(d.truth.Velocity.NormM()) + 2*driftM
	if aimedIn {
		stopsInM += f.fleet.MaxSpeedMPS * (lateFor / 2).Seconds() // the stop is placed by an old report
	}
	if -z.DepthM(path.From) > stopsInM {
		f.fail(Zone, []*drone{d}, "%s was sent into the new zone, to %s", d.id, place(path.To))
	}
}

// judgeShownWay catches a way home that is shown as clear through the new zone.
func (f *flight) judgeShownWay(d *drone, s fleet.DroneStatus) {
	if z := f.zone; z != nil && s.WayHome == "clear" && d.excuse == "" && s.Home != nil && z.keepsOutM(d.truth.Position, *s.Home) <= 0 {
		f.fail(WayHome, []*drone{d}, "the way home of %s is shown as clear, and crosses the new zone", d.id)
	}
}
