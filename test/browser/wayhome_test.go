package browser

import (
	"slices"

	"github.com/dbsd-project/dbsd/fleet"
	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/console"
)

// changeDrones edits a copy, since states that were handed out share the old drones.
func (s *station) changeDrones(change func([]fleet.DroneStatus)) {
	s.locked(func() {
		s.state.Drones = slices.Clone(s.state.Drones)
		change(s.state.Drones)
	})
}

func waysHome(p tab) {
	const amberOnMap = `(c => new Uint32Array(c.getContext("2d").getImageData(0, 0, c.width, c.height).data.buffer).includes(0xff00b0ff))($("#map canvas"))`
	s := newStation(0)
	// The third is as in a record from before the rule.
	for i := range 2 {
		s.state.Drones[i].WayHome = "clear"
		s.state.Drones[i].Home = &geo.Point{EastM: 30 * float64(i)}
		s.state.Drones[i].ReturnUpM = new(60.0)
	}
	p.open(s.serve(p.t, console.Settings{Command: s.command}).URL())
	p.sees("#fleet-verdict", "Fleet safe")
	p.click("[data-drone=d1] summary")
	p.sees("[data-drone=d1] .facts", "lear, at 90 m")
	p.await("!" + amberOnMap)

	s.changeDrones(func(d []fleet.DroneStatus) { d[1].WayHome = "it crosses a no-fly zone" })
	p.sees("[data-drone=d2] .note", "^No clear way home: it crosses a no-fly zone$")
	p.sees("#fleet-verdict", "1 drone with no clear way home")
	p.await(amberOnMap)

	s.changeDrones(func(d []fleet.DroneStatus) { d[0].State = fleet.Silent })
	p.offers("[data-drone=d1]", "Clear")
	p.click("[data-drone=d1] [data-verb=clear]")
	p.sees("#confirm", "seen this drone on the ground. The others stop avoiding it")
	p.click("#confirm-yes")
	p.awaitCommands(s, "clear d1")
}
