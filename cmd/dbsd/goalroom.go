package main

import (
	"github.com/dbsd-project/dbsd/fleet"
	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/daemon/replan"
	"github.com/dbsd-project/dbsd/internal/wayhome"
)

// provisionedReturn is how a drone returns from a pad on the ground: no lower than it hovers there.
func provisionedReturn(space geo.Airspace, goal fleet.Room, pad geo.Point) wayhome.Return {
	groundUpM, _ := space.GroundUpM(pad)
	upM := goal.FloorM
	if space.FromGround {
		upM += groundUpM
	}
	return wayhome.Return{Home: pad.AtHeight(groundUpM), UpM: upM, DirectWithinM: wayhome.ConeM}
}

// closedByTerrain returns a test for places at which no goal can lie, for a drone whose pad is at the site.
func closedByTerrain(s fleet.Settings) func(geo.Point) bool {
	goal := s.GoalRoom()
	ways := wayhome.Room{Airspace: s.Airspace, Margin: wayhome.Everyday}
	home := provisionedReturn(s.Airspace, goal, geo.Point{})
	return func(p geo.Point) bool {
		lowUpM, highUpM := replan.Room(goal).HeightsUpM(s.Airspace, p)
		return lowUpM > highUpM || s.ReturnSeparationM > 0 && ways.LowestGoalUpM(home, p) > highUpM
	}
}
