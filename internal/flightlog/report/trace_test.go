package report

import (
	"slices"
	"testing"

	"github.com/dbsd-project/dbsd/fleet"
	"github.com/dbsd-project/dbsd/geo"
)

func TestALongFlightIsThinnedAndKeepsWhatMatters(t *testing.T) {
	const seconds = 100_000
	s := &summary{endS: seconds}
	var values trace
	var path track
	var d drone
	for second := range seconds {
		m, value, status := s.after(float64(second-1), float64(second), second == 0), 50.0, fleet.DroneStatus{State: fleet.Flying}
		e := event{AtS: m.atS}
		if second == 77_777 {
			value, status.State, e.Severity = 1, fleet.Released, fleet.Critical
		}
		values.add(m, value)
		d.add(m, m.slot, status)
		path.add(fix{m.atS, geo.Point{EastM: 5 * m.atS}, second == 0})
		if second%77 == 7 {
			s.events.add(e, m.slot)
		}
	}
	if run := values.runs[0]; len(run) > 2*slots || !slices.Contains(run, values.min) || values.min.X != 77_777 {
		t.Errorf("%d points, the least %v", len(run), values.min)
	}
	if n := len(path.fixes); n > maxTrackPoints || n < maxTrackPoints/3 || path.fixes[0].atS != 0 || path.fixes[n-1].atS != seconds-1 {
		t.Errorf("the track has %d points, to %v", n, path.fixes[n-1])
	}
	if kept := s.events.kept; len(kept) != maxEvents || kept[maxEvents-1].AtS != 77_777 || !slices.Contains(d.timeline[:], fleet.Released) {
		t.Error("the critical event or the takeover was thinned away")
	}
}
