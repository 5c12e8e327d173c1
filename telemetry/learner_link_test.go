package telemetry_test

import (
	"math/rand/v2"
	"testing"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/planner"
)

// pinnedDB returns the relay's correction for a drone that stays where it is.
func (s *survey) pinnedDB(terminal string, at geo.Point) float64 {
	scenario := s.settings.Radio
	scenario.Drones = []planner.Drone{{ID: "d1", Position: s.drone, Pinned: true}}
	scenario.Terminals = []planner.Terminal{{ID: terminal, Position: at}}
	return s.Correction(s.now, scenario).RelayDB(0, s.drone, 0)
}

func TestAPinnedDronesLinkHasAMarginThatShrinksAsItIsMeasured(t *testing.T) {
	s := newSurvey(t)
	marginDB := func() float64 { return s.pinnedDB("t", street) - s.learnedDB("relay", "t", street) }
	wantDB(t, "unmeasured", s.pinnedDB("t", street), 0, 0)
	s.measure(1, "relay", "t", street, 10)
	wantDB(t, "after one report", marginDB(), 0.8, 0.3)
	s.measure(40, "relay", "t", street, 10)
	wantDB(t, "after forty", marginDB(), 0.1, 0.1)
}

func TestAClearLinkStaysClearAsItsDroneClimbs(t *testing.T) {
	s, at := newSurvey(t), geo.Point{EastM: 700, NorthM: 100}
	environment := s.settings.Radio.Environment
	clearDB := func() float64 {
		overhead := at.AtHeight(at.DistanceM(s.drone))
		return environment.AirLossDB(at, overhead, 2000) - environment.AirLossDB(at, s.drone, 2000)
	}
	s.drone.UpM = 65
	before := clearDB()
	s.measure(20, "relay", "t", at, before)
	s.drone.UpM = 85
	wantDB(t, "the model's change", clearDB()-before, 5, 1)
	wantDB(t, "for a search", s.learnedDB("relay", "t", at), clearDB(), 1)
	wantDB(t, "for an allocation", s.pinnedDB("t", at), clearDB(), 1.5)
}

func TestAWalkersLinkIsSmoothedAndStillFollowedBehindABuilding(t *testing.T) {
	s, random, at := newSurvey(t), rand.New(rand.NewPCG(7, 8)), street
	walk := func(extraDB float64) (missDB float64) {
		at.NorthM -= 2
		s.measure(1, "relay", "t", at, extraDB+2*random.NormFloat64())
		return s.learnedDB("relay", "t", at) - extraDB
	}
	var squares float64
	for range 100 {
		missDB := walk(6)
		squares += missDB * missDB
	}
	if squares/100 > 1 {
		t.Errorf("a mean squared miss of %.2f dB² is left of the reports' 4", squares/100)
	}
	for _, extraDB := range []float64{11, 16, 21, 26, 26} {
		walk(extraDB)
	}
	wantDB(t, "the miss in the shadow", walk(26), 0, 3)
}
