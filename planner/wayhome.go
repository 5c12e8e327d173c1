package planner

import (
	"context"
	"fmt"
	"time"

	"github.com/dbsd-project/dbsd/internal/wayhome"
	"github.com/dbsd-project/dbsd/planner/internal/alloc"
	"github.com/dbsd-project/dbsd/planner/internal/room"
	"github.com/dbsd-project/dbsd/planner/internal/swarm"
)

// underWayHome puts a task under the way-home rule. It first searches without the rule, in a third of the
// time: the search with the rule starts from that placement, and is measured against it.
func (m *model) underWayHome(ctx context.Context, free swarm.Task, layout *wayhome.Layout) (swarm.Task, error) {
	homes, others, missing := layout.Split(m.droneIDs())
	if missing != "" {
		return free, fmt.Errorf("the way-home rule needs a pad for every drone, and %q has none", missing)
	}
	rules := free.Room.Rules
	rules.Ways = &room.Ways{Room: layout.Room, Homes: homes, Others: others}
	space, err := m.room(rules)
	if err != nil {
		return free, err
	}
	if deadline, limited := ctx.Deadline(); limited {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, time.Until(deadline)/3)
		defer cancel()
	}
	best, _ := swarm.Search(ctx, free)
	ruled := free
	ruled.Room = space
	ruled.Free = &best
	return ruled, nil
}

func (s Scenario) droneIDs() []string {
	ids := make([]string, len(s.Drones))
	for j, d := range s.Drones {
		ids[j] = d.ID
	}
	return ids
}

func (m *model) servedMbps(r alloc.Result) (sum float64) {
	for k, g := range r.Grants {
		sum += m.rateMbps(k, g)
	}
	return sum
}

func (p *Plan) noteWayHome(costMbps float64, stranded []bool) {
	for j, d := range p.Drones {
		if stranded[j] {
			p.NoWayHome = append(p.NoWayHome, d.ID)
		}
	}
	// A cost under leastShare of the served rate is within the noise of two searches.
	const limitingShare, leastShare = 0.05, 0.002
	if costMbps <= leastShare*p.ServedMbps || p.meetsTargets() {
		return
	}
	p.WayHomeCostMbps = costMbps
	if costMbps > limitingShare*(p.ServedMbps+costMbps-p.NoDronesMbps) {
		p.Limit = Limit{Resource: "way_home"}
	}
}
