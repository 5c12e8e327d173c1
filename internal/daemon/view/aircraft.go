package view

import (
	"fmt"
	"math"

	"github.com/dbsd-project/dbsd/geo"
)

// Aircraft is one that is not of the fleet, as it last reported itself. What it has not said is nil.
type Aircraft struct {
	// ID is its ICAO address in hexadecimal.
	ID       string   `json:"id"`
	Callsign string   `json:"callsign,omitempty"`
	LatDeg   *float64 `json:"lat"`
	LonDeg   *float64 `json:"lon"`
	// Position is on the site's level. The height is UpM, since either can be known without the other.
	Position *geo.Point `json:"position"`
	// AltitudeM is as reported, and UpM is that less the site's. Either may be some hundred metres off.
	AltitudeM *float64 `json:"altitude_m"`
	UpM       *float64 `json:"up_m"`
	SpeedMPS  *float64 `json:"speed_mps"`
	CourseDeg *float64 `json:"course_deg"`
	ClimbMPS  *float64 `json:"climb_mps"`
	OnGround  bool     `json:"on_ground"`
	// Low says that it may be at the fleet's heights, now or within a minute.
	Low bool `json:"low"`
	// DistanceM is over the ground to the nearest airborne drone, or to the station if that is nearer.
	DistanceM *float64 `json:"distance_m"`
	// NearInS is set while it has an alert. It is zero once the aircraft is near.
	NearInS *float64 `json:"near_in_s"`
	// AgeS is that of the position or, without one, of the last message.
	AgeS float64 `json:"age_s"`
}

// Name is the callsign, or else the address.
func (a Aircraft) Name() string {
	if a.Callsign != "" {
		return a.Callsign
	}
	return a.ID
}

// Height says how high it is in words, no more exactly than is known.
func (a Aircraft) Height() string {
	if a.OnGround {
		return "on the ground"
	}
	if a.UpM == nil {
		return "height unknown"
	}
	upM := 10 * int(math.Round(*a.UpM/10))
	if upM < 0 {
		return fmt.Sprintf("about %d m below the site", -upM)
	}
	return fmt.Sprintf("about %d m above the site", upM)
}

// Bearing puts an offset over the ground into words, such as "3.2 km north-east".
func Bearing(offset geo.Point) string {
	return Distance(offset.AtHeight(0).NormM()) + " " + Compass(offset)
}

// Compass names the nearest of eight directions, such as "north-east".
func Compass(offset geo.Point) string {
	points := [...]string{"north", "north-east", "east", "south-east", "south", "south-west", "west", "north-west"}
	eighths := int(math.Round(math.Atan2(offset.EastM, offset.NorthM) / (math.Pi / 4)))
	return points[(eighths+8)%8]
}

// Distance writes how far an aircraft is, to 10 m or 0.1 km.
func Distance(m float64) string {
	if m < 995 {
		return fmt.Sprintf("%.0f m", 10*math.Round(m/10))
	}
	return fmt.Sprintf("%.1f km", m/1000)
}

// AircraftReceiver is a source of reports of other aircraft.
type AircraftReceiver struct {
	Source string `json:"source"`
	// Problem is empty unless the receiver is taken for dead.
	Problem string `json:"problem,omitempty"`
	// AgeS is the time since its last sign of life, or nil before the first.
	AgeS *float64 `json:"age_s"`
	// Messages counts what it said of aircraft, and Unread what could not be read or came too fast.
	Messages uint64 `json:"messages"`
	Unread   uint64 `json:"unread"`
}
