// Package lease decides for how long an allocation holds.
//
// A small board has no battery for its clock, so its time of day may be years off. An allocation
// that arrives live, stamped later than the one before, is therefore fresh whatever our clock says.
// Any other is judged by its stamp.
package lease

import (
	"errors"
	"fmt"
	"time"
)

// Lease is the time left to the latest allocation.
type Lease struct {
	length    time.Duration
	until     time.Time
	lastStamp time.Time
}

// New returns a lease that has run out. A fresh allocation renews it for length.
func New(length time.Duration) *Lease { return &Lease{length: length} }

// Renew judges an allocation that arrived at now. If it is not fresh, the lease is unchanged and the error says why.
func (l *Lease) Renew(now, stamp time.Time, retained bool) error {
	if stamp.IsZero() {
		if retained {
			return errors.New("it was retained and has no time, so it may be of any age")
		}
		l.until = now.Add(l.length)
		return nil
	}
	advanced := !retained && !l.lastStamp.IsZero() && stamp.After(l.lastStamp) && stamp.Sub(l.lastStamp) < l.length
	l.lastStamp = stamp
	age := now.Sub(stamp)
	switch {
	case advanced:
		l.until = now.Add(l.length)
	case age.Abs() >= l.length:
		return fmt.Errorf("its time is %s, and this computer's is %s", stamp.UTC().Format(time.RFC3339), now.UTC().Format(time.RFC3339))
	default:
		l.until = now.Add(l.length - max(0, age))
	}
	return nil
}

// Holds reports whether the latest allocation is still fresh.
func (l *Lease) Holds(now time.Time) bool { return now.Before(l.until) }
