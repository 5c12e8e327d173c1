package replan

import (
	"context"
	"errors"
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
	relays := r.toPlace(s)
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
	noteWayHome(&plan, c.searched)
	r.conclude(worthMbps(s.Terminals, plan))
	decision.Time = s.Now
	result := Result{r.publish(s.Now, plan, relays), make(map[string]geo.Point, len(relays)), decision, r.warnOfIdeal(ctx, s.Now, c.scenario, plan)}
	for j, relay := range relays {
		if relay.Goal != nil || decision.Moved && !slices.Contains(plan.NoWayHome, relay.ID) {
			result.Goals[relay.ID] = plan.Drones[j].Position
		}
	}
	return result, nil
}

func (r *Replanner) choose(ctx context.Context, s Snapshot, relays []relay, seed uint64) (choice, view.Decision, error) {
	kept := keptGoals(relays)
	scenario := placed(r.scenario(s, relays, r.aheadS(relays, kept)), kept)
	if len(relays) == 0 || len(s.Terminals) == 0 && r.unfit(s, relays) == "" { // a zone or a pin may need room with nobody to serve
		stay, err := planner.Allocate(ctx, scenario)
		return choice{scenario: scenario, stay: stay}, idle(stay), err
	}

	limits := r.limits(s, relays)
	move, err := r.search(ctx, s, scenario, limits, seed)
	if err != nil {
		return choice{}, view.Decision{}, err
	}
	c, err := r.compare(ctx, s, relays, scenario, move)
	if err != nil {
		return c, view.Decision{}, err
	}
	c.unfit = limits.unfit(without(relays, move.NoWayHome), scenario.Airspace)
	c.detourM = limits.detourM(relays, kept, Places(move))
	decision := c.decide(r.settings.MinGainPercent / 100)
	decision.Text += wayHomeText(move)
	return c, decision, nil
}

// search places the drones with room to spare, or if they do not all fit so, within the bare limits.
func (r *Replanner) search(ctx context.Context, s Snapshot, scenario planner.Scenario, bare limits, seed uint64) (planner.Plan, error) {
	ctx, cancel := withShare(ctx, searchShare)
	defer cancel()
	place := func(l limits) (planner.Plan, error) {
		return planner.Place(ctx, l.narrow(scenario), planner.Settings{
			Warm: true, Seed: seed, Workers: r.settings.Workers, ClearanceM: l.ClearanceM, MoveCostPerM: r.flightPrice(s.Terminals), WayHome: l.ways,
		})
	}
	if s.Margins == (Margins{}) {
		return place(bare)
	}
	plan, err := place(bare.withSpare())
	if errors.Is(err, planner.ErrNoRoom) || len(plan.NoWayHome) > 0 {
		return place(bare)
	}
	return plan, err
}

// noteWayHome gives an allocation what the search has found out about the way-home rule.
func noteWayHome(plan *planner.Plan, searched planner.Plan) {
	plan.WayHomeCostMbps = searched.WayHomeCostMbps
	plan.NoWayHome = searched.NoWayHome
	if searched.Limit.Resource == wayHomeLimit || behindHighGround(searched) {
		plan.Limit = searched.Limit
	}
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
	c = choice{relays: relays, terminals: s.Terminals, scenario: searched, searched: move, stay: move, move: move, elapsedMs: move.ElapsedMs}
	kept := keptGoals(relays)
	goals := Places(move)
	if slices.Equal(goals, kept) {
		return c, nil
	}
	moving := slices.ContainsFunc(s.Terminals, func(t telemetry.Terminal) bool { return t.VelocityMPS != geo.Point{} })
	if aheadS := r.aheadS(relays, goals); moving && aheadS > r.aheadS(relays, kept)+soonS && move.Stopped != planner.StoppedDeadline {
		c.scenario = r.scenario(s, relays, aheadS)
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
