package replan_test

import (
	"testing"
	"time"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/daemon/replan"
)

func TestAPlanIsDueAtOnceOnALargeChangeOnly(t *testing.T) {
	shift := func(count int, eastM float64) func(*rig) {
		return func(r *rig) {
			for k := range count {
				r.Terminals[k].Position.EastM += eastM
			}
		}
	}
	for name, c := range map[string]struct {
		change func(*rig)
		due    bool
	}{
		"nothing":               {func(*rig) {}, false},
		"all jitter":            {shift(20, 10), false},
		"one in twenty jumps":   {shift(1, 500), false},
		"a quarter jumps":       {shift(5, 500), true},
		"one leaves":            {func(r *rig) { r.Terminals = r.Terminals[1:] }, false},
		"a quarter leaves":      {func(r *rig) { r.Terminals = r.Terminals[5:] }, true},
		"all leave":             {func(r *rig) { r.Terminals = nil }, true},
		"a quarter more come":   {func(r *rig) { r.Terminals = crowd(square, 25, 1) }, true},
		"one wants much more":   {func(r *rig) { r.Terminals[0].TargetMbps = 10 }, true},
		"one counts much more":  {func(r *rig) { r.Terminals[0].Weight = 10 }, true},
		"a drone joins":         {func(r *rig) { r.Drones = append(r.Drones, launched("d3", 120)) }, true},
		"an unlisted one joins": {func(r *rig) { r.Drones = append(r.Drones, launched("x", 120)) }, false},
		"a drone leaves":        {func(r *rig) { r.Drones[0].Available = false }, true},
		"a drone flies":         {func(r *rig) { r.Drones[0].Position.EastM += 100 }, false},
		"Wi-Fi crowds a band":   {func(r *rig) { r.WiFiAPs = map[string]int{"d1": 10} }, true},
	} {
		r := newRig(t, func(s *replan.Settings) { s.WiFi = map[string]replan.WiFi{"d1": {MaxCollision: 0.5}} })
		r.Terminals = crowd(square, 20, 1)
		if !r.Due(r.Snapshot) {
			t.Fatal("the first plan is not due")
		}
		r.plan()
		c.change(r)
		planned := r.Now
		for age, want := range map[time.Duration]bool{time.Second / 2: false, time.Second: c.due, period: true, -time.Hour: true} {
			r.Now = planned.Add(age)
			if r.Due(r.Snapshot) != want {
				t.Errorf("%s, %v after a plan: due is %v", name, age, !want)
			}
		}
	}
}

func TestFastTravelIsNoChangeButATurnIs(t *testing.T) {
	r := newRig(t)
	r.Terminals = crowd(square, 1, 1)
	r.Terminals[0].VelocityMPS = geo.Point{NorthM: 60}
	r.plan()
	from := r.Terminals[0].Position
	r.Now = r.Now.Add(4 * time.Second)
	r.Terminals[0].Position = from.Add(geo.Point{NorthM: 240})
	if r.Due(r.Snapshot) {
		t.Error("due for a terminal that is on its course")
	}
	r.Terminals[0].Position = from.Add(geo.Point{EastM: 240})
	if !r.Due(r.Snapshot) {
		t.Error("not due for a terminal that has turned")
	}
}
