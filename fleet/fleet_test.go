package fleet_test

import (
	"bytes"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"

	"github.com/dbsd-project/dbsd/fleet"
	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/sim/air"
)

func flying(tb testing.TB, s fleet.Settings, link air.Link, goals ...geo.Point) *rig {
	r := newRig(tb, s, air.Settings{Link: link, Vehicles: padGrid(len(goals), 40, 0)})
	r.launch()
	r.setGoals(goals)
	r.await("at the goals", 20*time.Minute, atGoal)
	return r
}

func TestALongLegIsFlownWithoutStoppingThoughTheGoalWanders(t *testing.T) {
	slowestMPS := func(seed uint64, link air.Link) float64 {
		r := newRig(t, defaultSettings(), air.Settings{Seed: seed, Link: link, Vehicles: padGrid(1, 40, 0)})
		r.launch()
		r.setGoals([]geo.Point{xyz(-700, 0, 60)})
		r.await("at the start", 20*time.Minute, atGoal)
		slowest, random := math.Inf(1), rand.New(rand.NewPCG(seed, 1))
		for s := range 170 {
			if s%5 == 0 {
				r.setGoals([]geo.Point{xyz(700+30*random.Float64(), 30*random.Float64(), 60+10*random.Float64())})
			}
			r.run(time.Second)
			if s > 10 {
				slowest = min(slowest, r.world.Vehicle(1).Truth().Velocity.NormM())
			}
		}
		return slowest
	}
	// A run of lost frames rightly slows it, so on a lossy link the median is judged.
	var withLoss []float64
	for seed := range uint64(15) {
		if got := slowestMPS(seed, air.Link{}); got < 6 {
			t.Errorf("seed %d: slowed to %.1f m/s with no loss", seed, got)
		}
		withLoss = append(withLoss, slowestMPS(seed, lossy))
	}
	slices.Sort(withLoss)
	if withLoss[len(withLoss)/2] < 5 {
		t.Errorf("slowed to %.1f m/s", withLoss)
	}
}

func TestTurnsStayInsideTheirCorridors(t *testing.T) {
	s := defaultSettings()
	s.Airspace.Boundary.RadiusM = 50_000
	for seed := range uint64(12) {
		r := newRig(t, s, air.Settings{Seed: seed, Link: air.Link{Delay: tick, Jitter: tick}, Vehicles: padGrid(1, 40, 0)})
		r.launch()
		random, goal, course := rand.New(rand.NewPCG(seed, 1)), xyz(0, 0, 60), 0.0
		for range 300 {
			course += 3 * (random.Float64() - 0.5)
			goal = goal.Add(xyz(math.Cos(course), math.Sin(course), 0).Scale(20 + 80*random.Float64()))
			r.setGoals([]geo.Point{goal})
			r.run(time.Duration(50+random.IntN(100)) * tick)
			if slices.ContainsFunc(r.events, func(e fleet.Notice) bool { return e.Code == "off_corridor" }) {
				r.fail("seed %d: it left its corridor with no wind", seed)
			}
		}
	}
}

func TestOtherStationsAndComponentsAreNoVehicles(t *testing.T) {
	r := flying(t, defaultSettings(), air.Link{}, xyz(100, 0, 60))
	beat := func(kind common.MAV_TYPE) *common.MessageHeartbeat {
		return &common.MessageHeartbeat{Type: kind, Autopilot: common.MAV_AUTOPILOT_INVALID, BaseMode: common.MAV_MODE_FLAG_SAFETY_ARMED}
	}
	for _, f := range []fleet.Frame{
		{SystemID: 252, ComponentID: 190, Message: beat(common.MAV_TYPE_GCS)},
		{SystemID: 255, ComponentID: 1, Message: beat(common.MAV_TYPE_GCS)},
		{SystemID: 1, ComponentID: 100, Message: beat(common.MAV_TYPE_CAMERA)},
		{SystemID: 1, ComponentID: 1, Message: beat(common.MAV_TYPE_GIMBAL)},
		{SystemID: 1, ComponentID: 154, Message: &common.MessageGlobalPositionInt{Lat: 1, Lon: 1}},
		{SystemID: 1, ComponentID: 1, Message: &common.MessageGlobalPositionInt{Lat: math.MaxInt32}},
		{SystemID: 1, ComponentID: 1},
	} {
		r.fleet.Receive(r.now, f)
	}
	r.step()
	if s := r.fleet.Status(r.now); s.Alerts != nil || !atGoal(s.Drones[0]) {
		t.Errorf("got %+v", s)
	}
}

// PX4's SITL battery falls to half in 30 s, and then stays there.
func TestASagAtTakeOffIsNotTakenForDrain(t *testing.T) {
	r := newRig(t, defaultSettings(), air.Settings{Vehicles: padGrid(1, 5, 0)})
	r.launch()
	r.setGoals([]geo.Point{xyz(400, 0, 100)})
	for s := range 300 {
		r.world.Vehicle(1).SetBattery(max(50, 100-float64(s)*50/30))
		r.run(time.Second)
	}
	r.await("at the goal", 0, atGoal)
}

func TestMemoryIsStillInFlightAndRefusesWhatItCannotRead(t *testing.T) {
	r := flying(t, defaultSettings(), lossy, xyz(100, 0, 60))
	saved := r.fleet.Memory()
	r.setGoals([]geo.Point{xyz(-100, 0, 60)})
	r.run(time.Minute)
	if !bytes.Equal(saved, r.fleet.Memory()) {
		t.Errorf("%s became %s", saved, r.fleet.Memory())
	}
	for data, want := range map[string]string{string(saved[:len(saved)/2]): "damaged", "": "damaged", `{"version": 2}`: "version 2"} {
		if _, err := fleet.New(r.settings, []byte(data)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v", data, err)
		}
	}
}

func TestMemoryKeepsOnlyAPadThatCanBeRight(t *testing.T) {
	s := defaultSettings()
	s.Vehicles = []fleet.Vehicle{{ID: "a", SystemID: 1}}
	for pad, want := range map[string]bool{
		`"lat":47.3978,"lon":8.5456,"alt_msl_m":488`: true,
		`"lat":null,"lon":8.5456,"alt_msl_m":488`:    false,
		`"lat":47.3978,"lon":8.5456`:                 false,
	} {
		f, err := fleet.New(s, []byte("\ufeff"+`{"version":1,"vehicles":[{"system_id":1,"airborne":"ours","pad":{`+pad+`}}]}`))
		if err != nil {
			t.Fatal(err)
		}
		if got := f.Status(0).Drones[0].Pad; (got != nil) != want || want && got.NormM() > 10 {
			t.Errorf("%s gave the pad %s", pad, show(got))
		}
	}
}

func TestValidateNamesEveryProblem(t *testing.T) {
	s := defaultSettings()
	s.MinSeparationM, s.MaxStepM, s.Airspace.CeilingM, s.Active = math.NaN(), 5, 33, 9
	s.Airspace.Zones = []geo.Area{{}}
	s.Vehicles = []fleet.Vehicle{{ID: "a", SystemID: 1}, {ID: "a", SystemID: 2}, {ID: "b", SystemID: 1}, {ID: "c"}, {ID: "d", SystemID: 252}}
	err := s.Validate()
	for _, want := range []string{"min_separation_m", "max_step_m", "ceiling_m", "active", "zone 1", `the id "a"`, "both have", `"c" needs`, "station's own"} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("no word of %s in: %v", want, err)
		}
	}
}

// BenchmarkTick32 times Tick, and the receiving of that tick's telemetry, for 32 vehicles that cross
// each other around two zones at 30 % loss, all with new goals every minute. The simulator is not timed.
func BenchmarkTick32(b *testing.B) {
	s, random := defaultSettings(), rand.New(rand.NewPCG(1, 1))
	s.Airspace.Zones = []geo.Area{{Center: xyz(-150, -100, 0), RadiusM: 60}, geo.Rectangle(xyz(-50, -250, 0), xyz(100, -150, 0))}
	s.ReturnSeparationM = 10
	// Few of these goals have a way home beside the others', so there is always something to search for.
	r := newRig(b, s, air.Settings{Link: lossy, Vehicles: padGrid(32, 40, 0)})
	r.launch()
	r.await("in the air", 20*time.Minute, func(d fleet.DroneStatus) bool { return d.State == fleet.Flying })
	var took []time.Duration
	var total time.Duration
	for i := 0; b.Loop(); i++ {
		if i%600 == 0 {
			r.setGoals(randomGoals(random, s, 32, 350))
		}
		r.now += tick
		frames, start := r.world.Step(tick), time.Now()
		for _, f := range frames {
			r.fleet.Receive(r.now, fleet.Frame(f))
		}
		send, _ := r.fleet.Tick(r.now)
		took = append(took, time.Since(start))
		total += took[i]
		for _, f := range send {
			r.world.Send(air.Frame(f))
		}
	}
	slices.Sort(took)
	b.ReportMetric(float64(total)/float64(len(took)), "ns/op")
	b.ReportMetric(float64(took[len(took)/2]), "median-ns")
	b.ReportMetric(float64(took[len(took)*99/100]), "p99-ns")
}
