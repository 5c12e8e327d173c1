package trial

import (
	"math"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/planner"
)

// DeliveredMbps returns the rate that an allocation, made on any belief, really delivers.
// Truth has the drones and terminals where they are, and the true channel as its Correction.
//
// The radios apply the bandwidth, power and airtime that were granted, and nothing that one terminal
// leaves unused goes to another. Within its grant each terminal adapts its rate to the true channel,
// up to its target. A drone helps only at a rate that it can decode, and is otherwise silent.
// Terminals and drones are matched by id: one that either side lacks gets and gives nothing.
func DeliveredMbps(truth planner.Scenario, allocation planner.Plan) float64 {
	grants := make(map[string]planner.Grant, len(allocation.Terminals))
	for _, grant := range allocation.Terminals {
		grants[grant.ID] = grant
	}
	if truth.Correction == nil {
		truth.Correction = plainModel{}
	}
	var sum float64
	for k, terminal := range truth.Terminals {
		sum += min(terminal.TargetMbps, carriedMbps(truth, k, grants[terminal.ID]))
	}
	return sum
}

// carriedMbps returns the highest rate that a grant can carry to terminal k.
func carriedMbps(s planner.Scenario, k int, grant planner.Grant) float64 {
	if grant.BandwidthMHz <= 0 || grant.PowerW <= 0 {
		return 0
	}
	station, terminal := s.Station, s.Terminals[k]
	share := planner.Radio{BandwidthMHz: grant.BandwidthMHz, PowerW: grant.PowerW, AntennaGainDBi: station.AntennaGainDBi}
	terminalDB := terminal.NoiseFigureDB - terminal.AntennaGainDBi
	direct := capacityMbps(s, share, planner.GroundLossDB(station.Position, terminal.Position)+s.Correction.DirectDB(k)+terminalDB)

	type helper struct{ decodesMbps, addsMbps float64 }
	var helpers []helper
	for j, d := range s.Drones {
		if airtime := grant.Airtime[d.ID]; airtime > 0 {
			backhaulDB := s.Environment.AirLossDB(station.Position, d.Position, station.CarrierMHz) + s.Correction.BackhaulDB(j, d.Position)
			relayDB := s.Environment.AirLossDB(terminal.Position, d.Position, d.CarrierMHz) + s.Correction.RelayDB(j, d.Position, k)
			helpers = append(helpers, helper{
				capacityMbps(s, share, backhaulDB+d.NoiseFigureDB-d.AntennaGainDBi),
				airtime * capacityMbps(s, d.Radio, relayDB+terminalDB),
			})
		}
	}

	best := direct
	for _, weakest := range helpers {
		together := direct
		for _, h := range helpers {
			if h.decodesMbps >= weakest.decodesMbps {
				together += h.addsMbps
			}
		}
		best = max(best, min(together, weakest.decodesMbps))
	}
	return best
}

func capacityMbps(s planner.Scenario, sender planner.Radio, lossDB float64) float64 {
	signalDBm := 10*math.Log10(sender.PowerW*1000) + sender.AntennaGainDBi - lossDB
	noiseDBm := s.NoiseDBmPerHz + 10*math.Log10(sender.BandwidthMHz*1e6) + s.SNRGapDB
	return sender.BandwidthMHz * math.Log2(1+math.Pow(10, (signalDBm-noiseDBm)/10))
}

// plainModel corrects nothing.
type plainModel struct{}

func (plainModel) DirectDB(int) float64                { return 0 }
func (plainModel) BackhaulDB(int, geo.Point) float64   { return 0 }
func (plainModel) RelayDB(int, geo.Point, int) float64 { return 0 }
