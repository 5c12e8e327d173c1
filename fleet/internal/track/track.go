// Package track keeps what is known of one vehicle from its telemetry, and sorts out frames that
// are late, repeated, or from a second vehicle with the same id.
package track

import (
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"
	"github.com/bluenviron/gomavlib/v3/pkg/message"

	"github.com/dbsd-project/dbsd/geo"
)

// News is what a message changed.
type News int

// The kinds of news. After Jumped and Rebooted the position is new too.
const (
	Nothing News = iota
	NewBeat
	NewPosition
	NewTarget
	Jumped
	Rebooted
)

// Track is one system id. Fields named ...At are on the station's clock, and ...Clock on the
// vehicle's, which runs faster in a simulator and here never runs backwards.
type Track struct {
	site geo.Site

	Heard   bool
	HeardAt time.Duration
	Clock   time.Duration

	HasBeat           bool
	Beat              Beat
	BeatAt, BeatClock time.Duration

	Located    bool
	Sample     // the newest position
	PositionAt time.Duration
	// JumpM is the size of the last jump.
	JumpM float64
	rival rival

	HasTarget   bool
	Target      geo.Point
	TargetClock time.Duration

	HasHome bool
	Home    geo.Point

	// OnGround is the autopilot's own landing detector.
	OnGround bool
	// HasStatus is true once Armable is known, and HasGPS once GPSFix is.
	HasStatus, Armable bool
	HasGPS, GPSFix     bool
	Battery            Battery
}

// New returns a track of which nothing is known.
func New(site geo.Site) *Track { return &Track{site: site} }

// Receive takes a message from the vehicle's autopilot.
func (t *Track) Receive(now time.Duration, m message.Message) News {
	t.Heard, t.HeardAt = true, now
	switch m := m.(type) {
	case *common.MessageHeartbeat:
		t.HasBeat, t.Beat, t.BeatAt, t.BeatClock = true, beatOf(m), now, t.Clock
		return NewBeat
	case *common.MessageGlobalPositionInt:
		if at, ok := t.place(m.Lat, m.Lon, float64(m.Alt)/1e3); ok {
			velocity := geo.Point{EastM: float64(m.Vy), NorthM: float64(m.Vx), UpM: -float64(m.Vz)}.Scale(0.01)
			return t.locate(now, Sample{At: at, Velocity: velocity, bootMS: m.TimeBootMs})
		}
	case *common.MessagePositionTargetGlobalInt:
		return t.aim(m)
	case *common.MessageHomePosition:
		if at, ok := t.place(m.Latitude, m.Longitude, float64(m.Altitude)/1e3); ok {
			t.HasHome, t.Home = true, at
		}
	case *common.MessageExtendedSysState:
		t.OnGround = m.LandedState == common.MAV_LANDED_STATE_ON_GROUND
	case *common.MessageGpsRawInt:
		t.HasGPS, t.GPSFix = true, m.FixType >= common.GPS_FIX_TYPE_3D_FIX
	case *common.MessageSysStatus:
		t.HasStatus, t.Armable = true, m.OnboardControlSensorsHealth&common.MAV_SYS_STATUS_PREARM_CHECK != 0
		if !t.Twin(now) {
			t.Battery.read(t.Clock, m.BatteryRemaining, t.Beat.Armed)
		}
	}
	return Nothing
}

func (t *Track) place(latE7, lonE7 int32, altMSLM float64) (geo.Point, bool) {
	const quarterTurnE7 = 900_000_000
	if latE7 == 0 && lonE7 == 0 || latE7 > quarterTurnE7 || latE7 < -quarterTurnE7 || lonE7 > 2*quarterTurnE7 || lonE7 < -2*quarterTurnE7 {
		return geo.Point{}, false
	}
	at := t.site.ToLocal(geo.Position{LatDeg: float64(latE7) / 1e7, LonDeg: float64(lonE7) / 1e7, AltMSLM: altMSLM})
	return at, at.Finite()
}

func (t *Track) aim(m *common.MessagePositionTargetGlobalInt) News {
	ahead := between(t.bootMS, m.TimeBootMs)
	if !t.Located || ahead.Abs() > lateBy || t.HasTarget && t.Clock+ahead <= t.TargetClock {
		return Nothing
	}
	at, ok := t.place(m.LatInt, m.LonInt, float64(m.Alt))
	if !ok {
		return Nothing
	}
	t.HasTarget, t.Target, t.TargetClock = true, at, t.Clock+ahead
	return NewTarget
}

// between is the time from one boot clock reading to another, right across the clock's wrap.
func between(fromMS, toMS uint32) time.Duration {
	return time.Duration(int32(toMS-fromMS)) * time.Millisecond
}
