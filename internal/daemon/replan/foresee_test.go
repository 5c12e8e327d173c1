package replan

import (
	"testing"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/telemetry"
)

func TestATerminalIsForeseenOnItsCourseAndNeverFarAhead(t *testing.T) {
	for _, c := range []struct {
		speedMPS, aheadS, leastM, mostM float64
		stale                           bool
	}{
		{0, 60, 0, 0, false},
		{5, 0, 0, 0, false},
		{1.4, 5, 6, 7, false},
		{5, 20, 60, 100, false},
		{30, 5, 75, 150, false},
		{70, 300, 100, 150, false},
		{5, 20, 0, 0, true},
	} {
		at := foresee(telemetry.Terminal{VelocityMPS: geo.Point{EastM: c.speedMPS, UpM: 1}, Stale: c.stale}, c.aheadS)
		if !(at.EastM >= c.leastM && at.EastM <= c.mostM+1e-9) || at.NorthM != 0 || at.UpM != 0 {
			t.Errorf("%+v: foreseen at %v", c, at)
		}
	}
}
