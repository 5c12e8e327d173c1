// Package change keeps what the operator changes in flight: no-fly zones, pinned drones and the settings of
// terminals. It decides what is taken and words the answer. It does no I/O.
package change

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/dbsd-project/dbsd/fleet"
	"github.com/dbsd-project/dbsd/geo"
)

// Verb names a change. The flight record keeps it.
type Verb string

// The changes.
const (
	AddZone        Verb = "add_zone"
	RemoveZone     Verb = "remove_zone"
	Pin            Verb = "pin"
	Unpin          Verb = "unpin"
	SetTerminal    Verb = "set_terminal"
	ForgetTerminal Verb = "forget_terminal"
	Reload         Verb = "reload"
	// Confirm says that whatever a damaged file lost has been made again.
	Confirm Verb = "confirm"
)

// Request asks for one change. Only the fields of its verb count.
type Request struct {
	Verb Verb
	// Name is the drone or the terminal, or the zone to remove.
	Name     string
	Zone     Zone
	Place    Place
	Settings Settings
	// Unset has the keys of the Settings that go back to the terminal's own word.
	Unset []string
}

// Drone is the drone that the request is about, if any.
func (r Request) Drone() string {
	if r.Verb == Pin || r.Verb == Unpin {
		return r.Name
	}
	return ""
}

// String words the request for the record. It is short and on one line whatever the request holds.
func (r Request) String() string {
	switch r.Verb {
	case AddZone:
		return fmt.Sprintf("add zone %s, %s", shown(r.Zone.Name), r.Zone.shape())
	case RemoveZone:
		return "remove zone " + shown(r.Name)
	case Pin:
		return fmt.Sprintf("pin %s at %s", shown(r.Name), r.Place)
	case Unpin:
		return "unpin " + shown(r.Name)
	case SetTerminal:
		text := fmt.Sprintf("set terminal %s: %s", shown(r.Name), r.Settings)
		if len(r.Unset) > 0 {
			text += "; unset " + shown(strings.Join(r.Unset, ", "))
		}
		return text
	case ForgetTerminal:
		return "forget the settings of terminal " + shown(r.Name)
	case Confirm:
		return "confirm that no zone is missing"
	}
	return string(r.Verb)
}

// Reply says what a change did.
type Reply struct {
	Accepted bool   `json:"accepted"`
	Verb     Verb   `json:"verb"`
	Drone    string `json:"drone,omitempty"`
	Text     string `json:"text"`
	// Notes are what the operator must know beside that.
	Notes []string `json:"notes"`
	// Applied and NeedsRestart are the keys that a reload found changed.
	Applied      []string `json:"applied,omitzero"`
	NeedsRestart []string `json:"needs_restart,omitzero"`
}

// InvalidError is a request that makes no sense at any time. One that cannot be had now is a [fleet.Refusal].
type InvalidError struct{ error }

// UnknownError is a request about something that does not exist.
type UnknownError struct{ error }

func invalid(format string, args ...any) error { return InvalidError{fmt.Errorf(format, args...)} }

func unknown(format string, args ...any) error { return UnknownError{fmt.Errorf(format, args...)} }

func refuse(format string, args ...any) error {
	return &fleet.Refusal{Reasons: []string{fmt.Sprintf(format, args...)}}
}

// maxNameBytes is that of a terminal's id over MQTT.
const maxNameBytes = 128

func isPlain(name string) bool {
	steers := func(r rune) bool {
		return unicode.IsControl(r) || r >= '\u2028' && r <= '\u202e' || r >= '\u2066' && r <= '\u2069'
	}
	return len(name) <= maxNameBytes && strings.TrimSpace(name) != "" && utf8.ValidString(name) && !strings.ContainsFunc(name, steers)
}

func checkName(what, name string) error {
	switch {
	case !isPlain(name):
		return invalid("%s must be 1 to %d bytes of UTF-8 without control characters", what, maxNameBytes)
	case name == "." || name == ".." || name == "/":
		return invalid("%s cannot be %q, since no URL can name that", what, name)
	}
	return nil
}

// shown quotes a name only if it could not be read otherwise.
func shown(name string) string {
	if isPlain(name) {
		return name
	}
	return fmt.Sprintf("%.40q", name)
}

// locate brings a place into the site's frame, if it is within rangeM.
func locate(site geo.Site, latDeg, lonDeg, rangeM float64) (geo.Point, error) {
	if err := checkDegrees(latDeg, lonDeg); err != nil {
		return geo.Point{}, err
	}
	at := toLocal(site, latDeg, lonDeg)
	switch {
	case at.NormM() <= rangeM:
		return at, nil
	case toLocal(site, lonDeg, latDeg).NormM() <= rangeM:
		return at, invalid("lat %g, lon %g is at the site only if the two are swapped", latDeg, lonDeg)
	}
	return at, invalid("lat %g, lon %g is %.1f km from the site, and the limit is %g km", latDeg, lonDeg, at.NormM()/1000, rangeM/1000)
}

func checkDegrees(latDeg, lonDeg float64) error {
	if !(latDeg >= -90 && latDeg <= 90 && lonDeg >= -180 && lonDeg <= 180) {
		return invalid("lat must be from -90 to 90 and lon from -180 to 180 degrees, not %g and %g", latDeg, lonDeg)
	}
	return nil
}

func toLocal(site geo.Site, latDeg, lonDeg float64) geo.Point {
	return site.ToLocal(geo.Position{LatDeg: latDeg, LonDeg: lonDeg}).AtHeight(0)
}
