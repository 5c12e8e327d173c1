package replan

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/daemon/view"
	"github.com/dbsd-project/dbsd/internal/ideal"
	"github.com/dbsd-project/dbsd/planner"
	"github.com/dbsd-project/dbsd/telemetry"
)

// searchShare is the part of a plan's time that the search may use. The rest is for judging what it finds.
const searchShare = 0.75

// Result is the outcome of one round of planning.
type Result struct {
	// Plan is for Goals: the new ones if the fleet moves, and otherwise those that it had.
	Plan *view.Plan
	// Goals is the whole set, by drone id.
	Goals    map[string]geo.Point
	Decision view.Decision
	// IdealWarning is not empty while the plans rest on radios without modems, and need more than real ones give.
	IdealWarning string
}

// Plan searches for better goals for the available drones, and takes them if they are worth the flight.
// The search stops with its best so far when ctx is done. If the drones do not fit in the airspace,
// the error wraps [planner.ErrNoRoom].
func (r *Replanner) Plan(ctx context.Context, s Snapshot) (Result, error) {
	relays := r.relays(s, available)
	seed := r.begin(s, relays)
	c, decision, err := r.choose(ctx, s, relays, seed)
	if err != nil {
		return Result{}, fmt.Errorf("plan: %w", err)
	}
	plan := c.stay
	if decision.Moved {
		plan = c.move
	}
	plan, err = r.keepRoutes(ctx, s, c.scenario, plan)
	if err != nil {
		return Result{}, fmt.Errorf("plan: %w", err)
	}
	r.conclude(worthMbps(s.Terminals, plan))
	decision.Time = s.Now
	result := Result{r.publish(s.Now, plan, relays), make(map[string]geo.Point, len(relays)), decision, r.warnOfIdeal(ctx, s.Now, c.scenario, plan)}
	for j, relay := range relays {
		if decision.Moved || relay.Goal != nil {
			result.Goals[relay.ID] = plan.Drones[j].Position
		}
	}
	return result, nil
}

func (r *Replanner) choose(ctx context.Context, s Snapshot, relays []relay, seed uint64) (choice, view.Decision, error) {
	kept := keptGoals(relays)
	scenario := placed(r.goalScenario(s, relays, r.aheadS(relays, kept)), kept)
	if len(relays) == 0 || len(s.Terminals) == 0 {
		stay, err := planner.Allocate(ctx, scenario)
		return choice{scenario: scenario, stay: stay}, idle(stay), err
	}

	search, cancel := withShare(ctx, searchShare)
	defer cancel()
	move, err := planner.Place(search, scenario, planner.Settings{
		Warm: true, Seed: seed, Workers: r.settings.Workers, ClearanceM: r.settings.Room.ClearanceM, MoveCostPerM: r.flightPrice(s.Terminals),
	})
	if err != nil {
		return choice{}, view.Decision{}, err
	}
	c, err := r.compare(ctx, s, relays, scenario, move)
	if err != nil {
		return c, view.Decision{}, err
	}
	c.unfit = r.unfit(relays, scenario)
	return c, c.decide(r.settings.MinGainPercent / 100), nil
}

// warnOfIdeal lets a warning stand for a while, so that it neither flickers nor costs an allocation for each plan.
func (r *Replanner) warnOfIdeal(ctx context.Context, now time.Time, scenario planner.Scenario, plan planner.Plan) string {
	const standsFor = time.Minute
	r.mu.Lock()
	warning := r.idealWarning
	age := now.Sub(r.idealAt)
	r.mu.Unlock()
	if warning != "" && age.Abs() < standsFor {
		return warning
	}
	warning = ideal.PlanWarning(ctx, scenario, plan)
	r.mu.Lock()
	defer r.mu.Unlock()
	r.idealWarning = warning
	r.idealAt = now
	return warning
}

// compare sets what a search found beside the kept goals, as both will be when the drones could be there.
// A place that is good only for the next few seconds is then not worth a longer flight.
func (r *Replanner) compare(ctx context.Context, s Snapshot, relays []relay, searched planner.Scenario, move planner.Plan) (c choice, err error) {
	const soonS = 3
	c = choice{relays: relays, terminals: s.Terminals, scenario: searched, stay: move, move: move, elapsedMs: move.ElapsedMs}
	kept := keptGoals(relays)
	goals := Places(move)
	if slices.Equal(goals, kept) {
		return c, nil
	}
	moving := slices.ContainsFunc(s.Terminals, func(t telemetry.Terminal) bool { return t.VelocityMPS != geo.Point{} })
	if aheadS := r.aheadS(relays, goals); moving && aheadS > r.aheadS(relays, kept)+soonS && move.Stopped != planner.StoppedDeadline {
		c.scenario = r.goalScenario(s, relays, aheadS)
		half, cancel := withShare(ctx, 0.5)
		defer cancel()
		c.move, err = planner.Allocate(half, placed(c.scenario, goals))
		if err != nil {
			return c, err
		}
		c.elapsedMs += c.move.ElapsedMs
	}
	c.stay, err = planner.Allocate(ctx, placed(c.scenario, kept))
	c.elapsedMs += c.stay.ElapsedMs
	return c, err
}

// withShare returns a context that ends after a share of the time that ctx has left.
func withShare(ctx context.Context, share float64) (context.Context, context.CancelFunc) {
	deadline, limited := ctx.Deadline()
	if !limited {
		return ctx, func() {}
	}
	return context.WithTimeout(ctx, time.Duration(share*float64(time.Until(deadline))))
}

// goalScenario is the scenario with the limits that goals must keep.
func (r *Replanner) goalScenario(s Snapshot, relays []relay, aheadS float64) planner.Scenario {
	scenario, room := r.scenario(s, relays, aheadS), r.settings.Room
	scenario.MinSeparationM, scenario.Airspace.FloorM, scenario.Airspace.CeilingM = room.SeparationM, room.FloorM, room.CeilingM
	return scenario
}

// unfit says why the goals of a scenario cannot be kept whatever the gain. It is empty if they can.
func (r *Replanner) unfit(relays []relay, kept planner.Scenario) string {
	const slackM = 0.01
	for j, relay := range relays {
		if relay.Goal == nil {
			return relay.ID + " had no goal"
		}
		at, space := *relay.Goal, kept.Airspace
		if at.UpM < space.FloorM-slackM || at.UpM > space.CeilingM+slackM || space.ClearanceM(at) < r.settings.Room.ClearanceM-slackM {
			return "the goal of " + relay.ID + " was too near the airspace's limits"
		}
		for _, other := range relays[:j] {
			if at.DistanceM(*other.Goal) < kept.MinSeparationM-slackM {
				return "the goals of " + other.ID + " and " + relay.ID + " were too close"
			}
		}
	}
	return ""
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

// aheadS is how far ahead to plan: until the last drone is at its goal, and for a period after.
func (r *Replanner) aheadS(relays []relay, goals []geo.Point) float64 {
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

// Places returns where a plan puts each drone.
func Places(plan planner.Plan) []geo.Point {
	places := make([]geo.Point, len(plan.Drones))
	for j, d := range plan.Drones {
		places[j] = d.Position
	}
	return places
}
