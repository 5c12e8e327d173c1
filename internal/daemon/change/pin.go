package change

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/dbsd-project/dbsd/fleet"
	"github.com/dbsd-project/dbsd/geo"
)

const maxHeightM = 10e3

// Place is where a drone is to stay, at a height above either the site or the ground below.
type Place struct {
	LatDeg *float64 `json:"lat,omitempty"`
	LonDeg *float64 `json:"lon,omitempty"`
	UpM    *float64 `json:"up_m,omitempty"`
	AGLM   *float64 `json:"agl_m,omitempty"`
}

func (p Place) String() string {
	switch {
	case !p.whole():
		return "no whole place"
	case p.UpM != nil:
		return fmt.Sprintf("%.6f, %.6f, %g m above the site", *p.LatDeg, *p.LonDeg, *p.UpM)
	}
	return fmt.Sprintf("%.6f, %.6f, %g m above the ground", *p.LatDeg, *p.LonDeg, *p.AGLM)
}

func (p Place) whole() bool {
	return p.LatDeg != nil && p.LonDeg != nil && (p.UpM == nil) != (p.AGLM == nil)
}

func (p Place) point(station Station, rangeM float64) (geo.Point, error) {
	if !p.whole() {
		return geo.Point{}, invalid("give lat, lon, and either up_m (above the site) or agl_m (above the ground)")
	}
	at, err := locate(station.Site, *p.LatDeg, *p.LonDeg, rangeM)
	if err != nil {
		return at, err
	}
	if p.UpM != nil {
		at.UpM = *p.UpM
	} else {
		groundUpM, _ := station.Airspace.GroundUpM(at) // the fleet refuses a place over unknown ground
		at.UpM = groundUpM + *p.AGLM
	}
	if !(math.Abs(at.UpM) <= maxHeightM) {
		return at, invalid("the height must be within %g m of the site's, not %g m", maxHeightM, at.UpM)
	}
	return at, nil
}

// PinStatus is a place that is to stay covered, and the drone that has it now.
type PinStatus struct {
	Drone    string    `json:"drone"`
	LatDeg   float64   `json:"lat"`
	LonDeg   float64   `json:"lon"`
	Position geo.Point `json:"position"`
	// Suspended says why the place is not safe now. The planner has the drone meanwhile.
	Suspended string `json:"suspended,omitempty"`
}

type pin struct {
	PinStatus
	place Place
	// relief is the spare that is on its way to take over.
	relief string
	// unsafeAt is when the place last failed its check.
	unsafeAt time.Duration
}

func newPin(drone string, place Place, at geo.Point) *pin {
	return &pin{PinStatus: PinStatus{Drone: drone, LatDeg: *place.LatDeg, LonDeg: *place.LonDeg, Position: at}, place: place}
}

// Goals returns the places of the pins that are not suspended, by drone.
func (s Summary) Goals() map[string]geo.Point {
	goals := map[string]geo.Point{}
	for _, p := range s.Pins {
		if p.Suspended == "" {
			goals[p.Drone] = p.Position
		}
	}
	return goals
}

func goalsOf(pins []*pin, but string) map[string]geo.Point {
	goals := map[string]geo.Point{}
	for _, p := range pins {
		if p.Suspended == "" && p.Drone != but {
			goals[p.Drone] = p.Position
		}
	}
	return goals
}

func (s *Set) pinIndex(drone string) int {
	return slices.IndexFunc(s.pins, func(p *pin) bool { return p.Drone == drone })
}

func (s *Set) checkDrone(id string) error {
	if !slices.Contains(s.station.Drones, id) {
		return unknown("%w %.40q; the drones are %s", fleet.ErrUnknownDrone, id, strings.Join(s.station.Drones, ", "))
	}
	return nil
}

func (s *Set) pin(drone string, place Place, drones []fleet.DroneStatus) (Reply, error) {
	if err := s.checkDrone(drone); err != nil {
		return Reply{}, err
	}
	at, err := place.point(s.station, maxReachM)
	if err != nil {
		return Reply{}, err
	}
	if err := s.fleet.CheckGoal(drone, at, goalsOf(s.pins, drone)); err != nil {
		return Reply{}, refuse("%v", err)
	}
	s.pins = slices.DeleteFunc(s.pins, func(p *pin) bool { return p.Drone == drone })
	s.pins = append(s.pins, newPin(drone, place, at))

	reply := Reply{Text: fmt.Sprintf("%s is pinned at %s.", drone, place)}
	switch d := statusOf(drones, drone); {
	case d.Relieves != "":
		reply.Notes = []string{fmt.Sprintf("It is on its way to relieve %s, and does that first.", d.Relieves)}
	case d.State == fleet.Holding:
		reply.Notes = []string{"It is holding, and goes there after a resume."}
	case !onDuty(d):
		reply.Notes = []string{fmt.Sprintf("It is %s, and goes there when it next follows the plan.", d.State)}
	}
	return reply, nil
}

func (s *Set) unpin(drone string) (Reply, error) {
	i := s.pinIndex(drone)
	if i >= 0 {
		s.pins = slices.Delete(s.pins, i, i+1)
		return Reply{Text: fmt.Sprintf("%s is unpinned, and the planner places it again.", drone)}, nil
	}
	if err := s.checkDrone(drone); err != nil {
		return Reply{}, err
	}
	if len(s.pins) == 0 {
		return Reply{}, refuse("no drone is pinned")
	}
	var pinned []string
	for _, p := range s.pins {
		pinned = append(pinned, p.Drone)
	}
	return Reply{}, refuse("%s is not pinned; a pin passes to the drone that relieves it, and is now with %s", drone, strings.Join(pinned, ", "))
}
