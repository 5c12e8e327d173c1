package fleet

import "github.com/dbsd-project/dbsd/geo"

// State is what a vehicle is doing, in the operator's terms.
type State string

// The states of a vehicle.
const (
	Unseen    State = "unseen"    // never heard from
	Grounded  State = "grounded"  // on the ground
	Launching State = "launching" // waiting for its turn, arming or climbing
	Flying    State = "flying"    // following goals
	Holding   State = "holding"   // ours, at rest until resume
	Returning State = "returning" // flying to its pad
	Landing   State = "landing"   // descending to the ground
	Released  State = "released"  // a pilot, a failsafe or another station has it
	Silent    State = "silent"    // its link is lost
)

// Severity grades a check, an alert or an event.
type Severity string

// The severities, mildest first.
const (
	Info     Severity = "info"
	Warning  Severity = "warning"
	Critical Severity = "critical"
)

// Notice is an alert while it lasts, or an event when it happens. Code is stable; Text is for people.
type Notice struct {
	Code     string   `json:"code"`
	Severity Severity `json:"severity"`
	Drone    string   `json:"drone,omitempty"`
	Text     string   `json:"text"`
}

// Status is the fleet at one moment. It shares no memory that the fleet later changes.
type Status struct {
	Drones []DroneStatus
	Alerts []Notice
	// SeparationM is the smallest distance between two airborne vehicles, or nil with fewer than two.
	SeparationM *float64
	// Moves counts the targets sent since the start, without repeats.
	Moves int
	// Room is what goals must keep, given the accuracy of the vehicles that fly now.
	Room Room
	// PositionErrorM and AltitudeErrorM are the errors that Room allows for, and that ways home must too.
	PositionErrorM, AltitudeErrorM float64
}

// DroneStatus is one vehicle. A nil field is unknown or does not apply.
type DroneStatus struct {
	ID       string `json:"id"`
	SystemID uint8  `json:"system_id"`
	State    State  `json:"state"`
	// Detail says in plain words why the vehicle is in that state, or what it waits for.
	Detail   string `json:"detail,omitempty"`
	Airborne bool   `json:"airborne"`
	// Available is true while the vehicle takes goals.
	Available bool       `json:"available"`
	Position  *geo.Point `json:"position"`
	Target    *geo.Point `json:"target"`
	Goal      *geo.Point `json:"goal"`
	Pad       *geo.Point `json:"pad"`
	// AGLM is its height above the terrain's ground. It is nil without a terrain, and where that is unknown.
	AGLM *float64 `json:"agl_m"`
	// Relieves names the drone that this one is on its way to take over from.
	Relieves string `json:"relieves,omitempty"`
	// Corridor is the line through the space that the vehicle holds, CorridorRadiusM wide on each side.
	Corridor        []geo.Point `json:"corridor,omitempty"`
	CorridorRadiusM float64     `json:"corridor_radius_m,omitempty"`
	// WayHome is "clear" while the vehicle's own return would keep inside the airspace and apart from every other
	// vehicle and its return. Otherwise it says why not.
	WayHome string `json:"way_home"`
	// Home is where that return ends, and ReturnUpM the least height at which it is flown.
	Home      *geo.Point `json:"home,omitempty"`
	ReturnUpM *float64   `json:"return_up_m,omitempty"`
	// MaxDistanceM from Home and MaxUpM bound its goals, if its autopilot has limits of its own. Otherwise they are zero.
	MaxDistanceM float64 `json:"-"`
	MaxUpM       float64 `json:"-"`
	// PositionErrorM and AltitudeErrorM are what the vehicle's margins allow for.
	PositionErrorM float64  `json:"position_error_m,omitempty"`
	AltitudeErrorM float64  `json:"altitude_error_m,omitempty"`
	SpeedMPS       float64  `json:"speed_mps"`
	BatteryPercent *float64 `json:"battery_percent"`
	// MinutesLeft is the time until an airborne vehicle must leave for its pad. Once it returns or lands, it is
	// the time until its reserve, or the limit on flight time, is reached.
	MinutesLeft *float64 `json:"minutes_left"`
	LinkAgeS    *float64 `json:"link_age_s"`
	// LinkDelayS is the time that a frame takes there and back.
	LinkDelayS *float64 `json:"link_delay_s"`
	// Mode is the autopilot's own name for its flight mode.
	Mode string `json:"mode,omitempty"`
	GNSS *GNSS  `json:"gnss,omitempty"`
	// Messages are the autopilot's last few texts, oldest first.
	Messages []AutopilotMessage `json:"messages,omitempty"`
	// Preflight holds every check: Info has passed, Warning allows a launch, Critical forbids it.
	Preflight []Notice `json:"preflight"`
	// Provision is set from the moment that provisioning is asked for.
	Provision *Provisioning `json:"provision,omitempty"`
}

// GNSS is what a vehicle's satellite receiver says of itself. A figure is zero if it gives none.
type GNSS struct {
	Fix3D             bool    `json:"fix_3d"`
	Satellites        int     `json:"satellites,omitempty"`
	PositionAccuracyM float64 `json:"position_accuracy_m,omitempty"`
	AltitudeAccuracyM float64 `json:"altitude_accuracy_m,omitempty"`
}

// AutopilotMessage is one line of plain text from a vehicle.
type AutopilotMessage struct {
	Severity Severity `json:"severity"`
	Text     string   `json:"text"`
	// AgeS is the time since the vehicle last said it.
	AgeS float64 `json:"age_s"`
}

// Provisioning is how the last provision command went.
type Provisioning struct {
	// State is "running", "done" or "failed".
	State string `json:"state"`
	Text  string `json:"text"`
}
