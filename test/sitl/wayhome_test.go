package sitl

import (
	"encoding/json"
	"net/http"
	"slices"
	"testing"
	"time"
)

// The flights that kill the station are laid out as badly as may be for the vehicles' own returns: the pads stand 30 m apart in a row
// toward the people, and a zone lies between.

var zoneBeforeThePeople = zone{160, -30, 220, 30}

func launchBeforeAZone(t *testing.T, start launcher) (*station, *crowd) {
	t.Helper()
	vehicles := []vehicle{{}, {pad: point{east: 30}}, {pad: point{east: 60}}}
	s := newFlight(t, start, vehicles, zoneBeforeThePeople).newStation(stationOptions{fleet: farEdgeReserve})
	s.coverReturns()
	s.provision()
	crowd := s.newCrowd(farEast)
	s.launch()
	s.untilAllAre("flying")
	return s, crowd
}

// shownDrone is what the daemon says of a drone's way.
type shownDrone struct {
	WayHome        string `json:"way_home"`
	Position, Goal []float64
}

func (s *station) shownDrones() []shownDrone {
	s.t.Helper()
	time.Sleep(80 * time.Millisecond) // callers poll
	var state struct{ Drones []shownDrone }
	if code, body := s.request(http.MethodGet, "/api/v1/state"); code != http.StatusOK || json.Unmarshal(body, &state) != nil {
		s.t.Fatalf("state: %d %s", code, body)
	}
	return state.Drones
}

func (s *station) untilAtGoals() {
	s.t.Helper()
	s.until("all are at their goals, each with a clear way home", func() bool {
		return !slices.ContainsFunc(s.shownDrones(), func(d shownDrone) bool {
			return d.WayHome != "clear" || d.Goal == nil || d.Position == nil ||
				(point{d.Position[0], d.Position[1], d.Position[2]}).to(point{d.Goal[0], d.Goal[1], d.Goal[2]}) > 3
		})
	})
}

// untilReturnedByThemselves follows the vehicles down after the daemon has been killed.
func (s *station) untilReturnedByThemselves() {
	s.t.Helper()
	for id := range uint8(len(s.vehicles)) {
		s.t.Logf("%s: d%d was left at %v, at %.1f m/s", s.t.Name(), id+1, s.see(id+1).at, s.see(id+1).speedMPS)
	}
	s.untilAll("returning by themselves", func(v seen, _ vehicle) bool { return v.mode == modeReturn })
	s.untilHome()
}

func flyKilledAtGoals(t *testing.T, start launcher) {
	s, _ := launchBeforeAZone(t, start)
	s.untilAtGoals()
	s.daemon.kill()
	if !slices.ContainsFunc([]uint8{1, 2, 3}, func(id uint8) bool { return s.see(id).at.east > zoneBeforeThePeople.west }) {
		t.Error("no drone is as far out as the zone, so this shows nothing")
	}
	s.untilReturnedByThemselves()
}

func flyKilledInTransit(t *testing.T, start launcher) {
	s, crowd := launchBeforeAZone(t, start)
	s.untilAtGoals()
	crowd.sendTo(point{east: 300, north: -850})
	s.until("two drones are at speed", func() bool {
		return len(slices.DeleteFunc([]uint8{1, 2, 3}, func(id uint8) bool { return s.see(id).speedMPS < 4 })) >= 2
	})
	s.daemon.kill()
	s.untilReturnedByThemselves()
}

// flyDownlinkCut leaves a vehicle hearing the station, so that it hovers unheard until its battery sends it home.
// It returns between the others. One was held as near to its way as a pin may be. The other has since been pinned
// in its way, and waits as near to that as the fleet lets it.
func flyDownlinkCut(t *testing.T, start launcher) {
	vehicles := []vehicle{{endurance: 9 * time.Minute}, {pad: point{north: 40}}, {pad: point{north: -40}}}
	s := newFlight(t, start, vehicles).newStation(stationOptions{fleet: farEdgeReserve})
	s.coverReturns()
	s.provision()
	s.launch()
	s.untilAllAre("flying")
	post := point{260, 0, 50}
	s.pin("d1", post)
	beside := s.pinAsNearAsAccepted("d2", point{150, 0, post.up})
	s.until("d1 is at its post, and d2 beside its way", func() bool { return s.see(1).restsAt(post) && s.see(2).restsAt(beside) })
	s.do("hold", "d2")
	s.radio.cutDownlink(1)
	s.untilAlert("link_lost", "d1")
	s.change(http.MethodPost, "/drones/d1/unpin", "")
	s.pin("d3", point{190, -8, post.up})
	for minutes := 0; s.see(1).mode != modeReturn && minutes < 9; minutes++ {
		end := s.see(1).clock + time.Minute
		s.until("a minute has passed, or d1 returns", func() bool { return s.see(1).clock >= end || s.see(1).mode == modeReturn })
	}
	t.Logf("%s: d1 began its return from %v with %d %%, past d2 at %v and d3 at %v", t.Name(), s.see(1).at, s.see(1).batteryPercent, s.see(2).at, s.see(3).at)
	if d3 := s.see(3).at; s.see(2).at.to(beside) > 4 || d3.east < 100 || d3.to(point{d3.east, 0, post.up}) > 70 {
		t.Error("they are too far from the way for this to show anything")
	}
	s.until("d1 is parked on its pad", func() bool { return s.see(1).parked() && s.see(1).at.groundTo(s.vehicles[0].pad) < padM })
	s.do("clear", "d1")
	s.do("return", "d2", "d3")
	s.untilHome()
}

// pinAsNearAsAccepted moves north from a place, a metre at a time, until the fleet takes the pin.
func (s *station) pinAsNearAsAccepted(drone string, at point) point {
	s.t.Helper()
	for end := at.north + 2*separationM; at.north < end; at.north++ {
		if code, _ := s.send(http.MethodPost, "/api/v1/drones/"+drone+"/pin", at.asPin()); code != http.StatusConflict {
			break
		}
	}
	s.pin(drone, at)
	return at
}
