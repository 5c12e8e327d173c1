package campaign

import (
	"testing"

	"github.com/dbsd-project/dbsd/fleet"
	"github.com/dbsd-project/dbsd/geo"
)

func zoneAt(f *flight, centre geo.Point) *newZone {
	const radiusM = 10
	f.upset = true
	return &newZone{Area: geo.Area{Center: centre, RadiusM: radiusM}, drawnAt: f.now, radiusM: radiusM, barred: map[*drone]bool{}}
}

// Most of these set a zone or an order in the judge's books alone, as if the fleet had ignored it.
func TestJudgeFollowsEachChange(t *testing.T) {
	north := geo.Point{NorthM: 40, UpM: 50}
	for name, c := range map[string]struct {
		want    Rule
		misdeed func(f *flight, a, b *drone)
	}{
		"a zone that is left": {"", func(f *flight, _, _ *drone) {
			f.command(fleet.Hold, nil)
			f.setZone(zoneAt(f, at(0, 0)))
			f.awaitEviction()
		}},
		"a zone that is not left": {Zone, func(f *flight, _, _ *drone) {
			f.station.settings.ReturnSeparationM = 0 // so that no way is shown as clear
			f.start(nil)
			f.zone = zoneAt(f, at(0, 0))
			f.awaitEviction()
		}},
		"a way that is shown as clear through a zone": {WayHome, func(f *flight, _, _ *drone) { f.zone = zoneAt(f, at(-20, 0)) }},
		"a move into a zone": {Zone, func(f *flight, a, _ *drone) {
			f.zone = zoneAt(f, north)
			f.forge(a, north, 5, 0)
		}},
		"an entry into a zone": {Zone, func(f *flight, a, _ *drone) {
			f.zone = zoneAt(f, north)
			f.wait(2 * lateFor)
			f.zone.Center = a.truth.Position
		}},
		"a descent": {"", func(f *flight, _, _ *drone) { f.descend() }},
		"a descent that is ignored": {Descent, func(f *flight, a, _ *drone) {
			a.sentLow = true
			f.awaitDescent()
		}},
		"a climb after a descent": {Descent, func(f *flight, a, _ *drone) {
			a.sentLow = true
			f.setGoals([]geo.Point{at(0, 80), at(50, 50)}, "higher")
			f.watchForClimbs()
		}},
		"pins": {"", func(f *flight, _, _ *drone) { f.pinDrones() }},
		"an unsafe pin": {Pin, func(f *flight, a, _ *drone) {
			f.zone = zoneAt(f, north)
			f.askForPin(a, north)
		}},
		"a fair pin that is refused": {Pin, func(f *flight, a, _ *drone) {
			f.setZone(zoneAt(f, north))
			f.zone = nil
			f.askForPin(a, north)
		}},
	} {
		t.Run(name, func(t *testing.T) { judgeMisdeed(t, nil, c.want, c.misdeed) })
	}
}
