package fleet

import (
	"cmp"
	"slices"
	"time"

	"github.com/dbsd-project/dbsd/fleet/internal/setup"
	"github.com/dbsd-project/dbsd/geo"
)

// Status describes the fleet. Alerts come gravest first.
func (f *Fleet) Status(now time.Duration) Status {
	f.setTime(now)
	s := Status{Moves: f.moves, Drones: make([]DroneStatus, len(f.crafts))}
	for i, c := range f.crafts {
		s.Drones[i] = f.describe(c)
		s.Alerts = append(s.Alerts, c.alerts...)
		for _, o := range f.crafts[:i] {
			if f.seenAloft(c) && f.seenAloft(o) && (s.SeparationM == nil || c.At.DistanceM(o.At) < *s.SeparationM) {
				s.SeparationM = new(c.At.DistanceM(o.At))
			}
		}
	}
	for _, stranger := range f.strangers {
		if stranger.near {
			s.Alerts = append(s.Alerts, stranger.notice())
		}
	}
	gravity := []Severity{Critical, Warning, Info}
	slices.SortStableFunc(s.Alerts, func(a, b Notice) int {
		return cmp.Compare(slices.Index(gravity, a.Severity), slices.Index(gravity, b.Severity))
	})
	return s
}

func (f *Fleet) seenAloft(c *craft) bool {
	return c.Located && f.now-c.PositionAt <= silentAfter && c.airborne()
}

func (f *Fleet) describe(c *craft) DroneStatus {
	d := DroneStatus{
		ID: c.ID, SystemID: c.SystemID, Airborne: c.airborne(), SpeedMPS: c.Velocity.NormM(), Preflight: f.preflight(c),
		Available: c.phase == flying && c.order == follow && c.relieves == nil && !c.hasAlert(uplinkLost),
		Position:  known(c.At, c.Located), Pad: known(c.pad, c.hasPad), BatteryPercent: known(c.Battery.Percent, c.Battery.Known),
		LinkAgeS: known((f.now - c.HeardAt).Seconds(), c.Heard),
	}
	d.State, d.Detail = f.stateOf(c)
	if c.phase.ours() {
		d.Target = known(c.corridor.Target())
		if c.order <= stay {
			d.Goal = known(c.workGoal())
		}
	}
	if space := c.corridor.Space(); len(space) > 0 {
		// A berth is drawn as one line through all its parts, as wide as the widest.
		for _, held := range space {
			d.Corridor, d.CorridorRadiusM = append(d.Corridor, held.Spine.From, held.Spine.To), max(d.CorridorRadiusM, held.RadiusM)
		}
		if len(space) > 1 {
			d.Corridor = slices.Compact(d.Corridor)
		}
	}
	if result := c.setup.Result(); result.Stage != setup.NotAsked {
		state := map[setup.Stage]string{setup.Running: "running", setup.Done: "done", setup.Failed: "failed"}[result.Stage]
		d.Provision = &Provisioning{State: state, Text: result.Text}
	}
	return d
}

func known[T geo.Point | float64](value T, ok bool) *T {
	if !ok {
		return nil
	}
	return &value
}

func (f *Fleet) stateOf(c *craft) (State, string) {
	switch c.phase {
	case unseen:
		return Unseen, ""
	case parked:
		if f.now-c.HeardAt > silentAfter {
			return Silent, "was last heard on the ground"
		}
		if f.rotates() && c.sidelined() {
			return Grounded, "is no spare until it is launched, or restarted on its pad"
		}
		return Grounded, ""
	case queued:
		return Launching, cmp.Or(f.waitText(c), "waits for its turn")
	case arming:
		if c.launch.cancelled {
			return Launching, "its launch is called off; it disarms by itself"
		}
		return Launching, "arming"
	case climbing:
		return Launching, "climbing"
	case landing:
		return Landing, ""
	case released:
		if c.loss.silent {
			return Silent, c.alertText(c.loss.cause)
		}
		return Released, c.alertText(c.loss.cause)
	}
	state := [...]State{follow: Flying, stay: Holding, goHome: Returning, landHere: Landing}[c.order]
	switch n := &c.nav; {
	case c.phase == adopting && c.order == stay:
		return state, "found in flight; waits for resume"
	case c.phase == adopting:
		return Holding, "is being taken back"
	case c.order == stay:
		return state, "waits for resume"
	case c.hasAlert(goalUnreachable):
		return state, c.alertText(goalUnreachable)
	case n.yieldsTo != nil:
		return state, "makes way for " + n.yieldsTo.ID
	case f.waitText(c) != "":
		return state, f.waitText(c)
	case c.relieves != nil:
		return state, "on its way to relieve " + c.relieves.ID
	case c.order == landHere:
		return state, "stopping, to land where it is"
	case c.order == follow && !c.hasGoal:
		return state, "has no goal yet"
	case c.order == follow && n.aimed && !n.exact:
		return state, "keeps as near its goal as others allow"
	}
	return state, ""
}

func (f *Fleet) waitText(c *craft) string {
	if f.unaccounted != nil {
		return "waits to hear where " + f.unaccounted.ID + " is"
	}
	if !c.turn.held && f.wantsTurn(c) {
		if o := f.aheadOf(c); o != nil {
			return "waits for its turn, after " + o.ID
		}
	}
	if n := &c.nav; n.waitsFor != nil && (n.isBlocked || n.arrived || c.phase == queued) {
		return "waits for " + f.nameOf(n.waitsFor)
	}
	return ""
}
