package planner_test

import (
	"cmp"
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/dbsd-project/dbsd/planner"
)

// bruteForce tries every set of helpers for every terminal, and so assumes nothing about thresholds or prices.
func bruteForce(s planner.Scenario) float64 {
	c, best := channelOf(s), math.Inf(-1)
	for helpers := range 1 << (len(s.Terminals) * len(s.Drones)) {
		best = max(best, solveAssociation(s, c, helpers))
	}
	return best
}

// solveAssociation is a linear program that mixes power densities from a grid, which makes it a little low.
func solveAssociation(s planner.Scenario, c channel, helpers int) float64 {
	const band, power, airtime, floorPrice = 0, 1, 2, 1000
	n := len(s.Drones)
	limits := []float64{1, 1}
	for _, d := range s.Drones {
		limits = append(limits, d.Airtime)
	}
	var columns []map[int]float64
	var values []float64
	add := func(value float64, column map[int]float64) {
		columns, values = append(columns, column), append(values, value)
	}
	topWeight, floors := 0.0, 0.0
	for _, t := range s.Terminals {
		topWeight, floors = max(topWeight, cmp.Or(t.Weight, 1)), floors+t.MinMbps
	}
	for k, t := range s.Terminals {
		reach, backhaul, floor, surplus := len(limits), len(limits)+1, len(limits)+2, len(limits)+3
		limits = append(limits, 1e-9, 2e-9, t.MinMbps, t.TargetMbps-t.MinMbps) // not 0, so that no pivot stalls
		weakest := 1e30
		for j := range n {
			if helpers>>(k*n+j)&1 == 1 {
				weakest = min(weakest, c.backhaul[j])
				add(0, map[int]float64{airtime + j: 1, reach: -c.relayMbps[k][j]})
			}
		}
		add(cmp.Or(t.Weight, 1)+floorPrice*topWeight, map[int]float64{reach: 1, backhaul: 1, floor: 1})
		add(cmp.Or(t.Weight, 1), map[int]float64{reach: 1, backhaul: 1, surplus: 1})
		for q := 0.02; q < 50; q *= 1.06 {
			mhz := s.Station.BandwidthMHz
			add(0, map[int]float64{band: 1, power: q, reach: -mhz * log2p(c.direct[k]*q), backhaul: -mhz * log2p(weakest*q)})
		}
	}
	return maximise(values, columns, limits) - floorPrice*topWeight*floors
}

// maximise is the textbook tableau simplex.
func maximise(values []float64, columns []map[int]float64, limits []float64) float64 {
	rows, last := len(limits), len(columns)+len(limits)
	tableau := mat.NewDense(rows+1, last+1, nil)
	for i, column := range columns {
		tableau.Set(rows, i, -values[i])
		for row, v := range column {
			tableau.Set(row, i, v)
		}
	}
	for row, limit := range limits {
		tableau.Set(row, len(columns)+row, 1)
		tableau.Set(row, last, limit)
	}
	for {
		enter, leave, least := 0, 0, math.Inf(1)
		for i, cost := range tableau.RawRowView(rows)[:last] {
			if cost < tableau.At(rows, enter) {
				enter = i
			}
		}
		if tableau.At(rows, enter) > -1e-7 {
			return tableau.At(rows, last)
		}
		for row := range rows {
			if v := tableau.At(row, enter); v > 1e-9 && tableau.At(row, last)/v < least {
				leave, least = row, tableau.At(row, last)/v
			}
		}
		pivot := tableau.RawRowView(leave)
		floats.Scale(1/pivot[enter], pivot)
		for row := range rows + 1 {
			if row != leave {
				floats.AddScaled(tableau.RawRowView(row), -tableau.At(row, enter), pivot)
			}
		}
	}
}

func TestAllocateMatchesBruteForce(t *testing.T) {
	shared := 0
	for seed := range uint64(40) {
		s := paperLike(seed, 3, 2)
		switch seed % 4 {
		case 1:
			s = fieldLike(seed, 2, 3)
		case 2:
			s.Terminals[0].MinMbps, s.Terminals[1].Weight = 60, 1.5
		case 3:
			s.Correction, s.SNRGapDB, s.Station.AntennaGainDBi = waves{}, 3, 4
			s.Drones[0].NoiseFigureDB, s.Drones[1].AntennaGainDBi, s.Terminals[0].NoiseFigureDB = 5, 2, 7
		}
		p, want := allocate(t, s), bruteForce(s)
		if math.Abs(p.Objective-want) > 1.5e-4*want || bound(p) < want-1e-4 {
			t.Errorf("seed %d: objective %v and bound %v; brute force gives %v", seed, p.Objective, bound(p), want)
		}
		for _, g := range p.Terminals {
			if len(g.Airtime) > 1 {
				shared++
			}
		}
	}
	if shared < 5 {
		t.Errorf("only %d terminals had two helpers, so the cases hardly test branching", shared)
	}
}
