package px4

import "slices"

// harm is what a setting can do, mildest first.
type harm int

const (
	// noteworthy is named, and allows a launch.
	noteworthy harm = iota
	// voidsWay makes the vehicle's own return another than the gate holds for it.
	voidsWay
	// forbidsFlight stops the motors in flight, or takes the vehicle where no gate has looked.
	forbidsFlight
)

// The checks under which rules are shown, with the text for when none is broken.
const (
	motorStop      = "motor_stop"
	ownReturn      = "own_return"
	otherFailsafes = "other_failsafes"
)

var ruleChecks = []struct{ code, passed string }{
	{motorStop, "no failsafe stops its motors in flight"},
	{ownReturn, "its own return goes straight home"},
	{otherFailsafes, "no other setting lands it or takes it off its way"},
}

// rule is one way in which a parameter can be wrong.
type rule struct {
	code   string
	harm   harm
	p      parameter
	broken test
	says   string
	// fix is what provisioning writes. Nil leaves an owner's choice, or the airframe's tuning, to its owner.
	fix *float64
}

type test func(ps *parameters, value float64) bool

func is(values ...float64) test {
	return func(_ *parameters, value float64) bool { return slices.Contains(values, value) }
}

func isNot(right float64) test {
	return func(_ *parameters, value float64) bool { return value != right }
}

func above(most float64) test { return func(_ *parameters, value float64) bool { return value > most } }

func below(least float64) test {
	return func(_ *parameters, value float64) bool { return value < least }
}

func isOff(_ *parameters, seconds float64) bool { return seconds <= 0 }

// landsInHold is for an action on a lost transmitter from which Hold is not excepted.
func landsInHold(ps *parameters, action float64) bool {
	return action == linkLossLand && !ps.excepts(transmitterExceptions)
}

// past is for an action that is taken only if a limit is set.
func past(limit parameter, action float64) test {
	return func(ps *parameters, value float64) bool { return value == action && ps.get(limit) > 0 }
}

// terminates is for termination on a vehicle that is, or is not, set up for a parachute.
func terminates(withParachute bool) test {
	return func(ps *parameters, value float64) bool {
		fitted := ps.get(parachute) != 0 || ps.get(terminationBreaker) != terminationOff
		return value == actionTerminate && fitted == withParachute
	}
}

func to(value float64) *float64 { return &value }

var rules = []rule{
	{motorStop, forbidsFlight, linkLossAction, is(linkLossTerminate, linkLossDisarm), "a lost link would stop its motors", to(linkLossReturn)},
	{motorStop, forbidsFlight, transmitterAction, is(linkLossTerminate, linkLossDisarm), "a lost transmitter would stop its motors", to(linkLossReturn)},
	{motorStop, forbidsFlight, fenceAction, is(actionTerminate), "crossing its fence would stop its motors", to(actionHold)},
	{motorStop, forbidsFlight, windAction, past(windLimit, actionTerminate), "a strong wind would stop its motors", to(actionReturn)},
	{motorStop, forbidsFlight, accuracyAction, past(accuracyLimit, actionTerminate), "a poor position would stop its motors", to(actionReturn)},
	{motorStop, forbidsFlight, motorFailureAction, terminates(false), "one failed motor would stop the others, with no parachute set up", nil},
	{motorStop, forbidsFlight, throwLaunch, isNot(0), "its motors wait for a throw", nil},
	{motorStop, noteworthy, motorFailureAction, terminates(true), "a failed motor ends its flight, which is right only with a parachute", nil},
	{motorStop, noteworthy, terminationBreaker, isNot(terminationOff), "tipping over ends its flight, which is right only with a parachute", nil},

	{ownReturn, voidsWay, returnType, isNot(0), "its return may follow a mission or end elsewhere", to(0)},
	{ownReturn, voidsWay, landDelay, isNot(0), "its return waits above home", to(0)},
	{ownReturn, voidsWay, precisionLanding, isNot(0), "its return searches for a beacon", to(0)},
	{ownReturn, voidsWay, acceptRadius, above(2), "its return descends short of home", to(2)},
	{ownReturn, voidsWay, acceptHeight, above(0.8), "its return sets out below its height", to(0.8)},
	{ownReturn, voidsWay, homeEnabled, is(0), "it does not take its pad for home", to(1)},
	{ownReturn, voidsWay, homeInAir, isNot(0), "it may set its home in the air", to(0)},
	{ownReturn, voidsWay, linkLossAction, is(linkLossLand), "a lost link would land it through the others' ways home", to(linkLossReturn)},
	{ownReturn, voidsWay, transmitterAction, landsInHold, "a lost transmitter would land it through the others' ways home", to(linkLossReturn)},
	{ownReturn, voidsWay, acceleration, below(3), "it brakes more gently than the 3 m/s² that is allowed for", nil},
	{ownReturn, voidsWay, jerk, below(4), "it begins to brake more slowly than the 4 m/s³ that is allowed for", nil},

	{otherFailsafes, forbidsFlight, takeoffAction, isNot(0), "it would fly its stored mission after take-off", to(0)},
	{otherFailsafes, noteworthy, fencePrediction, isNot(0), "its fence trips early, and moves it", to(0)},
	{otherFailsafes, noteworthy, fenceSource, isNot(0), "its fence goes by another position than the one it reports", to(0)},
	{otherFailsafes, noteworthy, fenceAction, is(actionLand), "it lands where it crosses its fence", nil},
	{otherFailsafes, noteworthy, windAction, past(windLimit, actionLand), "it lands where it is in a strong wind", nil},
	{otherFailsafes, noteworthy, accuracyAction, past(accuracyLimit, actionLand), "it lands where it is on a poor position", nil},
	{otherFailsafes, noteworthy, propellerAction, is(2), "it lands where it is on an unbalanced propeller", nil},
	{otherFailsafes, noteworthy, motorFailureAction, is(2), "it lands where it is on a failed motor", nil},
	{otherFailsafes, noteworthy, trafficAction, above(1), "it returns, lands or holds by itself for other aircraft", nil},
	{otherFailsafes, noteworthy, flightTimeLimit, above(0), "it returns after a set number of seconds, and cannot be resumed then", nil},
	{otherFailsafes, noteworthy, disarmAfterLanding, isOff, "its motors keep running after a landing, and its column stays closed", to(2)},
	{otherFailsafes, noteworthy, disarmWhenIdle, isOff, "its motors keep running after a launch is called off", to(10)},
	{otherFailsafes, noteworthy, climbSpeed, above(3), "it climbs faster than the 3 m/s that the speed limit allows for", nil},
	{otherFailsafes, noteworthy, descentSpeed, above(1.5), "it descends faster than the 1.5 m/s that the speed limit allows for", nil},
}

func (r *rule) brokenOn(ps *parameters) bool { return r.broken(ps, ps.get(r.p)) }

// fixes reports whether provisioning mends it. The owner's kind of return stays if the fleet does not rely on it.
func (r *rule) fixes(s *Settings) bool { return r.fix != nil && (r.harm != voidsWay || s.WayHome) }
