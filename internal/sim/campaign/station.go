package campaign

import (
	"time"

	"github.com/dbsd-project/dbsd/fleet"
	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/sim/air"
)

// station is the daemon's process: it can stall, die and start again.
type station struct {
	settings fleet.Settings
	core     *fleet.Fleet // nil while dead
	started  time.Duration
	stalled  bool
	backlog  []air.Frame
	// sparesMayArm is true while this process has the operator's leave to rotate.
	sparesMayArm bool
}

func (f *flight) start(memory []byte) {
	core, err := fleet.New(f.station.settings, memory)
	if err != nil {
		f.fail(Crash, nil, "the fleet would not start: %v", err)
	}
	f.station = station{settings: f.station.settings, core: core, started: f.now}
	for _, d := range f.drones {
		d.toLaunch, d.unheard = false, memory != nil
		d.sentLow = false
	}
	if f.zone != nil {
		f.setZone(f.zone)
	}
}

func (f *flight) setGoals(goals []geo.Point, pattern string) {
	f.goals = goals
	f.note(nil, "goals: %s", pattern)
	f.sendGoals()
}

// sendGoals gives goals to the drones that take them, as the daemon's planner does.
func (f *flight) sendGoals() {
	if !f.up() || f.plannerHung || f.goals == nil {
		return
	}
	goals := map[string]geo.Point{}
	for _, s := range f.status().Drones {
		if s.Available {
			goals[s.ID] = f.goals[s.SystemID-1]
		}
	}
	f.station.core.SetGoals(goals)
}

// command is the operator's word to one drone, or with nil to the fleet.
func (f *flight) command(verb fleet.Verb, d *drone) bool {
	if !f.up() {
		return false
	}
	var names []string
	addressed := f.drones
	if d != nil {
		names, addressed = []string{d.id}, []*drone{d}
	}
	err := f.station.core.Command(f.uptime(), verb, names...)
	if err == nil {
		f.note(d, "operator: %s", verb)
	} else {
		f.note(d, "operator: %s, refused: %.200v", verb, err)
	}
	// A word to the whole fleet is carried out by those that can, whatever the others refuse.
	if err != nil && d != nil {
		return false
	}
	f.heed(verb, d, addressed)
	for _, each := range addressed {
		each.mayLandOut = each.mayLandOut || verb == fleet.Land
		each.sentLow = verb == fleet.Descend && each.truth.Airborne || each.sentLow && verb != fleet.Resume
		// Only by name may a vehicle be taken from its pilot.
		if verb == fleet.Resume && (d != nil || each.truth.Control != air.Pilot) {
			each.resumedFrom, each.resumedUntil = each.truth.Control, f.now+resumeLasts
		}
	}
	return true
}
