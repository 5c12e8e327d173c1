package air

import (
	"math"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"
	"github.com/bluenviron/gomavlib/v3/pkg/message"

	"github.com/dbsd-project/dbsd/geo"
)

func (v *Vehicle) bootMS() uint32 { return uint32(v.uptime().Milliseconds()) }
func (v *Vehicle) bootUS() uint64 { return uint64(v.uptime().Microseconds()) }

// wire returns a point as MAVLink carries it.
func (v *Vehicle) wire(p geo.Point) (latE7, lonE7, altMM int32) {
	at := v.world.settings.Site.ToGlobal(p)
	return int32(at.LatDeg * 1e7), int32(at.LonDeg * 1e7), int32(at.AltMSLM * 1000)
}

func (v *Vehicle) heartbeat() message.Message {
	m := &common.MessageHeartbeat{
		Type: common.MAV_TYPE_QUADROTOR, Autopilot: common.MAV_AUTOPILOT_PX4, CustomMode: uint32(v.mode), MavlinkVersion: 3,
		BaseMode: common.MAV_MODE_FLAG_CUSTOM_MODE_ENABLED | common.MAV_MODE_FLAG_STABILIZE_ENABLED,
	}
	if v.mode == Position {
		m.BaseMode |= common.MAV_MODE_FLAG_MANUAL_INPUT_ENABLED
	} else {
		m.BaseMode |= common.MAV_MODE_FLAG_AUTO_ENABLED | common.MAV_MODE_FLAG_GUIDED_ENABLED
	}
	if v.armed || v.mode == Termination && v.body.airborne {
		m.BaseMode |= common.MAV_MODE_FLAG_SAFETY_ARMED
	}
	switch {
	case v.mode == Termination:
		m.SystemStatus = common.MAV_STATE_FLIGHT_TERMINATION
	case v.showsCritical():
		m.SystemStatus = common.MAV_STATE_CRITICAL
	case v.armed:
		m.SystemStatus = common.MAV_STATE_ACTIVE
	case v.canArm():
		m.SystemStatus = common.MAV_STATE_STANDBY
	}
	switch v.spec.Kind {
	case FixedWing:
		m.Type = common.MAV_TYPE_FIXED_WING
	case ArduPilot:
		const guided = 4
		m.Autopilot, m.CustomMode = common.MAV_AUTOPILOT_ARDUPILOTMEGA, guided
	}
	return m
}

func (v *Vehicle) millivolts() uint16 { return uint16(14400 + 18*v.charge()) }

func (v *Vehicle) sysStatus() message.Message {
	const sensors = common.MAV_SYS_STATUS_SENSOR_3D_GYRO | common.MAV_SYS_STATUS_SENSOR_3D_ACCEL |
		common.MAV_SYS_STATUS_SENSOR_3D_MAG | common.MAV_SYS_STATUS_SENSOR_ABSOLUTE_PRESSURE | common.MAV_SYS_STATUS_SENSOR_BATTERY
	const position = common.MAV_SYS_STATUS_SENSOR_GPS | common.MAV_SYS_STATUS_SENSOR_XY_POSITION_CONTROL
	m := &common.MessageSysStatus{
		OnboardControlSensorsPresent: sensors | position, OnboardControlSensorsEnabled: sensors | position,
		OnboardControlSensorsHealth: sensors | common.MAV_SYS_STATUS_AHRS,
		VoltageBattery:              v.millivolts(), CurrentBattery: -1, BatteryRemaining: int8(math.Round(v.charge())),
	}
	if v.hasFix() {
		m.OnboardControlSensorsHealth |= position
	}
	if v.hearsTransmitter() {
		m.OnboardControlSensorsPresent |= common.MAV_SYS_STATUS_SENSOR_RC_RECEIVER
		m.OnboardControlSensorsEnabled |= common.MAV_SYS_STATUS_SENSOR_RC_RECEIVER
		m.OnboardControlSensorsHealth |= common.MAV_SYS_STATUS_SENSOR_RC_RECEIVER
	}
	// As on PX4, the pre-arm bit shows in the health field alone.
	if v.canArm() || v.armed && v.hasFix() {
		m.OnboardControlSensorsHealth |= common.MAV_SYS_STATUS_PREARM_CHECK
	}
	return m
}

func (v *Vehicle) batteryStatus() message.Message {
	m := &common.MessageBatteryStatus{
		BatteryFunction: common.MAV_BATTERY_FUNCTION_ALL, Type: common.MAV_BATTERY_TYPE_LIPO, Temperature: math.MaxInt16,
		CurrentBattery: -1, CurrentConsumed: -1, EnergyConsumed: -1,
		BatteryRemaining: int8(math.Round(v.charge())), ChargeState: common.MAV_BATTERY_CHARGE_STATE_OK,
	}
	for i := range m.Voltages {
		m.Voltages[i] = math.MaxUint16
	}
	m.Voltages[0] = v.millivolts()
	if left, known := v.timeLeft(); known {
		m.TimeRemaining = max(1, int32(left.Seconds()))
	}
	switch share := v.charge() / 100; {
	case share < v.params.get(batteryEmergency):
		m.ChargeState = common.MAV_BATTERY_CHARGE_STATE_EMERGENCY
	case share < v.params.get(batteryCritical):
		m.ChargeState = common.MAV_BATTERY_CHARGE_STATE_CRITICAL
	case share < v.params.get(batteryLow):
		m.ChargeState = common.MAV_BATTERY_CHARGE_STATE_LOW
	}
	return m
}

func (v *Vehicle) gpsRaw() message.Message {
	m := &common.MessageGpsRawInt{TimeUsec: v.bootUS(), FixType: common.GPS_FIX_TYPE_NO_FIX, Eph: math.MaxUint16, Epv: math.MaxUint16}
	if v.hasFix() {
		// Eph and Epv are dilutions of precision, here in SITL's proportion. HAcc and VAcc are lengths.
		g := v.receiver.accuracy()
		m.FixType, m.SatellitesVisible = common.GPS_FIX_TYPE_3D_FIX, g.Satellites
		m.Eph, m.Epv = uint16(math.Round(70*g.HorizontalM/sitlGNSS.HorizontalM)), uint16(math.Round(110*g.VerticalM/sitlGNSS.VerticalM))
		m.HAcc, m.VAcc = uint32(math.Round(1000*g.HorizontalM)), uint32(math.Round(1000*g.VerticalM))
		m.Lat, m.Lon, m.Alt = v.wire(v.body.estimate())
		m.Vel = uint16(100 * v.body.moved.AtHeight(0).NormM())
	}
	return m
}

func (v *Vehicle) estimatorStatus() message.Message {
	horizontalM, verticalM := v.receiver.filterAccuracy()
	m := &common.MessageEstimatorStatus{
		TimeUsec: v.bootUS(), PosHorizAccuracy: float32(horizontalM), PosVertAccuracy: float32(verticalM),
		Flags: common.ESTIMATOR_ATTITUDE | common.ESTIMATOR_VELOCITY_VERT | common.ESTIMATOR_POS_VERT_ABS,
	}
	if v.hasFix() {
		m.Flags |= common.ESTIMATOR_VELOCITY_HORIZ | common.ESTIMATOR_POS_HORIZ_REL | common.ESTIMATOR_POS_HORIZ_ABS
	}
	return m
}

func (v *Vehicle) globalPosition() message.Message {
	if !v.hasFix() {
		return nil
	}
	here, cmPerS := v.body.estimate(), v.body.moved.Scale(100)
	m := &common.MessageGlobalPositionInt{
		TimeBootMs: v.bootMS(), Vx: int16(cmPerS.NorthM), Vy: int16(cmPerS.EastM), Vz: int16(-cmPerS.UpM),
	}
	m.Lat, m.Lon, m.Alt = v.wire(here)
	if v.hasHome {
		m.RelativeAlt = int32(1000 * (here.UpM - v.home.UpM))
	}
	return m
}

func (v *Vehicle) positionTarget() message.Message {
	if !v.target.valid || v.mode == Position || !v.hasFix() {
		return nil
	}
	at, velocity := v.target.global, v.body.velocity
	return &common.MessagePositionTargetGlobalInt{
		TimeBootMs: v.bootMS(), CoordinateFrame: common.MAV_FRAME_GLOBAL_INT,
		// Truncating, as PX4 does, gives back some targets one unit short of what was sent.
		LatInt: int32(at.LatDeg * 1e7), LonInt: int32(at.LonDeg * 1e7), Alt: float32(at.AltMSLM),
		Vx: float32(velocity.NorthM), Vy: float32(velocity.EastM), Vz: float32(-velocity.UpM),
	}
}

func (v *Vehicle) homePosition() message.Message {
	if !v.hasHome {
		return nil
	}
	m := &common.MessageHomePosition{Q: [4]float32{1}, TimeUsec: v.bootUS()}
	m.Latitude, m.Longitude, m.Altitude = v.wire(v.home)
	return m
}

func (v *Vehicle) extendedState() message.Message {
	state := common.MAV_LANDED_STATE_IN_AIR
	switch {
	case !v.body.airborne && v.world.now >= v.landedAt || !v.armed:
		state = common.MAV_LANDED_STATE_ON_GROUND
	case v.mode == Takeoff:
		state = common.MAV_LANDED_STATE_TAKEOFF
	case v.landing():
		state = common.MAV_LANDED_STATE_LANDING
	}
	return &common.MessageExtendedSysState{LandedState: state}
}

// The airframe is always shown level and facing north.

func (v *Vehicle) attitude() message.Message { return &common.MessageAttitude{TimeBootMs: v.bootMS()} }

func (v *Vehicle) attitudeQuaternion() message.Message {
	return &common.MessageAttitudeQuaternion{TimeBootMs: v.bootMS(), Q1: 1}
}

func (v *Vehicle) localPosition() message.Message {
	at, velocity := v.body.estimate().Sub(v.spec.Pad), v.body.moved
	return &common.MessageLocalPositionNed{
		TimeBootMs: v.bootMS(), X: float32(at.NorthM), Y: float32(at.EastM), Z: float32(-at.UpM),
		Vx: float32(velocity.NorthM), Vy: float32(velocity.EastM), Vz: float32(-velocity.UpM),
	}
}

func (v *Vehicle) altMSLM() float32 {
	return float32(v.world.settings.Site.AltMSLM + v.body.estimate().UpM)
}

func (v *Vehicle) hud() message.Message {
	velocity := v.body.moved
	return &common.MessageVfrHud{Groundspeed: float32(velocity.AtHeight(0).NormM()), Alt: v.altMSLM(), Climb: float32(velocity.UpM)}
}

func (v *Vehicle) altitude() message.Message {
	return &common.MessageAltitude{
		TimeUsec: v.bootUS(), AltitudeAmsl: v.altMSLM(), AltitudeRelative: float32(v.body.estimate().UpM - v.home.UpM),
	}
}
