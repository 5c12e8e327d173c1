package planner

import (
	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/planner/internal/radio"
)

// Terrain is the ground as radio meets it: grids of the same land, the finest first. A link is measured on
// the first that holds both of its ends, so a coarse one can reach terminals far beyond the airspace.
type Terrain []*geo.Terrain

// GroundUpM returns the height of the ground below p, or 0 if that is not known.
func (t Terrain) GroundUpM(p geo.Point) (upM float64, known bool) {
	return radio.Terrain(t).GroundUpM(p)
}

// Above returns the point heightM above the ground at p. Where the ground is not known, it returns p.
func (t Terrain) Above(p geo.Point, heightM float64) geo.Point {
	if upM, known := t.GroundUpM(p); known {
		return p.AtHeight(upM + heightM)
	}
	return p
}

// DiffractionDB returns the loss that ground and obstacles add between two antennas, and whether all the ground
// between them is known. A gap on the way takes nothing, and a link with an end over a gap has no loss at all.
func (t Terrain) DiffractionDB(from, to geo.Point, carrierMHz float64) (lossDB float64, known bool) {
	return radio.Terrain(t).DiffractionDB(from, to, carrierMHz)
}

// RadioTerrain returns the scenario's Terrain, or else that of its airspace. It is empty on flat ground.
func (s Scenario) RadioTerrain() Terrain {
	if len(s.Terrain) == 0 && s.Airspace.Terrain != nil {
		return Terrain{s.Airspace.Terrain}
	}
	return s.Terrain
}

// DirectLossDB is the model's whole loss from the station to a terminal: [GroundLossDB] and diffraction.
// A [Correction] adds to it.
func (s Scenario) DirectLossDB(terminal geo.Point) float64 {
	diffractionDB, _ := s.RadioTerrain().DiffractionDB(s.Station.Position, terminal, s.Station.CarrierMHz)
	return GroundLossDB(s.Station.Position, terminal) + diffractionDB
}

// AirLossDB is the model's whole loss between a drone and the station or a terminal: [Environment.AirLossDB] and
// diffraction. A [Correction] adds to it.
func (s Scenario) AirLossDB(ground, drone geo.Point, carrierMHz float64) float64 {
	diffractionDB, _ := s.RadioTerrain().DiffractionDB(ground, drone, carrierMHz)
	return s.Environment.AirLossDB(ground, drone, carrierMHz) + diffractionDB
}
