package planner

import "github.com/dbsd-project/dbsd/geo"

// Plan is a placement with a feasible allocation. Drones and terminals keep the scenario's order.
type Plan struct {
	Version    int     `json:"version"`
	ServedMbps float64 `json:"served_mbps"`
	GapMbps    float64 `json:"gap_mbps"`
	// Objective is what the planner maximises: the weighted rates, less 1000 times the largest weight for
	// each Mbit/s missing from a floor. Without weights and floors it equals ServedMbps.
	Objective float64 `json:"objective"`
	// BoundMbps is a proven ceiling on ServedMbps at these positions.
	// With weights or floors it is nil, and BoundWeighted is the ceiling on Objective.
	BoundMbps     *float64 `json:"bound_mbps,omitempty"`
	BoundWeighted *float64 `json:"bound_weighted,omitempty"`
	NoDronesMbps  float64  `json:"no_drones_mbps"`
	ElapsedMs     float64  `json:"elapsed_ms"`
	// Stopped says why the search ended.
	Stopped string `json:"stopped"`
	// Limit is the resource that holds the plan back most.
	Limit Limit `json:"limit"`
	// WayHomeCostMbps is how much more was served by the best placement found without the way-home rule.
	WayHomeCostMbps float64 `json:"way_home_cost_mbps,omitempty"`
	// NoWayHome lists the drones for which no goal with a way home was found. They are left where they are.
	NoWayHome []string `json:"no_way_home,omitempty"`
	// UnknownGround lists the terminals under which, or between which and the station, the terrain has a gap.
	// Their links may lose more than the plan allows for.
	UnknownGround []string `json:"unknown_ground,omitempty"`
	// UnmetFloors lists the terminals that get less than their MinMbps.
	UnmetFloors []string    `json:"unmet_floors,omitempty"`
	Drones      []Placement `json:"drones"`
	Terminals   []Grant     `json:"terminals"`
}

// Limit names a resource: "none", "bandwidth", "power", "airtime" with its drone (the first of those that share
// a carrier), "reach" if all who go short are beyond every modem, or "way_home" if that rule costs over 5 % of the drones' gain.
// It is "terrain" if most of what is missing is hidden from every route, or if high ground is why that rule costs so much.
type Limit struct {
	Resource string `json:"resource"`
	Drone    string `json:"drone,omitempty"`
}

// String words the limit for people, such as "the station's power".
func (l Limit) String() string {
	switch l.Resource {
	case "", "none":
		return "nothing"
	case "reach":
		return "the radios' reach"
	case "way_home":
		return "the way-home rule"
	case terrainLimit:
		return "the terrain"
	case "airtime":
		return "the airtime of " + l.Drone
	}
	return "the station's " + l.Resource
}

// Placement is where one drone hovers.
type Placement struct {
	ID       string    `json:"id"`
	Position geo.Point `json:"position"`
}

// Grant is what one terminal is given. Airtime is by drone id.
type Grant struct {
	ID           string             `json:"id"`
	RateMbps     float64            `json:"rate_mbps"`
	BandwidthMHz float64            `json:"bandwidth_mhz"`
	PowerW       float64            `json:"power_w"`
	Airtime      map[string]float64 `json:"airtime"`
}

// The values of [Plan.Stopped].
const (
	// StoppedOptimal means that the allocation is proven to be within 0.01 % of the best.
	StoppedOptimal = "optimal"
	// StoppedWorkLimit means that the allocation is as close to the best as its bound shows.
	StoppedWorkLimit = "work limit"
	// StoppedConverged means that the swarm no longer found better placements.
	StoppedConverged = "converged"
	// StoppedIterations means that the swarm used all its iterations.
	StoppedIterations = "iteration limit"
	// StoppedTargetsMet means that no placement can be better.
	StoppedTargetsMet = "targets met"
	// StoppedDeadline means that the context ended first.
	StoppedDeadline = "deadline"
)
