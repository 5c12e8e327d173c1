package replan_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/daemon/replan"
	"github.com/dbsd-project/dbsd/internal/daemon/view"
	"github.com/dbsd-project/dbsd/planner"
)

var farSquare = geo.Point{EastM: 1300, NorthM: 300}

func portableCell(s *replan.Settings) {
	cell := &s.Scenario
	cell.Environment, cell.Relaying, cell.MarginDB, cell.HandoverPercent = planner.Suburban, planner.Forward, 3, 15
	cell.Airspace.Boundary.RadiusM = 2000
	cell.Station.PowerW, cell.Station.Modem = 5, planner.ModemNamed("lte")
	for j := range cell.Drones {
		cell.Drones[j].Modem, cell.Drones[j].CarrierMHz = planner.ModemNamed("wifi4"), 2412+25*float64(j)
	}
}

// newCellRig has two drones settled between a portable cell and a crowd at its edge.
func newCellRig(t *testing.T, changes ...func(*replan.Settings)) *rig {
	r := newRig(t, slices.Insert(changes, 0, portableCell)...)
	r.Terminals = crowd(farSquare, 12, 6)
	r.settle()
	return r
}

func (r *rig) allocate() *view.Plan {
	r.t.Helper()
	allocation, err := r.Allocate(r.t.Context(), r.Snapshot)
	if err != nil {
		r.t.Fatal(err)
	}
	return allocation
}

// routesIn returns the routes of the terminals that are served.
func routesIn(plan *view.Plan) map[string]string {
	routes := map[string]string{}
	for _, grant := range plan.Terminals {
		if grant.RateMbps > 0 {
			routes[grant.ID] = replan.Direct
		}
		for drone := range grant.Airtime {
			routes[grant.ID] = drone
		}
	}
	return routes
}

func changes(before, after map[string]string) (count int) {
	for id, route := range after {
		if had, served := before[id]; served && had != route {
			count++
		}
	}
	return count
}

func TestJitterHandsNobodyOver(t *testing.T) {
	jittered := func(handoverPercent float64) (allocated, planned int) {
		r := newCellRig(t, func(s *replan.Settings) { s.Scenario.HandoverPercent = handoverPercent })
		rng, home := rand.New(rand.NewPCG(1, 1)), slices.Clone(r.Terminals)
		allocation, plan := routesIn(r.allocate()), routesIn(r.plan().Plan)
		for range 40 {
			for k := range r.Terminals {
				r.Terminals[k].Position = home[k].Position.Add(geo.Point{EastM: 4 * rng.NormFloat64(), NorthM: 4 * rng.NormFloat64()})
			}
			nextAllocation, nextPlan := routesIn(r.allocate()), routesIn(r.plan().Plan)
			allocated += changes(allocation, nextAllocation)
			planned += changes(plan, nextPlan)
			allocation, plan = nextAllocation, nextPlan
		}
		return allocated, planned
	}
	if allocated, _ := jittered(0); allocated < 20 {
		t.Errorf("with free hand-overs there are only %d, so the test shows nothing", allocated)
	}
	if allocated, planned := jittered(15); allocated > 0 || planned > 0 {
		t.Errorf("%d hand-overs in the allocations, and %d in the plans", allocated, planned)
	}
}

func TestTerminalsLeaveADroneThatHasLanded(t *testing.T) {
	r := newCellRig(t)
	r.Routes = map[string]string{"t0": "d1", "t1": "d9"}
	r.allocate()
	r.Drones[0].Airborne, r.Drones[0].Available = false, false
	r.Terminals = r.Terminals[:3]
	for id, route := range routesIn(r.allocate()) {
		if route == "d1" {
			t.Errorf("%s is still on d1", id)
		}
	}
	if served := r.servedMbps(); served < 17 {
		t.Errorf("only %v Mbit/s are served", served)
	}
}

func TestTheAllocationFollowsRealRoutesAndThePlanSaysWhereTheyShouldBe(t *testing.T) {
	r := newCellRig(t)
	free := r.allocate()
	r.Routes = map[string]string{}
	for _, terminal := range r.Terminals {
		r.Routes[terminal.ID] = replan.Direct
	}
	r.Routes["t3"] = "d2"
	stuck, result := r.allocate(), r.plan()
	if changes(r.Routes, routesIn(stuck)) > 0 || routesIn(stuck)["t3"] != "d2" || stuck.ServedMbps > 0.7*free.ServedMbps {
		t.Errorf("on the routes %v the allocation has %v, for %v of %v Mbit/s", r.Routes, routesIn(stuck), stuck.ServedMbps, free.ServedMbps)
	}
	if changes(r.Routes, routesIn(result.Plan)) < 5 || result.Plan.ServedMbps < 0.95*free.ServedMbps || result.Decision.Moved {
		t.Errorf("the plan has %v for %v of %v Mbit/s: %s", routesIn(result.Plan), result.Plan.ServedMbps, free.ServedMbps, result.Decision.Text)
	}
}

func TestFactorsBringThePromiseDown(t *testing.T) {
	r := newCellRig(t)
	r.Terminals = crowd(farSquare, 1, 1000)
	for _, c := range []struct {
		route   string
		factors map[replan.Link]float64
		want    float64
	}{
		{replan.Direct, map[replan.Link]float64{{}: 0.5}, 0.5},
		{replan.Direct, map[replan.Link]float64{{}: 0.5, {Terminal: "t0"}: 0.5}, 0.25},
		{replan.Direct, map[replan.Link]float64{{}: 3, {Terminal: "t0"}: math.NaN(), {Drone: "d1"}: 0, {Terminal: "t9"}: 0}, 1},
		{"d1", map[replan.Link]float64{{Drone: "d1"}: 0.5}, 0.5},
		{"d1", map[replan.Link]float64{{Drone: "d1"}: 0.5, {Drone: "d1", Terminal: "t0"}: 0.4, {Drone: "d2"}: 0}, 0.2},
		{"d1", map[replan.Link]float64{{Drone: "d1"}: 0.5, {Drone: "d1", Backhaul: true}: 0}, 0},
		{"d1", map[replan.Link]float64{{Drone: "d1"}: 0.3, {}: 0.3}, 0.3},
	} {
		r.Routes, r.Factors = map[string]string{"t0": c.route}, nil
		whole := r.servedMbps()
		r.Factors = c.factors
		if got := r.servedMbps() / whole; !(math.Abs(got-c.want) < 1e-6) {
			t.Errorf("through %q, %v leave %v of %v Mbit/s, not %v", c.route, c.factors, got, whole, c.want)
		}
	}
	r.Routes, r.Factors = nil, map[replan.Link]float64{{}: 0.1}
	if served := r.plan().Plan.ServedMbps; served > 7.4 {
		t.Errorf("the plan promises %v Mbit/s of a station that gives a tenth", served)
	}
}

func TestGoalsKeepAMarginFromTheCliff(t *testing.T) {
	// One modest terminal, so far out that a drone's first workable place is at the edge of its reach.
	r := newRig(t, portableCell)
	r.Drones, r.Terminals = r.Drones[:1], crowd(geo.Point{EastM: 2300}, 1, 1)
	r.settle()
	r.Terminals[0].TargetMbps = 0.5
	r.settings.Scenario.NoiseDBmPerHz += 3
	r.use(nil)
	if served := r.servedMbps(); served != 0.5 {
		t.Errorf("with 3 dB less on every link the drone at %v serves %v Mbit/s", r.Drones[0].Position, served)
	}
}

func TestOneFloorAtTheVeryEdgeStarvesNobody(t *testing.T) {
	r := newRig(t, portableCell)
	r.Drones, r.Terminals = nil, crowd(geo.Point{EastM: 300}, 11, 5)
	r.Terminals[0].MinMbps = 0.5
	for eastM := 2200.0; eastM < 2400; eastM++ {
		r.Terminals[0].Position = geo.Point{EastM: eastM}
		if served := r.servedMbps(); served < 50 {
			t.Fatalf("with a terminal %v m out, %v Mbit/s are served", eastM, served)
		}
	}
}

func TestAFairDroneWithAModemCountsOnItsTrueShareOfTime(t *testing.T) {
	r := newCellRig(t, func(s *replan.Settings) { s.WiFi = map[string]replan.WiFi{"d1": {Fair: true}} })
	r.WiFiAPs = map[string]int{"d1": 3}
	if d := r.allocate().Drones[0]; *d.Window != 24 || math.Abs(d.Airtime-0.141) > 0.01 {
		t.Errorf("window %d, airtime %v", *d.Window, d.Airtime)
	}
}

func TestIdealRatesAreWarnedOfWhileTheyLast(t *testing.T) {
	r := newRig(t)
	if got := r.plan().IdealWarning; !strings.Contains(got, "more than a real modem gives") {
		t.Errorf("the warning is %q", got)
	}
	r.Terminals = crowd(square, 2, 1)
	r.Now = r.Now.Add(time.Minute)
	if got := r.plan().IdealWarning + newCellRig(t).plan().IdealWarning; got != "" {
		t.Errorf("a modest plan or one with modems gives %q", got)
	}
}
