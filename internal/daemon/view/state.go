// Package view is the picture of a running station that the API serves and the recorder keeps.
package view

import (
	"time"

	"github.com/dbsd-project/dbsd/fleet"
	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/daemon/change"
	"github.com/dbsd-project/dbsd/planner"
)

// Mode says what stands behind a state.
type Mode string

// The modes.
const (
	Live   Mode = "live"
	Demo   Mode = "demo"
	Replay Mode = "replay"
)

// State is the whole station at one moment. It is never changed once handed out.
type State struct {
	Time      time.Time           `json:"time"`
	Mode      Mode                `json:"mode"`
	Site      geo.Site            `json:"site"`
	Airspace  geo.Airspace        `json:"airspace"`
	Safety    Safety              `json:"safety"`
	Drones    []fleet.DroneStatus `json:"drones"`
	Terminals []Terminal          `json:"terminals"`
	// Plan is what the fleet flies toward, and Allocation what holds where it is now. Both start nil.
	Plan       *Plan          `json:"plan"`
	Allocation *Plan          `json:"allocation"`
	Decision   *Decision      `json:"decision"`
	Alerts     []fleet.Notice `json:"alerts"`
	// Events are the latest few, oldest first.
	Events   []Event   `json:"events"`
	Messages []Outcome `json:"messages"`
	// ModelErrorDB is the recent RMS miss of reports against the plain model, and LearnedErrorDB against the learned one.
	ModelErrorDB   *float64 `json:"model_error_db"`
	LearnedErrorDB *float64 `json:"learned_error_db"`
	// These are the misses to expect where no drone has been, and are nil until drones have reported from enough places.
	UnvisitedModelErrorDB *float64 `json:"unvisited_model_error_db,omitempty"`
	UnvisitedErrorDB      *float64 `json:"unvisited_error_db,omitempty"`
	DemandMbps            float64  `json:"demand_mbps"`
	SeparationM           *float64 `json:"separation_m"`
	Plans                 int      `json:"plans"`
	Moves                 int      `json:"moves"`
	BrokerConnected       bool     `json:"broker_connected"`
	// MoveHistory has the latest decisions that moved the fleet, oldest first.
	MoveHistory []Decision `json:"move_history"`
	// Radios are those that have had an agent, and MeasuredMbps is what they carry together.
	Radios       []Radio  `json:"radios"`
	MeasuredMbps *float64 `json:"measured_mbps"`
	// Changes are what the operator has changed in flight. Airspace and Terminals have them already.
	Changes change.Summary `json:"changes"`
	// Heights says what the airspace's floor and ceiling count from.
	Heights Heights `json:"heights,omitempty"`
	// Aircraft are those not of the fleet that matter most, the most urgent first.
	Aircraft          []Aircraft         `json:"aircraft"`
	AircraftReceivers []AircraftReceiver `json:"aircraft_receivers"`
	// MQTT is not recorded, and so is nil in a replay.
	MQTT *MQTT `json:"mqtt,omitempty"`
	// Crowd is the centre of the demo's crowd.
	Crowd *geo.Point `json:"crowd,omitempty"`
}

// Safety repeats the configured limits.
type Safety struct {
	MinSeparationM float64 `json:"min_separation_m"`
	MaxStepM       float64 `json:"max_step_m"`
	MaxSpeedMPS    float64 `json:"max_speed_mps"`
	// ReturnSeparationM is zero with the way-home rule off.
	ReturnSeparationM float64 `json:"return_separation_m"`
}

// Terminal is one terminal with the rate that the current allocation gives it.
type Terminal struct {
	ID         string    `json:"id"`
	LatDeg     float64   `json:"lat"`
	LonDeg     float64   `json:"lon"`
	Position   geo.Point `json:"position"`
	TargetMbps float64   `json:"target_mbps"`
	MinMbps    float64   `json:"min_mbps"`
	Weight     float64   `json:"weight"`
	RateMbps   float64   `json:"rate_mbps"`
	AgeS       float64   `json:"age_s"`
	Stale      bool      `json:"stale"`
	IP         string    `json:"ip,omitempty"`
	Measured
}

// Plan is a planner.Plan as published: timed, and with each drone on the globe.
type Plan struct {
	planner.Plan
	Time   time.Time   `json:"time"`
	Drones []Placement `json:"drones"`
}

// Placement is a drone's place in both frames, and its share of the unlicensed band.
type Placement struct {
	ID    string    `json:"id"`
	Local geo.Point `json:"position"`
	geo.Position
	Airtime float64 `json:"airtime"`
	// WiFiAPs and Window are set when the airtime comes from a count of access points.
	WiFiAPs *int `json:"wifi_aps,omitempty"`
	Window  *int `json:"window,omitempty"`
}

// Decision says why the latest plan did or did not move the fleet.
type Decision struct {
	Time     time.Time `json:"time"`
	Moved    bool      `json:"moved"`
	GainMbps float64   `json:"gain_mbps"`
	FlightM  float64   `json:"flight_m"`
	PlanMs   float64   `json:"plan_ms"`
	Text     string    `json:"text"`
}

// Event is a notice with its time.
type Event struct {
	Time time.Time `json:"time"`
	fleet.Notice
}

// Outcome counts the MQTT messages that ended one way: "accepted", "ignored" or a reason for refusal.
type Outcome struct {
	Outcome string `json:"outcome"`
	Count   uint64 `json:"count"`
	Example string `json:"example,omitempty"`
}

// ChannelLayer is the learned excess loss on a grid over the ground, row by row from the south-west cell.
type ChannelLayer struct {
	// Origin is the centre of the first cell.
	Origin  geo.Point `json:"origin"`
	CellM   float64   `json:"cell_m"`
	Columns int       `json:"columns"`
	Rows    int       `json:"rows"`
	// DirectDB is for a terminal in the cell, and BackhaulDB for a drone above it.
	DirectDB   []float64 `json:"direct_db"`
	BackhaulDB []float64 `json:"backhaul_db"`
}
