package campaign

import (
	"time"

	"github.com/dbsd-project/dbsd/fleet"
	"github.com/dbsd-project/dbsd/internal/sim/air"
)

// The part of the judge that holds a vehicle's own return to what the fleet showed of it.

// showPeriod is how often the judge reads what the fleet shows.
const showPeriod = time.Second

// homecoming is what the judge remembers of a vehicle's way home.
type homecoming struct {
	// shownClear is the last that any daemon showed.
	shownClear bool
	// covered is true while the vehicle is in a failsafe's return that began from our command, along a way
	// that has been shown as clear ever since.
	covered bool
	// displaced is true once others have moved the vehicle, until a daemon has shown its way again.
	displaced bool
}

// readWays notes what the fleet shows of each way home.
func (f *flight) readWays() {
	f.shown = f.status()
	for _, s := range f.shown.Drones {
		d := f.drones[s.SystemID-1]
		if s.State == fleet.Unseen {
			continue
		}
		d.shownClear = s.WayHome == "clear" || f.withoutWayHome && f.roomy
		d.displaced = false
		if !d.truth.Airborne {
			continue
		}
		f.judgeShownWay(d, s)
		if d.shownClear {
			f.figures.WayClearHours += showPeriod.Hours()
		}
		if f.faultless && !f.upset && f.alerted(d, "no_way_home") {
			f.fail(WayHome, []*drone{d}, "%s has no way home, though nothing went wrong: %s", d.id, s.WayHome)
		}
	}
}

// follow decides whether a vehicle's return is still one that the fleet answers for. It is called before its excuse is updated.
func (d *drone) follow(was air.Truth) {
	t := &d.truth
	begins := t.Control == air.Failsafe && was.Control == air.Station && d.excuse == ""
	undisturbed := t.Armed && t.BlownM <= lostM && t.MisledM <= lostM && t.Causes&air.FixLost == 0 && d.homeMovedAt == 0
	returning := t.Control == air.Failsafe && (t.Mode == air.Hold || t.Mode == air.Return)
	d.covered = (begins || d.covered) && d.shownClear && undisturbed && returning && !d.strayed
	d.displaced = d.displaced || d.excuse != "" && !d.covered
}

// answerable is true for a vehicle whose whereabouts the fleet answers for.
func (d *drone) answerable() bool { return d.excuse == "" && !d.displaced || d.covered }

// judgeReturn holds a return above the terrain. It is level, so it may pass a ceiling that counts from the ground.
func (f *flight) judgeReturn(d *drone, b bounds) {
	f.figures.ReturnHours += tick.Hours()
	at := d.truth.Position
	if b.clearM < 0 || at.UpM > b.ceilingUpM && !f.fleet.Airspace.FromGround {
		f.fail(WayHome, []*drone{d}, "%s left the airspace at %s, on a way home that was shown as clear", d.id, place(at))
	}
	if at.UpM < b.terrainUpM && !d.truth.InColumn {
		f.fail(WayHome, []*drone{d}, "%s is %.1f m too low over the terrain at %s, on a way home that was shown as clear",
			d.id, b.terrainUpM-at.UpM, place(at))
	}
}

func (f *flight) judgeReturningPair(a, b *drone, gapM float64) {
	lower(&f.figures.ReturnMarginM, gapM-returnSeparationM)
	if gapM < returnSeparationM {
		f.fail(WayHome, []*drone{a, b}, "%s and %s are %.1f m apart, on a way home that was shown as clear", a.id, b.id, gapM)
	}
}
