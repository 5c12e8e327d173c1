package fleet

import (
	"github.com/dbsd-project/dbsd/fleet/internal/envelope"
	"github.com/dbsd-project/dbsd/fleet/internal/gate"
	"github.com/dbsd-project/dbsd/fleet/internal/vehicle"
	"github.com/dbsd-project/dbsd/internal/wayhome"
)

// Room is what goals must keep for the fleet to reach every one of them exactly.
type Room struct {
	// SeparationM is between any two goals, and ClearanceM from the boundary and the zones.
	SeparationM, ClearanceM float64
	FloorM, CeilingM        float64
}

// GoalRoom returns the limits for goals: the safety limits, with room for the corridors of vehicles with
// everyday receivers. Status has the room for the vehicles that really fly.
func (s Settings) GoalRoom() Room { return roomOf(s.envelope()) }

func roomOf(e *envelope.Envelope) Room {
	lowM, highM := e.Heights()
	return Room{SeparationM: e.GoalSeparationM(), ClearanceM: e.EdgeClearanceM(), FloorM: lowM, CeilingM: highM}
}

func (s Settings) envelope() *envelope.Envelope {
	limits := gate.Limits{
		Site: s.Site, Airspace: s.Airspace, SeparationM: s.MinSeparationM, StepM: s.MaxStepM, SpeedMPS: s.MaxSpeedMPS,
		WayHome: wayhome.NewRule(s.ReturnSeparationM, s.MinSeparationM, len(s.Vehicles), s.Airspace),
	}
	return &envelope.Envelope{Limits: limits, Error: envelope.Everyday.Error(0)}
}

// fitMargins sets the envelope to the worst error among the vehicles that fly or are about to.
func (f *Fleet) fitMargins() {
	var worst gate.Error
	for _, d := range f.drones {
		if d.vehicle.Phase() > vehicle.Parked {
			worst = worst.Max(d.vehicle.Error())
		}
	}
	if worst == (gate.Error{}) {
		worst = envelope.Everyday.Error(0)
	}
	f.envelope.Error = worst
	f.gate.GroupPads(worst)
}
