package browser

import (
	"fmt"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/dbsd-project/dbsd/fleet"
	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/console"
	"github.com/dbsd-project/dbsd/internal/daemon/view"
	"github.com/dbsd-project/dbsd/planner"
)

func terminalList(p tab) {
	s := newStation(200)
	s.state.Terminals[150].RateMbps = 0
	s.state.Allocation.ServedMbps = 120
	s.state.Allocation.Limit.Resource = "reach"
	s.state.Plan = &view.Plan{Plan: planner.Plan{Limit: planner.Limit{Resource: "way_home"}}}
	p.open(s.serve(p.t, console.Settings{}).URL())
	p.sees("#service-verdict[data-grade=info]", "60 % of demand")
	p.sees("#limit", "The radios' reach, and the way-home rule")
	p.await(`document.querySelectorAll(".terminal").length === 200`)
	p.sees(".terminal", `0\.0\d? of 1\.0`)

	p.do(chromedp.SendKeys(chromedp.CSS("#find-terminal"), "T150"))
	p.sees("#terminals summary", "1 of 200")
	p.click(".terminal:not([hidden])")
	p.sees("#tip", `^t150\n0\.0 of 1\.0`)

	// The first terminal is at the site.
	p.click("#map")
	p.sees(".terminal:has(:checked)", "^t0 via d1")
	p.await(`(row => row >= 0 && row < 200)($(".terminal:has(:checked)").offsetTop - $("#terminals .scroll").scrollTop)`)
	p.do(chromedp.KeyEvent(kb.Escape))
	p.await(`!$(".terminal :checked")`)
}

func droneFacts(p tab) {
	s := newStation(3)
	s.state.Drones[1].LinkAgeS = new(7.0)
	s.state.Drones[0].LinkAgeS = new(0.0)
	s.state.Drones[0].MinutesLeft = new(12.9)
	s.state.Drones[0].Mode = "Hold"
	s.state.Drones[0].LinkDelayS = new(0.04)
	s.state.Drones[0].GNSS = &fleet.GNSS{Fix3D: true, Satellites: 14, PositionAccuracyM: 0.8}
	s.state.Drones[0].Messages = []fleet.AutopilotMessage{{Severity: fleet.Info, Text: "Armed", AgeS: 200}, {Severity: fleet.Warning, Text: markup, AgeS: 3}}
	s.state.Alerts = []fleet.Notice{{Severity: fleet.Warning, Drone: "d3", Text: "is off its corridor"}}
	p.open(s.serve(p.t, console.Settings{}).URL())
	p.sees("[data-drone=d1] .time", "12 min left")
	p.sees("[data-drone=d2] .time", "unheard 7 s")
	p.sees("[data-drone=d3] .note[data-grade=warning]", "is off its corridor")
	p.click("[data-drone=d1] summary")
	at := s.state.Site.ToGlobal(*s.state.Drones[0].Position)
	p.sees("[data-drone=d1] [data-fact=place]", fmt.Sprintf("%.5f.?, %.5f", at.LatDeg-5e-6, at.LonDeg-5e-6))
	p.sees("[data-drone=d1] [data-fact=link]", "Heard just now; answers in 40 ms")
	p.sees("[data-drone=d1] [data-fact=mode]", "Hold")
	p.sees("[data-drone=d1] [data-fact=gnss]", `3D fix, 14 satellites, within 0\.8 m$`)
	p.sees("[data-drone=d1] .said", markup+"3 s agoArmed3 min ago")

	far := geo.Point{EastM: 4000, NorthM: -3000}
	for _, site := range []geo.Site{s.state.Site, {LatDeg: 69.6, LonDeg: 18.9}, {LatDeg: -16.8, LonDeg: 179.99}} {
		got := eval[[2]float64](p, fmt.Sprintf(`import("./static/map/frame.js").then(m => m.toGlobal({lat: %v, lon: %v}, [%v, %v, 0]))`,
			site.LatDeg, site.LonDeg, far.EastM, far.NorthM))
		if missM := site.ToLocal(geo.Position{LatDeg: got[0], LonDeg: got[1]}).GroundDistanceM(far); missM > 0.1 || got[1] > 180 {
			p.t.Errorf("from %v the page gives %v, which is %.2f m off", site, got, missM)
		}
	}
}
