package px4

import (
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/message"

	"github.com/dbsd-project/dbsd/fleet/internal/autopilot"
)

// giveUpAfter without an answer, provisioning fails. It outlasts the longest gap that logs of telemetry radios show.
const giveUpAfter = 40 * time.Second

type jobStep int

const (
	readingSettings jobStep = iota
	writingSettings
	countingRallyPoints
	clearingRallyPoints
	writingFence
)

// job is one provisioning.
type job struct {
	step    jobStep
	changes []change
	// done lists what it has changed on the vehicle, so that nothing is overwritten in silence.
	done []string
}

// change is one parameter to write.
type change struct {
	question
	p        parameter
	from, to float64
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
	case a.tooOld() != "":
		return errors.New(a.tooOld())
	case a.home == nil:
		return errors.New("it has no home position yet")
	case a.settings.Airspace.ClearanceM(*a.home) <= 0:
		return errors.New("its home is outside the boundary or in a no-fly zone, and PX4 would accept that fence without enforcing it")
	case a.settings.Fence.Airspace.ClearanceM(*a.home) <= 0:
		return errors.New("its home is on ground that the simplified fence closes, and PX4 would not enforce that; move it, or draw simpler shapes")
	}
	return a.canKeepReturnHeight()
}

// Provision starts to write the failsafes, the return and the fence, and to read them back. Tick does the
// work and Provisioning tells the outcome. Asking again while it runs changes nothing.
func (a *Autopilot) Provision() error {
	if err := a.canProvision(); err != nil || a.job != nil {
		return err
	}
	a.parameters.reread()
	a.findings.stale = true
	a.job = &job{}
	a.result = autopilot.Provisioning{Stage: autopilot.Running, Text: "setting the failsafe parameters"}
	return nil
}

// watchJob ends a provisioning that cannot go on.
func (a *Autopilot) watchJob(now time.Duration) {
	switch {
	case a.job == nil:
	case a.armed:
		a.failJob(errors.New("the vehicle was armed meanwhile"))
	case now-a.link.answeredAt < giveUpAfter:
	case now-a.heardAt > quietAfter:
		a.failJob(errors.New("the vehicle fell silent"))
	default:
		a.failJob(errors.New("the vehicle is heard but answers nothing, so the link may be one-way"))
	}
}

func (a *Autopilot) provision(now time.Duration, send []message.Message) []message.Message {
	if t := a.survey.transfer; t != nil && a.job.step < countingRallyPoints {
		send = t.close(send)
		a.survey.transfer = nil
	}
	var err error
	switch a.job.step {
	case readingSettings:
		err = a.planChanges()
	case writingSettings:
		send, err = a.writeChanges(now, send)
	default:
		send, err = a.writeLists(now, send)
	}
	if err != nil {
		a.failJob(err)
	}
	return send
}

func (a *Autopilot) planChanges() error {
	ps := &a.parameters
	if ps.unsettled() > 0 || !a.version.settled {
		return nil
	}
	if err := a.canProvision(); err != nil {
		return err
	}
	for _, p := range []parameter{linkLossAction, batteryAction, returnHeight, fenceAction} {
		if !ps.known(p) {
			return fmt.Errorf("no answer when reading %s", p)
		}
	}
	for i, value := range a.wantedValues() {
		if p := parameter(i); ps.known(p) && float32(value) != float32(ps.get(p)) {
			a.job.changes = append(a.job.changes, change{p: p, from: ps.get(p), to: shortest(float32(value))})
		}
	}
	a.job.step = writingSettings
	return nil
}

// writeChanges writes each value until it holds. PX4 answers a write with the value that it then has.
func (a *Autopilot) writeChanges(now time.Duration, send []message.Message) ([]message.Message, error) {
	j, ps := a.job, &a.parameters
	open := 0
	for i := range j.changes {
		c := &j.changes[i]
		if ps.get(c.p) == c.to {
			continue
		}
		open++
		if open > readWindow || c.pending(now, &a.link) {
			continue
		}
		worthTrying := c.ask(now, &a.link)
		if !worthTrying {
			return send, fmt.Errorf("%s stays at %s after writing %s", c.p, number(ps.get(c.p)), number(c.to))
		}
		send = append(send, ps.write(c.p, c.to))
	}
	if open == 0 {
		j.step = countingRallyPoints
		a.survey.transfer = a.newTransfer(rallyType, nil)
		a.result.Text = "sending the fence and reading it back"
	}
	return send, nil
}

func (a *Autopilot) writeLists(now time.Duration, send []message.Message) ([]message.Message, error) {
	j, s := a.job, &a.survey
	rallyPoints, otherFence := s.rally.count, a.hasOtherFence()
	send, over, err := a.runTransfer(now, send)
	if !over || err != nil {
		return send, err
	}
	if j.step == clearingRallyPoints {
		j.done = append(j.done, fmt.Sprintf("rally points from %d to none", rallyPoints))
	}
	switch {
	case j.step == writingFence:
		if otherFence {
			j.done = append(j.done, "its old fence")
		}
		a.endJob(autopilot.Done, a.describeResult())
		return send, nil
	case s.rally.count > 0 && a.settings.WayHome:
		j.step = clearingRallyPoints
		s.transfer = a.newTransfer(rallyType, nil)
	default:
		j.step = writingFence
		s.transfer = a.newTransfer(fenceType, s.wanted)
	}
	s.transfer.writes = true
	return send, nil
}

func (a *Autopilot) failJob(err error) {
	switch a.job.step {
	case readingSettings, writingSettings:
		a.endJob(autopilot.Failed, "the failsafes and the fence are not set: "+err.Error())
	case writingFence:
		a.endJob(autopilot.Failed, "the failsafes are set, but not the fence: "+err.Error())
	default:
		a.endJob(autopilot.Failed, "the failsafes are set, but not the rally points and the fence: "+err.Error())
	}
	a.survey.transfer = nil
	a.survey.reread()
	a.findings.stale = true
}

func (a *Autopilot) endJob(stage autopilot.Stage, text string) {
	var done []string
	for _, c := range a.job.changes {
		if a.parameters.get(c.p) == c.to {
			done = append(done, fmt.Sprintf("%s from %s to %s", c.p, number(c.from), number(c.to)))
		}
	}
	done = append(done, a.job.done...)
	if done != nil {
		text += "; changed " + strings.Join(done, ", ")
	}
	a.job = nil
	a.result = autopilot.Provisioning{Stage: stage, Text: text}
}
