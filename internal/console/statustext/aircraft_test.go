package statustext

import (
	"strings"
	"testing"

	"github.com/dbsd-project/dbsd/fleet"
	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/daemon/view"
)

func TestOtherAircraft(t *testing.T) {
	state := &view.State{
		Aircraft: []view.Aircraft{
			{ID: "4B1A2C", Callsign: "REGA1", Position: &geo.Point{EastM: -3000, NorthM: -3000}, UpM: new(147.0), SpeedMPS: new(60.0), CourseDeg: new(45.0), Low: true, NearInS: new(55.0)},
			{ID: "A81EE1", UpM: new(-30.0), Low: true, AgeS: 12},
			{ID: "3C6444", Position: &geo.Point{NorthM: 700}, UpM: new(10004.0)},
		},
		AircraftReceivers: []view.AircraftReceiver{{Source: "sbs://pi:30003", Unread: 2}},
	}
	const want = `Aircraft   3 heard, 2 of them low; from sbs://pi:30003 (2 unread)

AIRCRAFT  FROM THE STATION   HEIGHT                        SPEED   COURSE  AGE
REGA1     4.2 km south-west  about 150 m above the site    60 m/s  045°    0 s   NEAR IN 55 s
A81EE1    no position        about 30 m below the site     -       -       12 s  low
3C6444    700 m north        about 10000 m above the site  -       -       0 s
`
	if got := Render(state, Options{Preflight: true}); !strings.Contains(got, want) {
		t.Errorf("got\n%s", got)
	}
	if got := Render(state, Options{}); strings.Contains(got, "3C6444") || !strings.Contains(got, "REGA1") {
		t.Errorf("the short form has\n%s", got)
	}
	state = &view.State{AircraftReceivers: []view.AircraftReceiver{{Source: "mavlink", Problem: "is silent"}}}
	if got := Render(state, Options{}); !strings.Contains(got, "Aircraft   unknown; from mavlink (LOST)\n") {
		t.Errorf("with a dead receiver\n%s", got)
	}
}

func TestHeightAboveTheGround(t *testing.T) {
	state := &view.State{Drones: []fleet.DroneStatus{{ID: "d1", Position: &geo.Point{UpM: 290}, AGLM: new(89.6)}, {ID: "d2", Position: &geo.Point{UpM: 50}}}}
	got := Render(state, Options{})
	for _, want := range []string{"ABOVE SITE  ABOVE GROUND  SPEED", "290 m       90 m          0.0", "50 m        -             0.0"} {
		if !strings.Contains(got, want) {
			t.Errorf("no %q in\n%s", want, got)
		}
	}
}
