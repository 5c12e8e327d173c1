package daemon

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/dbsd-project/dbsd/fleet"
	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/console"
	"github.com/dbsd-project/dbsd/internal/daemon/change"
	"github.com/dbsd-project/dbsd/internal/daemon/view"
	"github.com/dbsd-project/dbsd/internal/flightlog/record"
)

// change goes through the HTTP API.
func (r *rig) change(request change.Request) (reply change.Reply, err error) {
	client, err := console.NewLinkClient(r.ConsoleLink())
	check(r.t, err)
	err = r.during(func() (err error) {
		reply, err = client.Change(r.t.Context(), request)
		return err
	})
	return reply, err
}

func (r *rig) mustChange(request change.Request) change.Reply {
	r.t.Helper()
	reply, err := r.change(request)
	check(r.t, err)
	return reply
}

func (r *rig) zoneAt(name string, center geo.Point, radiusM float64) change.Request {
	at := geo.Site(r.cfg.Site).ToGlobal(center)
	return change.Request{Verb: change.AddZone, Zone: change.Zone{Name: name, LatDeg: &at.LatDeg, LonDeg: &at.LonDeg, RadiusM: &radiusM}}
}

func (r *rig) pinAt(drone string, place geo.Point) change.Request {
	at := geo.Site(r.cfg.Site).ToGlobal(place)
	return change.Request{Verb: change.Pin, Name: drone, Place: change.Place{LatDeg: &at.LatDeg, LonDeg: &at.LonDeg, UpM: &place.UpM}}
}

func (r *rig) shelterAt(place geo.Point) change.Request {
	at := geo.Site(r.cfg.Site).ToGlobal(place)
	return change.Request{Verb: change.SetTerminal, Name: "shelter", Settings: change.Settings{LatDeg: &at.LatDeg, LonDeg: &at.LonDeg, Weight: new(5.0)}}
}

func hovers(drone int, place geo.Point) func(*view.State) bool {
	return func(s *view.State) bool { return s.Drones[drone].Position.DistanceM(place) < 3 }
}

func TestANewZoneClearsItselfAndIsPlannedAround(t *testing.T) {
	r := newRig(t, testConfig(t), Options{})
	r.launch()
	r.until("d1 is at its goal", func(s *view.State) bool { return hovers(0, *s.Drones[0].Goal)(s) })
	zone := geo.Area{Center: *r.State().Drones[0].Position, RadiusM: 60}
	reply := r.mustChange(r.zoneAt("helicopter", zone.Center, zone.RadiusM))
	if notes := strings.Join(reply.Notes, " "); !strings.Contains(notes, "own fences") || !strings.Contains(notes, "d1 is in it") || len(r.State().Airspace.Zones) != 1 {
		t.Errorf("the reply is %+v, and the zones are %v", reply, r.State().Airspace.Zones)
	}
	r.pass(r.cfg.Planner.Deadline + time.Second)
	for _, d := range r.State().Drones {
		if (geo.Airspace{Boundary: geo.Area{RadiusM: 1e4}, Zones: []geo.Area{zone}}).PathClearanceM(geo.Segment{From: *d.Goal, To: *d.Home}) <= 0 {
			t.Errorf("after one plan, the goal of %s is in or behind the zone", d.ID)
		}
	}
	r.until("the zone is empty", func(s *view.State) bool {
		return hasAlert(zoneUnfenced)(s) && !slices.ContainsFunc(s.Drones, func(d fleet.DroneStatus) bool { return zone.DepthM(*d.Position) > 0 })
	})
	r.mustChange(change.Request{Verb: change.RemoveZone, Name: "helicopter"})
	r.until("the alert ends", not(hasAlert(zoneUnfenced)))
}

func TestAPinnedDroneStaysAndTheOtherMakesRoom(t *testing.T) {
	for _, served := range []bool{true, false} {
		r := newRig(t, testConfig(t), Options{})
		r.launch()
		if !served {
			r.terminals = nil
			r.until("nobody is left", func(s *view.State) bool { return len(s.Terminals) == 0 })
		}
		if _, err := r.change(r.pinAt("d1", geo.Point{EastM: 2000, UpM: 80})); !strings.Contains(fmt.Sprint(err), "outside the boundary") {
			t.Fatalf("a pin outside the boundary: %v", err)
		}
		bridge := r.State().Drones[1].Goal.AtHeight(100)
		r.mustChange(r.pinAt("d1", bridge))
		r.until("d1 is where d2 was to be", hovers(0, bridge))
		r.pass(15 * time.Second)
		s := r.State()
		if !hovers(0, bridge)(s) || s.Plan.Drones[0].Local.DistanceM(bridge) > 0.01 || s.Drones[1].Goal.DistanceM(bridge) < s.Safety.MinSeparationM {
			t.Fatalf("d1 is at %v, and the plan has %v", s.Drones[0].Position, s.Plan.Drones)
		}
		if !served {
			continue
		}
		r.mustChange(r.zoneAt("fire", bridge, 40))
		r.until("the pin is suspended, and d1 has left", func(s *view.State) bool {
			return hasAlert(pinSuspended)(s) && s.Drones[0].Position.GroundDistanceM(bridge) > 40
		})
		r.mustChange(change.Request{Verb: change.RemoveZone, Name: "fire"})
		r.until("d1 is back", hovers(0, bridge))
		r.mustChange(change.Request{Verb: change.Unpin, Name: "d1"})
		r.terminals = map[string]geo.Point{"d": {EastM: -800}, "e": {EastM: -800, NorthM: 300}}
		r.until("d1 follows the plan", not(hovers(0, bridge)))
	}
}

func TestTheSpareTakesOverAPinnedPlace(t *testing.T) {
	cfg := testConfig(t)
	cfg.Fleet.Active, cfg.Fleet.Rotate, cfg.Fleet.MaxFlightTime = 1, true, 5*time.Minute
	r := newRig(t, cfg, Options{})
	r.terminals = map[string]geo.Point{"a": {EastM: -700}}
	r.pass(15 * time.Second)
	bridge := geo.Point{EastM: 150, NorthM: 40, UpM: 60}
	r.mustChange(r.pinAt("d1", bridge))
	check(t, r.command("launch", "d1"))
	r.until("d1 is over the bridge", hovers(0, bridge))
	r.until("the pin passes", hasEvent(pinPassed))
	r.until("d2 is over the bridge", hovers(1, bridge))
	r.pass(10 * time.Second)
	if s := r.State(); !hovers(1, bridge)(s) || s.Changes.Pins[0].Drone != "d2" || hasEvent(pinUncovered)(s) {
		t.Errorf("d2 is at %v, the pins are %v, and the events %v", s.Drones[1].Position, s.Changes.Pins, s.Events)
	}
	check(t, r.command("return", ""))
	r.until("the place is said to be uncovered", hasAlert(pinUncovered))
}

func TestChangesAreRecordedAndSurviveARestart(t *testing.T) {
	first := newRig(t, testConfig(t), Options{})
	first.mustChange(first.zoneAt("helicopter", geo.Point{EastM: -300}, 50))
	first.mustChange(first.pinAt("d2", geo.Point{EastM: 300, NorthM: 200, UpM: 80}))
	first.mustChange(first.shelterAt(geo.Point{EastM: 700}))
	if terminals := first.State().Terminals; len(terminals) != 1 || terminals[0].Weight != 5 {
		t.Errorf("right after the answer, the terminals are %+v", terminals)
	}
	_, _ = first.change(change.Request{Verb: change.Reload})
	check(t, first.shutDown())

	flight, err := record.Open(first.RecordDir())
	check(t, err)
	defer flight.Close()
	var journal string
	for entry := range flight.Journal.All() {
		if event, ok := entry.AsEvent(); ok {
			journal += event.Text + "\n"
		}
	}
	for _, want := range []string{"add zone helicopter, 50 m around 47.", "pin d2 at 47.", "set terminal shelter: priority 5, placed at", "reload. Refused: this station"} {
		if strings.Count(journal, "Operator: "+want) != 1 {
			t.Errorf("the record lacks %q:\n%s", want, journal)
		}
	}

	second := newRig(t, first.cfg, Options{})
	second.pass(2 * second.cfg.Terminals.ExpireAfter)
	s := second.State()
	if len(s.Airspace.Zones) != 1 || len(s.Changes.Goals()) != 1 || len(s.Terminals) != 1 || s.Terminals[0].Stale || s.Terminals[0].RateMbps <= 0 || hasAlert(changesLost)(s) {
		t.Errorf("after the restart: %+v, %+v", s.Changes, s.Terminals)
	}
	if _, err := second.change(second.pinAt("d1", geo.Point{EastM: -300, UpM: 80})); !strings.Contains(fmt.Sprint(err), "helicopter") {
		t.Errorf("the fleet does not have the zone: %v", err)
	}
}

func TestADamagedFileGroundsTheFleetUntilConfirmed(t *testing.T) {
	r := newRig(t, testConfig(t), Options{})
	r.mustChange(r.zoneAt("kept", geo.Point{EastM: -300}, 50))
	r.mustChange(r.zoneAt("cut off", geo.Point{EastM: -500}, 50))
	check(t, r.shutDown())
	path := filepath.Join(r.cfg.DataDir, changesFile)
	saved, err := os.ReadFile(path)
	check(t, err)
	check(t, os.WriteFile(path, saved[:len(saved)-20], 0o600))

	for range 2 { // another restart does not hide the loss
		check(t, r.shutDown())
		r = newRig(t, r.cfg, Options{})
		r.pass(15 * time.Second)
		err := r.command("launch", "")
		if s := r.State(); !hasAlert(changesLost)(s) || !slices.Equal(s.Changes.Zones, []string{"kept"}) || !strings.Contains(fmt.Sprint(err), "zone may be missing") {
			t.Fatalf("the changes are %+v, and a launch gets %v", s.Changes, err)
		}
	}
	if copies, _ := filepath.Glob(path + ".unused-*"); len(copies) != 1 {
		t.Errorf("the copies are %v", copies)
	}
	r.mustChange(change.Request{Verb: change.Confirm})
	check(t, r.command("launch", ""))
}

func TestAChangeThatCannotBeStoredSaysSo(t *testing.T) {
	r := newRig(t, testConfig(t), Options{})
	check(t, os.Mkdir(filepath.Join(r.cfg.DataDir, changesFile), 0o700))
	reply := r.mustChange(r.zoneAt("helicopter", geo.Point{EastM: -300}, 50))
	if !strings.Contains(strings.Join(reply.Notes, " "), "would not survive a restart") || len(r.State().Airspace.Zones) != 1 {
		t.Errorf("the reply is %+v", reply)
	}
	r.until("an alert", hasAlert(storageFailed))
}
