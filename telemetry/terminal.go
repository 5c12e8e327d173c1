package telemetry

import (
	"net/netip"
	"time"

	"github.com/dbsd-project/dbsd/geo"
)

// Terminal is what is known of one terminal at a moment.
type Terminal struct {
	ID string
	// Position is the estimate for that moment, and VelocityMPS the change of it in one second.
	Position, VelocityMPS geo.Point
	// Age is the time since its newest fix.
	Age                         time.Duration
	Stale                       bool
	TargetMbps, MinMbps, Weight float64
	// IP is the address that it last gave, or the zero Addr. An IPv4 address is never mapped into IPv6.
	IP netip.Addr
}

// Report is one measured path loss, without antenna gains.
type Report struct {
	// Time is when it was measured, on our clock.
	Time time.Time
	// From is "station" or a drone's id.
	From string
	// To is a terminal's id, or a drone's when Backhaul is set.
	To       string
	Backhaul bool
	// At is where the terminal was at Time. It is unset for a backhaul.
	At         geo.Point
	PathLossDB float64
	// Unheard says that the receiver listened for From and heard nothing. PathLossDB is then unset.
	Unheard bool
	// Serving says that the sender reports only the transmitter that serves it, so nothing follows from those that it leaves out.
	Serving bool
}

// Message is one MQTT message.
type Message struct {
	Topic   string
	Payload []byte
	// Retained marks a message that the broker had stored before we subscribed, so it may be of any age.
	Retained bool
}

// Outcome counts the positions and reports that ended one way: "accepted", "ignored" or a reason for refusal.
type Outcome struct {
	Outcome string
	Count   uint64
	// Example describes the latest refusal in one line of printable text.
	Example string
}

// Problem is something that the operator should put right. Its code is stable; its text is for people.
type Problem struct {
	Code, Text string
}
