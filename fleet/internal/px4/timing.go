package px4

import (
	"fmt"
	"time"

	"github.com/dbsd-project/dbsd/fleet/internal/autopilot"
)

// Vehicles that lose the station lose it together. Near pads that are too close for their ways home to be kept apart,
// one's level leg then crosses the column that another is coming down. So each gets a wait of its own, and they take turns.

const (
	// turnS is about what a return takes from its arrival above the pad until it is under every other's leg.
	turnS = 45
	// mostLinkLossS is PX4's limit for COM_DL_LOSS_T.
	mostLinkLossS = 300
)

// SharePad says whether the vehicle's pad is too near another for their ways home to be kept apart.
func (a *Autopilot) SharePad(shares bool) {
	a.findings.stale = a.findings.stale || shares != a.sharesPad
	a.sharesPad = shares
}

// Timing is by PX4's defaults until the vehicle's own values have been read.
func (a *Autopilot) Timing() autopilot.Timing {
	ps := &a.parameters
	seconds := func(s float64) time.Duration {
		return time.Duration(min(max(0, s), time.Hour.Seconds()) * float64(time.Second))
	}
	t := autopilot.Timing{
		FailsafeHovers: seconds(ps.get(failsafeDelay)), LevelMPS: max(slowestMPS, ps.get(topSpeed)), DescentMPS: max(slowestMPS, ps.get(descentSpeed)),
		BelowHomeMPS: belowHomeMPS,
	}
	if !a.IgnoresLinkLoss() && ps.get(linkLossAction) != linkLossHold {
		t.LateBy = seconds(ps.get(linkLossTime) - paramTable[linkLossTime].usual + ps.get(failsafeDelay) - paramTable[failsafeDelay].usual)
	}
	if a.sharesPad {
		t.Turn = min(t.LateBy, seconds(a.wantedLinkLossS()-paramTable[linkLossTime].usual))
	}
	return t
}

// wantedLinkLossS goes by the list of vehicles, so that it does not depend on which of them are switched on.
func (a *Autopilot) wantedLinkLossS() float64 {
	s, hasS, usualS := &a.settings, a.parameters.get(linkLossTime), paramTable[linkLossTime].usual
	stepS := min(turnS, (mostLinkLossS-int(usualS))/max(1, s.Vehicles-1))
	inTurnS := usualS + float64(stepS*turnOf(s.Place, s.Vehicles))
	switch {
	case a.sharesPad:
		return inTurnS
	case s.WayHome && hasS == inTurnS:
		return usualS // it is left from closer pads
	}
	return hasS // its owner's choice
}

// turnOf gives each of n places its own turn. Those that are close in the list mostly stand close, and get turns far apart.
func turnOf(place, n int) int {
	const goldenShare = 0.382
	stride := max(1, int(goldenShare*float64(n)+0.5))
	for commonDivisor(stride, n) > 1 {
		stride++
	}
	return place * stride % max(1, n)
}

func commonDivisor(a, b int) int {
	for b > 0 {
		a, b = b, a%b
	}
	return a
}

// checkLinkLossTime is for a vehicle that returns if its link is lost.
func (a *Autopilot) checkLinkLossTime(code string) autopilot.Check {
	ps := &a.parameters
	hasS, wantedS := ps.get(linkLossTime), a.wantedLinkLossS()
	switch {
	case !ps.known(linkLossTime):
	case a.sharesPad && hasS != wantedS:
		return warn(code, fmt.Sprintf("if the link is lost it would not wait its turn for the close pads (%s, not %g)%s", ps.describe(linkLossTime), wantedS, remedy))
	case a.sharesPad:
		return pass(code, fmt.Sprintf("returns in its turn if the link is lost for %g s", hasS))
	case hasS != wantedS:
		return warn(code, fmt.Sprintf("it still waits its turn as for close pads (%s)%s", ps.describe(linkLossTime), remedy))
	case hasS > paramTable[linkLossTime].usual:
		return pass(code, fmt.Sprintf("returns if the link is lost for %g s, a wait that its reserve must pay for", hasS))
	}
	return pass(code, "returns if the link is lost")
}
