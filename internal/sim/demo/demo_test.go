package demo

import (
	"bytes"
	"math"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/dbsd-project/dbsd/config"
	"github.com/dbsd-project/dbsd/internal/flightlog/record"
	"github.com/dbsd-project/dbsd/internal/flightlog/report"
	"github.com/dbsd-project/dbsd/internal/sim/ground"
)

func fly(t *testing.T, s Settings) Summary {
	t.Helper()
	s.Speed, s.Listen = 10_000, "127.0.0.1:0"
	d, err := Start(s)
	if err != nil {
		t.Fatal(err)
	}
	summary, err := d.Run(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	t.Logf("%+v", summary)
	return summary
}

func checkSafe(t *testing.T, s Summary) {
	t.Helper()
	limits := config.Default().Safety
	if s.AirspaceBreaches > 0 || s.Crashes > 0 || s.MinSeparationM == nil || *s.MinSeparationM < limits.MinSeparationM || s.MaxStepM > limits.MaxStepM {
		t.Errorf("a limit was broken: %+v", s.Summary)
	}
}

func TestDronesServeClearlyMoreWithinTheLimits(t *testing.T) {
	s := fly(t, Settings{Drones: 3, Terminals: 20, Seed: 1, Launch: true, Duration: 10 * time.Minute})
	checkSafe(t, s)
	if s.ServedMbpsMean < 1.5*s.NoDronesMbpsMean || s.PeopleServedMean < 1.5*s.NoDronesPeopleMean || s.Plans < 100 || s.DistanceFlownM < 1000 {
		t.Errorf("%+v", s)
	}
	if s.ServedMbpsMean < 0.95*s.PromisedMbpsMean || s.PromisedMbpsMean > s.DemandMbps || s.Handovers > 20*s.People {
		t.Errorf("the promise is not kept, or terminals are handed over too often: %+v", s)
	}
}

func TestThePapersModelPromisesMoreThanLTECarries(t *testing.T) {
	s := fly(t, Settings{Drones: 3, Terminals: 20, Seed: 1, Launch: true, Ideal: true, Duration: 4 * time.Minute})
	checkSafe(t, s)
	if s.ServedMbpsMean < 1.2*s.NoDronesMbpsMean || s.NoDronesMbpsMean < 100 {
		t.Errorf("%+v", s)
	}
}

func TestPadsStandInARingWithClearWaysToThePeople(t *testing.T) {
	for drones := 1; drones <= 64; drones++ {
		cfg := Settings{Drones: drones, Listen: "127.0.0.1:0"}.config()
		world, err := worldOf(cfg)
		if err != nil || cfg.Validate() != nil {
			t.Fatal(err, cfg.Validate())
		}
		for j, v := range world.Air.Vehicles {
			next := world.Air.Vehicles[(j+1)%drones].Pad
			if math.Abs(v.Pad.NormM()-next.NormM()) > 1e-6 || drones > 1 && v.Pad.DistanceM(next) < 30 {
				t.Fatalf("%d drones have pads at %v and %v", drones, v.Pad, next)
			}
		}
	}
	for seed := range uint64(8) {
		settings, _ := worldOf(Settings{Drones: 3, Terminals: 20, Seed: seed}.config())
		settings.Ground.RangeM = peopleRangeM
		town := ground.NewWorld(settings.Ground)
		for range 240 {
			town.Step(15 * time.Second)
			for _, person := range town.Terminals() {
				for _, v := range settings.Air.Vehicles {
					for share := 1.0; share > 0; share -= 0.02 {
						if settings.Air.Airspace.ClearanceM(v.Pad.Lerp(person.Position, share)) < 0 {
							t.Fatalf("seed %d: the way from %v to %v is closed", seed, v.Pad, person.Position)
						}
					}
				}
			}
		}
	}
}

func TestTheRidgeHidesTheCrowdFromTheStation(t *testing.T) {
	for seed := range uint64(3) {
		s := Settings{Drones: 3, Terminals: 20, Seed: seed}
		world, err := s.world(s.config())
		if err != nil {
			t.Fatal(err)
		}
		radio := world.Ground.Radio
		crowd := radio.Terrain.Above(ground.NewWorld(world.Ground).Crowd(), 1.5)
		if lossDB, known := radio.Terrain.DiffractionDB(radio.Station.Position, crowd, radio.Station.CarrierMHz); !known || lossDB < 30 {
			t.Errorf("seed %d: the crowd at %v loses %.0f dB", seed, crowd, lossDB)
		}
	}
}

func TestWithoutTheWordNothingFlies(t *testing.T) {
	s := fly(t, Settings{Drones: 2, Terminals: 5, Seed: 1, Duration: time.Minute})
	if s.FlightS > 0 || s.ServedMbpsMean <= 0 || s.ServedMbpsMean > s.NoDronesMbpsMean {
		t.Errorf("%+v", s)
	}
}

func TestRecordedFlightHasAWholeReport(t *testing.T) {
	dir := t.TempDir()
	fly(t, Settings{Drones: 2, Terminals: 5, Seed: 1, Launch: true, Duration: time.Minute, RecordIn: dir})
	flights, _ := filepath.Glob(filepath.Join(dir, "flights", "*"))
	if len(flights) != 1 {
		t.Fatal("the flights are", flights)
	}
	flight, err := record.Open(flights[0])
	if err != nil {
		t.Fatal(err)
	}
	defer flight.Close()
	paths, err := report.Write(t.Context(), flight, t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	page, _ := os.ReadFile(paths[0])
	if bytes.Contains(page, []byte("not whole")) || bytes.Count(page, []byte("Operator: launch all <code>")) != 1 {
		t.Errorf("the report calls the record not whole, or does not list the launch once:\n%s", page)
	}
}

func TestPadsAvoidZonesAndFindADistantAirspace(t *testing.T) {
	cfg := config.Default()
	cfg.Airspace.Boundary = &config.Area{Center: []float64{5000, 0}, RadiusM: 200}
	cfg.Airspace.Zones = []config.Area{{Center: []float64{5000, 0}, RadiusM: 80}}
	world, err := worldOf(cfg)
	if err != nil {
		t.Fatal(err)
	}
	for _, v := range world.Air.Vehicles {
		if clearM := world.Air.Airspace.ClearanceM(v.Pad); clearM < padClearanceM {
			t.Errorf("the pad %v is %v m inside", v.Pad, clearM)
		}
	}
	cfg.Sim.PadSpacingM = 1000
	if _, err := worldOf(cfg); err == nil {
		t.Error("three pads 1 km apart were found in 200 m")
	}
}
