package trial

import (
	"cmp"
	"math"
	"slices"

	"github.com/dbsd-project/dbsd/planner"
)

// flow is one terminal's traffic on its route.
type flow struct {
	terminal int
	// drone is nil on the direct route.
	drone *planner.Drone
	mbps  float64
	// stationMbps and relayMbps are what each hop would carry if it had its band to itself.
	stationMbps, relayMbps float64
}

// forwardedMbps offers each terminal its granted rate on its granted route, and lets the radios share themselves out
// as real ones do. Nobody gets more than was granted, since the rate is all that a real radio can be told.
func forwardedMbps(s planner.Scenario, grants map[string]planner.Grant) []float64 {
	var flows []flow
	for k, t := range s.Terminals {
		if f := flowOf(s, k, grants[t.ID]); f.mbps > 0 && f.stationMbps > 0 && f.relayMbps > 0 {
			flows = append(flows, f)
		}
	}
	shareStation(flows)
	shareAir(flows)
	rates := make([]float64, len(s.Terminals))
	for _, f := range flows {
		rates[f.terminal] = f.mbps
	}
	return rates
}

func flowOf(s planner.Scenario, k int, grant planner.Grant) flow {
	f := flow{terminal: k, mbps: min(grant.RateMbps, s.Terminals[k].TargetMbps)}
	if len(grant.Airtime) == 0 {
		f.stationMbps = capacityMbps(s, s.Station.Radio, directLossDB(s, k))
		f.relayMbps = math.Inf(1)
	}
	for j, d := range s.Drones {
		if grant.Airtime[d.ID] > 0 {
			f.drone = &s.Drones[j]
			f.stationMbps = capacityMbps(s, s.Station.Radio, backhaulLossDB(s, j))
			f.relayMbps = d.Airtime * capacityMbps(s, d.Radio, relayLossDB(s, j, k))
		}
	}
	return f
}

// shareStation is a cell's scheduler: the flows that need more than an equal share of the band split what the others leave.
func shareStation(flows []flow) {
	slices.SortStableFunc(flows, func(a, b flow) int { return cmp.Compare(a.mbps/a.stationMbps, b.mbps/b.stationMbps) })
	left := 1.0
	for i := range flows {
		f := &flows[i]
		f.mbps = min(f.mbps, f.stationMbps*left/float64(len(flows)-i))
		left -= f.mbps / f.stationMbps
	}
}

// shareAir is Wi-Fi's first-come queue: on an overloaded carrier every flow loses the same part, so one weak link slows all.
func shareAir(flows []flow) {
	loads := map[float64]float64{}
	for _, f := range flows {
		if f.drone != nil {
			loads[f.drone.CarrierMHz] += f.mbps / f.relayMbps
		}
	}
	for i, f := range flows {
		if f.drone != nil {
			flows[i].mbps /= max(1, loads[f.drone.CarrierMHz])
		}
	}
}
