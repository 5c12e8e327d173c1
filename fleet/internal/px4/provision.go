package px4

import (
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/message"

	"github.com/dbsd-project/dbsd/fleet/internal/autopilot"
)

// job is one provisioning: the parameters first, then the fence.
type job struct {
	returnAboveHomeM float64
	writes           [parameterCount]int
	writeAt          time.Duration
	parametersSet    bool
	fence            fenceTransfer
}

// Provisioning returns the state of the last Provision.
func (a *Autopilot) Provisioning() autopilot.Provisioning { return a.result }

// canProvision returns why Provision would be refused, or nil.
func (a *Autopilot) canProvision() error {
	switch {
	case !a.isPX4:
		return errors.New("no PX4 heartbeat has been heard")
	case a.armed:
		return errors.New("it is armed; provision on the ground, disarmed")
	case a.home == nil:
		return errors.New("it has no home position yet")
	case a.settings.Airspace.ClearanceM(*a.home) <= 0:
		return errors.New("its home is outside the boundary or in a no-fly zone, and PX4 would accept that fence without enforcing it")
	case a.settings.ReturnUpM <= a.home.UpM:
		return fmt.Errorf("its home is %.0f m above the site, which is above its return height; check the site's altitude", a.home.UpM)
	}
	return nil
}

// Provision starts to write the failsafe parameters, the return height and the fence, and to read
// them back. Tick does the work and Provisioning tells the outcome. Asking again while it runs changes nothing.
func (a *Autopilot) Provision() error {
	if err := a.canProvision(); err != nil || a.job != nil {
		return err
	}
	a.parameters.reread()
	a.job = &job{
		returnAboveHomeM: math.Round((a.settings.ReturnUpM-a.home.UpM)*10) / 10,
		fence:            newFenceTransfer(a.settings),
	}
	a.result = autopilot.Provisioning{Stage: autopilot.Running, Text: "setting the failsafe parameters"}
	return nil
}

func (a *Autopilot) provision(now time.Duration) []message.Message {
	j := a.job
	var send []message.Message
	var err error
	switch {
	case a.armed:
		err = errors.New("the vehicle was armed meanwhile")
	case now-a.heardAt > stallAfter:
		err = errors.New("the vehicle fell silent")
	case !j.parametersSet:
		send, err = a.setParameters(now)
	default:
		a.result.Text = "sending the fence and reading it back"
		send, err = j.fence.tick(now)
	}
	switch {
	case err != nil && j.parametersSet:
		a.endJob(autopilot.Failed, "the failsafes are set, but not the fence: "+err.Error())
	case err != nil:
		a.endJob(autopilot.Failed, "the failsafes and the fence are not set: "+err.Error())
	case j.fence.step == verified:
		a.endJob(autopilot.Done, fmt.Sprintf(
			"set and read back: return on link loss and on low battery, %g m above home, and a fence of %s",
			j.returnAboveHomeM, describeFence(a.settings.Airspace)))
	}
	return send
}

func (a *Autopilot) endJob(stage autopilot.Stage, text string) {
	a.job = nil
	a.result = autopilot.Provisioning{Stage: stage, Text: text}
}

// wanted returns the value that p should have, given the one that it has.
func (j *job) wanted(p parameter, current float64) float64 {
	switch p {
	case linkLossAction:
		return linkLossReturn
	case batteryAction:
		return batteryReturnOrLand
	case returnHeight:
		return float64(float32(j.returnAboveHomeM))
	case linkLossExceptions:
		return float64(int32(current) &^ exceptInHold)
	}
	if current == fenceReturn || current == fenceLand {
		return current // the owner's choice enforces the fence too
	}
	return fenceHold
}

// setParameters writes each value that differs. PX4 answers a write with the value that it then holds.
func (a *Autopilot) setParameters(now time.Duration) (send []message.Message, err error) {
	j := a.job
	settled := true
	due := now >= j.writeAt
	for p := range parameterCount {
		r := &a.parameters.readings[p]
		want := j.wanted(p, r.value)
		switch {
		case r.unanswered(now) && p == linkLossExceptions && !r.known:
			continue // older firmware has no exceptions to clear
		case r.unanswered(now):
			return nil, fmt.Errorf("no answer when reading %s", p)
		case r.fresh && r.value == want:
			continue
		case r.fresh && due && j.writes[p] == parameterTries:
			return nil, fmt.Errorf("%s stays at %g after writing %g", p, r.value, want)
		case r.fresh && due:
			j.writes[p]++
			j.writeAt = now + retryAfter
			send = append(send, a.parameters.write(p, want))
		}
		settled = false
	}
	j.parametersSet = settled
	return send, nil
}
