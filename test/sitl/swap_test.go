package sitl

import (
	"sync"
	"testing"
	"time"

	"github.com/dbsd-project/dbsd/fleet"
	"github.com/dbsd-project/dbsd/geo"
)

// flySwap drives package fleet itself: the planner gives like drones the nearest goals, so no
// terminal can make two of them change places.
func flySwap(t *testing.T, start launcher) {
	f := newFlight(t, start, pads(2))
	d := newDriver(f)
	f.until("launch is accepted", func() bool { return d.command(fleet.Launch) == nil })
	south, north := point{0, -60, 50}, point{0, 100, 50}
	for _, goals := range [][2]point{{south, north}, {north, south}} {
		d.with(func(core *fleet.Fleet, _ time.Duration) {
			core.SetGoals(map[string]geo.Point{"d1": goals[0].geo(), "d2": goals[1].geo()})
		})
		f.until("both are at their goals", func() bool { return f.see(1).at.to(goals[0]) < 3 && f.see(2).at.to(goals[1]) < 3 })
	}
	check(t, d.command(fleet.Return))
	f.untilHome()
}

// driver is the least that runs a Fleet over a Link.
type driver struct {
	mu      sync.Mutex
	core    *fleet.Fleet
	started time.Time
}

func newDriver(f *flight) *driver {
	const stationID = 252
	core, err := fleet.New(fleet.Settings{
		Site:           geo.Site{LatDeg: siteLatDeg, LonDeg: siteLonDeg, AltMSLM: siteAltM},
		Airspace:       geo.Airspace{Boundary: geo.Area{RadiusM: boundaryM}, FloorM: floorM, CeilingM: ceilingM},
		MinSeparationM: separationM, MaxStepM: stepM, MaxSpeedMPS: speedMPS, ReservePercent: 20, StationSystemID: stationID,
		Vehicles: []fleet.Vehicle{{ID: "d1", SystemID: 1}, {ID: "d2", SystemID: 2}},
	}, nil)
	check(f.t, err)
	link, err := fleet.OpenLink(fleet.LinkSettings{Endpoints: []string{"udpin://" + f.radio.station}, StationSystemID: stationID})
	check(f.t, err)
	d := &driver{core: core, started: time.Now()}
	var events []fleet.Notice
	var loops sync.WaitGroup
	loops.Go(func() {
		for frame := range link.Frames() {
			d.with(func(core *fleet.Fleet, now time.Duration) { core.Receive(now, frame) })
		}
	})
	loops.Go(func() {
		for ; f.t.Context().Err() == nil; time.Sleep(100 * time.Millisecond) {
			d.with(func(core *fleet.Fleet, now time.Duration) {
				frames, news := core.Tick(now)
				events = append(events, news...)
				for _, frame := range frames {
					link.Send(frame)
				}
			})
		}
	})
	f.t.Cleanup(func() {
		_ = link.Close()
		loops.Wait()
		if f.t.Failed() {
			f.t.Logf("events: %+v\nstatus: %+v", events, core.Status(time.Since(d.started)))
		}
	})
	return d
}

func (d *driver) with(use func(core *fleet.Fleet, now time.Duration)) {
	d.mu.Lock()
	defer d.mu.Unlock()
	use(d.core, time.Since(d.started))
}

func (d *driver) command(verb fleet.Verb) (err error) {
	d.with(func(core *fleet.Fleet, now time.Duration) { err = core.Command(now, verb) })
	return err
}
