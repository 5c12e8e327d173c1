package daemon

import (
	"strings"
	"testing"
	"time"

	"github.com/dbsd-project/dbsd/fleet"
	"github.com/dbsd-project/dbsd/internal/daemon/view"
)

func TestWithTheWayHomeRuleOffTheFleetFliesUnderAWarning(t *testing.T) {
	cfg := testConfig(t)
	cfg.Safety.ReturnSeparationM = 0
	r := newRig(t, cfg, Options{})
	r.launch()
	r.pass(10 * time.Second)
	if !hasAlert(wayHomeOff)(r.State()) {
		t.Errorf("the alerts are %v", r.State().Alerts)
	}
}

func TestPadsThatAreTooNearAreNamedForAsLongAsTheyAre(t *testing.T) {
	cfg := testConfig(t)
	cfg.Safety.ReturnSeparationM = 60
	r := newRig(t, cfg, Options{})
	r.until("the alert", hasAlert(padsTooClose))
	r.launch()
	r.pass(10 * time.Second)
	if alerts := wayHomeAlerts(*r.State()); len(alerts) != 1 || !strings.Contains(alerts[0].Text, "d1, d2") {
		t.Errorf("in flight the alerts are %v", alerts)
	}
}

func TestByDefaultEveryWayHomeIsClear(t *testing.T) {
	r := newRig(t, testConfig(t), Options{})
	r.launch()
	r.until("the drones serve", func(s *view.State) bool { return s.Allocation.ServedMbps > 1.1*s.Allocation.NoDronesMbps })
	r.pass(time.Minute)
	s := r.State()
	for _, d := range s.Drones {
		if d.WayHome != "clear" || d.State != fleet.Flying || d.Position.DistanceM(*d.Goal) > 5 {
			t.Errorf("%s is %s at %v for the goal %v, and its way is %q", d.ID, d.State, d.Position, d.Goal, d.WayHome)
		}
	}
	if hasAlert(wayHomeOff)(s) || hasAlert(padsTooClose)(s) {
		t.Errorf("the alerts are %v", s.Alerts)
	}
	if err := r.command("clear", "d1"); err == nil || !strings.Contains(err.Error(), "fell silent") {
		t.Errorf("clearing a drone that is heard gives %v", err)
	}
}

func TestGoalsKeepAnAutopilotsOwnLimits(t *testing.T) {
	r := newRigWith(t, testConfig(t), Options{}, map[string]float64{"GF_MAX_HOR_DIST": 90, "GF_MAX_VER_DIST": 80})
	r.launch()
	r.pass(time.Minute)
	for _, d := range r.State().Drones {
		if d.Goal.GroundDistanceM(*d.Home) > 86 || d.Goal.UpM > 77 || d.Position.DistanceM(*d.Goal) > 3 {
			t.Errorf("%s is at %v, with the goal %v", d.ID, d.Position, d.Goal)
		}
	}
}
