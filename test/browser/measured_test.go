package browser

import (
	"slices"

	"github.com/chromedp/chromedp"

	"github.com/dbsd-project/dbsd/fleet"
	"github.com/dbsd-project/dbsd/internal/console"
	"github.com/dbsd-project/dbsd/internal/daemon/view"
	"github.com/dbsd-project/dbsd/planner"
)

func measuredRates(p tab) {
	s := newStation(9)
	p.open(s.serve(p.t, console.Settings{}).URL())
	p.await(`!$("#radios").checkVisibility() && !$("#measured").checkVisibility()`)

	s.locked(func() {
		s.state.Radios = []view.Radio{{ID: "station", PromisedMbps: 2}, {ID: "d1", PromisedMbps: 6, MeasuredMbps: new(4.5)}}
		s.state.MeasuredMbps = new(4.5)
		s.state.Alerts = []fleet.Notice{{Code: "link_dropping", Severity: fleet.Warning, Drone: "d1", Text: "the link to t0 keeps dropping"}}
		s.state.Terminals = slices.Clone(s.state.Terminals)
		s.state.Terminals[0].Measured = view.Measured{MeasuredMbps: new(0.5), DroppedMbps: 0.2, Radio: "d1", SignalDBm: -71}
		s.state.Plan = &view.Plan{Plan: planner.Plan{Terminals: []planner.Grant{{ID: "t0", RateMbps: 1}}}}
	})
	p.sees("#measured", `4\.5`)
	p.sees("#radios", `station.*– of 2.*d1.*4\.5 of 6`)
	p.do(chromedp.MouseClickXY(p.centre("#map")))
	p.sees("#tip", `t0[^]*Measured 0\.5.*dropped 0\.20\nSeen on d1 at .71 dBm\nThe plan has it on station`)
}
