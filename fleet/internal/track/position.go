package track

import (
	"time"

	"github.com/dbsd-project/dbsd/geo"
)

const (
	// lateBy is how old a frame can be and still be taken for a late one, not for another clock's.
	lateBy = 5 * time.Second
	// fastestClock is how much faster than the station's a simulated vehicle's clock may run.
	fastestClock = 50
	// A rival that goes on alone for takeOverAfter samples is the vehicle itself, after a jump or a
	// reboot. One that alternates with the vehicle twinAfter times is a second vehicle.
	takeOverAfter = 4
	twinAfter     = 3
	// rivalLasts is how long a rival is remembered after its last sample.
	rivalLasts    = 10 * time.Second
	longestFlight = time.Hour
	// jumpM is the least unexplained change of position that counts, in the air and standing still.
	jumpM, standingJumpM = 3.0, 2.0
)

// Sample is a position with its velocity in m/s.
type Sample struct {
	At, Velocity geo.Point
	bootMS       uint32
}

// rival is a second run of samples that does not fit the first.
type rival struct {
	Sample
	known   bool
	heardAt time.Duration
	// inARow counts its samples since the vehicle's last, and returns how often it came back after one.
	inARow, returns int
	// aloneMS is its clock at the first of those in a row.
	aloneMS uint32
	jumpM   float64
}

// Doubtful reports whether the newest sample contradicted the position.
func (t *Track) Doubtful() bool { return t.rival.inARow > 0 }

// Twin reports whether two vehicles are using this id.
func (t *Track) Twin(now time.Duration) bool {
	return t.rival.returns >= twinAfter && now-t.rival.heardAt < rivalLasts
}

// TwinSample is the other vehicle's position, while Twin is true.
func (t *Track) TwinSample() Sample { return t.rival.Sample }

func (t *Track) locate(now time.Duration, s Sample) News {
	if !t.Located {
		t.Located, t.Sample, t.PositionAt = true, s, now
		return NewPosition
	}
	r := &t.rival
	if r.known && now-r.heardAt >= rivalLasts {
		*r = rival{}
	}
	missM, fits := t.follows(t.Sample, now-t.PositionAt, s)
	rivalMissM, fitsRival := 0.0, false
	if r.known {
		rivalMissM, fitsRival = t.follows(r.Sample, now-r.heardAt, s)
	}
	switch {
	case fitsRival && (!fits || rivalMissM < missM && r.jumpM > standingJumpM && (r.inARow > 0 || t.Twin(now))):
		return t.extendRival(now, s)
	case !fits:
		// After a twin, one more return shows that this is the twin again and not the vehicle itself.
		*r = rival{Sample: s, known: true, heardAt: now, inARow: 1, aloneMS: s.bootMS, jumpM: missM, returns: min(r.returns, twinAfter-1)}
		return Nothing
	}
	elapsed := between(t.bootMS, s.bootMS)
	if elapsed <= 0 {
		return Nothing
	}
	t.Clock += elapsed
	t.Sample, t.PositionAt, r.inARow = s, now, 0
	return NewPosition
}

// follows reports whether s can come from the vehicle that sent last, and by how much it is off.
func (t *Track) follows(last Sample, waited time.Duration, s Sample) (missM float64, fits bool) {
	elapsed := between(last.bootMS, s.bootMS)
	if elapsed < -lateBy || elapsed > fastestClock*waited+2*lateBy {
		return last.At.DistanceM(s.At), false
	}
	missM = last.At.Add(last.Velocity.Add(s.Velocity).Scale(elapsed.Seconds() / 2)).DistanceM(s.At)
	const stillMPS = 0.5
	if !t.Beat.Armed && elapsed < lateBy && last.Velocity.NormM() < stillMPS && s.Velocity.NormM() < stillMPS {
		return missM, missM <= standingJumpM
	}
	// The allowance grows with what a gust or a manoeuvre could do between the two.
	seconds := elapsed.Abs().Seconds()
	return missM, missM <= jumpM+seconds*(2+seconds)
}

func (t *Track) extendRival(now time.Duration, s Sample) News {
	r := &t.rival
	if between(r.bootMS, s.bootMS) <= 0 {
		return Nothing
	}
	if r.inARow == 0 {
		r.returns, r.aloneMS = r.returns+1, s.bootMS
	}
	r.Sample, r.heardAt = s, now
	r.inARow++
	if t.Twin(now) && s.At.UpM > t.At.UpM+jumpM {
		// Of two vehicles, the higher is the one to keep track of.
		t.Sample, t.PositionAt, r.Sample, r.heardAt = s, now, t.Sample, t.PositionAt
		t.HasTarget, r.inARow = false, 0
		return NewPosition
	}
	elapsed := between(t.bootMS, s.bootMS)
	// Another clock is more likely a twin's, and the vehicle's own frames may just be lost.
	otherClock := elapsed < 0 || elapsed > 2*lateBy
	if r.inARow < takeOverAfter || otherClock && between(r.aloneMS, s.bootMS) < lateBy {
		return Nothing
	}
	// A twin on the ground must not stand in for a vehicle that has fallen silent in the air.
	if quiet := now - t.PositionAt; t.Twin(now) && (quiet < rivalLasts || t.At.UpM > s.At.UpM+jumpM && quiet < longestFlight) {
		return Nothing
	}
	t.Sample, t.PositionAt, t.JumpM = s, now, r.jumpM
	*r = rival{}
	if elapsed >= 0 {
		t.Clock += min(elapsed, lateBy)
		return Jumped
	}
	t.Clock += lateBy
	t.HasTarget, t.HasHome, t.HasStatus, t.Battery = false, false, false, Battery{}
	return Rebooted
}
