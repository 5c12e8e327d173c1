package fleet

import (
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/dbsd-project/dbsd/geo"
)

// leastHeadroomM is what the most accurate vehicle keeps from floor and ceiling.
const leastHeadroomM = 4.0

// shortestLimit on flight time leaves room to climb and to land.
const shortestLimit = 3 * time.Minute

// Validate reports everything that is wrong with the settings.
func (s Settings) Validate() error {
	var problems []error
	bad := func(format string, args ...any) { problems = append(problems, fmt.Errorf(format, args...)) }
	within := func(name string, value, low, high float64) {
		if !(value >= low && value <= high) {
			bad("%s must be from %g to %g, not %g", name, low, high, value)
		}
	}
	within("the site's latitude", s.Site.LatDeg, -85, 85)
	within("the site's longitude", s.Site.LonDeg, -180, 180)
	within("the site's altitude", s.Site.AltMSLM, -1000, 10_000)
	within("min_separation_m", s.MinSeparationM, 1, 1000)
	within("return_separation_m", s.ReturnSeparationM, 0, 1000)
	within("max_step_m", s.MaxStepM, 15, 10_000)
	within("max_speed_mps", s.MaxSpeedMPS, 0.5, 30)
	within("reserve_percent", s.ReservePercent, 0, 80)
	if s.MaxFlightTime != 0 && s.MaxFlightTime < shortestLimit {
		bad("fleet.max_flight_time: must be 0s or at least %v, not %v", shortestLimit, s.MaxFlightTime)
	}
	within("active", float64(s.Active), 0, float64(len(s.Vehicles)))
	within("floor_m", s.Airspace.FloorM, 0, 10_000)
	if a := s.Airspace; !(a.CeilingM-a.FloorM >= 2*leastHeadroomM) || math.IsInf(a.CeilingM, 0) {
		bad("ceiling_m must be at least %g m above floor_m, for the margins, not %g m", 2*leastHeadroomM, a.CeilingM-a.FloorM)
	}
	if !validArea(s.Airspace.Boundary) {
		bad("the boundary needs a radius above 0, or at least 3 corners")
	}
	problems = append(problems, zoneProblems(s.Airspace.Zones)...)
	within("the terrain's margin", s.Airspace.TerrainMarginM, 0, 500)
	if s.Airspace.FromGround && s.Airspace.Terrain == nil {
		bad("heights that count from the ground need a terrain")
	}
	ids, systems := map[string]bool{}, map[uint8]string{}
	for _, v := range s.Vehicles {
		other, taken := systems[v.SystemID]
		switch {
		case v.ID == "":
			bad("the drone with system id %d has no id", v.SystemID)
		case ids[v.ID]:
			bad("two drones have the id %q", v.ID)
		case v.SystemID == 0:
			bad("drone %q needs a system id from 1 to 255", v.ID)
		case v.SystemID == s.StationSystemID:
			bad("drone %q has the station's own system id, %d", v.ID, v.SystemID)
		case taken:
			bad("drones %q and %q both have system id %d", other, v.ID, v.SystemID)
		}
		ids[v.ID] = true
		systems[v.SystemID] = v.ID
	}
	return errors.Join(problems...)
}

func zoneProblems(zones []geo.Area) (problems []error) {
	for i, zone := range zones {
		if !validArea(zone) {
			problems = append(problems, fmt.Errorf("no-fly zone %d needs a radius above 0, or at least 3 corners", i+1))
		}
	}
	return problems
}

func validArea(a geo.Area) bool {
	for _, p := range a.Ring {
		if !p.Finite() {
			return false
		}
	}
	return len(a.Ring) >= 3 || len(a.Ring) == 0 && a.Center.Finite() && a.RadiusM > 0 && !math.IsInf(a.RadiusM, 0)
}
