package fleet

import (
	"cmp"
	"slices"
	"time"

	"github.com/dbsd-project/dbsd/fleet/internal/alert"
	"github.com/dbsd-project/dbsd/fleet/internal/autopilot"
	"github.com/dbsd-project/dbsd/fleet/internal/vehicle"
	"github.com/dbsd-project/dbsd/geo"
)

var (
	severities  = map[alert.Severity]Severity{alert.Info: Info, alert.Warning: Warning, alert.Critical: Critical}
	stageNames  = map[autopilot.Stage]string{autopilot.Running: "running", autopilot.Done: "done", autopilot.Failed: "failed"}
	orderStates = map[vehicle.Order]State{vehicle.Follow: Flying, vehicle.Stay: Holding, vehicle.GoHome: Returning, vehicle.LandHere: Landing}
)

// Status describes the fleet. Alerts come gravest first.
func (f *Fleet) Status(now time.Duration) Status {
	f.clock.advance(now)
	s := Status{
		Drones: make([]DroneStatus, len(f.drones)), SeparationM: f.separationM(),
		Room: roomOf(f.envelope), PositionErrorM: f.envelope.Error.LevelM, AltitudeErrorM: f.envelope.Error.UpM,
	}
	var alerts []alert.Notice
	for i, d := range f.drones {
		s.Drones[i] = f.describe(d)
		s.Moves += d.vehicle.Moves()
		alerts = append(alerts, d.alerts.Active()...)
	}
	for _, u := range f.unlisted {
		alerts = append(alerts, u.Alerts()...)
	}
	slices.SortStableFunc(alerts, func(a, b alert.Notice) int { return cmp.Compare(b.Severity, a.Severity) })
	s.Alerts = noticesOf(alerts)
	return s
}

func noticesOf(list []alert.Notice) []Notice {
	if len(list) == 0 {
		return nil
	}
	notices := make([]Notice, len(list))
	for i, n := range list {
		notices[i] = Notice{Code: string(n.Code), Severity: severities[n.Severity], Drone: n.Drone, Text: n.Text}
	}
	return notices
}

func (f *Fleet) separationM() *float64 {
	var aloft []geo.Point
	var leastM *float64
	for _, d := range f.drones {
		if !d.vehicle.PositionKnown() || !d.vehicle.Airborne() {
			continue
		}
		for _, other := range aloft {
			if apartM := d.vehicle.Position().DistanceM(other); leastM == nil || apartM < *leastM {
				leastM = new(apartM)
			}
		}
		aloft = append(aloft, d.vehicle.Position())
	}
	return leastM
}

func (f *Fleet) describe(d *drone) DroneStatus {
	v := d.vehicle
	linkAge, heard := v.LinkAge()
	s := DroneStatus{
		ID:             v.ID(),
		SystemID:       v.SystemID(),
		Airborne:       v.Airborne() && !v.Cleared(),
		Available:      v.Phase() == vehicle.Flying && v.Order() == vehicle.Follow && !v.KeepsLow() && d.duty.Relieves() == nil && !v.UplinkLost(),
		Position:       known(v.Position(), v.Located()),
		Pad:            known(v.Pad(), v.HasPad()),
		WayHome:        cmp.Or(d.navigator.WayHomeProblem(), "clear"),
		PositionErrorM: v.Error().LevelM,
		AltitudeErrorM: v.Error().UpM,
		SpeedMPS:       v.SpeedMPS(),
		BatteryPercent: known(d.battery.Percent()),
		MinutesLeft:    known(d.duty.MinutesLeft()),
		LinkAgeS:       known(linkAge.Seconds(), heard),
		Preflight:      noticesOf(v.Preflight()),
	}
	s.State, s.Detail = f.stateOf(d)
	f.describeAutopilot(d, &s)
	if tired := d.duty.Relieves(); tired != nil {
		s.Relieves = tired.ID()
	}
	if home, ok := v.Corridor().Return(); ok {
		s.Home = &home.Home
		s.ReturnUpM = &home.UpM
		limit := v.Range()
		s.MaxDistanceM = limit.DistanceM
		s.MaxUpM = limit.UpM
	}
	if groundUpM, ok := f.envelope.Airspace.GroundUpM(v.Position()); ok && v.Located() {
		s.AGLM = new(v.Position().UpM - groundUpM)
	}
	if v.Phase().Ours() {
		s.Target = known(v.Corridor().Target())
	}
	if v.Phase().Ours() && !v.Order().EndsFlight() {
		s.Goal = known(d.navigator.WorkGoal())
	}
	// A protection volume is drawn as one line through all its parts, as wide as the widest.
	space := v.Corridor().Space()
	for _, held := range space {
		s.Corridor = append(s.Corridor, held.Spine.From, held.Spine.To)
		s.CorridorRadiusM = max(s.CorridorRadiusM, held.RadiusM)
	}
	if len(space) > 1 {
		s.Corridor = slices.Compact(s.Corridor)
	}
	if p := d.autopilot.Provisioning(); p.Stage != autopilot.NotAsked {
		s.Provision = &Provisioning{State: stageNames[p.Stage], Text: p.Text}
	}
	return s
}

func (f *Fleet) describeAutopilot(d *drone, s *DroneStatus) {
	delay, measured := d.vehicle.LinkDelay()
	s.LinkDelayS = known(delay.Seconds(), measured)
	s.Mode = d.vehicle.ModeName()
	if g, ok := d.vehicle.GNSS(); ok {
		s.GNSS = &GNSS{Fix3D: g.Fix3D, Satellites: g.Satellites, PositionAccuracyM: g.LevelAccuracyM, AltitudeAccuracyM: g.UpAccuracyM}
	}
	for _, m := range d.autopilot.Messages() {
		age := f.clock.now() - m.At
		s.Messages = append(s.Messages, AutopilotMessage{Severity: severities[vehicle.SeverityOf(m.Severity)], Text: m.Text, AgeS: age.Seconds()})
	}
}

func known[T geo.Point | float64](value T, ok bool) *T {
	if !ok {
		return nil
	}
	return &value
}

func (f *Fleet) stateOf(d *drone) (state State, detail string) {
	v := d.vehicle
	switch phase := v.Phase(); {
	case phase == vehicle.Unseen:
		return Unseen, ""
	case phase == vehicle.Parked && v.Unheard():
		return Silent, "was last heard on the ground"
	case phase == vehicle.Parked && f.roster.Rotates() && v.NeedsOperator():
		return Grounded, "is no spare until it is launched, or restarted on its pad"
	case phase == vehicle.Parked && f.roster.Rotates() && d.duty.AwaitsBattery():
		return Grounded, "is no spare until it is launched, or restarted with a clearly fuller battery"
	case phase == vehicle.Parked:
		return Grounded, ""
	case phase == vehicle.Queued:
		return Launching, cmp.Or(d.navigator.WaitingFor(), "waits for its turn")
	case v.LaunchCancelled():
		return Launching, "its launch is called off; it disarms by itself"
	case phase == vehicle.Arming:
		return Launching, "arming"
	case phase == vehicle.Climbing:
		return Launching, "climbing"
	case phase == vehicle.Landing:
		return Landing, ""
	case v.Cleared():
		return Silent, "is down, as the operator says"
	case v.Silent():
		return Silent, v.ReleaseReason()
	case phase == vehicle.Released:
		return Released, v.ReleaseReason()
	case phase == vehicle.Reclaiming && v.Order() == vehicle.Stay:
		return Holding, "found in flight; waits for resume"
	case phase == vehicle.Reclaiming:
		return Holding, "is being taken back"
	case v.Order() == vehicle.Stay && d.navigator.Evicted() && d.navigator.WaitingFor() != "":
		return Holding, "should leave a new no-fly zone or the ground behind it, but " + d.navigator.WaitingFor()
	case v.Order() == vehicle.Stay && d.navigator.Evicted():
		return Holding, "leaves a new no-fly zone or the ground behind it, and then waits for resume"
	case v.Order() == vehicle.Stay && d.navigator.MakesWayFor() != "":
		return Holding, "makes way for " + d.navigator.MakesWayFor() + ", and then waits for resume"
	case v.Order() == vehicle.Stay:
		return Holding, "waits for resume"
	case v.Order() == vehicle.Follow && v.KeepsLow():
		return Holding, cmp.Or(d.navigator.Detail(), "keeps low until resume")
	}
	return orderStates[v.Order()], d.navigator.Detail()
}
