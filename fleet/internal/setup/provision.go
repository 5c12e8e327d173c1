package setup

import (
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/message"
)

// Stage is how far provisioning has come.
type Stage int

// The stages. Done and Failed last until the next Provision.
const (
	NotAsked Stage = iota
	Running
	Done
	Failed
)

// Result is the state of the last Provision, with a sentence for the operator.
type Result struct {
	Stage Stage
	Text  string
}

// job is one provisioning: the parameters first, then the fence.
type job struct {
	returnAboveHomeM float64
	writes           [parameterCount]int
	writeAt          time.Duration
	parametersSet    bool
	fence            fenceTransfer
}

// Result returns the state of the last Provision.
func (v *Vehicle) Result() Result { return v.result }

// CanProvision returns why Provision would be refused, or nil.
func (v *Vehicle) CanProvision() error {
	switch {
	case !v.isPX4:
		return errors.New("no PX4 heartbeat has been heard")
	case v.armed:
		return errors.New("it is armed; provision on the ground, disarmed")
	case v.home == nil:
		return errors.New("it has no home position yet")
	case v.settings.Airspace.ClearanceM(*v.home) <= 0:
		return errors.New("its home is outside the boundary or in a no-fly zone, and PX4 would accept that fence without enforcing it")
	case v.settings.ReturnUpM <= v.home.UpM:
		return fmt.Errorf("its home is %.0f m above the site, which is above its return height; check the site's altitude", v.home.UpM)
	}
	return nil
}

// Provision starts to write the failsafe parameters, the return height and the fence, and to read
// them back. Tick does the work and Result tells the outcome. Asking again while it runs changes nothing.
func (v *Vehicle) Provision() error {
	if err := v.CanProvision(); err != nil || v.job != nil {
		return err
	}
	v.parameters.reread()
	v.job = &job{
		returnAboveHomeM: math.Round((v.settings.ReturnUpM-v.home.UpM)*10) / 10,
		fence:            newFenceTransfer(v.settings),
	}
	v.result = Result{Running, "setting the failsafe parameters"}
	return nil
}

func (v *Vehicle) provision(now time.Duration) []message.Message {
	j := v.job
	var send []message.Message
	var err error
	switch {
	case v.armed:
		err = errors.New("the vehicle was armed meanwhile")
	case now-v.heardAt > stallAfter:
		err = errors.New("the vehicle fell silent")
	case !j.parametersSet:
		send, err = v.setParameters(now)
	default:
		v.result.Text = "sending the fence and reading it back"
		send, err = j.fence.tick(now)
	}
	switch {
	case err != nil && j.parametersSet:
		v.job, v.result = nil, Result{Failed, "the failsafes are set, but not the fence: " + err.Error()}
	case err != nil:
		v.job, v.result = nil, Result{Failed, "the failsafes and the fence are not set: " + err.Error()}
	case j.fence.step == verified:
		v.job, v.result = nil, Result{Done, fmt.Sprintf(
			"set and read back: return on link loss and on low battery, %g m above home, and a fence of %s",
			j.returnAboveHomeM, describeFence(v.settings.Airspace))}
	}
	return send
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
func (v *Vehicle) setParameters(now time.Duration) (send []message.Message, err error) {
	j, settled := v.job, true
	due := now >= j.writeAt
	for p := range parameterCount {
		r := &v.parameters.readings[p]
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
			send = append(send, v.parameters.write(p, want))
		}
		settled = false
	}
	j.parametersSet = settled
	return send, nil
}
