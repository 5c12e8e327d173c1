package telemetry_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"sync"
	"testing"
	"time"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/planner"
	"github.com/dbsd-project/dbsd/telemetry"
)

// survey feeds a learner with reports that miss the model by a chosen amount.
type survey struct {
	*telemetry.Learner
	settings telemetry.LearnerSettings
	now      time.Time
	drone    geo.Point
}

func newSurvey(tb testing.TB) *survey {
	tb.Helper()
	radio := planner.Radio{BandwidthMHz: 20, PowerW: 1, CarrierMHz: 2000}
	s := &survey{now: time.Unix(1.8e9, 0), drone: geo.Point{EastM: 200, NorthM: 100, UpM: 100}}
	s.settings = telemetry.LearnerSettings{Site: geo.Site{LatDeg: 47, LonDeg: 8}, Radio: planner.Scenario{
		Environment: planner.Suburban, NoiseDBmPerHz: -174,
		Station:  planner.Station{Position: geo.Point{UpM: 10}, Radio: radio},
		Airspace: geo.Airspace{Boundary: geo.Area{RadiusM: 1000}, FloorM: 30, CeilingM: 120},
		Drones:   []planner.Drone{{ID: "d1", Radio: radio}, {ID: "d2", Radio: radio}},
	}}
	var err error
	s.Learner, err = telemetry.NewLearner(s.settings, nil)
	if err != nil {
		tb.Fatal(err)
	}
	return s
}

var linkKinds = []string{"direct", "backhaul", "relay"}

func (s *survey) tick() {
	s.now = s.now.Add(time.Second)
	s.NoteDrones(s.now, map[string]geo.Point{"d1": s.drone})
}

func (s *survey) report(kind, terminal string, at geo.Point, extraDB float64) telemetry.Report {
	radio := s.settings.Radio
	r := telemetry.Report{Time: s.now, From: "station", To: terminal, At: at, PathLossDB: extraDB}
	switch kind {
	case "direct":
		r.PathLossDB += planner.GroundLossDB(radio.Station.Position, at)
	case "backhaul":
		r.To, r.Backhaul, r.At = "d1", true, geo.Point{}
		r.PathLossDB += radio.Environment.AirLossDB(radio.Station.Position, s.drone, 2000)
	case "relay":
		r.From = "d1"
		r.PathLossDB += radio.Environment.AirLossDB(at, s.drone, 2000)
	}
	return r
}

func (s *survey) measure(times int, kind, terminal string, at geo.Point, extraDB float64) {
	for range times {
		s.tick()
		s.Observe(s.now, s.report(kind, terminal, at, extraDB))
	}
}

func (s *survey) correction(terminal string, at geo.Point) planner.Correction {
	scenario := s.settings.Radio
	scenario.Terminals = []planner.Terminal{{ID: terminal, Position: at}}
	return s.Correction(s.now, scenario)
}

func (s *survey) learnedDB(kind, terminal string, at geo.Point) float64 {
	c := s.correction(terminal, at)
	return map[string]float64{"direct": c.DirectDB(0), "backhaul": c.BackhaulDB(0, s.drone), "relay": c.RelayDB(0, s.drone, 0)}[kind]
}

func wantDB(t *testing.T, what string, got, want, within float64) {
	t.Helper()
	if !(math.Abs(got-want) <= within) {
		t.Errorf("%s: %.2f dB, want %g ± %g", what, got, want, within)
	}
}

var street = geo.Point{EastM: 400, NorthM: 250}

func TestAMeasuredLossCorrectsThatLink(t *testing.T) {
	for _, kind := range linkKinds {
		for _, extraDB := range []float64{-25, -8, 3, 10, 20, 45} {
			s, what := newSurvey(t), fmt.Sprint(kind, " off by ", extraDB)
			wantDB(t, what+", unmeasured", s.learnedDB(kind, "t", street), 0, 0)
			s.measure(1, kind, "t", street, extraDB)
			wantDB(t, what+", one report", s.learnedDB(kind, "t", street), extraDB, 0.3*math.Abs(extraDB))
			s.measure(9, kind, "t", street, extraDB)
			wantDB(t, what+", ten reports", s.learnedDB(kind, "t", street), extraDB, 0.3)
		}
	}
}

func TestOneOutlierIsShruggedOffAndALastingJumpIsFollowed(t *testing.T) {
	for _, kind := range linkKinds {
		s := newSurvey(t)
		s.measure(30, kind, "t", street, 6)
		s.measure(1, kind, "t", street, 40)
		wantDB(t, kind+" at an outlier", s.learnedDB(kind, "t", street), 6, 1.5)
		s.measure(1, kind, "t", street, 6)
		wantDB(t, kind+" after it", s.learnedDB(kind, "t", street), 6, 0.2)
		s.measure(2, kind, "t", street, 25)
		wantDB(t, kind+" after a jump", s.learnedDB(kind, "t", street), 25, 0.2)
	}
}

func TestNoiseIsNotLearnedButOneBadLinkStillIs(t *testing.T) {
	s, random := newSurvey(t), rand.New(rand.NewPCG(1, 2))
	place := func(k int) geo.Point { return geo.Point{EastM: 100 + 30*float64(k), NorthM: -300} }
	for range 100 {
		s.tick()
		for k := range 20 {
			s.Observe(s.now, s.report("relay", fmt.Sprint(k), place(k), 3*random.NormFloat64()))
		}
	}
	for k := range 20 {
		wantDB(t, "a link that follows the model", s.learnedDB("relay", fmt.Sprint(k), place(k)), 0, 1)
	}
	s.measure(3, "relay", "0", place(0), 15)
	wantDB(t, "the link that does not", s.learnedDB("relay", "0", place(0)), 15, 1)
}

func TestLessonsCarryOverNearbyAndFadeFarAway(t *testing.T) {
	for _, kind := range []string{"direct", "relay"} {
		s, random := newSurvey(t), rand.New(rand.NewPCG(3, 4))
		for k := range 300 {
			s.drone = geo.Point{EastM: 600 * random.Float64(), NorthM: 600 * random.Float64(), UpM: 110}
			s.measure(1, kind, fmt.Sprint(k), geo.Point{EastM: 600 * random.Float64(), NorthM: 600 * random.Float64()}, -6)
		}
		s.drone = geo.Point{EastM: 300, NorthM: 300, UpM: 110}
		wantDB(t, kind+" of a new terminal", s.learnedDB(kind, "new", street), -6, 1.5)
		// Only the drone's own offset goes with it.
		far := s.correction("new", geo.Point{EastM: -5000})
		wantDB(t, "direct, far from any report", far.DirectDB(0), 0, 0.01)
		wantDB(t, "relay, far from any report", far.RelayDB(1, geo.Point{EastM: -4800, UpM: 110}, 0), 0, 0.01)
	}
}

func TestADevicesOffsetTravelsWithIt(t *testing.T) {
	s := newSurvey(t)
	for i := range 40 {
		at := geo.Point{EastM: 100 + 20*float64(i)}
		s.measure(1, "direct", "deaf", at, 8)
		s.measure(1, "direct", "sound", at, 0)
	}
	elsewhere := geo.Point{NorthM: 500}
	wantDB(t, "difference", s.learnedDB("direct", "deaf", elsewhere)-s.learnedDB("direct", "sound", elsewhere), 8, 2)
}

func TestAWallIsFoundAndPredictedForNewPlaces(t *testing.T) {
	// The wall is 40 m high, and runs along east = 300 from north = -100 to 100.
	blocked := func(from, to geo.Point) bool {
		crossing := from.Lerp(to, (300-from.EastM)/(to.EastM-from.EastM))
		return math.Abs(crossing.NorthM) < 100 && crossing.UpM < 40
	}
	s, random := newSurvey(t), rand.New(rand.NewPCG(5, 6))
	draw := func() (terminal geo.Point, extraDB float64) {
		s.drone = geo.Point{EastM: 150 * random.Float64(), NorthM: 500*random.Float64() - 250, UpM: 60 + 60*random.Float64()}
		terminal = geo.Point{EastM: 330 + 150*random.Float64(), NorthM: 500*random.Float64() - 250}
		if blocked(terminal, s.drone) {
			extraDB = 20
		}
		return terminal, extraDB
	}
	for k := range 2000 {
		at, extraDB := draw()
		s.measure(1, "relay", fmt.Sprint(k), at, extraDB)
	}
	var model, learned float64
	for range 200 {
		at, extraDB := draw()
		miss := s.learnedDB("relay", "new", at) - extraDB
		model, learned = model+extraDB*extraDB, learned+miss*miss
	}
	// The best guess that ignores place would leave about 0.7.
	if share := learned / model; share > 0.3 {
		t.Errorf("%.2f of the model's squared error is left, want under 0.3", share)
	}

	// A link that was measured clear is not trusted blindly as its drone sinks behind the wall.
	behind := geo.Point{EastM: 400}
	s.drone = geo.Point{EastM: 150, UpM: 120}
	s.measure(10, "relay", "seen", behind, 0)
	s.drone.UpM = 80
	if got := s.learnedDB("relay", "seen", behind); !blocked(behind, s.drone) || got < 5 {
		t.Errorf("%.1f dB behind the wall, want a good part of 20", got)
	}
}

func TestKnowledgeFadesSlowly(t *testing.T) {
	s := newSurvey(t)
	s.measure(20, "direct", "t", street, 12)
	s.now = s.now.Add(5 * time.Minute)
	wantDB(t, "after five minutes", s.learnedDB("direct", "t", street), 12, 0.6)
	s.now = s.now.Add(14 * 24 * time.Hour)
	wantDB(t, "after two weeks", s.learnedDB("direct", "t", street), 0, 0.01)
}

func TestAReportIsPairedWithTheDronesPlaceAtItsTime(t *testing.T) {
	s := newSurvey(t)
	s.drone = geo.Point{EastM: 40, UpM: 100}
	s.tick()
	early, then := s.report("backhaul", "", geo.Point{}, 0), s.drone
	for range 60 {
		s.drone.EastM += 8
		s.tick()
	}
	if !s.Observe(s.now, early) {
		t.Fatal("a report a minute late was refused")
	}
	if modelDB, _, _ := s.Errors(); modelDB > 0.01 {
		t.Errorf("it misses the model by %.1f dB, so it was not paired with %v", modelDB, then)
	}
}

func TestUselessReportsTeachNothing(t *testing.T) {
	s := newSurvey(t)
	s.tick()
	for name, spoil := range map[string]func(*telemetry.Report){
		"unlisted drone":         func(r *telemetry.Report) { r.From = "d9" },
		"drone not airborne":     func(r *telemetry.Report) { r.From = "d2" },
		"before the drone flew":  func(r *telemetry.Report) { r.Time = r.Time.Add(-time.Minute) },
		"backhaul between peers": func(r *telemetry.Report) { r.Backhaul, r.To = true, "d1" },
		"no number":              func(r *telemetry.Report) { r.PathLossDB = math.NaN() },
		"negative loss":          func(r *telemetry.Report) { r.PathLossDB = -80 },
		"no place":               func(r *telemetry.Report) { r.At.EastM = math.Inf(1) },
	} {
		r := s.report("relay", "t", street, 10)
		spoil(&r)
		if s.Observe(s.now, r) {
			t.Errorf("%s: taken", name)
		}
	}
	if _, _, ok := s.Errors(); ok {
		t.Error("there are errors without a report")
	}
}

func TestACorrectionIsFrozenAndSmooth(t *testing.T) {
	s := newSurvey(t)
	s.measure(10, "relay", "t", street, 20)
	c, home := s.correction("t", street), s.drone
	before := c.RelayDB(0, home, 0)
	var group sync.WaitGroup
	group.Go(func() { s.measure(50, "relay", "t", street, -5) })
	group.Go(func() { s.Save() })
	for at := home; at.EastM < 900; at.EastM++ {
		next := at.Add(geo.Point{EastM: 1})
		wantDB(t, "the change over a metre", c.RelayDB(0, next, 0), c.RelayDB(0, at, 0), 1)
	}
	group.Wait()
	wantDB(t, "after more reports", c.RelayDB(0, home, 0), before, 0)
	wantDB(t, "with the drone on the terminal", c.RelayDB(1, street, 0), 0, 40)
}
