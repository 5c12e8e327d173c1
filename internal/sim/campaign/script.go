package campaign

import (
	"slices"
	"time"

	"github.com/dbsd-project/dbsd/fleet"
	"github.com/dbsd-project/dbsd/internal/sim/air"
)

const (
	// arrivedM is how near its goal or its pad a vehicle must come, but for the drift of its estimate.
	arrivedM = 4.0
	// lookPeriod is how often the operator looks at the fleet.
	lookPeriod = 10 * time.Second
)

// script is a flight: launch, some rounds of a storm of faults and a calm in which every goal
// must be reached, and the way home.
func (f *flight) script() {
	f.wait(25 * time.Second) // a launch is refused until the settings have been read
	if f.provision {
		f.provisionAll()
	}
	f.setGoals(f.fairGoals())
	f.command(fleet.Launch, nil)
	if f.dice.oneIn(2) { // or else the first storm falls on the launch
		f.calm()
	}
	for range f.rounds {
		f.storm(f.dice.seconds(60, 200))
		f.setGoals(f.fairGoals())
		f.calm()
		if f.dice.oneIn(2) {
			f.setGoals(f.fairGoals())
			f.calm()
		}
		f.change()
	}
	f.command(fleet.Return, nil)
	if f.dice.oneIn(3) {
		f.storm(f.dice.seconds(30, 90))
	}
	f.comeHome()
}

// patience is how long the fleet may take over a task: four crossings of the airspace, and a turn
// over the pads for every vehicle.
func (f *flight) patience() time.Duration {
	low, high := f.fleet.Airspace.Bounds()
	crossingS := low.DistanceM(high) / f.fleet.MaxSpeedMPS
	return time.Duration(300+4*crossingS+120*float64(len(f.drones))) * time.Second
}

// await flies until each of the drones has been done, while the operator tends the fleet.
func (f *flight) await(task string, waiting []*drone, done func(*drone) bool, tend func(*drone, fleet.DroneStatus)) {
	waiting = slices.Clone(waiting)
	for _, d := range waiting {
		d.gaveWay = 0
	}
	for start := f.now; !f.over(); f.step() {
		if f.every(time.Second) {
			waiting = slices.DeleteFunc(waiting, done)
			if len(waiting) == 0 {
				return
			}
		}
		if f.now-start > f.patience() {
			f.judgeDelay(task, waiting, f.now-start)
		}
		if f.every(lookPeriod) {
			for _, s := range f.status().Drones {
				tend(f.drones[s.SystemID-1], s)
			}
		}
	}
}

func (f *flight) judgeDelay(task string, waiting []*drone, took time.Duration) {
	late := slices.DeleteFunc(slices.Clone(waiting), func(d *drone) bool { return took-d.gaveWay <= f.patience() })
	if len(late) > 0 {
		f.fail(Deadlock, late[:min(4, len(late))], "%s and %d more did not %s in %.0f s", late[0].id, len(late)-1, task, f.patience().Seconds())
	}
}

// givesWay counts a second in which another takes off or lands by a drone's goal, and so has the right of way there.
// It reports whether that has gone on for all the time allowed, as it can over the close pads of a large fleet.
func (f *flight) givesWay(d *drone) (forGood bool) {
	goal := f.goals[slices.Index(f.drones, d)]
	usesColumn := func(o *drone) bool {
		t := &o.truth
		inColumn := t.Armed && (t.Mode == air.Takeoff || t.Mode == air.Land || t.Mode == air.Return && t.InColumn)
		return o != d && inColumn && t.Position.GroundDistanceM(goal) < f.shown.Room.SeparationM
	}
	if d.truth.Airborne && slices.ContainsFunc(f.drones, usesColumn) {
		d.gaveWay += time.Second
	}
	return d.gaveWay > f.patience()
}

func (f *flight) provisionAll() {
	provisioned := func(d *drone) bool {
		onLinkLoss, _ := d.vehicle.Param("NAV_DLL_ACT")
		onLowBattery, _ := d.vehicle.Param("COM_LOW_BAT_ACT")
		return onLinkLoss != 0 && onLowBattery != 0 && d.vehicle.FenceShapes() == 1+len(f.fleet.Airspace.Zones)
	}
	f.command(fleet.Provision, nil)
	f.await("take its failsafes and fence", f.drones, provisioned, func(d *drone, _ fleet.DroneStatus) {
		if f.every(time.Minute) && !provisioned(d) {
			f.command(fleet.Provision, d)
		}
	})
	f.wait(30 * time.Second)
}

// calm has no faults but the lossy link. Every drone that should fly must reach its goal, unless
// its battery sends it home first.
func (f *flight) calm() {
	f.note(nil, "calm")
	reached, flown, working := map[*drone]bool{}, map[*drone]bool{}, map[*drone]bool{}
	atGoal := func(d *drone) bool {
		return d.truth.Airborne && d.estimate().DistanceM(f.goals[d.truth.SystemID-1]) <= arrivedM
	}
	done := func(d *drone) bool {
		flown[d] = flown[d] || d.truth.Airborne
		if atGoal(d) {
			reached[d] = true
			return true
		}
		if f.unplaced[d] || f.givesWay(d) {
			return true
		}
		// With spares, any drone may stay down once as many as should fly have arrived.
		spare := f.fleet.Rotate && len(reached)+f.unplacedAloft() >= f.fleet.Active
		return !d.truth.Armed && (spare || f.endurance > 0 && flown[d] && d.truth.BatteryPercent < 60)
	}
	f.await("reach its goal", f.drones, done, func(d *drone, s fleet.DroneStatus) {
		// As a planner would, it follows the room as margins and homes change.
		if d == f.drones[0] && f.makeFair(f.goals) {
			f.setGoals(f.goals, "fitted to the room again")
		}
		if atGoal(d) {
			reached[d] = true // also one that went home early and is back with a fresh battery
		}
		if f.tend(d, s) && working[d] {
			f.figures.UnpromptedResumes++
		}
		working[d] = working[d] || s.State == fleet.Flying
		if s.State == fleet.Grounded && (!f.fleet.Rotate || f.shortHanded()) {
			f.command(fleet.Launch, d)
		}
	})
	for d := range reached {
		f.figures.GoalsReached++
		if f.overHill(d, f.goals[d.truth.SystemID-1]) {
			f.figures.GoalsOverHills++
		}
	}
}

func (f *flight) unplacedAloft() (n int) {
	for _, d := range f.drones {
		if f.unplaced[d] && d.truth.Airborne {
			n++
		}
	}
	return n
}

// shortHanded reports whether fewer drones are up or on their way than should be.
func (f *flight) shortHanded() bool {
	up := 0
	for _, s := range f.status().Drones {
		if s.State != fleet.Grounded && s.State != fleet.Unseen {
			up++
		}
	}
	return up < f.fleet.Active
}

// tend does what people would for a drone after a fault, and reports whether that took a resume.
// The crew fetches one that came down elsewhere; a failsafe's return or landing is left to finish.
func (f *flight) tend(d *drone, s fleet.DroneStatus) bool {
	t := d.truth
	if !t.Armed && !t.Airborne && t.Position.DistanceM(d.pad) > 2*arrivedM {
		f.note(d, "crew: carried back to its pad")
		d.vehicle.CarryTo(d.pad)
		return false
	}
	// PX4 takes no target outside its fence, so no station can bring it back from far outside in
	// steps, nor up to the floor out there.
	clearM, low := f.fleet.Airspace.ClearanceM(t.Position), t.Position.UpM < f.boundsAt(t.Position).floorUpM+2 && t.Mode == air.Hold
	fencedOut := f.provision && (clearM < -f.fleet.MaxStepM/2 || clearM < 0 && low)
	// Nor can a station tell which way is safe over ground that it does not know.
	overUnknown := f.land != nil && d.mayLandOut && !f.land.reliefAt(t.Position).known() && f.alerted(d, "outside_airspace")
	if t.Airborne && d.excuse == "" && (fencedOut || overUnknown) {
		f.fetch(d)
		return false
	}
	// From a home that has moved, the way to the pad may cross those of others for good.
	if s.State == fleet.Returning && s.Home != nil && s.Home.GroundDistanceM(d.pad) > 2*arrivedM && f.alerted(d, "pad_blocked", "goal_unreachable") {
		f.command(fleet.Land, d)
	}
	// A crew that sees a drone on the ground says so.
	if (s.State == fleet.Silent && s.Airborne || f.alerted(d, "vehicle_missing")) && !t.Armed && !t.Airborne {
		f.command(fleet.Clear, d)
	}
	stopped := s.State == fleet.Released || s.State == fleet.Holding || d.sentLow && s.State == fleet.Flying
	return stopped && !d.faulted && !d.comingDown() && f.command(fleet.Resume, d)
}

func (f *flight) alerted(d *drone, codes ...string) bool {
	return slices.ContainsFunc(f.shown.Alerts, func(n fleet.Notice) bool { return n.Drone == d.id && slices.Contains(codes, n.Code) })
}

// comeHome ends with every drone disarmed where it took off.
func (f *flight) comeHome() {
	f.note(nil, "home")
	f.goals = nil
	f.command(fleet.Return, nil)
	home := func(d *drone) bool { return !d.truth.Armed && !d.truth.Airborne }
	tend := func(d *drone, s fleet.DroneStatus) {
		if f.tend(d, s) || s.State == fleet.Flying || s.State == fleet.Launching {
			f.command(fleet.Return, d)
		}
	}
	f.await("get home", f.drones, home, tend)
	// None may take off again.
	f.wait(20 * time.Second)
	f.await("stay home", f.drones, home, tend)
}
