package track

import (
	"time"

	"github.com/dbsd-project/dbsd/fleet/internal/autopilot"
	"github.com/dbsd-project/dbsd/geo"
)

const (
	// lateBy is how old a frame can be and still be taken for a late one, not for another clock's.
	lateBy = 5 * time.Second
	// fastestClock is how much faster than the station's a simulated vehicle's clock may run.
	fastestClock = 50
	// A candidate that goes on alone for takeOverAfter samples is the vehicle itself, after a jump or a
	// reboot. One that alternates with the vehicle duplicateAfter times is a second vehicle.
	takeOverAfter  = 4
	duplicateAfter = 3
	// candidateLasts is how long a candidate is remembered after its last sample.
	candidateLasts = 10 * time.Second
	longestFlight  = time.Hour
	// jumpM is the least unexplained change of position that counts, in the air and standing still.
	jumpM, standingJumpM = 3.0, 2.0
)

// candidate is a second run of samples that does not fit the first.
type candidate struct {
	autopilot.Position
	known   bool
	heardAt time.Duration
	// inARow counts its samples since the vehicle's last, and returns how often it came back after one.
	inARow, returns int
	// aloneMS is its clock at the first of those in a row.
	aloneMS uint32
	jumpM   float64
}

// Doubtful reports whether the newest sample contradicted the position.
func (t *Track) Doubtful() bool { return t.candidate.inARow > 0 }

// Duplicated reports whether two vehicles are using this id.
func (t *Track) Duplicated(now time.Duration) bool {
	return t.candidate.returns >= duplicateAfter && now-t.candidate.heardAt < candidateLasts
}

// DuplicatePosition is the other vehicle's position, while Duplicated is true.
func (t *Track) DuplicatePosition() autopilot.Position { return t.candidate.Position }

func (t *Track) locate(now time.Duration, s autopilot.Position) News {
	if !t.Located {
		t.Located = true
		t.accept(now, s)
		return NewPosition
	}
	r := &t.candidate
	if r.known && now-r.heardAt >= candidateLasts {
		*r = candidate{}
	}
	missM, fits := t.follows(t.Position, now-t.PositionAt, s)
	candidateMissM, fitsCandidate := 0.0, false
	if r.known {
		candidateMissM, fitsCandidate = t.follows(r.Position, now-r.heardAt, s)
	}
	switch {
	case fitsCandidate && (!fits || candidateMissM < missM && r.jumpM > standingJumpM && (r.inARow > 0 || t.Duplicated(now))):
		return t.extendCandidate(now, s)
	case !fits:
		// After a duplicate, one more return shows that this is the duplicate again and not the vehicle itself.
		*r = candidate{Position: s, known: true, heardAt: now, inARow: 1, aloneMS: s.BootMS, jumpM: missM, returns: min(r.returns, duplicateAfter-1)}
		return Nothing
	}
	elapsed := between(t.BootMS, s.BootMS)
	if elapsed <= 0 {
		return Nothing
	}
	t.Clock += elapsed
	t.accept(now, s)
	r.inARow = 0
	return NewPosition
}

func (t *Track) accept(now time.Duration, s autopilot.Position) {
	t.Position = s
	t.PositionAt = now
}

// follows reports whether s can come from the vehicle that sent last, and by how much it is off.
func (t *Track) follows(last autopilot.Position, waited time.Duration, s autopilot.Position) (missM float64, fits bool) {
	elapsed := between(last.BootMS, s.BootMS)
	if elapsed < -lateBy || elapsed > fastestClock*waited+2*lateBy {
		return last.At.DistanceM(s.At), false
	}
	missM = last.At.Add(last.Velocity.Add(s.Velocity).Scale(elapsed.Seconds() / 2)).DistanceM(s.At)
	const stillMPS = 0.5
	if !t.Heartbeat.Armed && elapsed < lateBy && last.Velocity.NormM() < stillMPS && s.Velocity.NormM() < stillMPS {
		return missM, missM <= standingJumpM
	}
	// The allowance grows with what a gust or a manoeuvre could do between the two.
	seconds := elapsed.Abs().Seconds()
	return missM, missM <= jumpM+seconds*(2+seconds)
}

// higher reports whether p is clearly further above the ground than q.
func (t *Track) higher(p, q geo.Point) bool {
	if t.HeightM == nil {
		return p.UpM > q.UpM+jumpM
	}
	return t.HeightM(p) > t.HeightM(q)+jumpM
}

func (t *Track) extendCandidate(now time.Duration, s autopilot.Position) News {
	r := &t.candidate
	if between(r.BootMS, s.BootMS) <= 0 {
		return Nothing
	}
	if r.inARow == 0 {
		r.returns++
		r.aloneMS = s.BootMS
	}
	r.Position = s
	r.heardAt = now
	r.inARow++
	if t.Duplicated(now) && t.higher(s.At, t.At) {
		// Of two vehicles, the higher is the one to keep track of.
		r.Position = t.Position
		r.heardAt = t.PositionAt
		r.inARow = 0
		t.accept(now, s)
		t.HasTarget = false
		return NewPosition
	}
	elapsed := between(t.BootMS, s.BootMS)
	// Another clock is more likely a duplicate's, and the vehicle's own frames may just be lost.
	otherClock := elapsed < 0 || elapsed > 2*lateBy
	if r.inARow < takeOverAfter || otherClock && between(r.aloneMS, s.BootMS) < lateBy {
		return Nothing
	}
	// A duplicate on the ground must not stand in for a vehicle that has fallen silent in the air.
	quiet := now - t.PositionAt
	leftAloft := !t.SeenDown && t.higher(t.At, s.At) && quiet < longestFlight
	if t.Duplicated(now) && (quiet < candidateLasts || leftAloft) {
		return Nothing
	}
	t.accept(now, s)
	t.JumpM = r.jumpM
	*r = candidate{}
	if elapsed >= 0 {
		t.Clock += min(elapsed, lateBy)
		return Jumped
	}
	t.Clock += lateBy
	t.HasTarget = false
	t.HasHome = false
	t.HasHealth = false
	return Rebooted
}
