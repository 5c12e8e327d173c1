package planner

import (
	"math"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/planner/internal/radio"
)

var environments = map[Environment]radio.Air{
	Suburban:   {A: 4.88, B: 0.43, LoSDB: 0.1, NLoSDB: 21},
	Urban:      {A: 9.61, B: 0.16, LoSDB: 1, NLoSDB: 20},
	DenseUrban: {A: 12.08, B: 0.11, LoSDB: 1.6, NLoSDB: 23},
	HighRise:   {A: 27.23, B: 0.08, LoSDB: 2.3, NLoSDB: 34},
}

// GroundLossDB returns the Hata path loss of the direct link. It is flat within 50 m.
func GroundLossDB(station, terminal geo.Point) float64 { return radio.GroundLossDB(station, terminal) }

// AirLossDB returns the mean path loss between a drone and the station or a terminal.
// It is NaN for an unknown environment.
func (e Environment) AirLossDB(ground, drone geo.Point, carrierMHz float64) float64 {
	air, known := environments[e]
	if !known {
		return math.NaN()
	}
	return radio.CarrierLossDB(carrierMHz) - 10*math.Log10(air.Gain(drone.Sub(ground)))
}
