package vehicle

import (
	"cmp"
	"fmt"
	"math"

	"github.com/dbsd-project/dbsd/fleet/internal/alert"
	"github.com/dbsd-project/dbsd/fleet/internal/envelope"
	"github.com/dbsd-project/dbsd/fleet/internal/gate"
	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/wayhome"
)

const (
	// homeIsPadM is how far a home may lie from the pad and still be the same place, measured again at lift-off.
	homeIsPadM = 5.0
	// homeMovedM is how far off it is worth an alert.
	homeMovedM = 10.0
)

// home is where the autopilot would return to, which can differ from the pad.
func (v *Vehicle) home() geo.Point {
	if v.track.HasHome {
		return v.track.Home
	}
	return v.pad
}

// watchHome tells the gate how the vehicle would return by itself.
func (v *Vehicle) watchHome() {
	if !v.hasPad && !v.track.HasHome {
		return
	}
	home := v.home()
	offM := home.GroundDistanceM(v.pad)
	switch {
	case v.phase <= Arming && v.hasPad:
		home = v.pad // the autopilot sets its home as it arms
	case v.phase == Flying && offM <= homeIsPadM:
		v.pad = home.AtHeight(v.pad.UpM) // so that our return and its own take one way
	}
	if v.phase != Flying || offM <= homeMovedM {
		v.alerts.Clear(alert.HomeMoved)
	} else {
		v.alerts.Raise(alert.HomeMoved, fmt.Sprintf("its home is %.0f m from its pad, and a failsafe would land it there", offM))
	}
	v.corridor.SetHomeward(v.order == GoHome)
	v.autopilot.SharePad(v.corridor.InCluster())
	r := v.autopilot.Return(home)
	v.returnDoubt = r.Doubt
	v.corridor.SetReturn(wayhome.Return{Home: home, UpM: r.UpM, DirectWithinM: r.DirectWithinM})
}

// ReturnDoubt says why the vehicle's own return may not be the one that the gate holds for it, or is empty.
func (v *Vehicle) ReturnDoubt() string {
	switch {
	case v.returnDoubt != "":
		return v.returnDoubt
	case v.duplicated():
		return v.duplicateText()
	case v.loss.misplaced, exceeds(v.accuracy.held, worstAccuracy):
		return "its position cannot be trusted"
	}
	return ""
}

// ReturnProblem is ReturnDoubt, or else says that the return would go above the ceiling.
func (v *Vehicle) ReturnProblem() string {
	if doubt := v.ReturnDoubt(); doubt != "" || !v.returnsTooHigh() {
		return doubt
	}
	r, _ := v.corridor.Return()
	return fmt.Sprintf("it would climb to %.0f m to return, which is too near the ceiling", r.UpM)
}

func (v *Vehicle) returnsTooHigh() bool {
	r, _ := v.corridor.Return()
	_, ceilingUpM := v.envelope.Airspace.HeightsUpM(geo.Segment{From: r.Home, To: r.Home}, 0)
	return r.UpM > ceilingUpM-v.Error().WayMargin().UpM
}

func (v *Vehicle) checkWayHome(l *checklist) {
	if !v.envelope.WayHome.On() {
		return
	}
	spacingM := math.Ceil(v.envelope.WayHome.PadSpacingM(v.Error().WayMargin()) + 2*envelope.SwayM)
	switch {
	case v.ReturnDoubt() == "" && v.returnsTooHigh():
		l.add("way_home", alert.Critical, v.ReturnProblem()+"; run `dbsd provision`")
	case v.corridor.InCluster():
		l.add("way_home", alert.Warning, fmt.Sprintf(
			"its pad is too near another for their returns to be kept apart; stand the drones %.0f m apart, in a ring or in a row across the way to the people", spacingM))
	default:
		l.add("way_home", alert.Info, "its pad has room for a return of its own")
	}
}

// InRange reports whether the autopilot's own limits let the vehicle hover at p.
func (v *Vehicle) InRange(p geo.Point) bool { return v.IntoRange(p).DistanceM(p) < envelope.SwayM/2 }

// Range is where the autopilot's own limits let the vehicle hover.
func (v *Vehicle) Range() wayhome.Range {
	const insideM = gate.TrackingM + envelope.SwayM
	// leastM stands for nothing at all, since zero is no limit.
	const leastM = 1e-9
	limit := v.autopilot.Range()
	r := wayhome.Range{From: v.home()}
	if limit.HeightM > 0 {
		r.UpM = cmp.Or(r.From.UpM+limit.HeightM-insideM, leastM)
	}
	if limit.DistanceM > 0 {
		r.DistanceM = max(leastM, limit.DistanceM-insideM)
	}
	return r
}

// IntoRange returns p, moved toward home and down as far as the autopilot's own limits ask.
func (v *Vehicle) IntoRange(p geo.Point) geo.Point {
	r := v.Range()
	if r.UpM != 0 {
		p.UpM = min(p.UpM, r.UpM)
	}
	if outM := p.GroundDistanceM(r.From); r.DistanceM != 0 && outM > r.DistanceM {
		p = r.From.AtHeight(p.UpM).Lerp(p, r.DistanceM/outM)
	}
	return p
}
