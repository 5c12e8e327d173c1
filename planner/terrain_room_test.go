package planner_test

import (
	"errors"
	"math"
	"testing"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/study/cell"
	"github.com/dbsd-project/dbsd/planner"
)

// overGround stands a site on a terrain, with the headroom of its goals added to the terrain's margin.
func (s site) overGround(grid *geo.Terrain, fromGround bool) site {
	s.Scenario = cell.On(s.Scenario, grid)
	s.Airspace.FromGround = fromGround
	space := &s.layout.Airspace
	space.Terrain, space.TerrainMarginM, space.FromGround = grid, s.Airspace.TerrainMarginM, fromGround
	s.Airspace.TerrainMarginM += goalFloorM - space.FloorM
	return s
}

// wall is a ground with a bank that runs north, 400 m to the east.
func wall(heightM float64) *geo.Terrain {
	return cell.Grid(func(p geo.Point) float64 { return heightM * math.Exp(-(p.EastM-400)*(p.EastM-400)/3600) }, 1200, 8)
}

// noDirectLinks leaves every terminal to the drones.
type noDirectLinks struct{ noCorrection }

func (noDirectLinks) DirectDB(int) float64 { return 100 }

// behindWall has its people far to the east, where only a drone beyond the wall can reach them. The station is heard anywhere.
func behindWall() site {
	s := ringSite(1, 1, true, true)
	s.Station.PowerW, s.Station.AntennaGainDBi, s.Correction = 1e4, 20, noDirectLinks{}
	for k := range s.Terminals {
		s.Terminals[k].Position = point(950, 10*float64(k), 1.5)
	}
	return s
}

func TestGoalsKeepClearOfHillsAndGapsAndSoDoTheirWays(t *testing.T) {
	for seed := range uint64(8) {
		hills := cell.Grid(func(p geo.Point) float64 {
			if p.GroundDistanceM(point(500, 300, 0)) < 120 {
				return math.NaN()
			}
			return (40 + 20*float64(seed)) * math.Sin(p.EastM/260) * math.Sin(p.NorthM/(200+30*float64(seed)))
		}, 1200, 8)
		s := ringSite(seed, 3, seed%4 < 2, seed%3 == 0).overGround(hills, seed%2 == 0)
		if p := s.place(t, planner.Settings{Seed: seed, Warm: seed > 0}); p.NoWayHome != nil || p.ServedMbps <= p.NoDronesMbps {
			t.Errorf("seed %d: %.1f Mbit/s, %.1f without drones, and no way home for %v", seed, p.ServedMbps, p.NoDronesMbps, p.NoWayHome)
		}
	}
}

func TestTheValleyBehindARidgeIsClosedAndThePlanSaysSo(t *testing.T) {
	s := behindWall().overGround(wall(130), true)
	free := place(t, s.Scenario, planner.Settings{ClearanceM: goalClearanceM})
	ruled := s.place(t, planner.Settings{})
	if free.Drones[0].Position.EastM < 600 || ruled.Drones[0].Position.EastM > 500 || ruled.Limit.Resource != "terrain" || ruled.WayHomeCostMbps < 1 {
		t.Errorf("at %v without the rule; with it at %v, limited by %s at a cost of %.1f Mbit/s", free.Drones, ruled.Drones, ruled.Limit, ruled.WayHomeCostMbps)
	}
}

func TestAWallAboveTheCeilingIsNotCrossed(t *testing.T) {
	s := behindWall().overGround(wall(130), false)
	p := place(t, s.Scenario, planner.Settings{ClearanceM: goalClearanceM})
	if p.Drones[0].Position.EastM > 400 || p.Limit.Resource != "terrain" {
		t.Errorf("at %v, limited by %s", p.Drones, p.Limit)
	}
}

func TestUnknownGroundHasNoRoom(t *testing.T) {
	s := cell.On(cell.Crowds(1, 5, 1), cell.Grid(func(geo.Point) float64 { return math.NaN() }, 100, 50))
	if _, err := planner.Place(t.Context(), s, planner.Settings{}); !errors.Is(err, planner.ErrNoRoom) {
		t.Errorf("got %v", err)
	}
}

func TestACliffIsNotCrossedUnderACeilingThatFollowsTheGround(t *testing.T) {
	cliff := cell.Grid(func(p geo.Point) float64 { return 150 * min(1, max(0, (p.EastM-400)/8)) }, 1200, 8)
	s := behindWall().overGround(cliff, true)
	if p := place(t, s.Scenario, planner.Settings{ClearanceM: goalClearanceM}); p.Drones[0].Position.EastM > 400 {
		t.Errorf("at %v", p.Drones)
	}
}
