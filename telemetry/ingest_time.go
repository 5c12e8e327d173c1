package telemetry

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/dbsd-project/dbsd/telemetry/internal/clock"
	"github.com/dbsd-project/dbsd/telemetry/internal/decode"
)

// sender is one clock. A terminal's positions and reports may be stamped by different computers.
type sender struct {
	id             string
	drone, reports bool
}

// senderClock is a sender's clock, which is remembered for as long as what it has dated.
type senderClock struct {
	clock.Device
	expireAfter time.Duration
}

func (a arrival) senderOf(r *decode.Record) sender { return sender{r.ID, a.route.drone, r.Fix == nil} }

func (s *Store) clocksFull() bool { return len(s.clocks)/3 >= s.settings.MaxTerminals }

// clockTolerance is the largest difference between clocks that passes for delay.
func (s *Store) clockTolerance() time.Duration {
	return min(max(s.settings.StaleAfter, 2*time.Second), 10*time.Second)
}

// reading compares wall clocks, since the stamp has no monotonic reading.
func (s *Store) reading(a arrival, stamp time.Time) clock.Reading {
	return clock.Reading{Arrived: a.at, Stamp: stamp.Sub(s.epoch), Lag: a.now.Sub(stamp)}
}

// observeClocks learns from each sender's newest stamp. The others in a batch were old when they were sent.
func (s *Store) observeClocks(a arrival, oldestFirst []decode.Record) {
	if a.Retained {
		return
	}
	observed := map[sender]bool{}
	for _, r := range slices.Backward(oldestFirst) {
		from := a.senderOf(&r)
		if r.Refusal != nil || r.Time.IsZero() || observed[from] {
			continue
		}
		observed[from] = true
		known := s.clocks[from]
		if known == nil {
			if s.clocksFull() {
				continue
			}
			known = new(senderClock)
			s.clocks[sender{strings.Clone(from.id), from.drone, from.reports}] = known
		}
		known.expireAfter = a.route.expireAfter
		known.Observe(s.reading(a, r.Time), s.clockTolerance())
	}
}

// date returns when a record was made and when its fix was measured, on our clock.
func (s *Store) date(a arrival, r *decode.Record) (at, fixAt time.Duration, refusal *decode.Refusal) {
	if a.Retained && r.Time.IsZero() {
		return 0, 0, decode.Refuse(decode.StaleRetained, "it was retained and has no time, so it may be of any age")
	}
	age := s.ageOf(a, r)
	fixAge := max(0, age)
	if r.Fix != nil && r.Fix.Age > 0 {
		fixAge += r.Fix.Age
		// A phone's fix may have the satellites' time, and its message the phone's own, wrong one.
		if lag := a.now.Sub(fixStamp(r)); r.Fix.Age > s.clockTolerance() && !r.Time.IsZero() && lag.Abs() <= s.clockTolerance() {
			fixAge = max(0, lag)
		}
	}
	switch {
	case a.Retained && age < -s.clockTolerance():
		refusal = decode.Refuse(decode.StaleRetained, "it was retained, and its time is %s", describeLag(age))
	case a.Retained && fixAge > a.route.staleAfter:
		refusal = decode.Refuse(decode.StaleRetained, "it was retained, and its time is %s", describeLag(fixAge))
	case fixAge > a.route.expireAfter && age <= a.route.expireAfter:
		refusal = decode.Refuse(decode.TooOld, "its fix was measured %v ago, and the source's expire_after is %v", fixAge.Round(time.Second), a.route.expireAfter)
	case fixAge > a.route.expireAfter:
		refusal = decode.Refuse(decode.TooOld, "its time is %s", describeLag(fixAge))
	}
	return a.at - max(0, age), a.at - fixAge, refusal
}

func (s *Store) ageOf(a arrival, r *decode.Record) time.Duration {
	if r.Time.IsZero() {
		return 0
	}
	var device *clock.Device
	if known := s.clocks[a.senderOf(r)]; known != nil {
		device = &known.Device
	}
	return device.Age(s.reading(a, r.Time))
}

// fixStamp is the time of a record's fix by the device's clock, or zero.
func fixStamp(r *decode.Record) time.Time {
	if r.Time.IsZero() {
		return r.Time
	}
	return r.Time.Add(-r.Fix.Age)
}

func describeLag(lag time.Duration) string {
	size := lag.Abs().Round(time.Second).String()
	if days := lag.Abs().Hours() / 24; days >= 2 {
		size = fmt.Sprintf("%.0f days", days)
	}
	if lag < 0 {
		return size + " ahead"
	}
	return size + " behind"
}
