// Package decode reads positions and signal levels from what terminals and trackers send.
// It judges a message by itself; what depends on the site or on earlier messages is the store's.
package decode

import (
	"fmt"
	"net/netip"
	"time"
)

// Record is what one message, or one part of a batch, says of one device at one time.
type Record struct {
	// ID is set if the format names the device. SpareID serves if neither that nor the topic does.
	ID, SpareID string
	// Time is the latest that the device's clock is known to have shown. It is zero if none was given.
	Time    time.Time
	Fix     *Fix
	Signal  *Signal
	WiFiAPs *int
	// Quality is set by a format that rates a fix in one message and repeats it, unrated, in another.
	Quality Quality
	// Repeats is set where a healthy device sends one fix several times.
	Repeats bool
	// Refusal, if not nil, voids the rest.
	Refusal *Refusal
}

// Quality says where a fix's rating comes from.
type Quality int

// A record that is neither Rates nor Unrated stands by itself.
const (
	// Rates is a record whose accuracy, or refusal as no fix, also holds for the device's unrated ones.
	Rates Quality = iota + 1
	Unrated
)

// Fix is a position. It is finite, but may be anywhere or nowhere on the earth.
type Fix struct {
	LatDeg, LonDeg float64
	// AccuracyM is 0 if unknown.
	AccuracyM                            float64
	AltMSLM, TargetMbps, MinMbps, Weight Optional
	// Age is how long before the record's time it was measured.
	Age time.Duration
	// IP is the zero Addr if none was given.
	IP netip.Addr
}

// Optional is a finite number, or none.
type Optional struct {
	value float64
	given bool
}

// Or returns the number, or fallback if there is none.
func (o Optional) Or(fallback float64) float64 {
	if o.given {
		return o.value
	}
	return fallback
}

// SignalKind says what a signal's value measures.
type SignalKind int

// The kinds: a loss in dB, two levels in dBm, and silence, which has no value.
const (
	PathLoss SignalKind = iota
	RSRP
	RSSI
	Unheard
)

// Signal is a measurement of a transmitter, which From names or else PCI.
type Signal struct {
	From  string
	PCI   Optional
	Kind  SignalKind
	Value float64
	// Serving says that the sender reports no other transmitter than the one that serves it.
	Serving bool
	// Refusal, if not nil, voids the signal but not the rest of its record.
	Refusal *Refusal
}

// Reason is the stable name of an outcome.
type Reason string

// The outcomes, which docs/mqtt.md explains.
const (
	Accepted           Reason = "accepted"
	Ignored            Reason = "ignored"
	Backlog            Reason = "backlog"
	BadField           Reason = "bad_field"
	BadID              Reason = "bad_id"
	Duplicate          Reason = "duplicate"
	ImpossibleJump     Reason = "impossible_jump"
	Late               Reason = "late"
	Malformed          Reason = "malformed"
	MissingField       Reason = "missing_field"
	NoFix              Reason = "no_fix"
	NoPosition         Reason = "no_position"
	NotANumber         Reason = "not_a_number"
	OutsideSite        Reason = "outside_site"
	PlaceholderSignal  Reason = "placeholder_signal"
	StaleRetained      Reason = "stale_retained"
	Swapped            Reason = "lat_lon_swapped"
	TooLarge           Reason = "too_large"
	TooManyTerminals   Reason = "too_many_terminals"
	TooOld             Reason = "too_old"
	UnknownDrone       Reason = "unknown_drone"
	UnknownTransmitter Reason = "unknown_transmitter"
)

// Refusal says why something is dropped.
type Refusal struct {
	Reason Reason
	Text   string
}

// Refuse returns a refusal with a formatted text.
func Refuse(reason Reason, format string, args ...any) *Refusal {
	return &Refusal{reason, fmt.Sprintf(format, args...)}
}

func refused(reason Reason, format string, args ...any) []Record {
	return []Record{{Refusal: Refuse(reason, format, args...)}}
}
