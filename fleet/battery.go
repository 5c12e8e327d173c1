package fleet

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/dbsd-project/dbsd/fleet/internal/route"
	"github.com/dbsd-project/dbsd/geo"
)

// How long things take, by PX4's default speeds.
const (
	climbMPS, descentMPS = 1.5, 1.5
	// touchDownS is the slow end of a landing and the disarming, and spoolUpS arming and lifting off.
	touchDownS, spoolUpS = 19.0, 10.0
	// changeOverS is for one vehicle to leave a shared column and the next to enter it.
	changeOverS = 15.0
	// trafficS is allowed on the way home for each other vehicle in the same layer of the airspace.
	trafficS = 5.0
	// caution stretches every flight time, for wind, detours and the error of the drain.
	caution = 1.3
)

// duty is what the battery and the rotation know of a flight.
type duty struct {
	// tired is set once the battery has sent the vehicle home.
	tired bool
	// leaveInS is how long it may stay. Urgency orders the queue for the pads: higher lands first.
	leaveInS    float64
	urgency     int
	judgedClock time.Duration
	// detourM is how much longer than the straight line the way home is.
	detourM     float64
	detour      *route.Search
	detourFrom  geo.Point
	detourClock time.Duration

	// relieves is the tired vehicle that this one is on its way to take over from.
	relieves *craft
	// benched keeps a vehicle from launching as a spare until it is restarted or launched by hand.
	benched   bool
	bootClock time.Duration
}

func (f *Fleet) landingS(c *craft, fromUpM float64) float64 {
	return max(0, fromUpM-c.pad.UpM)/descentMPS + touchDownS
}

func (f *Fleet) flightS(from, to geo.Point, detourM float64) float64 {
	const startAndStopS = 6
	// PX4 slows for each target, so short steps cap the speed: v²/6 to brake and 3 v to send the next.
	speedMPS := min(f.limits.CruiseMPS(), math.Sqrt(81+4.5*f.stepM())-9)
	return startAndStopS + max((from.GroundDistanceM(to)+detourM)/speedMPS, math.Abs(from.UpM-to.UpM)/descentMPS)
}

// homeS is the time to fly home and land, with nobody in the way.
func (f *Fleet) homeS(c *craft) float64 {
	top := f.columnTop(c.pad)
	return caution * (f.flightS(c.At, top, c.detourM) + f.landingS(c, top.UpM))
}

// watchBatteries works out, about once a second, when each vehicle has to leave.
func (f *Fleet) watchBatteries() {
	due := false
	for _, c := range f.crafts {
		due = due || c.Clock-c.judgedClock >= time.Second && (c.phase == flying || c.phase == parked && f.vacancies > 0)
	}
	if !due {
		return
	}
	var up []*craft
	for _, c := range f.crafts {
		c.judgedClock, c.leaveInS = c.Clock, math.Inf(1)
		if c.phase == flying && c.Battery.Known {
			up = append(up, c)
			f.measureDetour(c)
		}
	}
	f.schedule(up)
	for _, c := range up {
		f.judgeBattery(c)
	}
	f.rotate(up)
}

// schedule gives each vehicle the last landing that keeps its reserve and leaves time for those
// that share its column and land after it. That is what staggers the swaps.
func (f *Fleet) schedule(up []*craft) {
	for _, c := range up {
		c.leaveInS = c.SecondsTo(f.settings.ReservePercent) // for now, when it must be down
	}
	slices.SortStableFunc(up, func(a, b *craft) int { return cmp.Compare(b.leaveInS, a.leaveInS) })
	for i, c := range up {
		c.urgency = i
		slotS := f.landingS(c, f.columnTop(c.pad).UpM) + changeOverS
		if f.rotates() {
			slotS += f.launchS(c) + changeOverS
		}
		for _, later := range up[:i] {
			if f.sharesColumn(c.pad, later.pad) {
				c.leaveInS = min(c.leaveInS, later.leaveInS-slotS)
			}
		}
	}
	room := f.settings.GoalRoom()
	layers := 1 + math.Floor((room.CeilingM-room.FloorM)/room.SeparationM)
	for _, c := range up {
		c.leaveInS -= f.homeS(c) + trafficS*float64(len(up)-1)/layers
	}
}

func (f *Fleet) judgeBattery(c *craft) {
	if f.stopped {
		return
	}
	if !c.tired && c.leaveInS <= 0 && c.order != landHere {
		f.sendHome(c)
	}
	// With half the reserve gone and the pad still out of reach, the ground below is the better place,
	// also for a vehicle that is held or waits to land.
	lastPercent := max(f.settings.ReservePercent/2, 3)
	leftS, hereS := c.SecondsTo(lastPercent), f.landingS(c, c.At.UpM)
	almostHome := c.turn.held && c.nav.exact && !c.nav.isBlocked && f.homeS(c) < caution*(hereS+changeOverS)
	if (c.tired || c.order >= goHome) && leftS < caution*hereS && !almostHome {
		c.tired = true
		c.setOrder(landHere)
		f.flag(c, batteryCritical, true, fmt.Sprintf("with %.0f %% it cannot reach its pad, and lands where it is", c.Battery.Percent))
	}
	f.flag(c, batteryHeld, c.tired && c.order == stay, "it is held with a low battery; resume brings it home")
}

// warnOfBattery tells the operator of a battery that the fleet cannot look after.
func (f *Fleet) warnOfBattery(c *craft) {
	const staleAfter = 30 * time.Second
	switch {
	case c.phase == flying && c.Battery.Known:
		f.flag(c, batteryUnknown, c.BatteryAge() > staleAfter, "it no longer reports its charge, and will return by the clock")
	case c.phase == flying:
		f.flag(c, batteryUnknown, c.HasStatus, "it reports no charge, so dbsd cannot bring it home in time")
	case c.phase == released && !c.loss.silent && c.Beat.Armed && c.Battery.Known && c.SecondsTo(f.settings.ReservePercent) < f.homeS(c):
		f.flag(c, batteryHeld, true, "its battery is low and it is not under our command; resume it, or fly it home")
	}
}

// sendHome retires a tired vehicle, and gives its goal to its relief if there is one.
func (f *Fleet) sendHome(c *craft) {
	wasOnDuty := c.onDuty() && c.relieves == nil
	c.tired, c.relieves = true, nil
	c.setOrder(goHome)
	f.flag(c, noSpare, false, "")
	if relief := f.reliefOf(c); relief != nil {
		relief.relieves = nil
		if c.hasGoal {
			relief.setGoal(c.goal)
		}
		f.event(relief, relieved, "takes over from "+c.ID)
	} else if wasOnDuty && f.rotates() {
		f.vacancies++
	}
	f.flag(c, batteryReturn, true, fmt.Sprintf("it returns with %.0f %% to land with its reserve", c.Battery.Percent))
}

// measureDetour keeps the length of the way home up to date where zones are in the way.
func (f *Fleet) measureDetour(c *craft) {
	const every, budgetEach = 10 * time.Second, searchBudget / 16
	top := f.columnTop(c.pad)
	if c.detour == nil {
		if c.Clock-c.detourClock < every {
			return
		}
		c.detourFrom, c.detourClock = f.chart.Level(c.At), c.Clock
		c.detour = f.chart.Search(c.detourFrom, []geo.Point{top}, nil)
	}
	if budget := budgetEach; c.detour.Run(&budget) {
		from, lengthM := c.detourFrom, 0.0
		for _, to := range c.detour.Path() {
			from, lengthM = to, lengthM+from.GroundDistanceM(to)
		}
		c.detour, c.detourM = nil, max(0, lengthM-c.detourFrom.GroundDistanceM(top))
	}
}
