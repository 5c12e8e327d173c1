package aircraft

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/dbsd-project/dbsd/fleet"
	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/daemon/view"
)

var testSite = geo.Site{LatDeg: 47.4, LonDeg: 8.5, AltMSLM: 488}

// fleetAt has a drone that hovers at each place.
func fleetAt(places ...geo.Point) *view.State {
	s := &view.State{Site: testSite, Airspace: geo.Airspace{FloorM: 30, CeilingM: 120}, Safety: view.Safety{MaxSpeedMPS: 8}}
	for i, p := range places {
		s.Drones = append(s.Drones, fleet.DroneStatus{ID: fmt.Sprint("d", i+1), State: fleet.Flying, Airborne: true, Position: &p})
	}
	return s
}

// flight is where an aircraft truly is at each second.
type flight func(s float64) geo.Point

func straight(from, velocity geo.Point) flight {
	return func(s float64) geo.Point { return from.Add(velocity.Scale(s)) }
}

func (f flight) report(s float64) Report {
	velocity := f(s + 0.01).Sub(f(s)).Scale(100)
	place := testSite.ToGlobal(f(s))
	return Report{
		ID: "4B1A2C", Callsign: "REGA1", Place: &place, Altitude: &Altitude{M: place.AltMSLM},
		SpeedMPS: new(velocity.AtHeight(0).NormM()), CourseDeg: new(bearingDeg(velocity)), ClimbMPS: &velocity.UpM,
	}
}

// spoil changes a report, or returns false to lose it.
type spoil func(s int, r *Report) bool

// fly returns the seconds with an alert, and the events.
func fly(state *view.State, f flight, seconds int, change spoil) (alerted []int, events []fleet.Notice) {
	sky := NewSky(testSite, nil)
	for s := range seconds {
		now := time.Hour + time.Duration(s)*time.Second
		if r := f.report(float64(s)); change == nil || change(s, &r) {
			sky.Add(now, r)
		}
		p := sky.Look(now, state)
		events = append(events, p.Events...)
		if len(p.Alerts) > 0 {
			alerted = append(alerted, s)
		}
	}
	return alerted, events
}

func codes(notices []fleet.Notice) string {
	var all []string
	for _, n := range notices {
		all = append(all, n.Code)
	}
	return strings.Join(all, " ")
}

// nearSeconds are those at which the aircraft is truly not well clear of the drone.
func nearSeconds(f flight, drone geo.Point, seconds int) (near []int) {
	for s := range seconds {
		if at := f(float64(s)); at.GroundDistanceM(drone) <= 2000*0.3048 && at.UpM <= drone.UpM+250*0.3048 {
			near = append(near, s)
		}
	}
	return near
}

func TestAlertComesAMinuteAheadWhateverIsMissing(t *testing.T) {
	spoils := map[string]spoil{
		"whole":            nil,
		"no altitude":      func(_ int, r *Report) bool { r.Altitude, r.ClimbMPS = nil, nil; return true },
		"no velocity":      func(_ int, r *Report) bool { r.SpeedMPS, r.CourseDeg, r.ClimbMPS = nil, nil, nil; return true },
		"no course":        func(_ int, r *Report) bool { r.CourseDeg = nil; return true },
		"reads 300 m high": func(_ int, r *Report) bool { r.Altitude.M += 300; return true },
		"ellipsoid":        func(_ int, r *Report) bool { r.Altitude = &Altitude{r.Altitude.M + 85, true}; return true },
		"one in 15 heard":  func(s int, _ *Report) bool { return s%15 == 0 },
		"behind a hill":    func(s int, _ *Report) bool { return s < 110 || s > 200 },
	}
	for name, change := range spoils {
		random := rand.New(rand.NewPCG(1, 1))
		least, most := math.MaxInt, 0
		for range 40 {
			drone := toward(360 * random.Float64()).Scale(3000).AtHeight(120)
			way := toward(360 * random.Float64())
			velocity := way.Scale(30 + 100*random.Float64()).AtHeight(-5 * random.Float64() * float64(random.IntN(2)))
			passes := drone.Add(geo.Point{EastM: way.NorthM, NorthM: -way.EastM}.Scale(1100 * (random.Float64() - 0.5))).AtHeight(30 + 160*random.Float64())
			f := straight(passes.Sub(velocity.Scale(180)), velocity)
			alerted, _ := fly(fleetAt(drone), f, 240, change)
			near := nearSeconds(f, drone, 240)
			for s := near[0] - 60; s <= near[len(near)-1]; s++ {
				if !slices.Contains(alerted, s) {
					t.Fatalf("%s: no alert at %d s for an aircraft that is near from %d s: %v", name, s, near[0], alerted)
				}
			}
			least, most = min(least, near[0]-alerted[0]), max(most, near[0]-alerted[0])
		}
		t.Logf("%s: %d to %d s ahead", name, least, most)
	}
}

func TestOnePassIsOneAlert(t *testing.T) {
	f := straight(geo.Point{EastM: 8000, UpM: 150}, geo.Point{EastM: -60})
	alerted, events := fly(fleetAt(geo.Point{EastM: 500, UpM: 100}), f, 200, nil)
	// It is near the drone from 115 s, and clear of the station from 144 s.
	if alerted[0] != 50 || alerted[len(alerted)-1] != 153 || codes(events) != "aircraft_near aircraft_clear" {
		t.Errorf("alerts from %d to %d s, events %v", alerted[0], alerted[len(alerted)-1], events)
	}
	const want = "aircraft REGA1 may be near in 60 s: 4.5 km east of d1, about 150 m above the site"
	if events[0].Text != want || events[0].Severity != fleet.Critical {
		t.Errorf("got %+v", events[0])
	}
}

func TestWhatRaisesAnAlert(t *testing.T) {
	hover := func(eastM, upM float64) flight { return straight(geo.Point{EastM: eastM, UpM: upM}, geo.Point{}) }
	inbound := func(upM, speedMPS, climbMPS float64) flight {
		return straight(geo.Point{EastM: 70 * speedMPS, UpM: upM}, geo.Point{EastM: -speedMPS, UpM: climbMPS})
	}
	grounded := func(_ int, r *Report) bool { r.OnGround, r.Altitude.M = new(true), 0; return true }
	noVelocity := func(_ int, r *Report) bool { r.SpeedMPS, r.CourseDeg = nil, nil; return true }
	low := fleetAt(geo.Point{UpM: 100})
	with := func(state fleet.State, at geo.Point, change func(*fleet.DroneStatus)) *view.State {
		s := fleetAt(at)
		s.Drones[0].State = state
		change(&s.Drones[0])
		return s
	}
	ridge := fleetAt(geo.Point{EastM: 900, UpM: 930})
	ridge.Airspace.FromGround = true
	ridge.Airspace.Terrain, _ = geo.NewTerrain(geo.TerrainGrid{
		Origin: geo.Point{EastM: -50, NorthM: -50}, Step: geo.Point{EastM: 100}, Columns: 11, Rows: 2,
		GroundUpM: slices.Repeat([]float32{0, 0, 0, 0, 300, 600, 900, 900, 900, 900, 900}, 2),
	})
	for _, c := range []struct {
		name   string
		state  *view.State
		flight flight
		change spoil
		want   bool
	}{
		{"an airliner overhead", low, inbound(10000, 240, 0), nil, false},
		{"an airliner on its way down", low, inbound(4000, 150, -15), nil, false},
		{"an airliner with one damaged altitude", low, inbound(10000, 240, 0), func(s int, r *Report) bool {
			if s == 50 {
				r.Altitude.M = 500
			}
			return true
		}, false},
		{"an aircraft whose first altitude was damaged", low, inbound(100, 60, 0), func(s int, r *Report) bool {
			if s == 0 {
				r.Altitude.M = 9000
			}
			return true
		}, true},
		{"600 m up", low, inbound(600, 60, 0), nil, false},
		{"500 m up by the barometer", low, inbound(500, 60, 0), nil, true},
		{"500 m up by satellite", low, inbound(500, 60, 0), func(_ int, r *Report) bool { r.Altitude.Geometric = true; return true }, false},
		{"diving from 1200 m", low, inbound(1200, 60, -12), nil, true},
		{"low, and passing 1.5 km off", low, straight(geo.Point{EastM: 4000, NorthM: 1500, UpM: 100}, geo.Point{EastM: -60}), nil, false},
		{"low, and leaving", low, straight(geo.Point{EastM: 1000, UpM: 100}, geo.Point{EastM: 60}), nil, false},
		{"hovering near", low, hover(700, 50), nil, true},
		{"hovering 2 km off", low, hover(2000, 50), nil, false},
		{"hovering 2 km off with no velocity", low, hover(2000, 50), noVelocity, false},
		{"heard once, 2 km off, with no velocity", low, hover(2000, 50), func(s int, r *Report) bool { return noVelocity(s, r) && s == 0 }, true},
		{"parked beside the station", low, hover(100, 0), grounded, false},
		{"taxiing", low, inbound(0, 10, 0), grounded, false},
		{"on its take-off run", low, inbound(0, 35, 0), grounded, true},
		{"lifting off, as told by another receiver", low, hover(100, 0), func(s int, r *Report) bool { return s > 0 || grounded(s, r) }, true},
		{"with the fleet on the ground", fleetAt(), inbound(100, 60, 0), nil, true},
		{"1350 m up, over a ridge that lifts the ceiling", ridge, inbound(1350, 60, 0), nil, true},
		{"1500 m up, over that ridge", ridge, inbound(1500, 60, 0), nil, false},
		{"near where a drone is going", with(fleet.Flying, geo.Point{UpM: 100}, func(d *fleet.DroneStatus) { d.Goal = &geo.Point{EastM: 900} }), hover(1300, 50), nil, true},
		{"a drone's goal is minutes away", with(fleet.Flying, geo.Point{UpM: 100}, func(d *fleet.DroneStatus) { d.Goal = &geo.Point{EastM: 3000} }), hover(3000, 50), nil, false},
		{"near a silent drone's way home", with(fleet.Silent, geo.Point{EastM: 4000}, func(d *fleet.DroneStatus) { d.Home = &geo.Point{} }), hover(2000, 50), nil, true},
	} {
		if alerted, _ := fly(c.state, c.flight, 90, c.change); len(alerted) > 0 != c.want {
			t.Errorf("%s: alerts at %v", c.name, alerted)
		}
	}
}

func TestATurnTowardTheFleetAlertsBeforeItEnds(t *testing.T) {
	// It flies north 2.5 km to the east, and from 20 s to 50 s turns left at the standard rate, to head for the drone.
	const speedMPS, radiusM = 50, 50 * 60 / math.Pi
	f := flight(func(s float64) geo.Point {
		sin, cos := math.Sincos(min(30, max(0, s-20)) * math.Pi / 60)
		return geo.Point{EastM: 2500 - radiusM*(1-cos) - speedMPS*max(0, s-50), NorthM: speedMPS*min(0, s-20) - radiusM*(1-sin), UpM: 100}
	})
	drone := geo.Point{UpM: 100}
	alerted, events := fly(fleetAt(drone), f, 100, nil)
	if alerted[0] <= 20 || alerted[0] > 24 || codes(events) != "aircraft_near" {
		t.Errorf("near from %d s, alerts from %d s: %v", nearSeconds(f, drone, 100)[0], alerted[0], events)
	}
}

func TestAnAircraftThatFallsSilentIsNotCalledClear(t *testing.T) {
	f := straight(geo.Point{EastM: 400, UpM: 50}, geo.Point{})
	alerted, events := fly(fleetAt(), f, 200, func(s int, _ *Report) bool { return s <= 10 })
	if len(alerted) != 131 || codes(events) != "aircraft_near aircraft_lost" {
		t.Errorf("%d s of alert, events %v", len(alerted), events)
	}
}

func TestAFloodIsBoundedAndHidesNoDanger(t *testing.T) {
	sky := NewSky(testSite, []string{"0000AA"})
	add := func(id string, at geo.Point) {
		r := straight(at, geo.Point{}).report(0)
		r.ID = id
		sky.Add(0, r)
	}
	add("0000AA", geo.Point{UpM: 100})
	add("FIRST", geo.Point{EastM: 300, UpM: 100})
	for i := range 2 * maxTracks {
		add(fmt.Sprint(i), geo.Point{EastM: float64(i), UpM: 9000})
	}
	add("LAST", geo.Point{EastM: 400, UpM: 100})
	p := sky.Look(0, fleetAt())
	if len(sky.tracks) != maxTracks || len(p.Aircraft) != maxShown || len(p.Alerts) != 2 || p.Aircraft[0].ID != "FIRST" || p.Aircraft[1].ID != "LAST" {
		t.Errorf("%d tracks, %d shown, alerts %v", len(sky.tracks), len(p.Aircraft), p.Alerts)
	}
	sky.Look(3*forgetAfter, fleetAt())
	if len(sky.tracks) > 0 {
		t.Errorf("%d tracks are never forgotten", len(sky.tracks))
	}
}
