package traffic

import (
	"errors"
	"fmt"
	"math"

	"github.com/dbsd-project/dbsd/geo"
)

// CheckGoal says why the vehicle could never hover exactly at a goal while others keep theirs, or returns nil.
func (n *Navigator) CheckGoal(goal geo.Point, others map[string]geo.Point) error {
	if !goal.Finite() {
		return errors.New("the place is not a number")
	}
	if err := n.checkPlace(goal); err != nil {
		return err
	}
	if err := n.checkHeight(goal); err != nil {
		return err
	}
	for _, o := range n.traffic.navigators {
		theirs, isFixed := others[o.vehicle.ID()]
		if o == n {
			continue
		}
		if err := n.checkBeside(o, goal, theirs, isFixed); err != nil {
			return err
		}
	}
	return nil
}

func (n *Navigator) checkPlace(goal geo.Point) error {
	a, needM := n.envelope.Airspace, n.envelope.EdgeClearanceM()
	if depthM := a.Boundary.DepthM(goal); depthM < 0 {
		return fmt.Errorf("the place is %.0f m outside the boundary", math.Ceil(-depthM))
	} else if depthM < needM {
		return fmt.Errorf("the place is too near the boundary; drones keep %.0f m from it", math.Ceil(needM))
	}
	for _, zone := range a.Zones {
		if depthM := zone.DepthM(goal); depthM >= 0 {
			return errors.New("the place is in " + zoneName(zone))
		} else if -depthM < needM {
			return fmt.Errorf("the place is too near %s; drones keep %.0f m from it", zoneName(zone), math.Ceil(needM))
		}
	}
	if !n.vehicle.InRange(goal) {
		return errors.New("the place is beyond the drone's own limit on distance or height")
	}
	if !n.bound() {
		return nil
	}
	way := n.plan(&n.trialWay, goal, false)
	if way.InsideM(a) >= 0 {
		return nil
	}
	for _, zone := range a.Zones {
		if way.InsideM(geo.Airspace{Boundary: geo.Area{RadiusM: math.Inf(1)}, Zones: []geo.Area{zone}}) < 0 {
			return errors.New("the straight way home from there would cross " + zoneName(zone))
		}
	}
	return errors.New("the straight way home from there would cross the boundary")
}

func zoneName(zone geo.Area) string {
	if zone.Name == "" {
		return "a no-fly zone"
	}
	return fmt.Sprintf("the no-fly zone %q", zone.Name)
}

func (n *Navigator) checkHeight(goal geo.Point) error {
	a := n.envelope.Airspace
	lowM, highM, open := n.envelope.HeightsAt(goal)
	wayLowM := math.Inf(-1)
	if n.bound() {
		wayLowM = n.home().LowestUpM(a, n.margin().ForDestination(), geo.Segment{From: goal, To: goal}, 0)
	}
	switch {
	case math.IsInf(lowM, 1):
		return errors.New("the terrain's files do not know the ground there, or close by")
	case !open:
		return errors.New("the terrain leaves no room under the ceiling there")
	case math.IsInf(wayLowM, 1):
		return errors.New("the straight way home from there would cross unknown ground")
	case wayLowM > highM:
		return errors.New("the level way home from there would not clear the terrain, even from the ceiling")
	case goal.UpM < max(lowM, wayLowM) || goal.UpM > highM:
		return fmt.Errorf("a drone can hover there from %.0f m to %.0f m above the site, not at %.0f m",
			math.Ceil(max(lowM, wayLowM)), math.Floor(highM), goal.UpM)
	}
	return nil
}

// checkBeside holds a goal against another vehicle's pad, and against its goal if that is fixed.
func (n *Navigator) checkBeside(o *Navigator, goal, theirs geo.Point, isFixed bool) error {
	id, needM := o.vehicle.ID(), n.envelope.GoalSeparationM()
	if isFixed && goal.DistanceM(theirs) < needM {
		return fmt.Errorf("the place is %.0f m from that of %s, and needs %.0f m", goal.DistanceM(theirs), id, math.Ceil(needM))
	}
	if !n.bound() || !o.bound() {
		return nil
	}
	way := n.plan(&n.trialWay, goal, false)
	if !n.traffic.rule().Apart(way, o.leastWay()) {
		return fmt.Errorf("the way home from there would pass too near the space above the pad of %s", id)
	}
	if isFixed && !n.leavesRoom(way, goal, o.plan(&o.trialWay, theirs, false), theirs) {
		return fmt.Errorf("the way home from there would come too near %s, or its way home", id)
	}
	return nil
}
