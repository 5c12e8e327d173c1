package vehicle_test

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/dbsd-project/dbsd/fleet/internal/alert"
	"github.com/dbsd-project/dbsd/fleet/internal/autopilot"
	"github.com/dbsd-project/dbsd/fleet/internal/gate"
	"github.com/dbsd-project/dbsd/fleet/internal/vehicle"
	"github.com/dbsd-project/dbsd/fleet/internal/vehicle/vehicletest"
	"github.com/dbsd-project/dbsd/geo"
)

func hovering(t *testing.T) (*vehicletest.Field, *vehicletest.Drone) {
	f := vehicletest.NewField(t)
	d := f.Add(geo.Point{}, vehicletest.Mains{})
	f.Launch(d)
	f.Run(10 * time.Second)
	d.Aircraft.Sent = nil
	return f, d
}

func TestAFlightPassesThroughItsPhasesWithOneCommandEach(t *testing.T) {
	f := vehicletest.NewField(t)
	d := f.Add(geo.Point{}, vehicletest.Mains{})
	var phases []vehicle.Phase
	d.Changed = func(c vehicle.Change) {
		if c == vehicle.PhaseChanged {
			phases = append(phases, d.Phase())
		}
	}
	f.Launch(d)
	f.Await("ready to land", d.ReadyToLand)
	if !d.Land().Allowed() {
		t.Fatal("the gate refused the landing")
	}
	f.Await("parked", func() bool { return d.Phase() == vehicle.Parked })
	want := []vehicle.Phase{vehicle.Parked, vehicle.Queued, vehicle.Arming, vehicle.Climbing, vehicle.Flying, vehicle.Landing, vehicle.Parked}
	if !slices.Equal(phases, want) || !slices.Equal(d.Aircraft.Sent, []gate.Action{gate.Arm, gate.TakeOff, gate.Land}) {
		t.Errorf("phases %v, commands %v", phases, d.Aircraft.Sent)
	}
	if len(d.Corridor().Space()) > 0 || d.Custody() != vehicle.OnGround {
		t.Errorf("on the ground it holds %v, with custody %d", d.Corridor().Space(), d.Custody())
	}
}

func TestAVehicleInOtherHandsIsReleasedAndSentNothing(t *testing.T) {
	for want, fault := range map[alert.Code]func(*vehicletest.Aircraft){
		alert.PilotTakeover:    func(a *vehicletest.Aircraft) { a.Activity = autopilot.Other },
		alert.Failsafe:         func(a *vehicletest.Aircraft) { a.Failsafe = true },
		alert.OtherStation:     func(a *vehicletest.Aircraft) { a.Target.EastM += 30 },
		alert.LinkLost:         func(a *vehicletest.Aircraft) { a.Mute = true },
		alert.DisarmedInFlight: func(a *vehicletest.Aircraft) { a.Armed = false },
		alert.PositionJump:     func(a *vehicletest.Aircraft) { a.At.NorthM += 20 },
	} {
		f, d := hovering(t)
		fault(d.Aircraft)
		f.Run(8 * time.Second)
		if d.Phase() != vehicle.Released || !d.Alerts.Has(want) || d.Custody() != vehicle.NotOurs || len(d.Aircraft.Sent) > 0 {
			t.Errorf("%s: phase %d, alerts %v, sent %v", want, d.Phase(), d.Alerts.Active(), d.Aircraft.Sent)
		}
		wide := func(c gate.Capsule) bool { return c.RadiusM > f.Envelope.SeparationM && c.Holds(d.Position()) }
		if !slices.ContainsFunc(d.Corridor().Space(), wide) {
			t.Errorf("%s: it holds only %v", want, d.Corridor().Space())
		}
	}
}

func TestAPilotIsOverriddenOnlyByName(t *testing.T) {
	f, d := hovering(t)
	d.Aircraft.Activity = autopilot.Other
	f.Run(2 * time.Second)
	if err := d.Resume(false, false); err == nil || !strings.Contains(err.Error(), "switch it to Hover") {
		t.Fatalf("a resume of the whole fleet gave %v", err)
	}
	if err := d.Resume(true, true); err != nil {
		t.Fatal(err)
	}
	f.Await("ours again", func() bool { return d.Phase() == vehicle.Flying })
	if d.Order() != vehicle.GoHome || !slices.Equal(d.Aircraft.Sent, []gate.Action{gate.Hover}) {
		t.Errorf("order %d, sent %v", d.Order(), d.Aircraft.Sent)
	}
}

func TestATargetIsRepeatedUntilItIsTaken(t *testing.T) {
	f, d := hovering(t)
	d.Aircraft.Deaf = true
	to := d.Position().Add(geo.Point{EastM: 40})
	if !d.GoTo(to).Allowed() {
		t.Fatal("refused")
	}
	f.Run(20 * time.Second)
	if !d.UplinkLost() || d.Steerable() {
		t.Errorf("alerts %v", d.Alerts.Active())
	}
	d.Aircraft.Deaf = false
	f.Await("there", d.Settled)
	if d.UplinkLost() || d.Moves() != 1 || d.Position().DistanceM(to) > 3 {
		t.Errorf("at %v after %d moves, with %v", d.Position(), d.Moves(), d.Alerts.Active())
	}
}

func TestPreflightRefusesAPadThatCannotBeFlownFrom(t *testing.T) {
	for want, pad := range map[string]geo.Point{
		"outside the boundary": {EastM: 1100},
		"in a no-fly zone":     {NorthM: 200},
		"from the edge":        {NorthM: 147},
		"site.alt_msl_m":       {UpM: 20},
	} {
		f := vehicletest.NewField(t, geo.Area{Center: geo.Point{NorthM: 200}, RadiusM: 50})
		d := f.Add(pad, vehicletest.Mains{})
		f.Run(3 * time.Second)
		if err := d.CanLaunch(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%v: got %v, want %q", pad, err, want)
		}
	}
}

func TestAnotherTargetFromJustBeforeTheFlightBeganHoldsBackTheFirstStep(t *testing.T) {
	f := vehicletest.NewField(t)
	d := f.Add(geo.Point{}, vehicletest.Mains{})
	f.Launch(d)
	d.Receive(autopilot.Target{At: geo.Point{EastM: 30, UpM: 40}, BootMS: d.Aircraft.BootMS()})
	if d.Commandable() {
		t.Error("it would be sent a step")
	}
}
