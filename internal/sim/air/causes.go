package air

import (
	"strings"
	"time"
)

// heartbeatLasts is how long PX4 takes a station for present, before COM_DL_LOSS_T starts to run.
const heartbeatLasts = 2 * time.Second

// Cause is a set of reasons for a failsafe or a warning.
type Cause uint16

// The causes. A level of the charge, once reported, stands until the vehicle disarms.
const (
	LinkLost Cause = 1 << iota
	TransmitterLost
	ChargeLow
	ChargeCritical
	ChargeEmergency
	LittleTimeLeft // COM_FLTT_LOW_ACT
	FlightTimeOver // COM_FLT_TIME_MAX
	FenceCrossed
	FixLost
	Warned // by Vehicle.Warn
)

var causeNames = [...]string{
	"link lost", "transmitter lost", "charge low", "charge critical", "charge emergency",
	"little time left", "flight time over", "fence crossed", "fix lost", "warned",
}

func (c Cause) String() string {
	var names []string
	for i, name := range causeNames {
		if c&(1<<i) != 0 {
			names = append(names, name)
		}
	}
	return strings.Join(names, ", ")
}

// What the values of PX4's parameters ask for. Any other value does nothing.
var (
	onLinkLoss        = map[float64]action{1: hold, 2: goHome, 3: land, 5: terminate, 6: disarm}
	onChargeCritical  = map[float64]action{0: warn, 1: goHome, 2: land, 3: goHome}
	onChargeEmergency = map[float64]action{0: warn, 1: goHome, 2: land, 3: land}
	onLittleTimeLeft  = map[float64]action{1: warn, 3: goHome}
	onFenceCrossed    = map[float64]action{2: hold, 3: goHome, 4: terminate, 5: land}
)

func (v *Vehicle) hearsStation() bool {
	return v.hasStation && v.world.now-v.stationAt < heartbeatLasts+duration(v.params.get(linkLossTime))
}

// excepts reports whether COM_DLL_EXCEPT or COM_RCL_EXCEPT covers the mode that was last asked for.
func (v *Vehicle) excepts(p param) bool {
	const inMission, inHold = 1, 2
	bits := int(v.params.get(p))
	return bits&inHold != 0 && (v.intended == Hold || v.intended == Takeoff) || bits&inMission != 0 && v.intended == Mission
}

func (v *Vehicle) watchLinks() {
	f := &v.failsafe
	if f.rises(LinkLost, !v.hearsStation() && v.mode != Land && !v.excepts(linkLossExcept)) {
		v.raise(LinkLost, onLinkLoss[v.params.get(linkLossAction)])
	}
	if !v.transmitter.wasHeard {
		return
	}
	// A transmitter that was off at arming is not missed until it has been heard.
	heard := v.hearsTransmitter()
	f.hadTransmitter = f.hadTransmitter || heard
	if f.rises(TransmitterLost, f.hadTransmitter && !heard && !v.excepts(transmitterLossExcept)) {
		v.raise(TransmitterLost, onLinkLoss[v.params.get(transmitterLossAction)])
	}
}

// checksBattery is false when the circuit breaker has switched all battery checks off.
func (v *Vehicle) checksBattery() bool {
	const breakerKey = 894281
	return v.params.get(supplyBreaker) != breakerKey
}

func (v *Vehicle) watchBattery() {
	if !v.checksBattery() {
		return
	}
	f, charge := &v.failsafe, v.charge()
	fallsBelow := func(c Cause, threshold param) bool {
		return charge < 100*v.params.get(threshold) && f.rises(c, true)
	}
	if fallsBelow(ChargeLow, batteryLow) {
		v.raise(ChargeLow, warn)
	}
	if fallsBelow(ChargeCritical, batteryCritical) {
		v.raise(ChargeCritical, onChargeCritical[v.params.get(batteryAction)])
	}
	if fallsBelow(ChargeEmergency, batteryEmergency) {
		v.raise(ChargeEmergency, onChargeEmergency[v.params.get(batteryAction)])
	}
}

func (v *Vehicle) watchClock() {
	f := &v.failsafe
	most := duration(v.params.get(flightTimeLimit))
	if most > 0 && v.body.airborne && v.world.now-v.liftedAt > most && f.rises(FlightTimeOver, true) {
		v.raise(FlightTimeOver, goHome)
	}
	left, known := v.timeLeft()
	if !known || !v.checksBattery() {
		return
	}
	needed := v.returnTime()
	if f.present&LittleTimeLeft != 0 {
		needed += needed / 10
	}
	if f.rises(LittleTimeLeft, left <= needed) {
		v.raise(LittleTimeLeft, onLittleTimeLeft[v.params.get(littleTimeAction)])
	}
}

func (v *Vehicle) watchFence() {
	if !v.failsafe.rises(FenceCrossed, v.fenceForbids(v.body.estimate())) {
		return
	}
	v.raise(FenceCrossed, onFenceCrossed[v.params.get(fenceAction)])
	if v.mode == Hold && v.armed && v.body.airborne {
		v.target = v.targetAt(v.body.estimate()) // unlike other failsafes, this one ends a move
	}
}

func (v *Vehicle) watchFix() {
	f := &v.failsafe
	switch {
	case f.rises(FixLost, v.noFix):
		// Without a position it cannot hold, so it descends at once.
		onlyFix := !f.active && v.mode != Land
		v.beginFailsafe(land)
		f.actAt, f.onlyFix = v.world.now, onlyFix
	case f.active && f.onlyFix && !v.noFix:
		f.active, f.onlyFix = false, false
		v.control, v.intended = Station, Hold
		v.enter(Hold)
	}
}
