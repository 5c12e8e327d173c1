package replan

import (
	"context"
	"fmt"
	"slices"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/view"
	"github.com/dbsd-project/dbsd/planner"
)

// Result is the outcome of one round of planning.
type Result struct {
	// Plan is for Goals: the new ones if the fleet moves, and otherwise those that it had.
	Plan *view.Plan
	// Goals is the whole set, by drone id.
	Goals    map[string]geo.Point
	Decision view.Decision
}

// Plan searches for better goals for the available drones, and takes them if they are worth the flight.
// The search stops with its best so far when ctx is done.
func (r *Replanner) Plan(ctx context.Context, s Snapshot) (Result, error) {
	relays := r.relays(s, available)
	seed := r.begin(s, relays)
	kept := keptGoals(relays)
	aheadS := r.arrivalS(relays, kept)
	scenario := r.goalScenario(s, relays, aheadS)

	stay, err := planner.Allocate(ctx, placed(scenario, kept))
	if err != nil {
		return Result{}, fmt.Errorf("plan: %w", err)
	}
	if len(relays) == 0 || len(s.Terminals) == 0 {
		return r.result(s, relays, stay, idle(len(relays), stay)), nil
	}
	search := planner.Settings{Warm: true, Seed: seed, Workers: r.settings.Workers, ClearanceM: r.settings.Room.ClearanceM}
	move, err := planner.Place(ctx, placed(scenario, kept), search)
	if err != nil {
		return Result{}, fmt.Errorf("plan: %w", err)
	}
	decision := r.decide(relays, stay, move)
	decision.PlanMs = stay.ElapsedMs + move.ElapsedMs
	if decision.Moved {
		return r.result(s, relays, move, decision), nil
	}
	return r.result(s, relays, stay, decision), nil
}

func idle(drones int, stay planner.Plan) view.Decision {
	if drones == 0 {
		return view.Decision{PlanMs: stay.ElapsedMs, Text: "No drone is available."}
	}
	return view.Decision{PlanMs: stay.ElapsedMs, Text: "Staying: there are no terminals."}
}

func (r *Replanner) decide(relays []relay, stay, move planner.Plan) view.Decision {
	d := view.Decision{GainMbps: move.ServedMbps - stay.ServedMbps}
	for j, p := range move.Drones {
		if p.Position != stay.Drones[j].Position {
			d.FlightM += p.Position.DistanceM(relays[j].Position)
		}
	}
	d.Moved = slices.ContainsFunc(relays, func(r relay) bool { return r.Goal == nil }) ||
		move.Objective-stay.Objective > r.settings.MinGainPercent/100*stay.ServedMbps
	d.Text = fmt.Sprintf("Staying: %.0f m of flight would gain only %.1f Mbit/s.", d.FlightM, d.GainMbps)
	if d.Moved {
		d.Text = fmt.Sprintf("Moving: %.0f m of flight gains %.1f Mbit/s.", d.FlightM, d.GainMbps)
	}
	return d
}

func (r *Replanner) result(s Snapshot, relays []relay, plan planner.Plan, decision view.Decision) Result {
	decision.Time = s.Now
	result := Result{r.publish(s.Now, plan, relays), make(map[string]geo.Point, len(relays)), decision}
	for j, relay := range relays {
		if decision.Moved || relay.Goal != nil {
			result.Goals[relay.ID] = plan.Drones[j].Position
		}
	}
	return result
}

// goalScenario is the scenario with the limits that goals must keep.
func (r *Replanner) goalScenario(s Snapshot, relays []relay, aheadS float64) planner.Scenario {
	scenario, room := r.scenario(s, relays, aheadS), r.settings.Room
	scenario.MinSeparationM, scenario.Airspace.FloorM, scenario.Airspace.CeilingM = room.SeparationM, room.FloorM, room.CeilingM
	return scenario
}

// keptGoals returns where the drones will be if nothing changes.
func keptGoals(relays []relay) []geo.Point {
	goals := make([]geo.Point, len(relays))
	for j, relay := range relays {
		goals[j] = relay.Position
		if relay.Goal != nil {
			goals[j] = *relay.Goal
		}
	}
	return goals
}

func (r *Replanner) arrivalS(relays []relay, goals []geo.Point) float64 {
	var longestM float64
	for j, relay := range relays {
		longestM = max(longestM, relay.Position.DistanceM(goals[j]))
	}
	return longestM/r.settings.SpeedMPS + r.settings.Period.Seconds()
}

// placed returns a copy of a scenario with its drones at the given places.
func placed(s planner.Scenario, places []geo.Point) planner.Scenario {
	s.Drones = slices.Clone(s.Drones)
	for j := range s.Drones {
		s.Drones[j].Position = places[j]
	}
	return s
}
