// Package replan decides when to plan, whether a plan is worth the flight, and what the radios should
// apply meanwhile. It does no I/O, and reads the clock only to keep a deadline.
package replan

import (
	"context"
	"fmt"
	"sync"
	"time"

	"github.com/dbsd-project/dbsd/fleet"
	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/daemon/view"
	"github.com/dbsd-project/dbsd/internal/wayhome"
	"github.com/dbsd-project/dbsd/planner"
	"github.com/dbsd-project/dbsd/telemetry"
)

// AllocationMarginDB is all the margin that an allocation keeps. The rest is for choosing places: a weak link that
// exists is better than none, unless it is so weak that one floor would take the whole band.
const AllocationMarginDB = 0.5

// Settings describe the station and how eagerly its drones move.
type Settings struct {
	Site geo.Site
	// Scenario has the site and every listed drone's radio. Its terminals and the drones' positions are ignored.
	Scenario planner.Scenario
	// Every terminal has this receiver.
	TerminalGainDBi, TerminalNoiseFigureDB float64
	// WiFi is by drone id. A drone that has no entry keeps the scenario's airtime, whatever it hears.
	WiFi map[string]WiFi
	// Room is what goals must keep so that the fleet can reach them, unless a snapshot has margins.
	// The zero value keeps the scenario's limits.
	Room Room
	// ReturnSeparationM is that of the way-home rule. Zero plans without it.
	ReturnSeparationM float64

	SpeedMPS float64
	Period   time.Duration
	// MinGainPercent is by how much a move must raise the served rate. A long flight must raise it by more.
	MinGainPercent float64
	Seed           uint64
	// Workers is how many cores a plan may use. Zero means all.
	Workers int
}

// WiFi is what a drone shares its band with.
type WiFi struct {
	// APs is the count of access points until a live one comes. With nil the scenario's airtime holds until then.
	APs          *int
	MaxCollision float64
	// Fair leaves the neighbours as much as one more access point would, in place of MaxCollision.
	Fair bool
}

// Snapshot is what the station knows at one moment.
type Snapshot struct {
	Now       time.Time
	Terminals []telemetry.Terminal
	Drones    []Drone
	// Margins may be zero, and Homes count only under the way-home rule.
	Margins Margins
	Homes   []wayhome.Member
	// Pins are, by drone id, the places that the operator has fixed. Plan arranges the other drones round them.
	Pins map[string]geo.Point
	// WiFiAPs are the live counts of access points, by drone id.
	WiFiAPs map[string]int
	// Routes is, by terminal id, the route that a terminal is known to have: a drone's id, or [Direct].
	// Phones choose their own access point, so Allocate shares the radios out for these routes however poor
	// they are, while Plan places the drones for the best routes and says where each terminal should be.
	// A terminal without an entry, or on a drone that does not relay, gets its route from the planner and keeps
	// it until a change is worth the hand-over. Only forward relaying has routes.
	Routes map[string]string
	// Factors brings the promise down where measured traffic falls short. Each, from 0 to 1, multiplies the
	// modelled rate of a radio or a link, in Allocate and Plan alike. A link takes its own factor and its
	// radio's. The replanner keeps no memory of them, so the caller smooths them and lets them recover.
	Factors map[Link]float64
}

// Drone is one vehicle whose position is known.
type Drone struct {
	ID       string
	Position geo.Point
	// An airborne drone relays, and an available one takes goals.
	Airborne, Available bool
	// Goal is where it has been sent, if anywhere.
	Goal *geo.Point
}

// Drones returns the vehicles of a fleet whose position is known. One that is silent does not count
// as airborne, since nothing can be promised of a relay that may be anywhere.
func Drones(statuses []fleet.DroneStatus) []Drone {
	var drones []Drone
	for _, d := range statuses {
		if d.Position != nil {
			drones = append(drones, Drone{d.ID, *d.Position, d.Airborne && d.State != fleet.Silent, d.Available, d.Goal})
		}
	}
	return drones
}

// Replanner is safe for concurrent use, and no method waits for another's search.
type Replanner struct {
	settings Settings
	learner  *telemetry.Learner

	mu    sync.Mutex
	last  *basis
	plans uint64
	// worthMbps is the last plan's weighted rate.
	worthMbps float64
	// allocated and planned are the routes of the last allocation and the last plan.
	allocated, planned routes
	// idealWarning is from the plan of idealAt.
	idealWarning string
	idealAt      time.Time
}

// New returns a replanner that plans on the learner's channel, or on the plain model if learner is nil.
func New(settings Settings, learner *telemetry.Learner) (*Replanner, error) {
	settings.Scenario.Terminals, settings.Scenario.Correction = nil, nil
	if settings.Room == (Room{}) {
		airspace := settings.Scenario.Airspace
		settings.Room = Room{SeparationM: settings.Scenario.MinSeparationM, FloorM: airspace.FloorM, CeilingM: airspace.CeilingM}
	}
	if err := settings.validate(); err != nil {
		return nil, fmt.Errorf("replan: %w", err)
	}
	return &Replanner{settings: settings, learner: learner}, nil
}

func (s Settings) validate() error {
	switch {
	case !(s.SpeedMPS > 0):
		return fmt.Errorf("the speed is %v m/s; it must be above 0", s.SpeedMPS)
	case s.Period <= 0:
		return fmt.Errorf("the period is %v; it must be above 0", s.Period)
	case !(s.MinGainPercent >= 0):
		return fmt.Errorf("the least gain is %v %%; it must be 0 or more", s.MinGainPercent)
	}
	for id, wifi := range s.WiFi {
		if !(wifi.MaxCollision >= 0 && wifi.MaxCollision <= 1) {
			return fmt.Errorf("the collision limit of %s is %v; it must be from 0 to 1", id, wifi.MaxCollision)
		}
	}
	return s.Scenario.Validate()
}

// Allocate shares the radio resources for where the airborne drones and the terminals are now.
func (r *Replanner) Allocate(ctx context.Context, s Snapshot) (*view.Plan, error) {
	relays := r.relays(s, func(d Drone) bool { return d.Airborne })
	for j := range relays {
		relays[j].radio.Pinned = true // the learner then predicts for this place alone, with a margin
	}
	r.mu.Lock()
	allocated := r.allocated
	r.mu.Unlock()
	scenario, _ := withRoutes(r.scenario(s, relays, 0), true, s.Routes, allocated)
	scenario.MarginDB = min(scenario.MarginDB, AllocationMarginDB)
	plan, err := planner.Allocate(ctx, scenario)
	if err != nil {
		return nil, fmt.Errorf("allocate: %w", err)
	}
	allocated = routesOf(scenario, plan)
	r.mu.Lock()
	r.allocated = allocated
	r.mu.Unlock()
	return r.publish(s.Now, plan, relays), nil
}
