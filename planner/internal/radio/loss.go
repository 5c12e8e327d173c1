// Package radio computes path losses and link rates.
package radio

import (
	"math"

	"github.com/dbsd-project/dbsd/geo"
)

const (
	lightSpeedMPS = 299_792_458.0
	degPerRad     = 180 / math.Pi
	// nearestM keeps the loss finite for a drone that sits on an antenna.
	nearestM = 0.1
	// NepersPerDB turns decibels into the natural logarithm of a power ratio.
	NepersPerDB = math.Ln10 / 10
)

// GroundLossDB is the Hata loss between two antennas on the ground. It is flat within 50 m.
func GroundLossDB(a, b geo.Point) float64 {
	return 122 + 38*math.Log10(max(a.DistanceM(b)/1000, 0.05))
}

// Air is the air-to-ground model: free space, plus an excess that an S-curve in the elevation
// angle blends between its values with and without line of sight.
type Air struct {
	A, B          float64
	LoSDB, NLoSDB float64
}

// CarrierLossDB is the free-space loss over one metre.
func CarrierLossDB(carrierMHz float64) float64 {
	return 20 * math.Log10(4*math.Pi*carrierMHz*1e6/lightSpeedMPS)
}

// Gain is the power ratio of a link apart from CarrierLossDB. The offset leads from the ground to the drone.
func (a Air) Gain(offset geo.Point) float64 {
	flat2 := offset.EastM*offset.EastM + offset.NorthM*offset.NorthM
	return a.excessGain(math.Sqrt(flat2), offset.UpM) / max(flat2+offset.UpM*offset.UpM, nearestM*nearestM)
}

func (a Air) excessGain(flatM, upM float64) float64 {
	elevation := 0.0
	if upM != 0 {
		elevation = math.Atan(upM/flatM) * degPerRad
	}
	los := 1 / (1 + a.A*math.Exp(-a.B*(elevation-a.A)))
	return math.Exp(-NepersPerDB * (a.NLoSDB + los*(a.LoSDB-a.NLoSDB)))
}
