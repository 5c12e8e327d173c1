package px4

import (
	"math"
	"slices"
	"strings"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"
	"github.com/bluenviron/gomavlib/v3/pkg/message"

	"github.com/dbsd-project/dbsd/fleet/internal/autopilot"
	"github.com/dbsd-project/dbsd/geo"
)

// FromAircraft is false for a message of a ground station, a camera, a gimbal and the like.
func FromAircraft(componentID uint8, m message.Message) bool {
	if componentID != Component || m == nil {
		return false
	}
	beat, isBeat := m.(*common.MessageHeartbeat)
	return !isBeat || beat.Autopilot != common.MAV_AUTOPILOT_INVALID && beat.Type != common.MAV_TYPE_GCS && beat.Type != common.MAV_TYPE_ANTENNA_TRACKER
}

// ShowsMotion is true for the messages that tell where a vehicle is heading.
func ShowsMotion(m message.Message) bool {
	switch m.(type) {
	case *common.MessageHeartbeat, *common.MessageGlobalPositionInt, *common.MessagePositionTargetGlobalInt:
		return true
	}
	return false
}

// Decode returns what a message reports, or nil if that is nothing that the fleet uses, or no place on Earth.
func Decode(site geo.Site, m message.Message) autopilot.Report {
	switch m := m.(type) {
	case *common.MessageHeartbeat:
		return decodeHeartbeat(m)
	case *common.MessageGlobalPositionInt:
		if at, ok := place(site, m.Lat, m.Lon, float64(m.Alt)/1e3); ok {
			velocity := geo.Point{EastM: float64(m.Vy), NorthM: float64(m.Vx), UpM: -float64(m.Vz)}.Scale(0.01)
			return autopilot.Position{At: at, Velocity: velocity, BootMS: m.TimeBootMs}
		}
	case *common.MessagePositionTargetGlobalInt:
		if at, ok := place(site, m.LatInt, m.LonInt, float64(m.Alt)); ok {
			return autopilot.Target{At: at, BootMS: m.TimeBootMs}
		}
	case *common.MessageHomePosition:
		if at, ok := place(site, m.Latitude, m.Longitude, float64(m.Altitude)/1e3); ok {
			return autopilot.Home{At: at}
		}
	case *common.MessageExtendedSysState:
		return autopilot.LandedState{OnGround: m.LandedState == common.MAV_LANDED_STATE_ON_GROUND}
	case *common.MessageGpsRawInt:
		return decodeGNSS(m)
	case *common.MessageSysStatus:
		armable := m.OnboardControlSensorsHealth&common.MAV_SYS_STATUS_PREARM_CHECK != 0
		return autopilot.Health{Armable: armable, BatteryPercent: int(m.BatteryRemaining)}
	}
	if showsHandover(m) {
		return autopilot.Handover{}
	}
	return nil
}

// failsafeEvents announce a failsafe that acts, and not one that only warns.
var failsafeEvents = []uint32{
	eventID("commander_failsafe_enter"), eventID("commander_failsafe_enter_hold"), eventID("commander_failsafe_enter_generic"),
	eventID("commander_failsafe_enter_generic_hold"), eventID("commander_failsafe_enter_autopilot_disengaged"),
}

// showsHandover is true for an accepted change of mode, whoever asked for it, and for word of a new failsafe.
func showsHandover(m message.Message) bool {
	switch m := m.(type) {
	case *common.MessageCommandAck:
		return acceptsMode(m)
	case *common.MessageStatustext:
		return strings.HasPrefix(m.Text, "Failsafe activated")
	case *common.MessageEvent:
		return slices.Contains(failsafeEvents, m.Id)
	}
	return false
}

// decodeGNSS reads HAcc and VAcc, which are lengths. Eph and Epv are only dilutions of precision.
func decodeGNSS(m *common.MessageGpsRawInt) autopilot.GNSS {
	g := autopilot.GNSS{Fix3D: m.FixType >= common.GPS_FIX_TYPE_3D_FIX}
	if g.Fix3D {
		g.LevelAccuracyM = float64(m.HAcc) / 1e3
		g.UpAccuracyM = float64(m.VAcc) / 1e3
	}
	if m.SatellitesVisible != math.MaxUint8 {
		g.Satellites = int(m.SatellitesVisible)
	}
	return g
}

func place(site geo.Site, latE7, lonE7 int32, altMSLM float64) (geo.Point, bool) {
	const quarterTurnE7 = 900_000_000
	if latE7 == 0 && lonE7 == 0 || latE7 > quarterTurnE7 || latE7 < -quarterTurnE7 || lonE7 > 2*quarterTurnE7 || lonE7 < -2*quarterTurnE7 {
		return geo.Point{}, false
	}
	at := site.ToLocal(geo.Position{LatDeg: float64(latE7) / 1e7, LonDeg: float64(lonE7) / 1e7, AltMSLM: altMSLM})
	return at, at.Finite()
}
