package browser

import (
	"fmt"

	"github.com/chromedp/chromedp"

	"github.com/dbsd-project/dbsd/fleet"
	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/console"
	"github.com/dbsd-project/dbsd/internal/daemon/view"
)

// redOnMap needs a station without terminals and zones, which are red too.
const redOnMap = `(c => new Uint32Array(c.getContext("2d").getImageData(0, 0, c.width, c.height).data.buffer).includes(0xff1c0db0))($("#map canvas"))`

// approach has an airliner overhead, and so many helicopters that come from far beyond the map.
func (s *station) approach(helicopters int) {
	s.locked(func() {
		s.state.Aircraft, s.state.Alerts = nil, nil
		for i := range helicopters {
			a := view.Aircraft{
				ID: fmt.Sprint("4B1A2", i), Callsign: fmt.Sprint("REGA", i+1), Position: &geo.Point{EastM: 4000, NorthM: -3000 * float64(i+1)},
				UpM: new(150.0), SpeedMPS: new(60.0), CourseDeg: new(0.0), Low: true, DistanceM: new(4500.0), NearInS: new(55.0),
			}
			s.state.Aircraft = append(s.state.Aircraft, a)
			s.state.Alerts = append(s.state.Alerts, fleet.Notice{Code: "aircraft_near", Severity: fleet.Critical, Text: "aircraft " + a.Callsign + " may be near in 55 s: " + markup})
		}
		s.state.Aircraft = append(s.state.Aircraft, view.Aircraft{ID: "3C6444", Position: &geo.Point{NorthM: 700}, UpM: new(10004.0), DistanceM: new(600.0)})
		s.state.AircraftReceivers = []view.AircraftReceiver{{Source: "sbs://127.0.0.1:30003", AgeS: new(0.0)}}
	})
}

func otherAircraft(p tab) {
	s := newStation(0)
	server := s.serve(p.t, console.Settings{Command: s.command, ReadToken: "onlooker"})
	p.open(server.URL())
	p.sees("#aircraft summary", "no receiver")
	p.click("#fleet-buttons [data-verb=descend]")
	p.awaitCommands(s, "descend")

	s.approach(0)
	p.click("#aircraft summary")
	p.sees("#aircraft ul", `^3C6444: 700 m north, \+10000 m`)
	p.await(`!$("#aircraft-alert").checkVisibility() && !` + redOnMap)

	s.approach(1)
	p.sees("#aircraft-alert", "Aircraft REGA1 may be near in 55 s")
	p.sees("#aircraft ul", `^REGA1: 5.0 km south-east, \+150 m, 60 m/s`)
	p.await(redOnMap + ` && !$("#injected")`)
	p.click("#aircraft-alert button")
	p.awaitCommands(s, "descend, descend")

	// A second aircraft is a new danger, though its alert has the same code.
	p.sees("#sound", "Silence")
	p.click("#sound")
	p.sees("#sound", "Test sound")
	s.approach(2)
	p.sees("#sound", "Silence")
	p.sees("#aircraft-alert", "Also 1 other")

	// On a phone the button is there wherever the page is scrolled to.
	p.do(chromedp.EmulateViewport(390, 800))
	p.await(`innerWidth === 390 && (scrollTo(0, 1e4), scrollY > 500)`)
	p.do(chromedp.MouseClickXY(p.centre("#aircraft-alert button")))
	p.awaitCommands(s, "descend, descend, descend")

	p.open(server.BaseURL() + "/#token=onlooker")
	p.sees("#mode", "View only")
	p.await(`$("#aircraft-alert").checkVisibility() && !$("#aircraft-alert button").checkVisibility()`)
	s.locked(func() {
		s.state.Aircraft, s.state.Alerts = nil, nil
		s.state.AircraftReceivers = []view.AircraftReceiver{{Source: "mavlink", Problem: "is silent"}}
	})
	p.sees("#aircraft summary", "receiver lost")
	p.await(`!$("#aircraft-alert").checkVisibility()`)
}
