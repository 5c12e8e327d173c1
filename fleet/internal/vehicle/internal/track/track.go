// Package track keeps what is known of one vehicle from its reports, and sorts out those that
// are late, repeated, or from a second vehicle with the same id.
package track

import (
	"time"

	"github.com/dbsd-project/dbsd/fleet/internal/autopilot"
	"github.com/dbsd-project/dbsd/geo"
)

// News is what a report changed.
type News int

// The kinds of news. After Jumped and Rebooted the position is new too.
const (
	Nothing News = iota
	NewHeartbeat
	NewHealth
	NewPosition
	NewTarget
	Jumped
	Rebooted
)

// Track is one system id. Fields named ...At are on the station's clock, and ...Clock on the
// vehicle's, which runs faster in a simulator and here never runs backwards.
type Track struct {
	// HeightM, if set, is how high a place is above the ground. Otherwise the ground is level.
	HeightM func(geo.Point) float64
	// SeenDown is set while it is known that no vehicle with this id is left in the air unheard.
	SeenDown bool

	Heard   bool
	HeardAt time.Duration
	Clock   time.Duration

	HasHeartbeat                bool
	Heartbeat                   autopilot.Heartbeat
	HeartbeatAt, HeartbeatClock time.Duration

	Located bool
	autopilot.Position
	PositionAt time.Duration
	// JumpM is the size of the last jump.
	JumpM     float64
	candidate candidate

	HasTarget   bool
	Target      geo.Point
	TargetClock time.Duration

	HasHome bool
	Home    geo.Point

	HasHealth bool
	Health    autopilot.Health
	HasGNSS   bool
	GNSS      autopilot.GNSS
	// OnGround is the autopilot's own landing detector.
	OnGround bool
}

// Receive takes a report, or nil for any other sign of life.
func (t *Track) Receive(now time.Duration, report autopilot.Report) News {
	t.Heard = true
	t.HeardAt = now
	switch r := report.(type) {
	case autopilot.Heartbeat:
		t.HasHeartbeat = true
		t.Heartbeat = r
		t.HeartbeatAt = now
		t.HeartbeatClock = t.Clock
		return NewHeartbeat
	case autopilot.Position:
		return t.locate(now, r)
	case autopilot.Target:
		return t.aim(r)
	case autopilot.Home:
		t.HasHome = true
		t.Home = r.At
	case autopilot.LandedState:
		t.OnGround = r.OnGround
	case autopilot.GNSS:
		t.HasGNSS = true
		t.GNSS = r
	case autopilot.Health:
		t.HasHealth = true
		t.Health = r
		return NewHealth
	}
	return Nothing
}

func (t *Track) aim(target autopilot.Target) News {
	ahead := between(t.BootMS, target.BootMS)
	if !t.Located || ahead.Abs() > lateBy || t.HasTarget && t.Clock+ahead <= t.TargetClock {
		return Nothing
	}
	t.HasTarget = true
	t.Target = target.At
	t.TargetClock = t.Clock + ahead
	return NewTarget
}

// between is the time from one boot clock reading to another, right across the clock's wrap.
func between(fromMS, toMS uint32) time.Duration {
	return time.Duration(int32(toMS-fromMS)) * time.Millisecond
}
