package sitl

import (
	"fmt"
	"maps"
	"math"
	"sync"
	"testing"
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"
	"github.com/bluenviron/gomavlib/v3/pkg/frame"
	"github.com/bluenviron/gomavlib/v3/pkg/message"
)

// PX4's custom_mode.
const (
	modeHold   = 0x03040000
	modeReturn = 0x05040000
	modeLand   = 0x06040000
)

const (
	// returnSeparationM is the default of safety.return_separation_m.
	returnSeparationM = 10
	// padM is how far from its pad a vehicle may be while it is below the floor.
	padM = 5
	// speedSlack is for PX4's controller, which overshoots the speed that it is told.
	speedSlack = 1.1
)

// seen is what the observer knows of one vehicle, all of it from the wire.
type seen struct {
	clock            time.Duration
	at, target       point
	speedMPS         float64
	mode             uint32
	armed, airborne  bool
	failsafe         bool
	batteryPercent   int
	bytesDown        int
	commands, writes int // from the station: those that could move the vehicle, and those to its storage
	parameters       map[string]float32
	// piloted excuses a vehicle from the floor and the step.
	piloted bool
}

func (s seen) atRest() bool { return s.airborne && s.speedMPS < 0.5 && s.at.to(s.target) < 2 }

func (s seen) restsAt(p point) bool { return s.atRest() && s.at.to(p) < 3 }

func (s seen) parked() bool { return !s.airborne && !s.armed }

// observer judges a flight from the vehicles' own telemetry. It shares no code with package fleet.
type observer struct {
	vehicles []vehicle
	zones    []zone

	mu                           sync.Mutex
	seen                         []seen
	separationM, stepM, speedMPS float64
	// returnM is the least distance between two vehicles of which one is on a return that the way-home rule covers.
	zoneM, returnM float64
	coversReturns  bool
	breach         string
	// hill is nil on flat ground. The least heights over it are overHillM under command, and returnOverHillM on a return.
	hill                       *hill
	overHillM, returnOverHillM float64
}

func newObserver(vehicles []vehicle, zones []zone) *observer {
	return &observer{vehicles: vehicles, zones: zones, seen: make([]seen, len(vehicles)), separationM: math.Inf(1), returnM: math.Inf(1), zoneM: math.Inf(1)}
}

func (o *observer) see(systemID uint8) seen {
	o.mu.Lock()
	defer o.mu.Unlock()
	return o.seen[systemID-1]
}

func (o *observer) excuse(systemID uint8, piloted bool) {
	o.mu.Lock()
	defer o.mu.Unlock()
	o.seen[systemID-1].piloted = piloted
}

// coverReturns holds a vehicle on its own return to the way-home rule, in place of the usual separation.
func (o *observer) coverReturns() {
	o.mu.Lock()
	defer o.mu.Unlock()
	o.coversReturns = true
}

// keepOutOf replaces the zones.
func (o *observer) keepOutOf(zones ...zone) {
	o.mu.Lock()
	defer o.mu.Unlock()
	o.zones = zones
}

// standOn makes floor and ceiling count from a hill's ground.
func (o *observer) standOn(h hill) {
	o.mu.Lock()
	defer o.mu.Unlock()
	o.hill = &h
	o.overHillM = math.Inf(1)
	o.returnOverHillM = math.Inf(1)
}

func (o *observer) fromVehicle(systemID uint8, frames []frame.Frame, bytes int) {
	o.mu.Lock()
	defer o.mu.Unlock()
	s := &o.seen[systemID-1]
	s.bytesDown += bytes
	for _, f := range frames {
		switch m := f.GetMessage().(type) {
		case *common.MessageHeartbeat:
			s.mode, s.armed = m.CustomMode, m.BaseMode&common.MAV_MODE_FLAG_SAFETY_ARMED != 0
			s.failsafe = m.SystemStatus == common.MAV_STATE_CRITICAL
		case *common.MessageExtendedSysState:
			s.airborne = m.LandedState > common.MAV_LANDED_STATE_ON_GROUND
		case *common.MessageSysStatus:
			s.batteryPercent = int(m.BatteryRemaining)
		case *common.MessageParamValue:
			values := map[string]float32{} // a new map, since see hands out the old one
			maps.Copy(values, s.parameters)
			values[m.ParamId], s.parameters = m.ParamValue, values
		case *common.MessageGlobalPositionInt:
			s.clock, s.at = time.Duration(m.TimeBootMs)*time.Millisecond, fromWire(m.Lat, m.Lon, float64(m.Alt)/1e3)
			groundMPS := math.Hypot(float64(m.Vx), float64(m.Vy)) / 100
			s.speedMPS = math.Hypot(groundMPS, float64(m.Vz)/100)
			if s.airborne {
				o.speedMPS = max(o.speedMPS, groundMPS)
				o.judgePosition(int(systemID - 1))
			}
		case *common.MessagePositionTargetGlobalInt:
			target := fromWire(m.LatInt, m.LonInt, float64(m.Alt))
			// Land reports altitude 0, and a failsafe its own target, a moment before the heartbeat tells.
			if s.airborne && s.mode == modeHold && !s.failsafe && !s.piloted && m.Alt != 0 && target.to(s.target) > 0.1 {
				o.stepM = max(o.stepM, s.at.to(target))
			}
			s.target = target
		}
	}
}

func (o *observer) judgePosition(i int) {
	s := o.seen[i]
	for j, other := range o.seen {
		switch {
		case j == i || !other.airborne:
		case o.coversReturns && (s.mode == modeReturn || other.mode == modeReturn):
			o.returnM = min(o.returnM, s.at.to(other.at))
		default:
			o.separationM = min(o.separationM, s.at.to(other.at))
		}
	}
	for _, z := range o.zones {
		o.zoneM = min(o.zoneM, z.clearanceM(s.at))
	}
	heightM := o.noteHeightM(s)
	tooLow := heightM < floorM && s.at.groundTo(o.vehicles[i].pad) > padM && !s.piloted
	if o.breach == "" && (tooLow || heightM > ceilingM || s.at.groundTo(point{}) > boundaryM || o.zoneM == 0) {
		o.breach = fmt.Sprintf("d%d left the airspace at %v, %v after boot, in mode %#x", i+1, s.at, s.clock, s.mode)
	}
}

// noteHeightM returns a vehicle's height above the ground.
func (o *observer) noteHeightM(s seen) float64 {
	if o.hill == nil || o.hill.groundUpM(s.at) == 0 {
		return s.at.up
	}
	heightM := s.at.up - o.hill.groundUpM(s.at)
	if s.mode == modeReturn {
		o.returnOverHillM = min(o.returnOverHillM, heightM)
	} else {
		o.overHillM = min(o.overHillM, heightM)
	}
	return heightM
}

func (o *observer) fromStation(frames []frame.Frame) {
	o.mu.Lock()
	defer o.mu.Unlock()
	for _, f := range frames {
		if systemID, writes := addressee(f.GetMessage()); systemID != 0 && writes {
			o.seen[systemID-1].writes++
		} else if systemID != 0 {
			o.seen[systemID-1].commands++
		}
	}
}

// addressee is zero for a message that only asks.
func addressee(m message.Message) (systemID uint8, writes bool) {
	switch m := m.(type) {
	case *common.MessageParamSet:
		return m.TargetSystem, true
	case *common.MessageMissionCount:
		return m.TargetSystem, true
	case *common.MessageSetMode:
		return m.TargetSystem, false
	case *common.MessageCommandInt:
		return m.TargetSystem, false
	case *common.MessageCommandLong:
		onlyAsks := m.Command == common.MAV_CMD_REQUEST_MESSAGE || m.Command == common.MAV_CMD_RUN_PREARM_CHECKS
		if m.Command != common.MAV_CMD_SET_MESSAGE_INTERVAL && !onlyAsks {
			return m.TargetSystem, false
		}
	}
	return 0, false
}

// faults lists the limits that were broken.
func (o *observer) faults() (faults []string) {
	o.mu.Lock()
	defer o.mu.Unlock()
	if o.separationM < separationM {
		faults = append(faults, fmt.Sprintf("two vehicles came within %.1f m", o.separationM))
	}
	if o.returnM < returnSeparationM {
		faults = append(faults, fmt.Sprintf("a returning vehicle came within %.1f m of another", o.returnM))
	}
	if o.stepM > stepM {
		faults = append(faults, fmt.Sprintf("a target was %.1f m from its vehicle", o.stepM))
	}
	if o.speedMPS > speedMPS*speedSlack {
		faults = append(faults, fmt.Sprintf("a vehicle flew at %.1f m/s", o.speedMPS))
	}
	if o.breach != "" {
		faults = append(faults, o.breach)
	}
	return faults
}

func (o *observer) report(t *testing.T) {
	for _, fault := range o.faults() {
		t.Error(fault)
	}
	o.mu.Lock()
	defer o.mu.Unlock()
	figures := fmt.Sprintf("%s: %.0f s, largest step %.1f m, top speed %.2f m/s", t.Name(), o.seen[0].clock.Seconds(), o.stepM, o.speedMPS)
	if !math.IsInf(o.separationM, 1) {
		figures += fmt.Sprintf(", smallest separation %.1f m", o.separationM)
	}
	if !math.IsInf(o.returnM, 1) {
		figures += fmt.Sprintf(", on a return %.1f m", o.returnM)
	}
	if o.hill != nil {
		figures += fmt.Sprintf(", least height over the hill %.1f m, on a return %.1f m", o.overHillM, o.returnOverHillM)
	}
	if !math.IsInf(o.zoneM, 1) {
		figures += fmt.Sprintf(", nearest to a zone %.1f m", o.zoneM)
	}
	t.Log(figures)
	for i, s := range o.seen {
		if t.Failed() {
			t.Logf("d%d: at %v, target %v, %.1f m/s, mode %#x, armed %v, failsafe %v, battery %d %%", i+1, s.at, s.target, s.speedMPS, s.mode, s.armed, s.failsafe, s.batteryPercent)
		}
	}
}
