package planner

import (
	"context"
	"errors"
	"fmt"
	"slices"
)

// Sizing is the answer of [MinDrones].
type Sizing struct {
	// Drones is the smallest fleet found to meet every target or, if none does, the fleet of Plan.
	Drones int  `json:"drones"`
	Met    bool `json:"met"`
	// Reason says in plain words why no fleet meets the targets.
	Reason string `json:"reason,omitempty"`
	// Plan is that of the smallest fleet, or the best found. Its Limit names the scarce resource.
	Plan Plan `json:"plan"`
}

// MinDrones searches for the smallest fleet that meets every target. A fleet takes the scenario's drones
// in order, and then copies of the last. The search is cold, and gives up when more drones stop helping.
func MinDrones(ctx context.Context, s Scenario, settings Settings) (Sizing, error) {
	settings.Warm, settings.Trace = false, nil
	if err := s.Validate(); err != nil {
		return Sizing{}, err
	}
	fleet := s.largestFleet()
	try := func(drones int) (Plan, error) {
		s.Drones = fleet[:drones]
		return Place(ctx, s, settings)
	}
	listed := len(s.Drones)
	best, err := try(0)
	if err != nil {
		return Sizing{}, err
	}
	tooFew := -1
	for n, stalled := 0, false; !best.meetsTargets(); {
		switch {
		case ctx.Err() != nil:
			return unmet(best, "time ran out"), nil
		case listed == 0:
			return unmet(best, "the scenario lists no drone to copy"), nil
		case n == len(fleet):
			return unmet(best, fmt.Sprintf("a fleet holds at most %d drones", n)), nil
		case stalled:
			return unmet(best, "more drones hardly help"), nil
		}
		tooFew, n = n, min(n+max(1, n/2), len(fleet))
		plan, err := try(n)
		if errors.Is(err, ErrNoRoom) {
			// Creep up on the largest fleet that fits.
			fleet, n = fleet[:n-1], tooFew
			if n == len(fleet) {
				return unmet(best, "no more drones fit in the airspace"), nil
			}
			continue
		}
		if err != nil {
			return Sizing{}, err
		}
		// At this pace even the largest fleet would not close the gap.
		pace := (best.GapMbps - plan.GapMbps) / float64(n-tooFew)
		stalled = n > listed && n >= 4 && 2*pace*float64(MaxDrones-n) < plan.GapMbps
		if plan.GapMbps < best.GapMbps {
			best = plan
		}
	}
	for tooFew+1 < len(best.Drones) && ctx.Err() == nil {
		n := (tooFew + len(best.Drones)) / 2
		if plan, err := try(n); err == nil && plan.meetsTargets() {
			best = plan
		} else {
			tooFew = n
		}
	}
	return Sizing{Drones: len(best.Drones), Met: true, Plan: best}, nil
}

func unmet(best Plan, why string) Sizing {
	return Sizing{
		Drones: len(best.Drones), Plan: best,
		Reason: fmt.Sprintf("%s: a fleet of %d leaves %.4g Mbit/s unserved, limited by %s", why, len(best.Drones), best.GapMbps, best.Limit),
	}
}

// largestFleet extends the drones with copies of the last, named d1, d2 and so on where those are free.
func (s Scenario) largestFleet() []Drone {
	fleet := slices.Clone(s.Drones)
	for number := len(fleet) + 1; len(fleet) > 0 && len(fleet) < MaxDrones; number++ {
		extra := s.Drones[len(s.Drones)-1]
		extra.ID, extra.Pinned = fmt.Sprintf("d%d", number), false
		if !slices.ContainsFunc(fleet, func(d Drone) bool { return d.ID == extra.ID }) {
			fleet = append(fleet, extra)
		}
	}
	return fleet
}
