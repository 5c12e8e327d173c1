// Package autopilot holds the terms in which the fleet speaks of any autopilot. The px4 package translates
// into them, so another autopilot would be one more such package.
package autopilot

import (
	"time"

	"github.com/dbsd-project/dbsd/geo"
)

// Report is one message from a vehicle: a Heartbeat, Position, Target, Home, LandedState, GNSS, Health or Handover.
type Report interface{ isReport() }

// Activity is what a flight mode does, as far as the fleet tells modes apart.
type Activity int

// The activities.
const (
	Other     Activity = iota // a pilot's mode, a mission and the like
	TakingOff                 // climbs to a given height, and is then Guided
	Guided                    // hovers, and flies to the targets that it is sent
	Returning                 // flies home by itself
	Landing                   // descends where it is
)

// Heartbeat says who has the vehicle.
type Heartbeat struct {
	Armed bool
	// Failsafe is all that tells a failsafe's hover from ours.
	Failsafe bool
	Activity Activity
	// ModeName is the autopilot's own name for the mode.
	ModeName string
	// Automatic is true in a mode in which the autopilot flies to the target that it reports.
	Automatic bool
	// Supported is true for a kind of vehicle that the fleet can fly, and Kind names it.
	Supported bool
	Kind      string
}

// Position is where the vehicle was, and its velocity in m/s, at a time since its boot.
type Position struct {
	At, Velocity geo.Point
	BootMS       uint32
}

// Target is where the vehicle was flying to, at a time since its boot.
type Target struct {
	At     geo.Point
	BootMS uint32
}

// Home is where the vehicle's own return would end.
type Home struct{ At geo.Point }

// LandedState is the verdict of the autopilot's landing detector.
type LandedState struct{ OnGround bool }

// GNSS is the state of the satellite receiver.
type GNSS struct {
	Fix3D bool
	// LevelAccuracyM and UpAccuracyM are its own figures for its error, or zero if it gives none.
	LevelAccuracyM, UpAccuracyM float64
	// Satellites is zero if it is not known.
	Satellites int
}

// Health is the result of the autopilot's own checks, and the charge. A charge outside 0 to 100 is unknown.
type Health struct {
	Armable        bool
	BatteryPercent int
}

// Handover says that a mode was just granted, or a failsafe began, though the heartbeat may look as it did.
type Handover struct{}

func (Handover) isReport()    {}
func (Heartbeat) isReport()   {}
func (Position) isReport()    {}
func (Target) isReport()      {}
func (Home) isReport()        {}
func (LandedState) isReport() {}
func (GNSS) isReport()        {}
func (Health) isReport()      {}

// Return is how the autopilot returns by itself: up to UpM above the site if it is lower, straight to
// above home, and down.
type Return struct {
	UpM float64
	// DirectWithinM is how near home it may leave out the climb.
	DirectWithinM float64
	// Doubt says why the return may be another, and is empty if it is known to be this one.
	Doubt string
}

// Timing is what the autopilot's settings say of how long things take. The zero value is an autopilot that holds nothing up.
type Timing struct {
	// LateBy is how much later than usual it comes down by itself once its link is lost. Turn is the part of that
	// which provisioning gave it, so that vehicles on close pads return one by one.
	LateBy, Turn time.Duration
	// FailsafeHovers is how long a failsafe hovers before it acts.
	FailsafeHovers time.Duration
	// LevelMPS and DescentMPS are its own limits on speed, or zero.
	LevelMPS, DescentMPS float64
	// BelowHomeMPS is how fast a landing sinks once it is lower than home, or zero if that makes no difference.
	BelowHomeMPS float64
}

// Range is how far from home, and how high above it, the autopilot lets the vehicle go. Zero is no limit.
type Range struct{ DistanceM, HeightM float64 }

// FarEdgeM is the distance of the Range that covers a whole airspace.
func FarEdgeM(a geo.Airspace, home geo.Point) (mostM float64) {
	if len(a.Boundary.Ring) == 0 {
		return a.Boundary.Center.GroundDistanceM(home) + a.Boundary.RadiusM
	}
	for _, corner := range a.Boundary.Ring {
		mostM = max(mostM, corner.GroundDistanceM(home))
	}
	return mostM
}

// Terms are the autopilot's own names, for messages to the operator.
type Terms struct {
	Name, GuidedMode, SystemIDSetting string
	// DistanceSetting and HeightSetting hold the Range.
	DistanceSetting, HeightSetting string
}

// MaxDelay is the longest round trip at which a vehicle is commanded. The gate's FrameLife leaves room above it.
const MaxDelay = 3500 * time.Millisecond

// Link is what is known of the way to a vehicle and back.
type Link struct {
	// Delay is the round trip, if Measured.
	Delay    time.Duration
	Measured bool
	// Slow lasts from a delay over MaxDelay until a later request is answered in time.
	Slow bool
	// OneWay is true for a vehicle that is heard, and has long answered nothing.
	OneWay bool
}

// Severity grades a check or a message.
type Severity int

// The severities. A check with Info has passed, Warning allows a launch, and Critical forbids it.
const (
	Info Severity = iota
	Warning
	Critical
)

// Check is one finding about the autopilot's settings. Code is stable; Text is for people.
type Check struct {
	Code     string
	Severity Severity
	Text     string
}

// Message is one line of the autopilot's own words, with the station's time at which they last came.
type Message struct {
	At       time.Duration
	Severity Severity
	Text     string
}

// Stage is how far provisioning has come.
type Stage int

// The stages. Done and Failed last until provisioning is asked for again.
const (
	NotAsked Stage = iota
	Running
	Done
	Failed
)

// Provisioning is the state of the last provisioning, with a sentence for the operator.
type Provisioning struct {
	Stage Stage
	Text  string
}
