package planner_test

import (
	"cmp"
	"encoding/json"
	"math"
	"slices"
	"testing"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/planner"
)

// channel is the radio model written out plainly, apart from the planner's own arithmetic.
type channel struct {
	direct, backhaul []float64   // SNR at full power over the full band
	relayMbps        [][]float64 // by terminal, then drone
}

func channelOf(s planner.Scenario) (c channel) {
	snr := func(r planner.Radio, lossDB float64) float64 {
		noiseDBm := s.NoiseDBmPerHz + 10*math.Log10(r.BandwidthMHz*1e6)
		if r.Modem == nil {
			lossDB += s.SNRGapDB
		}
		return math.Pow(10, (10*math.Log10(r.PowerW*1000)+r.AntennaGainDBi-lossDB-noiseDBm)/10)
	}
	extra := cmp.Or[planner.Correction](s.Correction, noCorrection{})
	for j, d := range s.Drones {
		lossDB := s.AirLossDB(s.Station.Position, d.Position, s.Station.CarrierMHz) + extra.BackhaulDB(j, d.Position)
		c.backhaul = append(c.backhaul, snr(s.Station.Radio, lossDB+d.NoiseFigureDB-d.AntennaGainDBi))
	}
	for k, t := range s.Terminals {
		ownDB := t.NoiseFigureDB - t.AntennaGainDBi
		c.direct = append(c.direct, snr(s.Station.Radio, s.DirectLossDB(t.Position)+extra.DirectDB(k)+ownDB))
		var rates []float64
		for j, d := range s.Drones {
			lossDB := s.AirLossDB(t.Position, d.Position, d.CarrierMHz) + extra.RelayDB(j, d.Position, k)
			rates = append(rates, d.BandwidthMHz*efficiency(s, d.Radio, snr(d.Radio, lossDB+ownDB)))
		}
		c.relayMbps = append(c.relayMbps, rates)
	}
	return c
}

func efficiency(s planner.Scenario, r planner.Radio, snr float64) float64 {
	if r.Modem == nil {
		return log2p(snr)
	}
	snrDB, bits := 10*math.Log10(snr), 0.0
	for i, p := range r.Modem.Curve {
		if snrDB >= p.SNRDB {
			bits = p.BitsPerHz
		} else if before := r.Modem.Curve[max(i-1, 0)]; snrDB >= before.SNRDB {
			bits += (p.BitsPerHz - bits) * (snrDB - before.SNRDB) / (p.SNRDB - before.SNRDB)
		}
	}
	return bits * (1 - s.HeadroomPercent/100)
}

func log2p(x float64) float64 { return math.Log1p(x) / math.Ln2 }

type noCorrection struct{}

func (noCorrection) DirectDB(int) float64                { return 0 }
func (noCorrection) BackhaulDB(int, geo.Point) float64   { return 0 }
func (noCorrection) RelayDB(int, geo.Point, int) float64 { return 0 }

func bound(p planner.Plan) float64 { return *cmp.Or(p.BoundMbps, p.BoundWeighted) }

// audit fails the test if a plan breaks a constraint of the model or misstates its own sums.
func audit(t testing.TB, s planner.Scenario, p planner.Plan) {
	t.Helper()
	if _, err := json.Marshal(p); err != nil {
		t.Fatal(err)
	}
	atMost := func(what string, used, limit float64) {
		t.Helper()
		if !(used <= limit+1e-8*max(1, math.Abs(limit))) {
			t.Fatalf("%s: %v is over %v", what, used, limit)
		}
	}
	c, forward := channelOf(flown(s, p)), s.Relaying == planner.Forward
	shared := forward || s.Station.Modem != nil || slices.ContainsFunc(s.Drones, func(d planner.Drone) bool { return d.Modem != nil })
	var band, power, served float64
	air := map[any]float64{}
	for k, g := range p.Terminals {
		density := 0.0
		if g.BandwidthMHz > 0 {
			density = g.PowerW / s.Station.PowerW * s.Station.BandwidthMHz / g.BandwidthMHz
		}
		reach := g.BandwidthMHz * efficiency(s, s.Station.Radio, c.direct[k]*density)
		if forward && len(g.Airtime) > 0 {
			atMost("routes", float64(len(g.Airtime)), 1)
			reach = 0
		}
		if s.Station.Modem != nil && g.BandwidthMHz > 0 {
			atMost("uneven power", math.Abs(density-1), 0)
		}
		for j, d := range s.Drones {
			if share := g.Airtime[d.ID]; share != 0 {
				atMost("negative airtime", 0, share)
				atMost("backhaul", g.RateMbps, g.BandwidthMHz*efficiency(s, s.Station.Radio, c.backhaul[j]*density))
				reach += share * c.relayMbps[k][j]
				if shared {
					air[d.CarrierMHz] += share / d.Airtime
				} else {
					air[d.ID] += share / d.Airtime
				}
			}
		}
		atMost("negative grant", 0, min(g.BandwidthMHz, g.PowerW, g.RateMbps))
		atMost("rate", g.RateMbps, min(reach, s.Terminals[k].TargetMbps))
		floor := min(s.Terminals[k].MinMbps, s.Terminals[k].TargetMbps)
		if g.RateMbps < floor*(1-2e-6) && !slices.Contains(p.UnmetFloors, g.ID) || g.Airtime == nil {
			t.Fatalf("grant %+v has no airtime map, or an unmet floor that is not reported", g)
		}
		band, power, served = band+g.BandwidthMHz, power+g.PowerW, served+g.RateMbps
	}
	atMost("bandwidth", band, s.Station.BandwidthMHz)
	atMost("power", power, s.Station.PowerW)
	for _, used := range air {
		atMost("airtime", used, 1)
	}
	atMost("error of the served rate", math.Abs(served-p.ServedMbps), 0)
	atMost("objective", p.Objective, bound(p))
}

func allocate(t testing.TB, s planner.Scenario) planner.Plan {
	t.Helper()
	p, err := planner.Allocate(t.Context(), s)
	if err != nil {
		t.Fatal(err)
	}
	audit(t, s, p)
	return p
}

func place(t testing.TB, s planner.Scenario, settings planner.Settings) planner.Plan {
	t.Helper()
	p, err := planner.Place(t.Context(), s, settings)
	if err != nil {
		t.Fatal(err)
	}
	audit(t, s, p)
	auditPlacement(t, s, p, settings.ClearanceM)
	return p
}

func auditPlacement(t testing.TB, s planner.Scenario, p planner.Plan, clearanceM float64) {
	t.Helper()
	for j, d := range s.Drones {
		at := p.Drones[j].Position
		if d.Pinned && at != d.Position || !d.Pinned && (!s.Airspace.Contains(at) || s.Airspace.ClearanceM(at) < clearanceM) {
			t.Fatalf("%s may not be at %v", d.ID, at)
		}
		if lowUpM, highUpM := s.Airspace.HeightsUpM(geo.Segment{From: at, To: at}, clearanceM); !d.Pinned && (at.UpM < lowUpM || at.UpM > highUpM) {
			t.Fatalf("%s is at %v, where the heights are %g to %g m", d.ID, at, lowUpM, highUpM)
		}
		for i, other := range p.Drones[:j] {
			if gap := at.DistanceM(other.Position); gap < s.MinSeparationM && (!d.Pinned || !s.Drones[i].Pinned) {
				t.Fatalf("%s and %s are %v m apart", d.ID, other.ID, gap)
			}
		}
	}
}
