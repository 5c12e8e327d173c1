package sitl

import (
	"testing"
	"time"
)

// flyClosePads leaves the first vehicle on the ground, since its short wait would not outlast a busy computer's pause.
func flyClosePads(t *testing.T, start launcher) {
	s := newFlight(t, start, []vehicle{{}, {pad: point{east: 5}}, {pad: point{east: 10}}}).newStation(stationOptions{fleet: farEdgeReserve})
	s.coverReturns()
	s.provision()
	s.newCrowd(farEast)
	s.untilPreflight("critical")
	s.do("launch", "d2", "d3")
	s.until("both hover far from the pads", func() bool {
		far := func(v seen) bool { return v.atRest() && v.at.groundTo(point{}) > 150 }
		return far(s.see(2)) && far(s.see(3))
	})
	s.daemon.kill()
	killedAt := map[uint8]time.Duration{2: s.see(2).clock, 3: s.see(3).clock}
	for i, want := range []time.Duration{62 * time.Second, 107 * time.Second} {
		id := uint8(i + 2)
		s.until("the next returns by itself", func() bool { return s.see(id).mode == modeReturn })
		waited := s.see(id).clock - killedAt[id]
		t.Logf("%s: d%d set out from %v after %.0f s", t.Name(), id, s.see(id).at, waited.Seconds())
		if (waited - want).Abs() > 15*time.Second {
			t.Errorf("d%d should have waited about %v", id, want)
		}
	}
	s.untilHome()
}
