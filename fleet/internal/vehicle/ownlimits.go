package vehicle

import (
	"fmt"
	"strings"

	"github.com/dbsd-project/dbsd/fleet/internal/alert"
	"github.com/dbsd-project/dbsd/fleet/internal/autopilot"
)

// These checks hold the autopilot's own home and limits against the pad and the airspace.

// checkHome finds a home that was set by hand. Any other follows the vehicle while it is on the ground.
func (v *Vehicle) checkHome(l *checklist) {
	t := &v.track
	offM := t.Home.GroundDistanceM(t.At)
	if !t.HasHome || !t.Located || v.phase > Queued || offM <= homeMovedM {
		l.require("home", t.HasHome, "home is set", "has no home position yet")
		return
	}
	severity := alert.Warning
	if v.envelope.WayHome.On() {
		severity = alert.Critical
	}
	l.add("home", severity, fmt.Sprintf("its home is %.0f m from where it stands, and a failsafe would take it there; restart the vehicle", offM))
}

func (v *Vehicle) checkRange(l *checklist) {
	limit, home, terms, airspace := v.autopilot.Range(), v.home(), v.autopilot.Terms(), v.envelope.Airspace
	height := fmt.Sprintf("%s keeps it within %g m above home", terms.HeightSetting, limit.HeightM)
	topM := home.UpM + limit.HeightM
	var cuts []string
	if limit.DistanceM > 0 && limit.DistanceM < autopilot.FarEdgeM(airspace, home) {
		cuts = append(cuts, fmt.Sprintf("%s keeps it within %g m of home", terms.DistanceSetting, limit.DistanceM))
	}
	if _, high := airspace.Bounds(); limit.HeightM > 0 && topM < high.UpM {
		cuts = append(cuts, height)
	}
	lowest := v.envelope.ColumnTop(home)
	returnUpM := v.autopilot.Return(home).UpM
	switch {
	case limit.HeightM > 0 && v.IntoRange(lowest).UpM < lowest.UpM:
		l.add("range", alert.Critical, height+", which leaves no room above the floor")
	case limit.HeightM > 0 && topM <= returnUpM:
		l.add("range", alert.Critical, fmt.Sprintf("%s, and its own return would climb to %.0f m; run `dbsd provision`", height, returnUpM-home.UpM))
	case cuts != nil:
		l.add("range", alert.Warning, strings.Join(cuts, ", and ")+", so it cannot use the whole airspace")
	default:
		l.add("range", alert.Info, "no limit of its own cuts into the airspace")
	}
}
