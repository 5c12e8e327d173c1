package fleet

import (
	"errors"
	"strings"
)

// Verb is an operator's command.
type Verb string

// The commands.
const (
	Launch    Verb = "launch"    // arm, climb above the pad and follow goals
	Hold      Verb = "hold"      // stop, and stay until resume
	Resume    Verb = "resume"    // follow goals again; takes back a released vehicle that hovers
	Return    Verb = "return"    // fly to the pad and land on it
	Land      Verb = "land"      // stop, and land on whatever is below
	Descend   Verb = "descend"   // sink to the floor, and stay low until resume; one that is going home goes on, low
	Clear     Verb = "clear"     // stop avoiding a silent vehicle that has been seen on the ground
	Provision Verb = "provision" // write failsafes, return height and fence to a disarmed vehicle
)

// ErrUnknownDrone is wrapped by the error for a name that the settings do not list.
var ErrUnknownDrone = errors.New("unknown drone")

// Refusal says which drones did not take a command, and why. The others have taken it.
type Refusal struct {
	Reasons []string
}

func (r *Refusal) Error() string { return strings.Join(r.Reasons, "; ") }
