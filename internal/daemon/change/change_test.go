package change

import (
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/dbsd-project/dbsd/fleet"
	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/planner"
	"github.com/dbsd-project/dbsd/telemetry"
)

var site = geo.Site{LatDeg: 47.4, LonDeg: 8.5, AltMSLM: 488}

// fakeFleet allows a goal outside the zones and 30 m from the others.
type fakeFleet struct {
	zones []geo.Area
	goals map[string]geo.Point
	fault error
}

func (f *fakeFleet) SetZones(zones []geo.Area) error {
	if f.fault == nil {
		f.zones = zones
	}
	return f.fault
}

func (f *fakeFleet) SetGoals(goals map[string]geo.Point) { f.goals = goals }

func (f *fakeFleet) CheckGoal(_ string, goal geo.Point, others map[string]geo.Point) error {
	for _, zone := range f.zones {
		if zone.DepthM(goal) > 0 {
			return errors.New("in " + zone.Name)
		}
	}
	for id, other := range others {
		if other.DistanceM(goal) < 30 {
			return errors.New("near " + id)
		}
	}
	return f.fault
}

func testStation() Station {
	return Station{
		Site: site, Drones: []string{"d1", "d2", "d3"}, TerminalRangeM: 20e3, TargetMbps: 20, MinMbps: 0.5,
		Airspace: geo.Airspace{Boundary: geo.Area{RadiusM: 1000}, Zones: []geo.Area{{Name: "mast", Center: geo.Point{NorthM: -500}, RadiusM: 40}}},
	}
}

func newSet() (*Set, *fakeFleet) {
	f := &fakeFleet{}
	s, _ := New(f, testStation(), nil)
	return s, f
}

func degrees(eastM, northM float64) (latDeg, lonDeg *float64) {
	at := site.ToGlobal(geo.Point{EastM: eastM, NorthM: northM})
	return &at.LatDeg, &at.LonDeg
}

func circle(name string, eastM, radiusM float64) Request {
	lat, lon := degrees(eastM, 0)
	return Request{Verb: AddZone, Zone: Zone{Name: name, LatDeg: lat, LonDeg: lon, RadiusM: &radiusM}}
}

func polygon(name string, corners ...[2]float64) Request {
	z := Zone{Name: name, Ring: [][]float64{}}
	for _, c := range corners {
		lat, lon := degrees(c[0], c[1])
		z.Ring = append(z.Ring, []float64{*lon, *lat})
	}
	return Request{Verb: AddZone, Zone: z}
}

func pinAt(drone string, eastM float64) Request {
	lat, lon := degrees(eastM, 0)
	return Request{Verb: Pin, Name: drone, Place: Place{LatDeg: lat, LonDeg: lon, UpM: new(80.0)}}
}

func set(id string, settings Settings) Request {
	return Request{Verb: SetTerminal, Name: id, Settings: settings}
}

func placeAt(id string, eastM float64) Request {
	lat, lon := degrees(eastM, 0)
	return set(id, Settings{LatDeg: lat, LonDeg: lon})
}

// must returns the last answer's words.
func must(t *testing.T, s *Set, requests ...Request) (said string) {
	t.Helper()
	for _, r := range requests {
		reply, err := s.Apply(0, r, nil)
		if err != nil {
			t.Fatalf("%v: %v", r, err)
		}
		said = reply.Text + " " + strings.Join(reply.Notes, " ")
	}
	return said
}

func TestWhatIsNotTakenChangesNothing(t *testing.T) {
	s, _ := newSet()
	must(t, s, circle("pad", 300, 50), pinAt("d1", 100), set("a", Settings{TargetMbps: new(5.0), IP: new("10.0.0.1")}))
	before := string(s.Save())
	swapped := circle("x", 0, 50)
	swapped.Zone.LatDeg, swapped.Zone.LonDeg = swapped.Zone.LonDeg, swapped.Zone.LatDeg
	twoHeights := pinAt("d2", 500)
	twoHeights.Place.AGLM = new(50.0)
	for _, test := range []struct {
		Request
		want string
	}{
		{circle("", 0, 50), "InvalidError a zone's name must"},
		{circle("a\nb", 0, 50), "InvalidError a zone's name must"},
		{circle("..", 0, 50), "InvalidError a zone's name cannot"},
		{circle("x", 0, 0), "InvalidError radius_m must"},
		{circle("x", 0, math.NaN()), "InvalidError radius_m must"},
		{swapped, "only if the two are swapped"},
		{Request{Verb: AddZone, Zone: Zone{Name: "x", RadiusM: new(5.0)}}, "InvalidError give either"},
		{Request{Verb: AddZone, Zone: Zone{Name: "x", Ring: [][]float64{{47.4, 8.5}, {47.41, 8.5}, {47.4, 8.51}}}}, "only if the two are swapped"},
		{Request{Verb: AddZone, Zone: Zone{Name: "x", Ring: [][]float64{{8.5}}}}, "InvalidError corner 1"},
		{polygon("x"), "at least 3"},
		{polygon("x", [2]float64{0, 0}, [2]float64{50, 50}, [2]float64{50, 0}, [2]float64{0, 50}), "InvalidError the outline crosses itself"},
		{circle("pad", 400, 50), "Refusal there is a zone named pad"},
		{circle("mast", 400, 50), "Refusal there is a zone named mast"},
		{Request{Verb: RemoveZone, Name: "mast"}, "Refusal mast is a zone of the config, and so part of the vehicles' own fences"},
		{Request{Verb: RemoveZone, Name: "x"}, "UnknownError no zone"},
		{pinAt("d1", 300), "Refusal in pad"},
		{pinAt("d2", 110), "Refusal near d1"},
		{pinAt("d9", 500), "UnknownError unknown drone"},
		{twoHeights, "InvalidError give lat, lon, and either"},
		{Request{Verb: Unpin, Name: "d2"}, "is now with d1"},
		{set("a", Settings{}), "InvalidError give any"},
		{set("a", Settings{MinMbps: new(6.0)}), "InvalidError the floor, 6"},
		{set("a", Settings{Weight: new(0.0)}), "InvalidError weight must"},
		{set("a", Settings{TargetMbps: new(-1.0)}), "InvalidError target_mbps must"},
		{set("a", Settings{LatDeg: new(47.4)}), "InvalidError give lat and lon together"},
		{set("b", Settings{IP: new("10.0.0.0/8")}), "InvalidError ip must"},
		{set("b", Settings{IP: new("::ffff:10.0.0.1")}), "Refusal terminal a has been given"},
		{placeAt("b", 30e3), "30.0 km from the site"},
		{Request{Verb: ForgetTerminal, Name: "b"}, "UnknownError nothing is set"},
	} {
		_, err := s.Apply(0, test.Request, nil)
		if got := fmt.Sprintf("%T %v", err, err); !strings.Contains(got, test.want) || string(s.Save()) != before {
			t.Errorf("%v: %s, want %s and no change", test.Request, got, test.want)
		}
		if strings.Contains(test.String(), "\n") {
			t.Errorf("%q is not one line", test.Request)
		}
	}
}

func TestZoneReplies(t *testing.T) {
	s, f := newSet()
	for _, test := range []struct {
		Request
		outside bool
	}{
		{circle("a", 1040, 50), false},
		{circle("a", 1040, 50), false}, // a repeat
		{circle("b", 1060, 50), true},
		{polygon("c", [2]float64{-5e3, -5e3}, [2]float64{5e3, -5e3}, [2]float64{0, 5e3}), false},
		{polygon("d", [2]float64{2e3, 0}, [2]float64{3e3, 0}, [2]float64{2e3, 1e3}), true},
	} {
		if said := must(t, s, test.Request); !strings.Contains(said, "own fences do not have") || strings.Contains(said, "wholly outside") != test.outside {
			t.Errorf("%v: %s", test.Request, said)
		}
	}
	if len(f.zones) != 5 || f.zones[0].Name != "mast" {
		t.Errorf("the fleet has %v", f.zones)
	}
	f.fault = errors.New("no")
	if _, err := s.Apply(0, circle("e", 0, 5), nil); err == nil || len(s.Zones()) != 5 {
		t.Errorf("a zone that the fleet refused: %v, %v", err, s.Zones())
	}
}

func TestAPinIsSuspendedWhileItIsNotSafe(t *testing.T) {
	s, f := newSet()
	steer := func(now time.Duration, want int) {
		t.Helper()
		s.Steer(now)
		if len(f.goals) != want || len(s.Summary().Goals()) != want {
			t.Fatalf("at %v the goals are %v, want %d", now, f.goals, want)
		}
	}
	if said := must(t, s, pinAt("d1", 300), circle("fire", 300, 50)); !strings.Contains(said, "The pin of d1 is suspended: in fire") {
		t.Error(said)
	}
	steer(0, 0)
	if said := must(t, s, Request{Verb: RemoveZone, Name: "fire"}); !strings.Contains(said, "in force again") {
		t.Error(said)
	}
	steer(time.Second, 1)
	f.fault = errors.New("the margins have grown")
	steer(2*time.Second, 0)
	f.fault = nil
	steer(time.Second+steadyFor, 0)
	steer(2*time.Second+steadyFor, 1)
}

func TestAPinPassesToASpare(t *testing.T) {
	type status = fleet.DroneStatus
	flying := func(id string) status {
		return status{ID: id, State: fleet.Flying, Available: true, Goal: &geo.Point{}}
	}
	relief := status{ID: "d3", State: fleet.Launching, Relieves: "d1"}
	gone := status{ID: "d1", State: fleet.Returning}
	launched := []fleet.Notice{{Code: spareLaunched, Drone: "d3"}}
	for name, test := range map[string]struct {
		before, after []status
		events        []fleet.Notice
		ownPin        bool
		want          string
	}{
		"relieved":                 {[]status{flying("d1"), relief}, []status{gone, flying("d3")}, launched, false, "d3"},
		"by one with a pin":        {[]status{flying("d1"), relief}, []status{gone, flying("d3")}, launched, true, "d3 d1"},
		"the relief is on its way": {[]status{flying("d1")}, []status{flying("d1"), relief}, launched, false, "d1"},
		"the relief turned back":   {[]status{flying("d1"), relief}, []status{gone, {ID: "d3", State: fleet.Returning}}, launched, false, "d1"},
		"a spare comes later":      {[]status{gone}, []status{gone, {ID: "d3", State: fleet.Launching}}, launched, false, "d3"},
		"the operator launches":    {[]status{gone}, []status{gone, {ID: "d3", State: fleet.Launching}}, nil, false, "d1"},
	} {
		s, _ := newSet()
		must(t, s, pinAt("d1", 300))
		if test.ownPin {
			must(t, s, pinAt("d3", 600))
		}
		s.Follow(test.before, nil)
		s.Follow(test.after, test.events)
		s.Follow(test.after, nil)
		var got []string
		for _, p := range s.Summary().Pins {
			got = append(got, p.Drone)
		}
		if strings.Join(got, " ") != test.want {
			t.Errorf("%s: the pins are with %v, want %s", name, got, test.want)
		}
	}
}

func TestOverlay(t *testing.T) {
	hill, err := geo.NewTerrain(geo.TerrainGrid{
		Origin: geo.Point{EastM: -1000, NorthM: -1000}, Step: geo.Point{EastM: 2000}, Columns: 2, Rows: 2, GroundUpM: []float32{70, 70, 70, 70},
	})
	if err != nil {
		t.Fatal(err)
	}
	station := testStation()
	station.Terrain = planner.Terrain{hill}
	s, _ := New(&fakeFleet{}, station, nil)
	must(t, s, set("medic", Settings{MinMbps: new(8.0)}), set("medic", Settings{Weight: new(10.0)}), set("unheard", Settings{Weight: new(2.0)}),
		placeAt("a shelter", 400), placeAt("z", 100), set("z", Settings{TargetMbps: new(0.25), IP: new("10.0.0.9")}))
	tracked := []telemetry.Terminal{{ID: "medic", TargetMbps: 5, Weight: 1}, {ID: "z", TargetMbps: 5, MinMbps: 1, Weight: 3, Stale: true}}
	before := slices.Clone(tracked)
	var got []string
	for _, t := range s.Overlay().Apply(tracked) {
		got = append(got, fmt.Sprintf("%s %g %g %g %.0f %.1f %v %v", t.ID, t.TargetMbps, t.MinMbps, t.Weight, t.Position.EastM, t.Position.UpM, t.Stale, t.IP.IsValid()))
	}
	want := []string{"a shelter 20 0.5 1 400 71.5 false false", "medic 8 8 10 0 0.0 false false", "z 0.25 0.25 3 100 71.5 false true"}
	if !slices.Equal(got, want) || !slices.Equal(tracked, before) {
		t.Errorf("got %q, want %q", got, want)
	}
	if said := must(t, s, Request{Verb: SetTerminal, Name: "z", Unset: []string{"lat", "ip"}}); said != "Terminal z is set: target 0.25 Mbit/s. " {
		t.Error(said)
	}
	if said := must(t, s, Request{Verb: SetTerminal, Name: "z", Unset: []string{"target_mbps"}}); !strings.Contains(said, "forgotten") {
		t.Error(said)
	}
	station.TerminalRangeM = 200
	if _, err := s.Reconfigure(0, station); err != nil || !slices.Equal(s.Overlay().OutOfRange(), []string{"a shelter"}) {
		t.Errorf("out of range are %v: %v", s.Overlay().OutOfRange(), err)
	}
}

func fullSet(t *testing.T) *Set {
	s, _ := newSet()
	must(t, s, circle("<b>ヘリ</b>", 300, 50), polygon("fire", [2]float64{0, 500}, [2]float64{90, 500}, [2]float64{0, 600}),
		pinAt("d2", 100), placeAt("shelter", 700))
	return s
}

func TestSavedChangesComeBack(t *testing.T) {
	s := fullSet(t)
	saved := string(s.Save())
	for _, text := range []string{saved, "\uFEFF" + strings.ReplaceAll(saved, "\n", "\r\n"), strings.TrimSpace(saved)} {
		f := &fakeFleet{}
		again, damage := New(f, testStation(), []byte(text))
		if damage != nil || !reflect.DeepEqual(again.Summary(), s.Summary()) || !reflect.DeepEqual(f.zones, s.Zones()) {
			t.Errorf("%q: %v, %+v", text, damage, again.Summary())
		}
	}
	moved := testStation()
	moved.Site = geo.Site(site.ToGlobal(geo.Point{EastM: 100}))
	if again, _ := New(&fakeFleet{}, moved, s.Save()); math.Abs(again.Zones()[1].Center.EastM-200) > 0.01 {
		t.Errorf("the zone moved with the site: %v", again.Zones()[1])
	}
	s.MarkLost("why")
	if again, _ := New(&fakeFleet{}, testStation(), s.Save()); again.Lost() != "why" {
		t.Error("a restart forgot the loss")
	}
}

func TestNoDamageIsSilent(t *testing.T) {
	s := fullSet(t)
	saved := s.Save()
	try := func(what string, data []byte) *Set {
		again, damage := New(&fakeFleet{}, testStation(), data)
		if damage == nil && string(again.Save()) != string(saved) {
			t.Fatalf("%s went unnoticed: %s", what, data)
		}
		return again
	}
	for i := range saved {
		try("a cut", saved[:i])
		for _, flip := range []byte{1, 0x80, saved[i]} {
			data := slices.Clone(saved)
			data[i] ^= flip
			if again := try("a changed byte", data); len(again.zones) == 0 && saved[i] != '\n' {
				t.Fatalf("one byte cost both zones: %q", data)
			}
		}
	}
	newer := strings.Replace(string(saved), `"version":1`, `"version":2`, 1)
	if again, damage := New(&fakeFleet{}, testStation(), []byte(newer)); !strings.Contains(fmt.Sprint(damage), "version 2") || len(again.zones) != 2 {
		t.Errorf("a newer file: %v, with %d zones", damage, len(again.zones))
	}
}
