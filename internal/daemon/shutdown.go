package daemon

import (
	"errors"
	"fmt"
	"slices"
	"sync/atomic"
	"time"

	"github.com/dbsd-project/dbsd/fleet"
)

// restLimit covers braking, and the disarming of a vehicle whose launch is called off.
const restLimit = 30 * time.Second

// shutdown is the fleet loop's part in Close. Only asked and done are shared.
type shutdown struct {
	asked atomic.Bool
	done  chan error

	begun, ended bool
	begunAt      time.Duration
}

func (d *Daemon) bringToRest() (err error) {
	d.fleetLoop.shutdown.asked.Store(true)
	select {
	case err = <-d.fleetLoop.shutdown.done:
	case <-time.After(restLimit + hungAfter):
		err = errors.New("the fleet loop does not answer; each vehicle stops at its last target")
	}
	for _, drone := range d.State().Drones {
		switch {
		case err == nil && drone.State == fleet.Landing:
			n := leftAirborne.notice("is landing, and finishes by itself")
			n.Drone = drone.ID
			d.notifier.announce(n)
		case drone.Airborne:
			d.notifier.announce(leftAirborneNotice(drone))
		}
	}
	return err
}

func (f *fleetLoop) stopIfAsked(now time.Duration) {
	if s := &f.shutdown; s.asked.Load() && !s.begun {
		s.begun = true
		s.begunAt = now
		f.fleet.Stop(now)
		f.notifier.announce(stopping.notice("shutting down: bringing the fleet to rest"))
	}
}

func (f *fleetLoop) reportRest(now time.Duration) {
	s := &f.shutdown
	if !s.begun || s.ended {
		return
	}
	var err error
	if !f.fleet.AtRest() {
		if now-s.begunAt < restLimit {
			return
		}
		err = fmt.Errorf("the fleet was not seen at rest within %v; each vehicle stops at its last target", restLimit)
	}
	f.publishStatus(now)
	s.ended = true
	s.done <- err
}

func leftAirborneNotice(d fleet.DroneStatus) fleet.Notice {
	n := leftAirborne.notice("is still in the air; unless its pilot acts, its link-loss failsafe will")
	if !slices.ContainsFunc(d.Preflight, func(c fleet.Notice) bool { return c.Code == "link_failsafe" && c.Severity == fleet.Info }) {
		n.Severity = fleet.Critical
		n.Text = "is still in the air, and its link-loss failsafe is not known to be on: its pilot must bring it down"
	}
	n.Drone = d.ID
	return n
}
