package change

import (
	"fmt"
	"slices"
	"time"

	"github.com/dbsd-project/dbsd/fleet"
)

const (
	reviewPeriod = time.Second
	// steadyFor keeps a place at the very edge of the margins, which wander, from being taken and left in turns.
	steadyFor = 10 * time.Second
	// spareLaunched is the fleet's code for a drone that launches by itself.
	spareLaunched = "relief_launched"
)

// Handover is a pin that has passed from one drone to another.
type Handover struct{ From, To string }

// Steer gives the pinned drones their places. Call it in every tick, after the planner's goals, which may be older than a pin.
func (s *Set) Steer(now time.Duration) {
	if len(s.pins) == 0 {
		return
	}
	if now >= s.reviewAt {
		s.reviewAt = now + reviewPeriod
		s.reviewPins(now, steadyFor)
	}
	s.fleet.SetGoals(goalsOf(s.pins, ""))
}

// reviewPins suspends each pin whose place is not safe, and restores each that has been safe for so long. It says what it did.
func (s *Set) reviewPins(now, safeFor time.Duration) (notes []string) {
	for i, p := range s.pins {
		// Of two that no longer fit together the older stays, and a suspended one displaces none.
		rivals := s.pins[:i]
		if p.Suspended != "" {
			rivals = s.pins
		}
		err := s.fleet.CheckGoal(p.Drone, p.Position, goalsOf(rivals, p.Drone))
		if err != nil {
			p.unsafeAt = now
		}
		switch {
		case err != nil && p.Suspended == "":
			notes = append(notes, fmt.Sprintf("The pin of %s is suspended: %v.", p.Drone, err))
			s.suspend(p, err.Error())
		case err != nil:
			s.suspend(p, err.Error())
		case p.Suspended != "" && now-p.unsafeAt >= safeFor:
			notes = append(notes, fmt.Sprintf("The pin of %s is in force again.", p.Drone))
			s.suspend(p, "")
		}
	}
	return notes
}

// suspend restores the pin if there is no reason.
func (s *Set) suspend(p *pin, reason string) {
	if (p.Suspended == "") != (reason == "") {
		s.revision++
	}
	p.Suspended = reason
}

// Follow passes each pin to the spare that takes its drone's place. Call it with the fleet's status after every tick that had events.
func (s *Set) Follow(drones []fleet.DroneStatus, events []fleet.Notice) (handovers []Handover) {
	for _, event := range events {
		if event.Code == spareLaunched {
			s.spares[event.Drone] = true
		}
	}
	for _, p := range s.pins {
		if heir := s.heirOf(p, drones); heir != "" {
			handovers = append(handovers, Handover{From: p.Drone, To: heir})
			s.handOver(p, heir)
		}
		p.relief = ""
		if i := slices.IndexFunc(drones, func(d fleet.DroneStatus) bool { return d.Relieves == p.Drone }); i >= 0 {
			p.relief = drones[i].ID
		}
	}
	for _, d := range drones {
		if !onDuty(d) || d.Available {
			delete(s.spares, d.ID)
		}
	}
	return handovers
}

// heirOf returns the drone that takes a pin now: its drone's relief, or else the next spare that comes up with nothing to do.
func (s *Set) heirOf(p *pin, drones []fleet.DroneStatus) string {
	if onDuty(statusOf(drones, p.Drone)) {
		return ""
	}
	if relief := statusOf(drones, p.relief); onDuty(relief) {
		if relief.Relieves != "" {
			return ""
		}
		return relief.ID
	}
	for _, d := range drones {
		if s.spares[d.ID] && onDuty(d) && d.Relieves == "" && d.Goal == nil && s.pinIndex(d.ID) < 0 {
			return d.ID
		}
	}
	return ""
}

// handOver swaps pins if the heir has one of its own, so that none is lost.
func (s *Set) handOver(p *pin, heir string) {
	if i := s.pinIndex(heir); i >= 0 {
		s.pins[i].Drone = p.Drone
	}
	p.Drone = heir
	s.reviewAt = 0 // the heir has another way home
	s.revision++
}

func onDuty(d fleet.DroneStatus) bool {
	return d.State == fleet.Launching || d.State == fleet.Flying || d.State == fleet.Holding
}

// Uncovered returns the drones whose pinned places nobody serves while the fleet is at work.
func (s Summary) Uncovered(drones []fleet.DroneStatus) (absent []fleet.DroneStatus) {
	atWork := slices.ContainsFunc(drones, func(d fleet.DroneStatus) bool { return d.State == fleet.Flying })
	for _, p := range s.Pins {
		if d := statusOf(drones, p.Drone); p.Suspended == "" && !onDuty(d) && (atWork || d.Airborne) {
			absent = append(absent, d)
		}
	}
	return absent
}

func statusOf(drones []fleet.DroneStatus, id string) fleet.DroneStatus {
	for _, d := range drones {
		if d.ID == id {
			return d
		}
	}
	return fleet.DroneStatus{ID: id, State: fleet.Unseen}
}
