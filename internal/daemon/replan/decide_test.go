package replan

import (
	"strings"
	"testing"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/planner"
	"github.com/dbsd-project/dbsd/telemetry"
)

func TestEachDecisionGivesItsTrueReason(t *testing.T) {
	at := func(eastM float64) []planner.Placement {
		return []planner.Placement{{Position: geo.Point{EastM: eastM}}}
	}
	for want, change := range map[string]func(*choice){
		"Moving: 100 m of flight gains 2.0 Mbit/s.":             func(*choice) {},
		"Staying: 5000 m of flight would gain only 2.0 Mbit/s.": func(c *choice) { c.move.Drones = at(5000) },
		// The drone has 4900 m to go in any case.
		"Moving: 5000 m of flight gains 2.0 Mbit/s.": func(c *choice) { c.stay.Drones, c.move.Drones = at(4900), at(5000) },
		"Staying: no move was found":                 func(c *choice) { c.move = c.stay },
		"Staying: time ran out":                      func(c *choice) { c.stay.Stopped, c.stay.BoundMbps = planner.StoppedDeadline, new(102.0) },
		"Moving: 100 m of flight costs 5.0 Mbit/s in all, and serves better the terminals that come first.": func(c *choice) {
			c.move.ServedMbps = 95
		},
		"Moving: 100 m of flight costs 5.0 Mbit/s, and meets the floor of 1 more": func(c *choice) {
			c.move.ServedMbps, c.stay.UnmetFloors = 95, []string{"t1"}
		},
		"Staying: 100 m of flight would gain 2.0 Mbit/s, but too little for the terminals that come first.": func(c *choice) {
			c.move.Objective = 100.5
		},
	} {
		c := choice{
			relays: make([]relay, 1), terminals: make([]telemetry.Terminal, 1),
			stay: planner.Plan{Objective: 100, ServedMbps: 100, Drones: at(0), Terminals: []planner.Grant{{RateMbps: 100}}},
			move: planner.Plan{Objective: 102, ServedMbps: 102, Drones: at(100)},
		}
		change(&c)
		if d := c.decide(0.01); !strings.HasPrefix(d.Text, want) || d.Moved != strings.HasPrefix(want, "Moving") {
			t.Errorf("got %+v, want %q", d, want)
		}
	}
}
