package planner_test

import (
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/files/scenario"
	"github.com/dbsd-project/dbsd/planner"
)

// reference is a scenario of testdata/cases with its yardsticks.
type reference struct {
	name string
	planner.Scenario
	OptimumMbps   float64     `json:"optimum_mbps"`
	NoDronesMbps  float64     `json:"no_drones_mbps"`
	BestKnownMbps float64     `json:"best_known_mbps"`
	BoundMbps     float64     `json:"bound_at_best_known_mbps"`
	Positions     []geo.Point `json:"positions"`
}

func references(t testing.TB, pattern string) []reference {
	t.Helper()
	return casesIn(t, "testdata/cases/", pattern)
}

func modemReferences(t testing.TB, pattern string) []reference {
	t.Helper()
	return casesIn(t, "testdata/modem-cases/", pattern)
}

func casesIn(t testing.TB, folder, pattern string) (cases []reference) {
	t.Helper()
	var expected map[string]reference
	data, err := os.ReadFile(folder + "expected.json")
	if err == nil {
		err = json.Unmarshal(data, &expected)
	}
	paths, _ := filepath.Glob(folder + pattern + ".json")
	if err != nil || len(paths) == 0 {
		t.Fatalf("no cases match %s: %v", pattern, err)
	}
	for _, path := range paths {
		file, err := scenario.Load(path)
		if err != nil {
			t.Fatal(err)
		}
		c := expected[filepath.Base(path)]
		c.name, c.Scenario = filepath.Base(path[:len(path)-len(".json")]), file.Scenario
		cases = append(cases, c)
	}
	return cases
}

func point(east, north, up float64) geo.Point { return geo.Point{EastM: east, NorthM: north, UpM: up} }

func seeded(seed uint64) *rand.Rand { return rand.New(rand.NewPCG(seed, 7)) }

func between(rng *rand.Rand, low, high float64) float64 { return low + (high-low)*rng.Float64() }

// paperLike is the paper's setting: even terminals that ask for 400 Mbit/s in all, and equal drones.
func paperLike(seed uint64, terminals, drones int) planner.Scenario {
	rng := seeded(seed)
	s := planner.Scenario{
		Environment: planner.Urban, NoiseDBmPerHz: -174,
		Station:  planner.Station{Radio: planner.Radio{BandwidthMHz: 20, PowerW: 20, CarrierMHz: 2000}},
		Airspace: geo.Airspace{Boundary: geo.Rectangle(point(-1000, -1000, 0), point(1000, 1000, 0)), FloorM: 100, CeilingM: 400},
	}
	anywhere := func(upM float64) geo.Point { return point(between(rng, -1000, 1000), between(rng, -1000, 1000), upM) }
	for k := range terminals {
		s.Terminals = append(s.Terminals, planner.Terminal{ID: fmt.Sprint("t", k+1), Position: anywhere(0), TargetMbps: 400 / float64(terminals)})
	}
	airtime := 0.6
	if terminals > 20 {
		airtime = 0.15
	}
	for j := range drones {
		s.Drones = append(s.Drones, planner.Drone{
			ID: fmt.Sprint("d", j+1), Position: anywhere(between(rng, 100, 120)), Airtime: airtime,
			Radio: planner.Radio{BandwidthMHz: 5, PowerW: 5, CarrierMHz: 2000},
		})
	}
	return s
}

// crowdLike has terminals in a few crowds, and a ceiling of 120 m.
func crowdLike(seed uint64, terminals, drones int) planner.Scenario {
	s, rng := paperLike(seed, terminals, drones), seeded(^seed)
	s.Airspace.FloorM, s.Airspace.CeilingM = 30, 120
	crowds := make([]geo.Point, 3+rng.IntN(2))
	for i := range crowds {
		crowds[i] = point(between(rng, -800, 800), between(rng, -800, 800), 0)
	}
	for k := range s.Terminals {
		if rng.Float64() < 0.85 {
			s.Terminals[k].Position = crowds[rng.IntN(len(crowds))].Add(point(rng.NormFloat64(), rng.NormFloat64(), 0).Scale(80))
		}
	}
	return s
}

// fieldLike adds drones that differ, uneven targets and any environment.
func fieldLike(seed uint64, terminals, drones int) planner.Scenario {
	s, rng := crowdLike(seed, terminals, drones), seeded(seed+1<<32)
	s.Environment = []planner.Environment{planner.Urban, planner.DenseUrban, planner.Urban, planner.Suburban, planner.HighRise}[seed%5]
	for k := range s.Terminals {
		s.Terminals[k].TargetMbps *= between(rng, 0.4, 1.7)
	}
	for j := range s.Drones {
		d := &s.Drones[j]
		d.Airtime, d.PowerW, d.CarrierMHz = between(rng, 0.2, 0.7), []float64{0.2, 1, 5}[rng.IntN(3)], []float64{2437, 5180}[rng.IntN(2)]
	}
	return s
}

// liveLike is what the daemon asks for: legal power, separation, a floor for everyone and a correction.
func liveLike(seed uint64, terminals int) planner.Scenario {
	s := crowdLike(seed, terminals, 3)
	s.Airspace.Boundary, s.MinSeparationM, s.Correction = geo.Area{RadiusM: 1000}, 35, waves{}
	for k := range s.Terminals {
		s.Terminals[k].TargetMbps, s.Terminals[k].MinMbps = 20, 1
	}
	for j := range s.Drones {
		d := &s.Drones[j]
		d.Position, d.Radio = point(10*float64(j), 0, 30), planner.Radio{BandwidthMHz: 20, PowerW: 0.1, CarrierMHz: 2437}
		d.Airtime = 0.3
	}
	return s
}

// packed is the hardest live case: half of the terminals stand together, and no correction tells them apart.
func packed(seed uint64) planner.Scenario {
	s, rng := liveLike(seed, 20), seeded(seed)
	s.Environment, s.Correction = planner.Suburban, nil
	for k := range 10 {
		s.Terminals[k].Position = point(600+20*rng.NormFloat64(), 300+20*rng.NormFloat64(), 0)
	}
	return s
}

// withModems gives a scenario's radios real modems, forwarding, and a channel for each drone.
func withModems(s planner.Scenario) planner.Scenario {
	s.Relaying, s.Station.Modem, s.Drones = planner.Forward, planner.ModemNamed("lte"), slices.Clone(s.Drones)
	for j := range s.Drones {
		s.Drones[j].Modem = planner.ModemNamed("wifi4")
		s.Drones[j].CarrierMHz += s.Drones[j].BandwidthMHz * float64(j)
	}
	return s
}

// waves is a correction that varies smoothly with the place and the link.
type waves struct{}

func (waves) DirectDB(terminal int) float64 { return float64(terminal%5) - 2 }

func (waves) BackhaulDB(drone int, at geo.Point) float64 {
	return 0.3*float64(drone) + 2*math.Sin(at.EastM/300)
}

func (waves) RelayDB(_ int, at geo.Point, terminal int) float64 {
	return float64(terminal%3) + 3*math.Sin(at.NorthM/200+float64(terminal))
}

// walked moves every terminal by a distance, each in its own direction.
func walked(s planner.Scenario, seed uint64, distanceM float64) planner.Scenario {
	rng := seeded(seed)
	s.Terminals = slices.Clone(s.Terminals)
	for k := range s.Terminals {
		north, east := math.Sincos(between(rng, 0, 2*math.Pi))
		s.Terminals[k].Position = s.Terminals[k].Position.Add(point(east, north, 0).Scale(distanceM))
	}
	return s
}

// flown puts the drones where a plan has them.
func flown(s planner.Scenario, p planner.Plan) planner.Scenario {
	s.Drones = slices.Clone(s.Drones)
	for j := range s.Drones {
		s.Drones[j].Position = p.Drones[j].Position
	}
	return s
}
