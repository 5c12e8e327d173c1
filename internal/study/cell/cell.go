// Package cell lays out random scenarios of a portable LTE cell with Wi-Fi drones, for studies and tests.
package cell

import (
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/planner"
)

// Site returns a 5 W cell whose edge is at about 2.3 km, with no terminals. Its drones forward, each on a
// channel of its own, and stand in a row beside it.
func Site(drones int, halfSideM float64) planner.Scenario {
	corner := geo.Point{EastM: halfSideM, NorthM: halfSideM}
	s := planner.Scenario{
		Environment: planner.Suburban, NoiseDBmPerHz: -167, Relaying: planner.Forward, MinSeparationM: 20,
		Station: planner.Station{
			Position: geo.Point{UpM: 10}, Radio: planner.Radio{BandwidthMHz: 20, PowerW: 5, CarrierMHz: 2000, Modem: planner.ModemNamed("lte")},
		},
		Airspace: geo.Airspace{Boundary: geo.Rectangle(corner.Scale(-1), corner), FloorM: 30, CeilingM: 120},
	}
	for j := range drones {
		carrierMHz := 2412 + 25*float64(j)
		if j >= 3 {
			carrierMHz = 5180 + 20*float64(j-3)
		}
		s.Drones = append(s.Drones, planner.Drone{
			ID: fmt.Sprint("d", j+1), Position: geo.Point{EastM: 30 * float64(j+1), UpM: 30}, Airtime: 0.6,
			Radio: planner.Radio{BandwidthMHz: 20, PowerW: 0.1, CarrierMHz: carrierMHz, Modem: planner.ModemNamed("wifi4")},
		})
	}
	return s
}

// Crowds returns a [Site] with crowds toward its edge, who ask for about all that the cell can carry.
// The drones differ in airtime, and each starts on the way to a crowd.
func Crowds(seed uint64, terminals, drones int) planner.Scenario {
	s := Site(drones, 2000)
	rng := rand.New(rand.NewPCG(seed, 7))
	between := func(low, high float64) float64 { return low + (high-low)*rng.Float64() }
	out := func(nearM, farM float64) geo.Point {
		north, east := math.Sincos(between(0, 2*math.Pi))
		return geo.Point{EastM: east, NorthM: north}.Scale(between(nearM, farM))
	}
	crowds := make([]geo.Point, max(2+rng.IntN(3), drones))
	for i := range crowds {
		crowds[i] = out(800, 1900)
	}
	for k := range terminals {
		at := Near(crowds[rng.IntN(len(crowds))], 140, rng)
		if rng.Float64() < 0.2 {
			at = out(100, 900)
		}
		targetMbps := 75 / float64(terminals) * between(0.5, 1.5)
		s.Terminals = append(s.Terminals, planner.Terminal{ID: fmt.Sprint("t", k+1), Position: at.AtHeight(1.5), TargetMbps: targetMbps})
	}
	for j := range s.Drones {
		s.Drones[j].Position = Near(crowds[j].Scale(0.65), 90, rng).AtHeight(110)
		s.Drones[j].Airtime = between(0.3, 0.8)
	}
	return s
}

// Near draws a point around a centre, with a standard deviation on each level axis.
func Near(center geo.Point, deviationM float64, rng *rand.Rand) geo.Point {
	return center.Add(geo.Point{EastM: rng.NormFloat64(), NorthM: rng.NormFloat64()}.Scale(deviationM))
}
