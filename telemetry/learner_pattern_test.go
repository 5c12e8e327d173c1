package telemetry_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/planner"
	"github.com/dbsd-project/dbsd/telemetry"
)

// sectorDB is a sector antenna that points north-east and down, on a path that loses 10 dB more for each tenfold of distance.
func sectorDB(at geo.Point) float64 {
	offDeg := math.Remainder(math.Atan2(at.NorthM, at.EastM)*180/math.Pi-45, 360)
	return min(25, 12*offDeg*offDeg/(65*65)) + 15*at.UpM/at.NormM() + 10*math.Log10(at.NormM()/300)
}

// sectorSurvey returns a learner that has heard the sector with 2 dB of noise, up to 450 m out.
func sectorSurvey(t *testing.T, kind string, random *rand.Rand) *survey {
	s := newSurvey(t)
	for range 400 {
		s.drone = inRing(100, 450, random)
		at := s.drone
		if kind == "direct" {
			at.UpM = 0
		}
		s.measure(1, kind, "t", at, sectorDB(at)+2*random.NormFloat64())
	}
	return s
}

// inRing is high enough for the model to expect no obstacles.
func inRing(innerM, outerM float64, random *rand.Rand) geo.Point {
	sin, cos := math.Sincos(2 * math.Pi * random.Float64())
	return geo.Point{EastM: cos, NorthM: sin}.Scale(innerM + (outerM-innerM)*random.Float64()).AtHeight(170 + 30*random.Float64())
}

func TestAnAntennasPatternAndTheSlopeHoldBeyondThePlacesVisited(t *testing.T) {
	for _, kind := range []string{"backhaul", "direct"} {
		random := rand.New(rand.NewPCG(1, 2))
		s := sectorSurvey(t, kind, random)
		var model, learned float64
		for range 100 {
			s.drone = inRing(500, 650, random)
			at := s.drone
			if kind == "direct" {
				at.UpM = 0
			}
			model += math.Pow(sectorDB(at), 2) / 100
			learned += math.Pow(s.learnedDB(kind, "t", at)-sectorDB(at), 2) / 100
		}
		wantDB(t, fmt.Sprintf("%s, what is left of %.0f dB", kind, math.Sqrt(model)), math.Sqrt(learned), 0, 2.5)
	}
}

func TestTheErrorAtUnvisitedPlacesIsWhatNewReportsMissBy(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	s := newSurvey(t)
	s.measure(100, "backhaul", "", geo.Point{}, 5)
	if _, _, ok := s.UnvisitedErrors(s.now); ok {
		t.Error("one place tells of the others")
	}
	s = sectorSurvey(t, "backhaul", random)
	saysModelDB, saysDB, _ := s.UnvisitedErrors(s.now)
	var model, learned float64
	c := s.correction("t", street)
	for range 1000 {
		at := inRing(100, 450, random)
		reportDB := sectorDB(at) + 2*random.NormFloat64()
		model += reportDB * reportDB / 1000
		learned += math.Pow(c.BackhaulDB(0, at)-reportDB, 2) / 1000
	}
	wantDB(t, "the model's", saysModelDB, math.Sqrt(model), 2)
	wantDB(t, "the learned", saysDB, math.Sqrt(learned), 0.5)
}

func TestAPatternSurvivesARestartAndServesSearchAndAllocationAlike(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	s := sectorSurvey(t, "backhaul", random)
	restarted := *s
	var err error
	restarted.Learner, err = telemetry.NewLearner(s.settings, s.Save())
	noError(t, err)
	before, after := s.correction("t", street), restarted.correction("t", street)
	for range 20 {
		at := inRing(100, 900, random)
		wantDB(t, "after the restart", after.BackhaulDB(0, at), before.BackhaulDB(0, at), 1e-9)
		pinned := s.settings.Radio
		pinned.Drones = []planner.Drone{{ID: "d2", Position: at, Pinned: true}}
		marginDB := s.Correction(s.now, pinned).BackhaulDB(0, at) - before.BackhaulDB(1, at)
		wantDB(t, "the allocation's margin", marginDB, 2.5, 2.5)
	}
}
