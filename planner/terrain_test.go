package planner_test

import (
	"math"
	"slices"
	"testing"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/study/cell"
	"github.com/dbsd-project/dbsd/planner"
)

// asCorrection hands a terrain's losses to a flat scenario.
type asCorrection struct{ planner.Scenario }

func (c asCorrection) lossDB(from, to geo.Point, carrierMHz float64) float64 {
	lossDB, _ := c.Airspace.Terrain.DiffractionDB(from, to, carrierMHz)
	return lossDB
}

func (c asCorrection) DirectDB(k int) float64 {
	return c.lossDB(c.Station.Position, c.Terminals[k].Position, c.Station.CarrierMHz) + waves{}.DirectDB(k)
}

func (c asCorrection) BackhaulDB(j int, at geo.Point) float64 {
	return c.lossDB(c.Station.Position, at, c.Station.CarrierMHz) + waves{}.BackhaulDB(j, at)
}

func (c asCorrection) RelayDB(j int, at geo.Point, k int) float64 {
	return c.lossDB(c.Terminals[k].Position, at, c.Drones[j].CarrierMHz) + waves{}.RelayDB(j, at, k)
}

func TestEveryLinkHasItsDiffractionUnderTheCorrection(t *testing.T) {
	bumps := func(p geo.Point) float64 { return 60 * math.Sin(p.EastM/130) * math.Sin(p.NorthM/170) }
	takenMbps := 0.0
	for seed := range uint64(4) {
		s := cell.On(cell.Crowds(seed, 12, 4), cell.Grid(bumps, 2600, 20))
		s.Correction = waves{}
		twin := s
		twin.Airspace.Terrain, twin.Correction = nil, asCorrection{s}
		flat := twin
		flat.Correction = waves{}
		got, want := allocate(t, s), allocate(t, twin)
		if math.Abs(got.ServedMbps-want.ServedMbps) > 1e-3 || math.Abs(got.NoDronesMbps-want.NoDronesMbps) > 1e-6 || got.UnknownGround != nil {
			t.Errorf("seed %d: serves %g and %g alone, want %g and %g; unknown: %v",
				seed, got.ServedMbps, got.NoDronesMbps, want.ServedMbps, want.NoDronesMbps, got.UnknownGround)
		}
		takenMbps += allocate(t, flat).ServedMbps - got.ServedMbps
	}
	if takenMbps < 10 {
		t.Errorf("the hills take only %g Mbit/s", takenMbps)
	}
}

func TestAGapInTheTerrainIsNamedAndHidesNoRidge(t *testing.T) {
	holed := func(p geo.Point) float64 {
		if p.GroundDistanceM(point(200, 0, 0)) < 30 {
			return math.NaN()
		}
		return cell.RidgeUpM(p)
	}
	s := cell.Site(0, 1000)
	for id, at := range map[string]geo.Point{"behind": point(950, 0, 1.5), "in": point(200, 0, 1.5), "beyond": point(0, 1500, 1.5), "known": point(0, 900, 1.5)} {
		s.Terminals = append(s.Terminals, planner.Terminal{ID: id, Position: at, TargetMbps: 1})
	}
	s = cell.On(s, cell.Grid(holed, 1100, 10))
	if got := slices.Sorted(slices.Values(allocate(t, s).UnknownGround)); !slices.Equal(got, []string{"behind", "beyond", "in"}) {
		t.Errorf("unknown ground: %v", got)
	}
	behind := s.RadioTerrain().Above(point(950, 0, 0), 1.5)
	if lossDB := s.DirectLossDB(behind) - planner.GroundLossDB(s.Station.Position, behind); lossDB < 30 {
		t.Errorf("the ridge behind the gap takes %.1f dB", lossDB)
	}
}

func TestACoarseGridDoesNotBuryTheMast(t *testing.T) {
	hollow := func(p geo.Point) float64 { return -20 * math.Exp(-p.Dot(p)/(2*15*15)) }
	terrain := planner.Terrain{cell.Grid(hollow, 100, 2), cell.Grid(hollow, 1050, 100)}
	lossDB, known := terrain.DiffractionDB(terrain.Above(geo.Point{}, 10), terrain.Above(point(900, 0, 0), 10), 2000)
	if !known || lossDB != 0 {
		t.Errorf("%g dB, known %v", lossDB, known)
	}
}
