package sitl

import (
	"fmt"
	"net/http"
	"testing"
	"time"
)

// change asks the API for something that it must grant.
func (s *station) change(method, path, body string) {
	s.t.Helper()
	if code, answer := s.send(method, "/api/v1"+path, body); code/100 != 2 {
		s.t.Fatalf("%s %s %s: %d %s", method, path, body, code, answer)
	}
}

func (p point) asPin() string {
	latDeg, lonDeg := p.degrees()
	return fmt.Sprintf(`{"lat": %.7f, "lon": %.7f, "up_m": %v}`, latDeg, lonDeg, p.up)
}

func (z zone) asRing(name string) string {
	southDeg, westDeg := point{east: z.west, north: z.south}.degrees()
	northDeg, eastDeg := point{east: z.east, north: z.north}.degrees()
	return fmt.Sprintf(`{"name": %q, "ring": [[%.7f, %.7f], [%.7f, %.7[3]f], [%.7[4]f, %.7f], [%.7[2]f, %.7[5]f]]}`,
		name, westDeg, southDeg, eastDeg, northDeg)
}

func (s *station) pin(drone string, at point) {
	s.t.Helper()
	s.change(http.MethodPost, "/drones/"+drone+"/pin", at.asPin())
}

func (s *station) pinIsRefused(drone string, at point) {
	s.t.Helper()
	code, answer := s.send(http.MethodPost, "/api/v1/drones/"+drone+"/pin", at.asPin())
	if code != http.StatusConflict {
		s.t.Fatalf("a pin of %s at %v must be refused: %d %s", drone, at, code, answer)
	}
	s.t.Logf("%s: a pin at %v: %s", s.t.Name(), at, answer)
}

// within waits for something, which must not take longer on the first vehicle's clock.
func (f *flight) within(limit time.Duration, what string, done func() bool) {
	f.t.Helper()
	began := f.see(1).clock
	f.until(what, done)
	took := (f.see(1).clock - began).Round(time.Second)
	f.t.Logf("%s: %s after %v", f.t.Name(), what, took)
	if took > limit {
		f.t.Errorf("that may take %v", limit)
	}
}

// flyChanges pins a vehicle, draws a zone over it while it is held, takes the fleet down, and undoes each.
func flyChanges(t *testing.T, start launcher) {
	const lowM = floorM + 12
	bridge, helicopter := point{120, -60, 60}, zone{100, -85, 150, -35}
	s := newFlight(t, start, pads(2)).newStation(stationOptions{fleet: farEdgeReserve})
	s.provision()
	s.launch()
	s.untilAllAre("flying")
	s.pinIsRefused("d1", point{east: boundaryM + 50, up: 60})
	s.pin("d1", bridge)
	s.newCrowd(point{east: 400, north: 150})
	s.until("d1 is at its pin", func() bool { return s.see(1).restsAt(bridge) })
	s.pass(10 * time.Second)
	if d1, d2 := s.see(1), s.see(2); !d1.restsAt(bridge) || d2.at.east < 50 || d2.at.up < lowM {
		t.Errorf("d1 is at %v and d2 at %v; want one at its pin, and the other on its way to the people", d1.at, d2.at)
	}

	s.do("hold")
	s.change(http.MethodPost, "/zones", helicopter.asRing("helicopter"))
	s.within(time.Minute, "d1 has left the new zone", func() bool { return helicopter.clearanceM(s.see(1).at) > 2 })
	s.keepOutOf(helicopter)
	s.pinIsRefused("d1", bridge)
	s.until("d1 has a way home", func() bool { return s.shownDrones()[0].WayHome == "clear" })
	if at := s.see(1).at; helicopter.blocks(at, s.vehicles[0].pad) {
		t.Errorf("d1's way home from %v is shown as clear, and crosses the zone", at)
	}

	areLow := func() bool { return s.see(1).at.up < lowM && s.see(2).at.up < lowM }
	s.change(http.MethodPost, "/fleet/descend", "")
	s.within(2*time.Minute, "both are low", areLow)
	s.pass(10 * time.Second)
	if !areLow() {
		t.Errorf("without a resume, d1 went to %v and d2 to %v", s.see(1).at, s.see(2).at)
	}

	s.keepOutOf()
	s.change(http.MethodDelete, "/zones/helicopter", "")
	s.pin("d1", bridge)
	s.do("resume")
	s.until("d1 is back at its pin, and d2 has climbed", func() bool { return s.see(1).restsAt(bridge) && s.see(2).at.up > lowM })
}
