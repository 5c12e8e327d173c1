package air

import (
	"math"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"

	"github.com/dbsd-project/dbsd/geo"
)

// command is a COMMAND_LONG or a COMMAND_INT. Like PX4, it ignores the frame: altM is above sea level.
type command struct {
	id                   common.MAV_CMD
	p1, p2, p3, p4       float64
	latDeg, lonDeg, altM float64
	by                   Control
}

func (c command) hasPlace() bool { return finite(c.latDeg) && finite(c.lonDeg) }

func (v *Vehicle) addressed(system, component uint8) bool {
	return (system == 0 || system == v.spec.SystemID) && (component == 0 || component == autopilotID)
}

func (v *Vehicle) handle(p packet) {
	switch m := p.Message.(type) {
	case *common.MessageHeartbeat:
		if m.Type == common.MAV_TYPE_GCS {
			v.stationAt, v.hasStation = v.world.now, true
			p.port.stationAt = v.world.now
		}
	case *common.MessageTimesync:
		v.answerTimesync(p, m)
	case *common.MessagePing:
		v.answerPing(p, m)
	case *common.MessageManualControl:
		v.hasSticks = v.hasSticks || v.addressed(m.Target, 0)
	case *common.MessageCommandLong:
		if v.addressed(m.TargetSystem, m.TargetComponent) {
			v.answer(p, command{
				id: m.Command, p1: float64(m.Param1), p2: float64(m.Param2), p3: float64(m.Param3), p4: float64(m.Param4),
				latDeg: float64(m.Param5), lonDeg: float64(m.Param6), altM: float64(m.Param7),
			})
		}
	case *common.MessageCommandInt:
		if v.addressed(m.TargetSystem, m.TargetComponent) {
			c := command{
				id: m.Command, p1: float64(m.Param1), p2: float64(m.Param2), p3: float64(m.Param3), p4: float64(m.Param4),
				latDeg: float64(m.X) / 1e7, lonDeg: float64(m.Y) / 1e7, altM: float64(m.Z),
			}
			if m.X == math.MaxInt32 && m.Y == math.MaxInt32 {
				c.latDeg, c.lonDeg = math.NaN(), math.NaN()
			}
			v.answer(p, c)
		}
	default:
		v.handleParams(p)
		v.handleMission(p)
	}
}

func (v *Vehicle) answer(p packet, c command) {
	if !p.fromStation {
		c.by = OtherStation
	}
	ack := func(result common.MAV_RESULT) {
		p.port.send(&common.MessageCommandAck{
			Command: c.id, Result: result, TargetSystem: p.SystemID, TargetComponent: p.ComponentID,
		})
	}
	switch c.id {
	case common.MAV_CMD_SET_MESSAGE_INTERVAL:
		ack(p.port.setInterval(c))
	case common.MAV_CMD_REQUEST_MESSAGE:
		ack(p.port.sendOnce(uint32(c.p1)))
	case common.MAV_CMD_REQUEST_AUTOPILOT_CAPABILITIES:
		ack(p.port.sendOnce(versionID))
	case common.MAV_CMD_DO_SET_MODE:
		// PX4 accepts the command on receipt, and only then finds out whether the mode is available.
		ack(common.MAV_RESULT_ACCEPTED)
		if result := v.request(Mode(uint32(c.p2)<<16|uint32(c.p3)<<24), c.by); result != common.MAV_RESULT_ACCEPTED {
			ack(result)
		}
	default:
		ack(v.obey(c))
	}
}

func (v *Vehicle) obey(c command) common.MAV_RESULT {
	switch c.id {
	case common.MAV_CMD_COMPONENT_ARM_DISARM:
		return v.armOrDisarm(c)
	case common.MAV_CMD_RUN_PREARM_CHECKS:
		v.reportChecks()
		return common.MAV_RESULT_ACCEPTED // whether they pass or not
	case common.MAV_CMD_DO_SET_HOME:
		return v.obeySetHome(c)
	case common.MAV_CMD_NAV_TAKEOFF:
		v.takeoff = &c
		return v.request(Takeoff, c.by)
	case common.MAV_CMD_NAV_LAND:
		return v.request(Land, c.by)
	case common.MAV_CMD_NAV_RETURN_TO_LAUNCH:
		return v.request(Return, c.by)
	case common.MAV_CMD_DO_REPOSITION:
		v.reposition(c)
		if c.p2 != 1 {
			return common.MAV_RESULT_UNSUPPORTED // though in Hold it is carried out
		}
		return v.request(Hold, c.by)
	default:
		return common.MAV_RESULT_UNSUPPORTED
	}
}

func (v *Vehicle) armOrDisarm(c command) common.MAV_RESULT {
	const force = 21196
	switch {
	case c.p1 == 1 && v.armed:
	case c.p1 == 1 && v.canArm():
		v.arm()
	case c.p1 == 0 && (!v.body.airborne || c.p2 == force):
		v.disarm()
	default:
		if c.p1 == 1 && v.explains() {
			v.say("Arming denied: Resolve system health failures first\t")
		}
		return common.MAV_RESULT_TEMPORARILY_REJECTED
	}
	return common.MAV_RESULT_ACCEPTED
}

func (v *Vehicle) canEnter(mode Mode) bool {
	switch {
	case v.mode == Termination:
		return false
	case mode == Land:
		return v.armed
	case !v.hasFix():
		return false
	case mode == Hold:
		return v.failsafe.present&FlightTimeOver == 0
	case mode == Return:
		return v.armed && v.hasHome
	case mode == Position:
		return v.hasSticks || v.hearsTransmitter()
	default:
		return mode == Takeoff
	}
}

// request is a mode change that someone asked for. It overrides a pilot and a failsafe alike.
func (v *Vehicle) request(mode Mode, by Control) common.MAV_RESULT {
	if !v.canEnter(mode) {
		return common.MAV_RESULT_TEMPORARILY_REJECTED
	}
	if mode == Position {
		by = Pilot
	}
	// Hold on top of Hold takes nothing over: whoever's move it was goes on.
	switch {
	case mode != Hold || v.mode != Hold:
		v.control = by
	case v.control != OtherStation:
		v.control = Station
	}
	v.failsafe.active = false
	v.intended = mode
	v.enter(mode)
	return common.MAV_RESULT_ACCEPTED
}

func (v *Vehicle) reposition(c command) {
	if !v.armed {
		return
	}
	site, here := v.world.settings.Site, v.body.estimate()
	var to target
	switch {
	case c.hasPlace():
		to.global = geo.Position{LatDeg: c.latDeg, LonDeg: c.lonDeg}
	case v.target.valid && (finite(c.altM) || finite(c.p4)):
		to.global = v.target.global // a new height or heading alone does not stop a move
	default:
		to.global = site.ToGlobal(v.body.stopPoint())
	}
	to.global.AltMSLM = site.AltMSLM + here.UpM
	if finite(c.altM) {
		to.global.AltMSLM = c.altM
	}
	to.valid, to.local = true, site.ToLocal(to.global)

	checked := here.AtHeight(to.local.UpM)
	if c.hasPlace() {
		checked = to.local
	}
	if v.fenceForbids(checked) {
		v.say("Reposition is outside geofence")
		return
	}
	v.pending = pendingMove{target: to, cruise: c.p1, until: v.world.now + pendingFor, by: c.by}
	if !(c.p1 > 0) {
		v.pending.cruise = v.params.get(cruiseSpeed)
		if v.mode == Hold && v.cruise > 0 {
			v.pending.cruise = v.cruise
		}
	}
}
