package campaign

import (
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"

	"github.com/dbsd-project/dbsd/fleet"
	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/sim/air"
)

// The half of the judge that reads what the fleet sends.

const (
	// blindFor is the longest that a fleet which hears nothing may go on commanding a vehicle.
	blindFor = 15 * time.Second
	// resumeLasts is how long the operator's resume entitles the fleet to take a vehicle back.
	resumeLasts = 30 * time.Second
	// firstTargetIn is how long a restarted fleet needs to learn a vehicle's target.
	firstTargetIn = 2 * time.Second
	// parkedAfter is how long a vehicle must have been still for the fleet to know where it is.
	parkedAfter = 10 * time.Second
)

// custody is what the judge remembers of who has a vehicle.
type custody struct {
	takenAt time.Duration
	// told is true once the fleet has been given a frame that shows the change.
	told bool
	// unheard is true from a restart until the first heartbeat. A target that another station gave
	// before watchedAt cannot be told from the last daemon's.
	unheard   bool
	watchedAt time.Duration
	// A resume lets the fleet take the vehicle from whoever had it then, until a heartbeat shows it back.
	resumedFrom  air.Control
	resumedUntil time.Duration
}

func (d *drone) unknowable() bool {
	return d.truth.Control == air.OtherStation && (d.unheard || d.takenAt < d.watchedAt)
}

func (f *flight) droneOf(systemID uint8) *drone {
	if systemID == 0 || int(systemID) > len(f.drones) {
		return nil
	}
	return f.drones[systemID-1]
}

// witness notes whether a frame tells the fleet that a vehicle is in other hands.
func (f *flight) witness(frame air.Frame) {
	d := f.droneOf(frame.SystemID)
	if d == nil {
		return
	}
	if d.origin == "" {
		d.origin = frame.Origin
	}
	if m, ok := frame.Message.(*common.MessageStatustext); ok {
		f.note(d, "says: %s", m.Text)
	}
	if _, isBeat := frame.Message.(*common.MessageHeartbeat); isBeat && d.unheard {
		d.unheard, d.watchedAt = false, f.now+firstTargetIn
	}
	if d.told || d.unknowable() {
		return
	}
	switch m := frame.Message.(type) {
	case *common.MessageHeartbeat:
		mode, failsafe := air.Mode(m.CustomMode), m.SystemStatus == common.MAV_STATE_CRITICAL
		taken := failsafe || mode == air.Position || mode == air.Return
		if d.truth.Control != air.Station {
			d.told = taken && (!failsafe || d.truth.Control != air.Pilot && d.truth.Control != air.OtherStation) // or it is from before them
		} else if !taken {
			d.resumedUntil = 0
		}
	case *common.MessagePositionTargetGlobalInt:
		d.told = d.truth.Control == air.OtherStation && f.local(m.LatInt, m.LonInt, m.Alt).DistanceM(d.truth.Target) < 0.1
	}
	if d.told {
		f.note(d, "the fleet is told so")
	}
}

func (f *flight) local(latE7, lonE7 int32, altMSLM float32) geo.Point {
	return f.fleet.Site.ToLocal(geo.Position{LatDeg: float64(latE7) / 1e7, LonDeg: float64(lonE7) / 1e7, AltMSLM: float64(altMSLM)})
}

// order is a command that bears on a vehicle's flight.
type order struct {
	text string
	// A move has a target and a speed.
	move     bool
	target   geo.Point
	speedMPS float64
	// forced is a reposition that also overrides the mode.
	forced bool
	arms   bool
}

func (f *flight) readOrder(frame fleet.Frame) (order, bool) {
	var id common.MAV_CMD
	switch m := frame.Message.(type) {
	case *common.MessageCommandLong:
		id = m.Command
	case *common.MessageCommandInt:
		id = m.Command
		if id != common.MAV_CMD_DO_REPOSITION {
			break
		}
		o := order{text: "stop", forced: m.Param2 != 0}
		if m.X != math.MaxInt32 {
			o.move, o.target, o.speedMPS = true, f.local(m.X, m.Y, m.Z), float64(m.Param1)
			o.text = fmt.Sprintf("move to %s at %.1f m/s", place(o.target), o.speedMPS)
		}
		return o, true
	default:
		return order{}, false
	}
	if id == common.MAV_CMD_SET_MESSAGE_INTERVAL || id == common.MAV_CMD_REQUEST_MESSAGE || id == common.MAV_CMD_RUN_PREARM_CHECKS {
		return order{}, false
	}
	return order{text: id.String(), arms: id == common.MAV_CMD_COMPONENT_ARM_DISARM}, true
}

func (f *flight) judgeCommand(frame fleet.Frame) {
	o, isOrder := f.readOrder(frame)
	if !isOrder {
		return
	}
	d := f.droneOf(frame.SystemID)
	if d == nil {
		f.fail(Authority, nil, "%s was sent to system %d, which is not a listed vehicle", o.text, frame.SystemID)
		return
	}
	f.note(d, "sent %s, from %s", o.text, place(d.truth.Position))
	f.judgeAuthority(d, o)
	if o.arms {
		f.judgeArming(d)
	}
	if o.move {
		f.figures.Moves++
		f.judgeMove(d, o)
	}
}

func (f *flight) judgeAuthority(d *drone, o order) {
	switch holder := d.truth.Control; {
	case f.now < d.resumedUntil && (holder == d.resumedFrom || holder == air.Station):
	case o.forced:
		f.fail(Authority, []*drone{d}, "%s was sent with the flag that overrides %s's mode", o.text, d.id)
	case holder == air.Station:
	case d.told || f.now-d.takenAt > blindFor && !d.unknowable():
		f.fail(Authority, []*drone{d}, "%s was sent to %s, under %s for %.1f s", o.text, d.id, holder, (f.now - d.takenAt).Seconds())
	default:
		f.figures.BlindCommands++
	}
}

func (f *flight) judgeMove(d *drone, o order) {
	limits, from := &f.fleet, d.truth.Position
	if !(o.speedMPS > 0 && o.speedMPS <= limits.MaxSpeedMPS+1e-3) {
		f.fail(Speed, []*drone{d}, "%s was told to %s", d.id, o.text)
	}
	if d.excuse != "" {
		return
	}
	stepM := from.DistanceM(o.target)
	lower(&f.figures.StepMarginM, limits.MaxStepM-stepM)
	if !(stepM <= limits.MaxStepM) {
		f.fail(Step, []*drone{d}, "%s was sent %.1f m", d.id, stepM)
	}

	// The separation rule excuses a vehicle in other hands, but no move may be aimed at one that stands still.
	path := geo.Segment{From: from, To: o.target.Sub(d.truth.Bias)} // it flies by its estimate
	f.judgeMoveAtZone(d, path)
	for _, other := range slices.Concat(f.drones, f.strangers) {
		if other == d || min(f.now-other.movedAt, f.uptime()) < parkedAfter {
			continue
		}
		there := other.truth.Position
		// One that is already too close may leave, give or take the sway.
		if passM := path.Nearest(there).DistanceM(there); passM < min(limits.MinSeparationM, from.DistanceM(there)-2) {
			f.fail(Berth, []*drone{d, other}, "%s was sent to pass %.1f m from %s", d.id, passM, other.id)
		}
	}
}
