package trial

import (
	"math"
	"slices"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/planner"
)

// DeliveredMbps returns the sum of [DeliveredRates].
func DeliveredMbps(truth planner.Scenario, allocation planner.Plan) (sum float64) {
	for _, mbps := range DeliveredRates(truth, allocation) {
		sum += mbps
	}
	return sum
}

// DeliveredRates returns the Mbit/s that an allocation, made on any belief, really delivers to each of truth's terminals.
// Truth has the drones and terminals where they are, and the true channel as its Correction.
// Terminals and drones are matched by id: one that either side lacks gets and gives nothing.
func DeliveredRates(truth planner.Scenario, allocation planner.Plan) []float64 {
	grants := make(map[string]planner.Grant, len(allocation.Terminals))
	for _, grant := range allocation.Terminals {
		grants[grant.ID] = grant
	}
	if truth.Correction == nil {
		truth.Correction = plainModel{}
	}
	if truth.Relaying == planner.Forward {
		return forwardedMbps(truth, grants)
	}
	rates := make([]float64, len(truth.Terminals))
	for k, terminal := range truth.Terminals {
		rates[k] = min(terminal.TargetMbps, carriedMbps(truth, k, grants[terminal.ID]))
	}
	return rates
}

// carriedMbps returns the highest rate that a cooperative grant can carry to terminal k. The radios apply the
// bandwidth, power and airtime that were granted, and nothing that one terminal leaves unused goes to another.
// A drone helps only at a rate that it can decode, and is otherwise silent.
func carriedMbps(s planner.Scenario, k int, grant planner.Grant) float64 {
	if grant.BandwidthMHz <= 0 || grant.PowerW <= 0 {
		return 0
	}
	share := s.Station.Radio
	share.BandwidthMHz = grant.BandwidthMHz
	share.PowerW = grant.PowerW
	direct := capacityMbps(s, share, directLossDB(s, k))

	type helper struct{ decodesMbps, addsMbps float64 }
	var helpers []helper
	for j, d := range s.Drones {
		if airtime := grant.Airtime[d.ID]; airtime > 0 {
			helpers = append(helpers, helper{capacityMbps(s, share, backhaulLossDB(s, j)), airtime * capacityMbps(s, d.Radio, relayLossDB(s, j, k))})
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

// The losses include the receiver's antenna and noise figure.

func directLossDB(s planner.Scenario, k int) float64 {
	t := s.Terminals[k]
	return s.DirectLossDB(t.Position) + s.Correction.DirectDB(k) + t.NoiseFigureDB - t.AntennaGainDBi
}

func backhaulLossDB(s planner.Scenario, j int) float64 {
	d := s.Drones[j]
	pathDB := s.AirLossDB(s.Station.Position, d.Position, s.Station.CarrierMHz) + s.Correction.BackhaulDB(j, d.Position)
	return pathDB + d.NoiseFigureDB - d.AntennaGainDBi
}

func relayLossDB(s planner.Scenario, j, k int) float64 {
	d := s.Drones[j]
	t := s.Terminals[k]
	pathDB := s.AirLossDB(t.Position, d.Position, d.CarrierMHz) + s.Correction.RelayDB(j, d.Position, k)
	return pathDB + t.NoiseFigureDB - t.AntennaGainDBi
}

// capacityMbps is all that a link carries. Headroom and margin are the planner's caution, and no part of the truth.
func capacityMbps(s planner.Scenario, sender planner.Radio, lossDB float64) float64 {
	signalDBm := 10*math.Log10(sender.PowerW*1000) + sender.AntennaGainDBi - lossDB
	snrDB := signalDBm - s.NoiseDBmPerHz - 10*math.Log10(sender.BandwidthMHz*1e6)
	if sender.Modem != nil {
		return sender.BandwidthMHz * bitsPerHz(sender.Modem.Curve, snrDB)
	}
	return sender.BandwidthMHz * math.Log2(1+math.Pow(10, (snrDB-s.SNRGapDB)/10))
}

func bitsPerHz(curve []planner.CurvePoint, snrDB float64) float64 {
	above := slices.IndexFunc(curve, func(p planner.CurvePoint) bool { return p.SNRDB > snrDB })
	switch above {
	case 0:
		return 0
	case -1:
		return curve[len(curve)-1].BitsPerHz
	}
	low := curve[above-1]
	high := curve[above]
	return low.BitsPerHz + (high.BitsPerHz-low.BitsPerHz)*(snrDB-low.SNRDB)/(high.SNRDB-low.SNRDB)
}

// plainModel corrects nothing.
type plainModel struct{}

func (plainModel) DirectDB(int) float64                { return 0 }
func (plainModel) BackhaulDB(int, geo.Point) float64   { return 0 }
func (plainModel) RelayDB(int, geo.Point, int) float64 { return 0 }
