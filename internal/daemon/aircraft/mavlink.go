package aircraft

import (
	"math"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"
)

// reportOf reads the fields that the message's flags call valid.
func reportOf(m *common.MessageAdsbVehicle) Report {
	valid := func(flag common.ADSB_FLAGS) bool { return m.Flags&flag != 0 }
	r := Report{ID: formatAddress(m.IcaoAddress)}
	if valid(common.ADSB_FLAGS_VALID_CALLSIGN) {
		r.Callsign = callsignOf(m.Callsign)
	}
	if valid(common.ADSB_FLAGS_VALID_COORDS) {
		r.Place = placeAt(float64(m.Lat)/1e7, float64(m.Lon)/1e7)
	}
	if valid(common.ADSB_FLAGS_VALID_ALTITUDE) {
		// Receivers send the pressure altitude whatever type they name.
		r.Altitude = altitudeOf(float64(m.Altitude)/1000, false)
	}
	if valid(common.ADSB_FLAGS_VALID_VELOCITY) && m.HorVelocity != math.MaxUint16 {
		r.SpeedMPS = new(float64(m.HorVelocity) / 100)
	}
	if valid(common.ADSB_FLAGS_VALID_HEADING) {
		r.CourseDeg = within(float64(m.Heading)/100, 0, 360)
	}
	// PX4 passes the rate of climb on, but clears its flag.
	if valid(common.ADSB_FLAGS_VERTICAL_VELOCITY_VALID) || m.VerVelocity != 0 {
		r.ClimbMPS = within(float64(m.VerVelocity)/100, -maxClimbMPS, maxClimbMPS)
	}
	switch m.EmitterType {
	case common.ADSB_EMITTER_TYPE_EMERGENCY_SURFACE, common.ADSB_EMITTER_TYPE_SERVICE_SURFACE, common.ADSB_EMITTER_TYPE_POINT_OBSTACLE:
		r.OnGround = new(true)
	}
	return r
}

func isReceiver(componentID uint8, heartbeat *common.MessageHeartbeat) bool {
	return heartbeat.Type == common.MAV_TYPE_ADSB || componentID == uint8(common.MAV_COMP_ID_ADSB)
}
