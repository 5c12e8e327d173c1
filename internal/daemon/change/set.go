package change

import (
	"slices"
	"time"

	"github.com/dbsd-project/dbsd/fleet"
	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/planner"
)

// Fleet is what changes need of the fleet.
type Fleet interface {
	SetZones(zones []geo.Area) error
	CheckGoal(drone string, goal geo.Point, others map[string]geo.Point) error
	SetGoals(goals map[string]geo.Point)
}

// Station is what the config says.
type Station struct {
	Site geo.Site
	// Airspace is that of the start, which is what the vehicles' fences are provisioned with.
	Airspace geo.Airspace
	// ReloadedZones are those that the config has gained since.
	ReloadedZones []geo.Area
	Drones        []string
	// Terrain is what terminals stand on.
	Terrain planner.Terrain
	// TerminalRangeM is how far from the site a terminal may be. TargetMbps and MinMbps are for one that gives none.
	TerminalRangeM, TargetMbps, MinMbps float64
}

// Set is the changes that are in force. It is for the goroutine that owns the fleet.
type Set struct {
	fleet   Fleet
	station Station

	zones []addedZone
	// pins are oldest first.
	pins []*pin
	// terminals are sorted by id. The slice is replaced, never changed.
	terminals []Terminal
	// lost says why some changes may be missing, until the operator confirms that none is.
	lost string

	// spares are the drones that launched by themselves, and have had no goal yet.
	spares   map[string]bool
	reviewAt time.Duration
	revision uint64
}

// Summary is the changes as the state shows them. It shares no memory that later changes.
type Summary struct {
	// Zones names the operator's zones, which are the last of the airspace's, and ReloadedZones those just before them.
	Zones         []string    `json:"zones"`
	ReloadedZones []string    `json:"reloaded_zones"`
	Pins          []PinStatus `json:"pins"`
	Terminals     []Terminal  `json:"terminals"`
	// Lost says why some changes may be missing.
	Lost string `json:"lost,omitempty"`
}

// Revision grows with everything that changes the Summary.
func (s *Set) Revision() uint64 { return s.revision }

// Summary describes the set.
func (s *Set) Summary() Summary {
	summary := Summary{Terminals: s.terminals, Lost: s.lost}
	for _, z := range s.zones {
		summary.Zones = append(summary.Zones, z.Name)
	}
	for _, z := range s.station.ReloadedZones {
		summary.ReloadedZones = append(summary.ReloadedZones, z.Name)
	}
	for _, p := range s.pins {
		summary.Pins = append(summary.Pins, p.PinStatus)
	}
	return summary
}

// Apply makes one change other than a reload, or none if it returns an error. Drones is the fleet's latest status.
func (s *Set) Apply(now time.Duration, r Request, drones []fleet.DroneStatus) (reply Reply, err error) {
	switch r.Verb {
	case AddZone:
		reply, err = s.addZone(now, r.Zone, drones)
	case RemoveZone:
		reply, err = s.removeZone(now, r.Name)
	case Pin:
		reply, err = s.pin(r.Name, r.Place, drones)
	case Unpin:
		reply, err = s.unpin(r.Name)
	case SetTerminal:
		reply, err = s.setTerminal(r.Name, r.Settings, r.Unset)
	case ForgetTerminal:
		reply, err = s.forgetTerminal(r.Name)
	case Confirm:
		s.lost = ""
		reply.Text = "The zones, pins and terminals count as complete."
	default:
		err = invalid("%q is no change", r.Verb)
	}
	if err == nil {
		s.revision++
	}
	return reply, err
}

// Reconfigure takes a reloaded config, or changes nothing if the fleet refuses its zones. It returns notes for the operator.
func (s *Set) Reconfigure(now time.Duration, station Station) (notes []string, err error) {
	if !slices.EqualFunc(station.ReloadedZones, s.station.ReloadedZones, geo.Area.SameShape) {
		if err := s.fleet.SetZones(allZones(station, s.zones)); err != nil {
			return nil, refuse("airspace.zones: %v", err)
		}
		if len(station.ReloadedZones) > 0 {
			notes = append(notes, unfencedNote)
		}
	}
	s.station = station
	s.revision++
	return append(notes, s.reviewPins(now, 0)...), nil
}

// Lost says why some changes may be missing. It is empty if none is.
func (s *Set) Lost() string { return s.lost }
