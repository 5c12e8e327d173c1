package replan

import (
	"math"

	"github.com/dbsd-project/dbsd/planner"
)

// Link names what a factor of [Snapshot.Factors] applies to:
//
//	Link{}                           all that the station sends, to terminals and to drones
//	Link{Terminal: t}                the direct link to a terminal
//	Link{Drone: d, Backhaul: true}   the link from the station to a drone
//	Link{Drone: d}                   all that a drone sends
//	Link{Drone: d, Terminal: t}      the link from a drone to a terminal
type Link struct {
	Drone, Terminal string
	Backhaul        bool
}

// derating gives a snapshot's factors to the planner, which names drones and terminals by index.
type derating struct {
	factors   map[Link]float64
	drones    []planner.Drone
	terminals []planner.Terminal
}

func (d derating) DirectFactor(terminal int) float64 {
	return d.of(Link{}) * d.of(Link{Terminal: d.terminals[terminal].ID})
}

func (d derating) BackhaulFactor(drone int) float64 {
	return d.of(Link{}) * d.of(Link{Drone: d.drones[drone].ID, Backhaul: true})
}

func (d derating) RelayFactor(drone, terminal int) float64 {
	id := d.drones[drone].ID
	return d.of(Link{Drone: id}) * d.of(Link{Drone: id, Terminal: d.terminals[terminal].ID})
}

func (d derating) of(link Link) float64 {
	factor, given := d.factors[link]
	if !given || math.IsNaN(factor) {
		return 1
	}
	return min(max(factor, 0), 1)
}
