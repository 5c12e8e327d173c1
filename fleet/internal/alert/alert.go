// Package alert keeps the fleet's alerts while they last, and its events until they are taken.
package alert

import "slices"

// Severity grades a check, an alert or an event.
type Severity int

// The severities, mildest first.
const (
	Info Severity = iota
	Warning
	Critical
)

// Notice is an alert, an event or a preflight check. Code is stable; Text is for people.
type Notice struct {
	Code     Code
	Severity Severity
	Drone    string
	Text     string
}

// maxEvents bounds the events kept between two calls of Take.
const maxEvents = 1024

// Log holds the events of the whole fleet, oldest first.
type Log struct {
	events []Notice
}

// Add notes an event.
func (l *Log) Add(n Notice) {
	if len(l.events) < maxEvents {
		l.events = append(l.events, n)
	}
}

// Take returns the events and empties the log.
func (l *Log) Take() []Notice {
	events := l.events
	l.events = nil
	return events
}

// Set is one drone's alerts, in the order in which they began.
type Set struct {
	drone  string
	log    *Log
	active []Notice
}

// NewSet returns a drone's empty set, whose events go to log.
func NewSet(drone string, log *Log) *Set { return &Set{drone: drone, log: log} }

// Event notes something that happened to the drone.
func (s *Set) Event(code Code, text string) { s.log.Add(code.Notice(s.drone, text)) }

// Raise begins an alert, which is also an event. One that is already up keeps its first text.
func (s *Set) Raise(code Code, text string) {
	if !s.Has(code) {
		s.active = append(s.active, code.Notice(s.drone, text))
		s.Event(code, text)
	}
}

// Clear ends an alert.
func (s *Set) Clear(code Code) {
	if i := s.index(code); i >= 0 {
		s.active = slices.Delete(s.active, i, i+1)
	}
}

// While keeps an alert up as long as its condition holds.
func (s *Set) While(condition bool, code Code, text string) {
	if condition {
		s.Raise(code, text)
	} else {
		s.Clear(code)
	}
}

// ClearAll ends every alert.
func (s *Set) ClearAll() { s.active = s.active[:0] }

// ClearForLanding ends every alert but those that say why the drone lands.
func (s *Set) ClearForLanding() {
	s.active = slices.DeleteFunc(s.active, func(n Notice) bool { return n.Code != BatteryReturn && n.Code != BatteryCritical })
}

// Has reports whether an alert is up.
func (s *Set) Has(code Code) bool { return s.index(code) >= 0 }

// Text is the text of an alert, or empty if it is not up.
func (s *Set) Text(code Code) string {
	if i := s.index(code); i >= 0 {
		return s.active[i].Text
	}
	return ""
}

// Active returns the alerts that are up.
func (s *Set) Active() []Notice { return slices.Clone(s.active) }

func (s *Set) index(code Code) int {
	for i := range s.active {
		if s.active[i].Code == code {
			return i
		}
	}
	return -1
}
