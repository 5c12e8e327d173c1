package report

import (
	"slices"

	"github.com/dbsd-project/dbsd/fleet"
	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/daemon/view"
	"github.com/dbsd-project/dbsd/internal/flightlog/record"
)

// summary is all that the page and the map need of a flight.
type summary struct {
	flight *record.Flight
	endS   float64
	closed bool

	states int
	last   record.State
	// unknownS is the time in breaks between states.
	unknownS float64

	served, demand, noDrones, measured   trace
	separation, modelError, learnedError trace
	// outsideS is how long some drone was outside the boundary, in a zone or above the ceiling.
	outsideS float64
	zones    addedZones
	drones   []*drone
	alerts   []*alert
	sky      sky

	terminals      []*terminal
	plans, refused int
	plansMoved     int
	moves          []move
	// eventTimes counts warning and critical events, without their texts.
	eventTimes map[fleet.Notice]int
	commands   int
	actions    int
	events     eventList
	gaps       []record.Gap
}

func newSummary(flight *record.Flight) *summary {
	s := &summary{flight: flight, eventTimes: map[fleet.Notice]int{}}
	s.endS, s.closed = flight.Extent()
	return s
}

func (s *summary) slot(atS float64) int { return min(slots-1, max(0, int(slots*atS/max(s.endS, 1)))) }

// after places a line that follows one at lastS. One with nothing just before it counts for a second.
func (s *summary) after(lastS, atS float64, first bool) sampleTime {
	m := sampleTime{atS: atS, weightS: 1, slot: s.slot(atS), contiguous: !first && atS-lastS <= record.BreakS}
	if m.contiguous {
		m.weightS = max(atS-lastS, 1e-6)
	}
	return m
}

func (s *summary) addState(state record.State) {
	m := s.after(s.last.AtS, state.AtS, s.states == 0)
	if stepS := state.AtS - s.last.AtS; stepS > record.BreakS {
		s.unknownS += stepS
	}
	if a := state.Allocation; a != nil {
		s.served.add(m, a.ServedMbps)
		s.noDrones.add(m, a.NoDronesMbps)
		s.demand.add(m, state.DemandMbps)
	}
	s.measured.addKnown(m, state.MeasuredMbps)
	s.separation.addKnown(m, state.SeparationM)
	s.modelError.addKnown(m, state.ModelErrorDB)
	s.learnedError.addKnown(m, state.LearnedErrorDB)
	s.zones.add(m, state)
	outside := false
	for _, status := range state.Drones {
		s.drone(status.ID).add(m, s.slot(s.last.AtS), status)
		if p := status.Position; p != nil && status.Airborne {
			outside = outside || aboveCeiling(state.State, status) || s.zones.binding(state.Airspace, status.ID).ClearanceM(*p) < 0
		}
	}
	if outside {
		s.outsideS += m.weightS
	}
	for _, notice := range state.Alerts {
		s.addAlert(m, notice)
	}
	s.sky.Watched = s.sky.Watched || len(state.AircraftReceivers) > 0
	s.last = state
	s.states++
}

// aboveCeiling is also true over unknown ground, which is closed, if the ceiling counts from the ground.
func aboveCeiling(state view.State, d fleet.DroneStatus) bool {
	if state.Heights == view.FromGround {
		return d.AGLM == nil || *d.AGLM > state.Airspace.CeilingM
	}
	return d.Position.UpM > state.Airspace.CeilingM
}

// jitterM is how far a hovering drone's position wanders, which is no distance flown.
const jitterM = 2

// drone is one vehicle's flight.
type drone struct {
	id              string
	battery, height trace
	aboveGround     trace
	track           track
	airborneS       float64
	// distanceM is what it flew up to the point counted.
	distanceM float64
	counted   geo.Point
	timeline  [slots]fleet.State
	last      fleet.DroneStatus
}

func (s *summary) drone(id string) *drone {
	if i := slices.IndexFunc(s.drones, func(d *drone) bool { return d.id == id }); i >= 0 {
		return s.drones[i]
	}
	s.drones = append(s.drones, &drone{id: id})
	return s.drones[len(s.drones)-1]
}

func (d *drone) add(m sampleTime, lastSlot int, status fleet.DroneStatus) {
	for slot := lastSlot + 1; m.contiguous && slot < m.slot; slot++ {
		d.timeline[slot] = d.last.State
	}
	// However short, a loss of control stays on the timeline.
	if before := d.timeline[m.slot]; before != fleet.Released && before != fleet.Silent {
		d.timeline[m.slot] = status.State
	}
	if status.Airborne && m.contiguous {
		d.airborneS += m.weightS
	}
	if status.State != fleet.Silent {
		d.battery.addKnown(m, status.BatteryPercent)
	}
	if hasFix(status) {
		d.height.add(m, status.Position.UpM)
		d.aboveGround.addKnown(m, status.AGLM)
		continues := m.contiguous && d.last.Airborne && hasFix(d.last)
		if stepM := status.Position.DistanceM(d.counted); !continues {
			d.counted = *status.Position
		} else if stepM >= jitterM {
			d.distanceM += stepM
			d.counted = *status.Position
		}
		if continues || status.Airborne {
			d.track.add(fix{m.atS, *status.Position, !continues})
		}
	}
	d.last = status
}

// hasFix is false for a silent vehicle, whose position is only the last one heard.
func hasFix(status fleet.DroneStatus) bool {
	return status.Position != nil && status.State != fleet.Silent
}

// alert is one kind of alert about one drone, over all the times that it was raised.
type alert struct {
	fleet.Notice
	FirstS, TotalS float64
	Times          int
	lastState      int
}

func (s *summary) addAlert(m sampleTime, n fleet.Notice) {
	i := slices.IndexFunc(s.alerts, func(a *alert) bool { return a.Code == n.Code && a.Drone == n.Drone && a.Severity == n.Severity })
	if i < 0 {
		i = len(s.alerts)
		s.alerts = append(s.alerts, &alert{Notice: n, FirstS: m.atS, lastState: -2})
	}
	a := s.alerts[i]
	if a.lastState == s.states {
		return
	}
	if a.lastState != s.states-1 {
		a.Times++
	}
	a.TotalS += m.weightS
	a.lastState = s.states
}

// terminal is what one terminal got while it was known and not stale.
type terminal struct {
	id                       string
	firstS, lastS            float64
	last                     view.Terminal
	seenS, metS              float64
	servedMbit, targetedMbit float64
	// measuredS is the part of seenS in which an agent measured it.
	measuredS, measuredMbit, droppedMbit float64
}

// whileMeasured returns a sum as a mean rate, or nil if the terminal was never measured.
func (t *terminal) whileMeasured(mbit float64) *float64 {
	if t.measuredS == 0 {
		return nil
	}
	return new(mbit / t.measuredS)
}
