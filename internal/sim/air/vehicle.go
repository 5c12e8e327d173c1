package air

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"time"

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
	world  *World
	index  int
	spec   Spec
	random *rand.Rand
	ports  []*port

	// These outlast a reboot.
	body     body
	battery  battery
	params   paramSet
	fence    fence
	noFix    bool
	column   geo.Point // where it last lifted off or began to land
	breached bool

	autopilot
}

// autopilot is all that a reboot forgets.
type autopilot struct {
	bootedAt time.Duration
	home     geo.Point // as estimated, like every position that the autopilot holds
	hasHome  bool

	armed     bool
	armedAt   time.Duration
	disarmAt  time.Duration // if it is still on the ground then
	landedAt  time.Duration // when it notices, or noticed, its last touchdown
	descendAt time.Duration // in a return
	mode      Mode
	control   Control
	target    target
	cruise    float64 // m/s
	homing    homing
	// pending is a reposition that Hold will take up if it begins soon enough.
	pending pendingMove
	// takeoff is where the last take-off command asked to climb.
	takeoff *command

	failsafe   failsafe
	stationAt  time.Duration // the last heartbeat of any station
	hasStation bool
	hasSticks  bool
	transfer   transfer
}

func newVehicle(w *World, index int, spec Spec) *Vehicle {
	// Each vehicle and link draws from its own stream, so a fault in one leaves the others' luck alone.
	source := func(stream int) *rand.Rand {
		return rand.New(rand.NewPCG(w.settings.Seed, uint64(index)<<8|uint64(stream)))
	}
	spec.Origin = cmp.Or(spec.Origin, fmt.Sprintf("sim/%d", index))
	v := &Vehicle{world: w, index: index, spec: spec, random: source(0), params: newParams(spec), column: spec.Pad}
	v.body = body{path: spec.Pad, groundM: spec.Pad.UpM, bias: geo.Point{UpM: spec.AltitudeErrorM}}
	v.battery.percent = cmp.Or(spec.BatteryPercent, 100)
	v.ports = []*port{{vehicle: v, index: stationPort, link: w.settings.Link, random: source(1)}}
	if w.settings.Observer != "" {
		v.ports = append(v.ports, &port{vehicle: v, index: observerPort, random: source(2)})
	}
	v.boot(w.now)
	return v
}

func (v *Vehicle) boot(at time.Duration) {
	v.autopilot = autopilot{bootedAt: at, mode: Hold}
	for _, p := range v.ports {
		p.sequence = 0
		p.resetStreams()
	}
}

func (v *Vehicle) uptime() time.Duration { return v.world.now - v.bootedAt }
func (v *Vehicle) running() bool         { return v.uptime() >= 0 }
func (v *Vehicle) hasFix() bool          { return !v.noFix && v.uptime() >= fixAfter }

func (v *Vehicle) step() {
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
	if !v.hasHome && v.hasFix() && v.uptime() >= homeAfter {
		v.home, v.hasHome = v.body.estimate(), true
	}
	if !v.armed {
		return
	}
	if !v.body.airborne && v.world.now >= v.disarmAt {
		v.disarm()
		return
	}
	v.watchFailsafes()
	v.navigate()
}

func (v *Vehicle) canArm() bool {
	needsStation := v.params.get(linkLossAction) != 0
	return v.uptime() >= readyAfter && v.hasFix() && !v.body.airborne &&
		v.battery.percent > 100*v.params.get(batteryCritical) && (!needsStation || v.hearsStation())
}

func (v *Vehicle) arm() {
	v.armed, v.armedAt, v.disarmAt = true, v.world.now, v.world.now+idleDisarmAfter
	v.home, v.hasHome = v.body.estimate(), true
	if v.mode == Takeoff {
		v.beginTakeoff()
	}
}

func (v *Vehicle) disarm() {
	v.armed, v.mode, v.control = false, Hold, Station
	v.target, v.failsafe, v.takeoff = target{}, failsafe{}, nil
}
