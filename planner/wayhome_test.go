package planner_test

import (
	"context"
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/wayhome"
	"github.com/dbsd-project/dbsd/planner"
)

// The room that a fleet with default limits and everyday receivers asks of goals.
const (
	goalSeparationM, goalClearanceM = 37.6, 6.8
	goalFloorM, goalCeilingM        = 37.8, 112.2
)

// site is a scenario whose drones have just risen above their pads.
type site struct {
	planner.Scenario
	layout *wayhome.Layout
}

// ring returns pads 30 m apart, turned by an angle.
func ring(pads int, turn float64) []geo.Point {
	places := wayhome.Ring(pads, wayhome.RingRadiusM(pads, 30))
	sin, cos := math.Sincos(turn)
	for j, p := range places {
		places[j] = point(p.EastM*cos-p.NorthM*sin, p.EastM*sin+p.NorthM*cos, 0)
	}
	return places
}

func onPads(s planner.Scenario, pads []geo.Point) site {
	space := s.Airspace
	space.FloorM, space.CeilingM = 30, 120
	s.Airspace.FloorM, s.Airspace.CeilingM, s.MinSeparationM = goalFloorM, goalCeilingM, goalSeparationM
	s.Drones = slices.Clone(s.Drones)
	var members []wayhome.Member
	for j, pad := range pads {
		members = append(members, wayhome.Member{ID: fmt.Sprint("d", j+1), Return: wayhome.Return{Home: pad, UpM: 35, DirectWithinM: wayhome.ConeM}})
		if j < len(s.Drones) {
			s.Drones[j].Position = pad.AtHeight(goalFloorM)
		}
	}
	return site{s, wayhome.NewLayout(wayhome.Room{
		Rule: wayhome.NewRule(10, 20, len(pads), space), Airspace: space, Margin: wayhome.Everyday, PassingM: goalSeparationM, LowestUpM: goalFloorM,
	}, members)}
}

// ringSite has 20 people, all in one quarter or spread round, and a ring of pads turned at random.
func ringSite(seed uint64, drones int, modems, oneSide bool) site {
	s, rng := liveLike(seed, 20), seeded(seed+1<<33)
	s.Correction, s.Station.Position = nil, point(0, 0, 10)
	s.Environment = []planner.Environment{planner.Suburban, planner.Urban}[seed%2]
	s.Drones = slices.Repeat(s.Drones[:1], drones)
	for j := range s.Drones {
		s.Drones[j].ID, s.Drones[j].Airtime = fmt.Sprint("d", j+1), 0.6
	}
	for k := range s.Terminals {
		angle := between(rng, 0, 2*math.Pi)
		if oneSide {
			angle /= 6
		}
		north, east := math.Sincos(angle)
		s.Terminals[k].Position, s.Terminals[k].MinMbps = point(east, north, 0).Scale(between(rng, 400, 1000)), 0
		s.Terminals[k].TargetMbps = 30
	}
	if modems {
		s = withModems(s)
		s.Station.PowerW, s.HeadroomPercent, s.MarginDB = 0.1, 10, 3
		for j := range s.Drones {
			s.Drones[j].CarrierMHz, s.Drones[j].PowerW, s.Drones[j].AntennaGainDBi = 5500+20*float64(j), 0.025, 6
		}
		for k := range s.Terminals {
			s.Terminals[k].TargetMbps, s.Terminals[k].NoiseFigureDB = 4, 7
		}
	}
	return onPads(s, ring(drones, between(rng, 0, 2*math.Pi)))
}

// withoutWay lists the drones of a plan whose goals break the fleet's contract.
func (s site) withoutWay(p planner.Plan) (ids []string) {
	l := s.layout
	stands := make([]wayhome.Stand, len(l.Members))
	for i, m := range l.Members {
		switch {
		case i < len(p.Drones):
			l.SetGoal(&stands[i], m.Return, p.Drones[i].Position)
		case m.HeldAt != nil:
			l.SetGoal(&stands[i], m.Return, *m.HeldAt)
		default:
			l.SetPad(&stands[i], m.Return)
		}
	}
	for j, d := range p.Drones {
		m := l.Members[j]
		fits := l.Inside(&stands[j]) && (m.MaxUpM == 0 || d.Position.UpM <= m.MaxUpM && d.Position.GroundDistanceM(m.Home) <= m.MaxDistanceM)
		for i := range stands {
			fits = fits && (i == j || l.Fit(&stands[i], &stands[j]))
		}
		if !fits {
			ids = append(ids, d.ID)
		}
	}
	return ids
}

func (s site) place(t testing.TB, settings planner.Settings) planner.Plan {
	t.Helper()
	settings.WayHome, settings.ClearanceM = s.layout, goalClearanceM
	p := place(t, s.Scenario, settings)
	if ids := s.withoutWay(p); ids != nil {
		t.Fatalf("%v have no way home in %v", ids, p.Drones)
	}
	return p
}

// keptShare is the part of the gain without the rule that is left with it.
func (s site) keptShare(t testing.TB, seed uint64) (share float64, free, ruled planner.Plan) {
	t.Helper()
	free = place(t, s.Scenario, planner.Settings{Seed: seed, ClearanceM: goalClearanceM, Workers: 1})
	ruled = s.place(t, planner.Settings{Seed: seed, Workers: 1})
	return (ruled.ServedMbps - ruled.NoDronesMbps) / (free.ServedMbps - free.NoDronesMbps), free, ruled
}

func TestWayHomeKeepsMostOfTheGain(t *testing.T) {
	for drones := 3; drones <= 6; drones++ {
		for _, oneSide := range []bool{true, false} {
			for seed := range uint64(2) {
				if share, _, _ := ringSite(seed+2*uint64(drones), drones, false, oneSide).keptShare(t, seed); share < 0.95 {
					t.Errorf("%d drones, one side %v, seed %d: %.3f of the gain is kept", drones, oneSide, seed, share)
				}
			}
		}
	}
	if share, _, _ := ringSite(1, 3, true, true).keptShare(t, 1); share < 0.95 {
		t.Errorf("with modems %.3f of the gain is kept", share)
	}
}

// BenchmarkWayHome measures what the rule costs. Each -benchtime count is one more site of each kind and size.
func BenchmarkWayHome(b *testing.B) {
	for _, radios := range []string{"paper", "modems"} {
		for _, people := range []string{"one-side", "spread"} {
			b.Run(radios+"/"+people, func(b *testing.B) {
				var shares []float64
				var freeMs, ruledMs float64
				for seed := uint64(5000); b.Loop(); seed++ {
					for drones := 3; drones <= 6; drones++ {
						share, free, ruled := ringSite(seed+100*uint64(drones), drones, radios == "modems", people == "one-side").keptShare(b, seed)
						shares = append(shares, 100*share)
						freeMs += free.ElapsedMs
						ruledMs += ruled.ElapsedMs
					}
				}
				mean := 0.0
				for _, share := range shares {
					mean += share / float64(len(shares))
				}
				b.Logf("%.1f", shares)
				b.ReportMetric(mean, "mean-%")
				b.ReportMetric(slices.Min(shares), "least-%")
				b.ReportMetric(ruledMs/freeMs, "times-as-long")
			})
		}
	}
}

// Pads in rows, grids and heaps, zones anywhere, spares, held drones, limits of their own and any start: the plan keeps the contract.
func TestWayHomeHoldsAnywhere(t *testing.T) {
	for seed := range uint64(24) {
		rng := seeded(seed)
		drones := 1 + rng.IntN(6)
		s := ringSite(seed, drones, seed%5 == 0, seed%3 == 0).Scenario
		s.Terminals = s.Terminals[:6]
		for k := range s.Terminals {
			s.Terminals[k].TargetMbps *= 4
		}
		for range rng.IntN(4) {
			north, east := math.Sincos(between(rng, 0, 2*math.Pi))
			s.Airspace.Zones = append(s.Airspace.Zones, geo.Area{Center: point(east, north, 0).Scale(between(rng, 330, 600)), RadiusM: between(rng, 10, 80)})
		}
		pads, pitchM, columns := make([]geo.Point, drones+rng.IntN(3)), []float64{5, 27, 30, 45}[seed%4], 1+rng.IntN(3)
		for j := range pads {
			pads[j] = point(float64(j%columns)*pitchM, float64(j/columns-3)*pitchM, 0)
		}
		at := onPads(s, pads)
		if last := &at.layout.Members[len(pads)-1]; len(pads) > drones && seed%2 == 0 {
			last.HeldAt = new(last.Home.Add(point(0, 100, 60)))
		}
		for j := range at.Drones {
			if rng.IntN(4) == 0 {
				at.layout.Members[j].MaxDistanceM, at.layout.Members[j].MaxUpM = 295.7, 95.7
			}
			if rng.IntN(2) == 0 {
				at.Drones[j].Position = point(between(rng, -900, 900), between(rng, -900, 900), between(rng, 0, 150))
			}
		}
		at.place(t, planner.Settings{Seed: seed, Warm: seed%3 != 1 || seed%5 == 0})
	}
}

func TestWayHomeClosesTheGroundBehindAZone(t *testing.T) {
	s := ringSite(1, 3, true, true).Scenario
	s.Airspace.Zones = []geo.Area{{Center: point(130, 75, 0), RadiusM: 55}}
	p := onPads(s, ring(3, 0)).place(t, planner.Settings{Warm: true})
	if p.Limit.Resource != "way_home" || p.WayHomeCostMbps < 2 || p.ServedMbps <= p.NoDronesMbps {
		t.Errorf("behind a zone, %.1f Mbit/s is limited by %v, at a cost of %.1f", p.ServedMbps, p.Limit, p.WayHomeCostMbps)
	}
	if open := ringSite(1, 3, false, false).place(t, planner.Settings{}); open.Limit.Resource == "way_home" {
		t.Errorf("in the open the rule is the limit, at a cost of %.1f Mbit/s", open.WayHomeCostMbps)
	}
}

func TestWayHomeLeavesADroneWithoutAWay(t *testing.T) {
	s := ringSite(1, 3, false, false).Scenario
	s.Airspace.Zones = []geo.Area{{Center: point(100, 0, 0), RadiusM: 10}}
	at := onPads(s, []geo.Point{point(-30, 0, 0), point(87, 0, 0), point(0, 30, 0)})
	p, err := planner.Place(t.Context(), at.Scenario, planner.Settings{WayHome: at.layout})
	if err != nil || !slices.Equal(p.NoWayHome, []string{"d2"}) || p.Drones[1].Position != at.Drones[1].Position {
		t.Fatalf("%v without a way, at %v, with the error %v", p.NoWayHome, p.Drones, err)
	}
	if ids := at.withoutWay(p); !slices.Equal(ids, p.NoWayHome) {
		t.Errorf("%v have no way home", ids)
	}
	at.Drones[0].ID = "stranger"
	if _, err := planner.Place(t.Context(), at.Scenario, planner.Settings{WayHome: at.layout}); err == nil {
		t.Error("a drone without a pad was placed")
	}
}

func TestWarmPlansKeepTheOrderOfTheWays(t *testing.T) {
	for seed := range uint64(6) {
		s := ringSite(seed, 3+int(seed%4), seed%2 == 1, true)
		var homes []wayhome.Return
		for _, m := range s.layout.Members {
			homes = append(homes, m.Return)
		}
		p := s.place(t, planner.Settings{Warm: true, Seed: seed})
		for step := range uint64(5) {
			s.Scenario = walked(flown(s.Scenario, p), seed+step, 30)
			before := p
			p = s.place(t, planner.Settings{Warm: true, Seed: step, MoveCostPerM: 0.01 * p.ServedMbps / 200})
			if detourM := s.layout.DetourM(homes, positionsOf(before), positionsOf(p)); detourM > 150 {
				t.Errorf("seed %d, step %d: a change of order costs %.0f m", seed, step, detourM)
			}
		}
	}
}

func positionsOf(p planner.Plan) (places []geo.Point) {
	for _, d := range p.Drones {
		places = append(places, d.Position)
	}
	return places
}

func TestWayHomePlansAreTheSameOnAnyCores(t *testing.T) {
	s := ringSite(3, 5, false, true)
	one, four := s.place(t, planner.Settings{Workers: 1}), s.place(t, planner.Settings{Workers: 4})
	if !slices.Equal(one.Drones, four.Drones) {
		t.Errorf("one worker places %v, and four %v", one.Drones, four.Drones)
	}
}

func TestWayHomeSeatsALargeFleet(t *testing.T) {
	s := ringSite(1, 32, false, true)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	p, err := planner.Place(ctx, s.Scenario, planner.Settings{WayHome: s.layout, Warm: true})
	if err != nil || p.NoWayHome != nil || s.withoutWay(p) != nil {
		t.Errorf("with no time at all, %v are left and %v have no way, with the error %v", p.NoWayHome, s.withoutWay(p), err)
	}
}
