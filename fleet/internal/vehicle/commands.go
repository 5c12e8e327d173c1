package vehicle

import (
	"errors"
	"fmt"
	"strings"

	"github.com/dbsd-project/dbsd/fleet/internal/alert"
	"github.com/dbsd-project/dbsd/fleet/internal/autopilot"
)

// These are the operator's commands. Each returns why it refuses. One that is not given by name, but to the
// whole fleet, passes over in silence a vehicle that it does not concern.

var (
	errNotAirborne = errors.New("is not in the air")
	errMissing     = errors.New("was airborne when dbsd last ran, and has not been heard from")
	errLinkLost    = errors.New("its link is lost")
)

func (v *Vehicle) errNotOurs() error {
	return errors.New("is not under our command: " + v.ReleaseReason())
}

// Launching is true from QueueLaunch to the top of the take-off, unless the launch is called off.
func (v *Vehicle) Launching() bool {
	return v.phase >= Queued && v.phase <= Climbing && !v.launch.cancelled
}

// CanLaunch returns why the vehicle may not be queued for launch, or nil.
func (v *Vehicle) CanLaunch() error {
	switch {
	case v.phase == Released:
		return v.errNotOurs()
	case v.launch.cancelled:
		return errors.New("its last launch is still being called off")
	case v.phase.Ours():
		return errors.New("is already in the air")
	}
	if reasons := v.LaunchBlockers(); reasons != nil {
		return errors.New(strings.Join(reasons, "; "))
	}
	return nil
}

// Hold stops the vehicle until Resume, and calls off a launch that has not left the ground.
func (v *Vehicle) Hold(byName bool) error {
	switch {
	case v.phase == Landing:
		v.landing.callOff.forbidden = true
		return errors.New("is landing and will finish; only its pilot can stop that")
	case v.phase == Released && v.Airborne():
		return v.errNotOurs()
	case !v.phase.Ours() && byName:
		return errNotAirborne
	case v.phase.Ours():
		v.manualLaunchOnly = v.manualLaunchOnly || byName && !v.Airborne()
		v.SetOrder(Stay)
		v.cancelLaunch()
	}
	return nil
}

// Descend sends the vehicle down to the floor until Resume, and calls off a launch that has not left the ground.
// One that is held and mustReturn goes home.
func (v *Vehicle) Descend(byName, mustReturn bool) error {
	switch {
	case v.phase == Released && v.Airborne():
		return v.errNotOurs()
	case v.phase == Unseen && v.recalled != OnGround:
		return errMissing
	case v.phase == Landing:
		v.landing.callOff.forbidden = true
		return nil
	case !v.phase.Ours() || !v.Airborne():
		return v.Hold(byName)
	case v.order == Stay && mustReturn:
		v.SetOrder(GoHome)
	case v.order == Stay:
		v.SetOrder(Follow)
	}
	v.keepsLow = true
	v.Redirect()
	v.changed(SentLow)
	return nil
}

// KeepsLow is true from Descend until Resume.
func (v *Vehicle) KeepsLow() bool { return v.keepsLow }

// Resume sends the vehicle back to work, or home if it mustReturn, and takes it back if it is released.
func (v *Vehicle) Resume(byName, mustReturn bool) error {
	grounded := !v.phase.Ours() || v.launch.cancelled
	switch {
	case v.phase == Released:
		return v.resumeReleased(byName, mustReturn)
	case v.phase == Unseen && v.recalled != OnGround:
		return errMissing
	case v.phase == Landing && byName:
		return errors.New("is landing and will finish")
	case grounded && byName:
		return errors.New("is not in the air; use launch")
	case grounded || v.phase == Landing:
	case mustReturn && v.order == Stay:
		v.SetOrder(GoHome)
	case mustReturn && byName:
		return errors.New("its battery is too low to go back to work")
	case !mustReturn:
		v.SetOrder(Follow)
		v.manualLaunchOnly = false
		v.keepsLow = false
	}
	return nil
}

// resumeReleased overrides a pilot or a failsafe only by name, or a failsafe that our own link caused.
func (v *Vehicle) resumeReleased(byName, mustReturn bool) error {
	b := v.track.Heartbeat
	causedByUs := b.Failsafe && v.loss.byLink && b.Activity != autopilot.Landing
	switch {
	case v.loss.silent:
		return errLinkLost
	case !b.Supported:
		return errors.New(v.unsupportedText())
	case v.duplicated():
		return errors.New(v.duplicateText())
	case !b.Armed || !v.Airborne():
		return errNotAirborne
	case !v.PositionKnown():
		return errors.New(noPositionText)
	case v.touchingDown():
		return errors.New("is about to touch down, and will finish")
	case !byName && !hovers(b) && !causedByUs:
		_, who := v.whoHasIt(b)
		return fmt.Errorf("%s; switch it to %s, or take it back by name with `dbsd resume %s`", who, v.autopilot.Terms().GuidedMode, v.id)
	case mustReturn:
		v.beginReclaim(GoHome)
	default:
		v.beginReclaim(Follow)
		v.keepsLow = false
	}
	return nil
}

// BringDown gives the order GoHome or LandHere, and calls off a launch that has not left the ground.
func (v *Vehicle) BringDown(byName bool, how Order) error {
	switch {
	case v.phase == Released && v.Airborne():
		return v.errNotOurs()
	case v.phase == Unseen && v.recalled != OnGround:
		return errMissing
	case v.phase == Landing && how == GoHome && v.track.At.GroundDistanceM(v.pad) > 2*samePadM:
		return errors.New("is already landing where it is")
	case !v.phase.Ours() && byName:
		return errNotAirborne
	case v.phase == Landing:
		v.landing.callOff.forbidden = v.landing.callOff.forbidden || how == LandHere
	case v.phase.Ours():
		v.SetOrder(how)
		v.manualLaunchOnly = v.manualLaunchOnly || byName
		v.cancelLaunch()
	}
	return nil
}

// Clear gives up the space of a vehicle that is not heard, since the operator knows that it is down.
func (v *Vehicle) Clear(byName bool) error {
	switch {
	case !byName:
		return errors.New("name the drone that you have seen on the ground")
	case v.phase == Unseen && v.recalled != OnGround:
		v.recalled = OnGround
	case v.loss.silent:
		v.loss.cleared = true
	default:
		return errors.New("only a drone that fell silent in the air can be cleared")
	}
	v.alerts.Event(alert.Cleared, "the operator says that it is down, so the others no longer avoid it")
	return nil
}

// Cleared is true from Clear until the vehicle is heard again.
func (v *Vehicle) Cleared() bool { return v.loss.cleared }

// Provision starts to write the failsafes and the fence. WatchProvisioning reports the outcome.
func (v *Vehicle) Provision() error {
	switch {
	case v.phase == Unseen:
		return errors.New("has not been heard from")
	case v.phase != Parked:
		return errors.New("must be disarmed on the ground")
	case v.duplicated():
		return errors.New(v.duplicateText())
	case v.Unheard():
		return errLinkLost
	}
	if err := v.autopilot.Provision(); err != nil {
		return err
	}
	v.provisioning = true
	return nil
}

// WatchProvisioning makes the end of provisioning an event.
func (v *Vehicle) WatchProvisioning() {
	result := v.autopilot.Provisioning()
	if !v.provisioning || result.Stage == autopilot.Running {
		return
	}
	v.provisioning = false
	if result.Stage == autopilot.Done {
		v.alerts.Event(alert.Provisioned, result.Text)
	} else {
		v.alerts.Event(alert.ProvisionFailed, result.Text)
	}
}
