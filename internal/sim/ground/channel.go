package ground

import (
	"math"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/planner"
)

// Standard deviations of the loss that a device adds to all of its links.
const (
	terminalOffsetDB = 3
	droneOffsetDB    = 2
)

// channel is the truth for one set of terminal positions, as the difference from the model.
type channel struct {
	town      *town
	radio     planner.Scenario
	terminals []endpoint
}

type endpoint struct {
	position          geo.Point
	directDB, relayDB float64
}

// Truth returns a copy of s whose terminals stand where they truly are, and whose Terrain and Correction are the
// true channel. Terminals are matched by id; one that has left is dropped.
func (w *World) Truth(s planner.Scenario) planner.Scenario {
	present := make(map[string]*device, len(w.devices))
	for i := range w.devices {
		present[w.devices[i].ID] = &w.devices[i]
	}
	asked := s.Terminals
	s.Terminals, s.Correction = nil, nil
	s.Terrain = w.town.terrain
	truth := &channel{town: w.town, radio: s}
	for _, terminal := range asked {
		if d, ok := present[terminal.ID]; ok {
			terminal.Position = d.Position
			s.Terminals = append(s.Terminals, terminal)
			truth.terminals = append(truth.terminals, w.endpoint(d))
		}
	}
	if w.settings.City {
		s.Correction = truth
	}
	return s
}

func (w *World) endpoint(d *device) endpoint {
	// The ground model is a mean over cluttered paths, so an open path beats it and a crowded one falls short.
	clutterDB := 14*(1-math.Exp(-w.town.obstruction(d.Position, w.settings.Radio.Station.Position)/2)) - 7
	return endpoint{
		position: d.Position,
		directDB: d.offsetDB + w.town.directShadow.at(d.Position) + clutterDB,
		relayDB:  d.offsetDB + w.town.groundShadow.at(d.Position),
	}
}

func (c *channel) DirectDB(terminal int) float64 { return c.terminals[terminal].directDB }

func (c *channel) BackhaulDB(drone int, at geo.Point) float64 {
	return c.airDB(drone, c.radio.Station.Position, at) + c.town.backhaulShadow.at(at)
}

func (c *channel) RelayDB(drone int, at geo.Point, terminal int) float64 {
	t := c.terminals[terminal]
	return c.airDB(drone, t.position, at) + t.relayDB + c.town.airShadow.at(at)
}

// airDB swaps the model's mean loss over free space for the loss of the buildings really in the way.
func (c *channel) airDB(drone int, low, high geo.Point) float64 {
	const carrierMHz, freeSpaceAtOneMetreDB = 1000, 32.4478 // the carrier cancels out
	freeSpaceDB := freeSpaceAtOneMetreDB + 20*math.Log10(max(1, low.DistanceM(high)))
	cut := c.town.obstruction(low, high)
	buildingsDB := 1 + 19*min(1, cut) + 3*min(3, max(0, cut-1))
	modelDB := c.radio.Environment.AirLossDB(low, high, carrierMHz)
	return freeSpaceDB + buildingsDB - modelDB + c.town.droneOffsetsDB[c.radio.Drones[drone].ID]
}
