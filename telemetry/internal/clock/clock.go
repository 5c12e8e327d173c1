// Package clock works out the true age of a message from a time stamp whose clock may be wrong.
//
// A stamp from the future shows a wrong clock at once, since no message arrives before it is sent.
// One from the past may be a wrong clock or an old message. It is a wrong clock if later stamps
// keep pace with our own clock, which those of a backlog or of a repeated old fix do not.
package clock

import "time"

// proof is how long stamps must keep pace to show a wrong clock.
const proof = 2 * time.Second

// allowedSlip is how much the delay may change in a span of time, for stamps that keep pace.
func allowedSlip(watched time.Duration) time.Duration { return min(watched/5, 5*time.Second) }

// Reading is one stamped message.
type Reading struct {
	// Arrived is on our monotonic clock and Stamp on the device's, each from any fixed origin.
	Arrived, Stamp time.Duration
	// Lag is our wall clock at arrival less the stamp.
	Lag time.Duration
}

func (r Reading) gap() time.Duration { return r.Arrived - r.Stamp }

// Device is what is known of one device's clock. It is tied to our monotonic clock,
// so a step of our wall clock changes no age. The zero value knows nothing.
type Device struct {
	known bool
	// offset is the gap of a message without delay.
	offset time.Duration
	last   Reading
	// suspect began the present run of old stamps that keep pace, and oldSince the run of any old stamps.
	suspect  Reading
	oldSince time.Duration
	old      bool
	bursts   bursts
}

// Age returns how old a message is, without learning from it. A nil Device takes the stamp to be right.
func (d *Device) Age(r Reading) time.Duration {
	if d == nil || !d.known {
		return r.Lag
	}
	return r.gap() - d.offset
}

// Observe learns from a message that was sent just now. Differences within tolerance pass for delay.
func (d *Device) Observe(r Reading, tolerance time.Duration) {
	rightOffset := r.gap() - r.Lag
	// The older fixes of a burst from a clock that is ahead may look right, though the clock has not been set.
	stepped := d.Age(r) < -tolerance || d.Age(r) > tolerance && r.Stamp < d.last.Stamp && r.Arrived-d.last.Arrived >= pause
	if !d.known || stepped && r.Lag.Abs() <= tolerance {
		d.known, d.offset = true, rightOffset
	}
	d.last = r
	switch age := d.Age(r); {
	case age > tolerance && !d.keepsPace(r):
		return
	case age > tolerance || age < 0:
		d.offset = r.gap()
	case (d.offset - rightOffset).Abs() > tolerance:
		d.offset += age / 16 // a wrong clock drifts too
	case d.offset < rightOffset:
		d.offset += min(age, rightOffset-d.offset) / 4 // one early stamp must not age all later ones
	}
	d.old = false
}

func (d *Device) keepsPace(r Reading) bool {
	const coarsest = 1500 * time.Millisecond // stamps may be whole seconds
	if !d.old {
		d.old, d.oldSince, d.suspect, d.bursts = true, r.Arrived, r, bursts{}
	}
	if d.bursts.keepPace(r) {
		return true
	}
	watched, slip := r.Arrived-d.suspect.Arrived, (r.gap() - d.suspect.gap()).Abs()
	if slip > coarsest+allowedSlip(watched) {
		d.suspect = r
		return false
	}
	return watched >= proof && slip <= allowedSlip(watched)
}

// Heard returns when the last message arrived.
func (d *Device) Heard() time.Duration { return d.last.Arrived }

// Error returns how far the device's clock is behind our wall clock. It is negative for one that is ahead.
// A clock that has stopped counts too, once a backlog would have been sent.
func (d *Device) Error() time.Duration {
	const backlog = 5 * time.Second
	if d.old && d.last.Arrived-d.oldSince >= backlog {
		return d.last.Lag
	}
	return d.last.Lag - d.Age(d.last)
}
