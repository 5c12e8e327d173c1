package browser

import (
	"bytes"
	"errors"
	"fmt"
	"image"
	"image/png"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/dbsd-project/dbsd/fleet"
	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/console"
	"github.com/dbsd-project/dbsd/internal/daemon/view"
)

const markup = `<img src=x id=injected>`

func TestPage(t *testing.T) {
	browser := newTab(t)
	for name, test := range map[string]func(tab){
		"commands": commands, "keyboard": keyboard, "markup": markupStaysText, "frozen station": frozenStation,
		"onlooker": onlooker, "replay": replay, "layers": layers, "screen sizes": screenSizes, "measured rates": measuredRates,
		"ways home": waysHome, "large fleets": largeFleets, "terminal list": terminalList, "drone facts": droneFacts,
		"other aircraft": otherAircraft, "relief": shadedRelief,
	} {
		t.Run(name, func(t *testing.T) {
			p := tab{t, browser.ctx}
			p.do(chromedp.EmulateViewport(1366, 768))
			test(p)
		})
	}
}

func (p tab) awaitCommands(s *station, want string) {
	p.t.Helper()
	p.until("the commands "+want, func() bool { return s.commanded() == want })
}

// offers waits until just these buttons are to be seen within an element.
func (p tab) offers(selector, names string) {
	p.t.Helper()
	p.await(fmt.Sprintf(`[...$(%q).querySelectorAll("button")].filter(b => b.checkVisibility()).map(b => b.textContent).join(" ") === %q`, selector, names))
}

func commands(p tab) {
	s := newStation(9)
	s.state.Drones[2] = fleet.DroneStatus{ID: "d3", State: fleet.Grounded}
	p.open(s.serve(p.t, console.Settings{Command: s.command}).URL())
	p.sees("#fleet-verdict", "Fleet safe")
	p.await(`location.hash === ""`)

	p.click("#fleet-buttons [data-verb=land]")
	p.sees("#confirm", "Land all drones")
	p.click("#hold-all")
	p.awaitCommands(s, "hold")
	p.await(`!$("#confirm").open`)

	p.click("[data-drone=d2] summary")
	p.click("[data-drone=d2] [data-verb=land]")
	p.click("#confirm-no")
	p.click("[data-drone=d2] [data-verb=return]")
	p.awaitCommands(s, "hold, return d2")

	p.offers("[data-drone=d2]", "Hold Return Land")

	p.click("[data-drone=d3] summary")
	p.offers("[data-drone=d3]", "Launch Provision")
	p.click("[data-drone=d3] [data-verb=provision]")
	p.sees("#confirm", "Provision d3")
	p.click("#confirm-yes")
	p.awaitCommands(s, "hold, return d2, provision d3")

	p.click("#fleet-buttons [data-verb=launch]")
	p.click("#confirm-yes")
	p.sees("#outcome", "Launch all: refused.*d1 has no fix<img")
}

func keyboard(p tab) {
	s := newStation(9)
	p.open(s.serve(p.t, console.Settings{Command: s.command}).URL())
	const land = "[data-drone=d1] [data-verb=land]"
	p.do(chromedp.Focus(chromedp.CSS("[data-drone=d1] summary")), chromedp.KeyEvent(kb.Enter+"\t\t\t"))
	focused := fmt.Sprintf("document.activeElement === $(%q)", land)
	p.await(focused)

	x, y := p.centre(land)
	s.locked(func() {
		s.state.Alerts = []fleet.Notice{{Severity: fleet.Critical, Drone: "d1", Text: "the link is lost"}}
		s.state.Drones = append([]fleet.DroneStatus{{ID: "d1", State: fleet.Holding, Detail: fmt.Sprintf("%0300d", 0)}}, s.state.Drones[1:]...)
	})
	p.sees("#fleet-verdict", "1 critical alert.*d1: the link is lost")
	p.await(focused)
	if newX, newY := p.centre(land); newX != x || newY != y {
		p.t.Errorf("the button moved from %v, %v to %v, %v", x, y, newX, newY)
	}

	// Enter twice must not land: the question starts on Cancel.
	p.do(chromedp.KeyEvent(kb.Enter + kb.Enter + "hH"))
	p.awaitCommands(s, "hold")
	p.await(focused)
}

func markupStaysText(p tab) {
	s := newStation(1)
	notice := fleet.Notice{Severity: fleet.Warning, Drone: markup, Text: markup}
	s.state.Terminals[0].ID = markup
	s.state.Drones[0] = fleet.DroneStatus{ID: markup, State: fleet.Grounded, Detail: markup, Preflight: []fleet.Notice{notice}}
	s.state.Alerts, s.state.Events = []fleet.Notice{notice}, []view.Event{{Notice: notice}}
	s.state.Messages, s.state.Decision = []view.Outcome{{Outcome: markup, Count: 1, Example: markup}}, &view.Decision{Text: markup}
	s.state.MoveHistory = []view.Decision{{Text: markup}}
	s.state.Airspace.Zones = []geo.Area{{Name: markup, RadiusM: 200}}
	p.open(s.serve(p.t, console.Settings{Command: s.command}).URL())

	p.click("#messages summary")
	p.click(".drone summary")
	p.click(".drone [data-verb=provision]")
	p.click("#confirm-yes")
	p.awaitCommands(s, "provision "+markup)
	p.click("#map")
	p.sees("#tip", markup)
	p.click(".drone [data-verb=launch]")
	for _, place := range []string{"#confirm", "#terminals", ".facts", ".checks", ".troubles", "#alerts", "#events", "#messages", "#decision", "#moves"} {
		p.sees(place, markup)
	}
	p.await(`!$("#injected")`)
}

func frozenStation(p tab) {
	s := newStation(9)
	p.open(s.serve(p.t, console.Settings{Command: s.command}).URL())
	s.locked(func() { s.frozen = true })
	p.sees("#link-verdict", "Connection lost.*[0-9] s old")
	p.await(`!$("#fleet-verdict").checkVisibility() && $("[data-verb=launch]").ariaDisabled === "true"`)
	p.click("#hold-all")
	p.awaitCommands(s, "hold")

	// A new stream gets the last state again, which must not pass for a sign of life.
	p.do(chromedp.Reload())
	p.sees("#drones", "d1")
	if link := eval[string](p, "document.body.dataset.link"); link == "live" {
		p.t.Error("a reloaded page takes a frozen station for live")
	}
	s.locked(func() { s.frozen = false })
	p.sees("#fleet-verdict", "Fleet safe")
}

func onlooker(p tab) {
	s := newStation(9)
	server := s.serve(p.t, console.Settings{Command: s.command, ReadToken: "watching"})
	p.do(chromedp.Navigate(server.BaseURL()))
	p.sees("#sign-in", "needs its token")
	p.do(chromedp.SendKeys(chromedp.CSS("#token"), "watching"+kb.Enter))
	p.sees("#mode", "View only")
	p.seesNoFlightButton()
}

func (p tab) seesNoFlightButton() {
	p.t.Helper()
	p.click("[data-drone=d1] summary")
	p.sees("[data-drone=d1] .facts", "MAVLink")
	p.await(`![...document.querySelectorAll("[data-verb], #hold-all")].some(button => button.checkVisibility())`)
}

func replay(p tab) {
	s := newStation(9)
	s.state.Mode = view.Replay
	p.open(s.serve(p.t, console.Settings{Player: s}).URL())
	p.seesNoFlightButton()
	p.click("#pause")
	p.sees("#pause", "Play")
	p.click("#seek")
	p.do(chromedp.Focus(chromedp.CSS("#speed")), chromedp.KeyEvent(kb.ArrowDown))
	p.until("the seek and the speed", func() bool {
		at := s.Playback()
		return at.Paused && at.Speed == 2 && at.Position.Sub(at.Start).Round(time.Minute) == 5*time.Minute
	})
}

func layers(p tab) {
	// The one tile of zoom 0 is the whole world, and the page enlarges it.
	folder := p.t.TempDir()
	var tile bytes.Buffer
	err := errors.Join(png.Encode(&tile, image.NewGray(image.Rect(0, 0, 1, 1))), os.MkdirAll(filepath.Join(folder, "0", "0"), 0o700))
	err = errors.Join(err, os.WriteFile(filepath.Join(folder, "0", "0", "0.png"), tile.Bytes(), 0o600))
	if err != nil {
		p.t.Fatal(err)
	}
	p.open(newStation(0).serve(p.t, console.Settings{Tiles: folder, TilesAttribution: markup}).URL())
	p.await(`$(".leaflet-tile-loaded")`)
	p.sees(".leaflet-control-attribution", markup)

	p.click("#layers summary")
	p.click("[value=direct_db]")
	p.sees("#channel-key", "beyond the model")
	x, y := p.centre("#map")
	p.do(chromedp.MouseClickXY(x-100, y-100))
	p.sees("#tip", `^3\.0 dB more`)
}

func screenSizes(p tab) {
	s := newStation(9)
	p.open(s.serve(p.t, console.Settings{Command: s.command}).URL())
	p.click("[data-drone=d1] summary")
	for _, size := range [][2]int64{{1920, 1080}, {1280, 720}, {1024, 768}, {768, 1024}, {390, 800}} {
		p.do(chromedp.EmulateViewport(size[0], size[1]))
		p.await(fmt.Sprint("innerWidth === ", size[0]))
		faults := eval[[]string](p, `{
			scrollTo(0, 1e6);
			const hold = $("#hold-all").getBoundingClientRect();
			const small = [...document.querySelectorAll("button, summary, .leaflet-bar a")]
				.filter(e => e.checkVisibility() && Math.min(e.offsetWidth, e.offsetHeight) < 44);
			return [
				...small.map(e => e.textContent + " is too small to touch"),
				document.elementFromPoint(hold.x + 9, hold.y + 9)?.closest("#hold-all") ? "" : "Hold all is out of sight",
				document.documentElement.scrollWidth > innerWidth ? "the page is too wide" : "",
			].filter(Boolean);
		}`)
		if len(faults) > 0 {
			p.t.Errorf("at %v: %q", size, faults)
		}
	}
}
