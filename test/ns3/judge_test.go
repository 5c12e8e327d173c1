package ns3

import (
	"flag"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/dbsd-project/dbsd/planner"
)

var scheduler = flag.String("scheduler", "Cqa", "ns-3's LTE scheduler: Cqa, Rr, Pf, ...")

// leastMbps is the smallest promise that is played. A smaller one is the solver's rounding.
const leastMbps = 1e-3

// verdict is what arrived of a promise.
type verdict struct {
	promisedMbps, deliveredMbps float64
	// satisfied counts the terminals that got 90 % of their own promise.
	terminals, satisfied int
}

func (v *verdict) add(other verdict) {
	v.promisedMbps += other.promisedMbps
	v.deliveredMbps += other.deliveredMbps
	v.terminals += other.terminals
	v.satisfied += other.satisfied
}

func (v verdict) share() float64 { return v.deliveredMbps / v.promisedMbps }

func (v verdict) kept() bool {
	return v.share() >= 0.95 && float64(v.satisfied) >= 0.95*float64(v.terminals)
}

// nearlyKept is the bound for a single random layout, in which one link between two of its modem's steps weighs much.
func (v verdict) nearlyKept() bool {
	return v.share() >= 0.9 && float64(v.satisfied) >= 0.6*float64(v.terminals)
}

func (v verdict) String() string {
	return fmt.Sprintf("%.1f %% of %.1f Mbit/s; %d of %d terminals got 90 %% of theirs", 100*v.share(), v.promisedMbps, v.satisfied, v.terminals)
}

// simulate returns the Mbit/s that each terminal of a network received. testdata/judge.cc describes the records.
func simulate(t *testing.T, records []string, args ...string) map[string]float64 {
	t.Helper()
	program := build(t, "judge", "core", "network", "mobility", "propagation", "spectrum", "internet", "traffic-control", "applications", "wifi", "lte")
	received := map[string]float64{}
	for line := range strings.Lines(run(t, program, strings.Join(records, "\n"), args...)) {
		var name string
		var mbps float64
		if _, err := fmt.Sscan(line, &name, &mbps); err != nil {
			t.Fatalf("the judge printed %q: %v", line, err)
		}
		received[name] = mbps
	}
	return received
}

// play offers each terminal a multiple of its planned rate as UDP. It takes only places, routes and rates from the
// plan: the radios share out band and air themselves.
func play(t *testing.T, s planner.Scenario, p planner.Plan, load float64) (v verdict) {
	t.Helper()
	received := simulate(t, describe(s, p, load), "--seconds=2", "--scheduler="+*scheduler)
	for _, grant := range p.Terminals {
		if grant.RateMbps < leastMbps {
			continue
		}
		promised := load * grant.RateMbps
		one := verdict{promisedMbps: promised, deliveredMbps: min(received[grant.ID], promised), terminals: 1} // a draining queue earns no credit
		if one.share() >= 0.9 {
			one.satisfied = 1
		}
		v.add(one)
	}
	return v
}

// describe leaves out idle drones and terminals. The scenario must have bands of 20 MHz, no antenna gains and no noise figures.
func describe(s planner.Scenario, p planner.Plan, load float64) (records []string) {
	snrDB := func(sender planner.Radio, lossDB float64) float64 {
		return 10*math.Log10(sender.PowerW*1e3/(sender.BandwidthMHz*1e6)) - lossDB - s.NoiseDBmPerHz
	}
	var busy []planner.Drone
	for j, d := range s.Drones {
		if !slices.ContainsFunc(p.Terminals, func(g planner.Grant) bool { return g.Airtime[d.ID] > 0 && g.RateMbps >= leastMbps }) {
			continue
		}
		d.Position = p.Drones[j].Position
		modem := "wifi4"
		if slices.Equal(d.Modem.Curve, planner.ModemNamed("wifi6").Curve) {
			modem = "wifi6"
		}
		backhaulDB := snrDB(s.Station.Radio, s.Environment.AirLossDB(s.Station.Position, d.Position, s.Station.CarrierMHz))
		records = append(records, fmt.Sprintln("drone", d.ID, backhaulDB, modem, d.CarrierMHz, d.Airtime))
		for _, other := range busy {
			if other.CarrierMHz == d.CarrierMHz {
				freeSpaceDB := 20*math.Log10(d.Position.DistanceM(other.Position)*d.CarrierMHz) - 27.55
				records = append(records, fmt.Sprintln("hears", d.ID, other.ID, snrDB(d.Radio, freeSpaceDB)))
			}
		}
		busy = append(busy, d)
	}
	for k, grant := range p.Terminals {
		if grant.RateMbps < leastMbps {
			continue
		}
		at := s.Terminals[k].Position
		own := slices.IndexFunc(busy, func(d planner.Drone) bool { return grant.Airtime[d.ID] > 0 })
		if own < 0 {
			records = append(records, fmt.Sprintln("direct", grant.ID, load*grant.RateMbps, snrDB(s.Station.Radio, planner.GroundLossDB(s.Station.Position, at))))
			continue
		}
		records = append(records, fmt.Sprintln("relayed", grant.ID, load*grant.RateMbps, busy[own].ID))
		for _, d := range busy {
			if d.CarrierMHz == busy[own].CarrierMHz {
				records = append(records, fmt.Sprintln("hears", grant.ID, d.ID, snrDB(d.Radio, s.Environment.AirLossDB(at, d.Position, d.CarrierMHz))))
			}
		}
	}
	return records
}
