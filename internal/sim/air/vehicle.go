package air

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"

	"github.com/dbsd-project/dbsd/geo"
)

const (
	autopilotID = 1 // MAVLink component

	// Times from the end of a boot.
	fixAfter   = 1 * time.Second
	homeAfter  = 2500 * time.Millisecond
	readyAfter = 4 * time.Second
	// rebootTakes is the silence of a reboot.
	rebootTakes = 3 * time.Second

	idleDisarmAfter   = 11 * time.Second
	landedDisarmAfter = 2 * time.Second
)

// Vehicle is one simulated aircraft. Its exported methods are the faults that can befall it.
type Vehicle struct {
	world      *World
	index      int
	spec       Spec
	random     *rand.Rand
	windRandom *rand.Rand
	ports      []*port

	// These outlast a reboot.
	body           body
	battery        battery
	params         paramSet
	fence          fence
	mission, rally plan
	gauge          gauge
	receiver       receiver
	runaway        runaway
	transmitter    transmitter
	failedCheck    Check
	warns          bool
	noFix          bool
	column         geo.Point // where it last lifted off or began to land
	breached       bool
	crashed        bool

	autopilot
}

// autopilot is all that a reboot forgets.
type autopilot struct {
	bootedAt     time.Duration
	home         geo.Point // as estimated, like every position that the autopilot holds
	hasHome      bool
	homeIsManual bool

	armed       bool
	armedAt     time.Duration
	liftedAt    time.Duration
	disarmAt    time.Duration // if it is still on the ground then
	landedAt    time.Duration // when it notices, or noticed, its last touchdown
	descendAt   time.Duration // in a return
	mode        Mode
	intended    Mode // the last that was asked for, to which a failsafe makes no change
	control     Control
	target      target
	cruise      float64 // m/s
	homing      homing
	destination geo.Point   // of a return
	route       []geo.Point // the waypoints after the target
	// pending is a reposition that Hold will take up if it begins soon enough.
	pending pendingMove
	// takeoff is where the last take-off command asked to climb.
	takeoff *command

	failsafe   failsafe
	stationAt  time.Duration // the last heartbeat of any station
	hasStation bool
	hasSticks  bool
	transfer   transfer
	listing    listing

	checkReport           checkReport
	textID, eventSequence uint16
	pings                 uint32
}

func newVehicle(w *World, index int, spec Spec) *Vehicle {
	// Each vehicle and link draws from its own stream, so a fault in one leaves the others' luck alone.
	source := func(stream int) *rand.Rand { return newRandom(w.settings.Seed, index, stream) }
	spec.Origin = cmp.Or(spec.Origin, fmt.Sprintf("sim/%d", index))
	spec.MinorVersion = cmp.Or(spec.MinorVersion, latestMinorVersion)
	v := &Vehicle{
		world: w, index: index, spec: spec, random: source(bodyStream), windRandom: source(windStream),
		params: newParams(spec), column: spec.Pad,
		mission:     newPlan(w.settings.Site, common.MAV_MISSION_TYPE_MISSION, common.MAV_CMD_NAV_WAYPOINT, spec.Mission),
		rally:       newPlan(w.settings.Site, common.MAV_MISSION_TYPE_RALLY, common.MAV_CMD_NAV_RALLY_POINT, spec.Rally),
		gauge:       gauge{Sag: spec.Conditions.Sag, random: source(sagStream)},
		receiver:    newReceiver(spec.Conditions.GNSS, source(gnssStream)),
		transmitter: transmitter{Transmitter: spec.Conditions.Transmitter, random: source(transmitterStream)},
	}
	v.body = body{bias: v.receiver.drift.Add(geo.Point{UpM: spec.AltitudeErrorM})}
	v.standAt(spec.Pad)
	v.battery.percent = cmp.Or(spec.BatteryPercent, 100)
	v.ports = []*port{{
		vehicle: v, index: stationPort, link: w.settings.Link, random: source(stationLinkStream),
		radio: newRadio(spec.Conditions.Radio, source(radioStream), w.now),
	}}
	if w.settings.Observer != "" {
		v.ports = append(v.ports, &port{vehicle: v, index: observerPort, random: source(observerLinkStream)})
	}
	v.boot(w.now)
	return v
}

func (v *Vehicle) boot(at time.Duration) {
	v.autopilot = autopilot{bootedAt: at, mode: Hold, intended: Hold}
	for _, p := range v.ports {
		p.sequence, p.stationAt = 0, 0
		p.resetStreams()
	}
}

func (v *Vehicle) uptime() time.Duration { return v.world.now - v.bootedAt }
func (v *Vehicle) running() bool         { return v.uptime() >= 0 }
func (v *Vehicle) hasFix() bool          { return !v.noFix && v.uptime() >= fixAfter }
func (v *Vehicle) exact() bool           { return v.spec.Conditions.Exact }

func (v *Vehicle) step() {
	v.misestimate()
	v.transmitter.step(v.world.now)
	if r := v.ports[stationPort].radio; r != nil {
		r.step(v.world.now)
	}
	for _, p := range v.ports {
		p.receive()
	}
	if v.running() {
		v.supervise()
		v.retryTransfer()
	}
	v.fly()
	v.drain()
	for _, p := range v.ports {
		if v.running() {
			p.stream()
		}
		p.deliver()
	}
}

func (v *Vehicle) supervise() {
	v.keepHome()
	if !v.armed {
		v.watchChecks()
		return
	}
	if !v.body.airborne && v.world.now >= v.disarmAt {
		v.disarm()
		return
	}
	v.watchFailsafes()
	v.navigate()
}

func (v *Vehicle) arm() {
	v.armed, v.armedAt, v.disarmAt = true, v.world.now, v.world.now+idleDisarmAfter
	v.markHome()
	if v.mode == Takeoff {
		v.beginTakeoff()
	}
}

func (v *Vehicle) disarm() {
	if v.mode != Termination {
		v.mode = Hold
	}
	v.armed, v.intended, v.control = false, Hold, Station
	v.target, v.failsafe, v.takeoff = target{}, failsafe{}, nil
}
