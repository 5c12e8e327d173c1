//go:build unix

package browser

import (
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/console"
)

const stationFile = `site: {lat: 47.4, lon: 8.5, alt_msl_m: 488}
drones: [{id: d1, system_id: 1}, {id: d2, system_id: 2}]
airspace: {radius_m: 900}
mavlink: {endpoints: ["udpin://127.0.0.1:0"]}
mqtt: {listen: "127.0.0.1:0"}
http: {listen: "127.0.0.1:0", read_token: onlooker}
`

// startStation runs the built binary on a config, and on a file of changes that is damaged.
func startStation(p tab) (d demo, writeConfig func(more string)) {
	dir := p.t.TempDir()
	write := func(name, text string) {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600); err != nil {
			p.t.Fatal(err)
		}
	}
	writeConfig = func(more string) { write("dbsd.yaml", stationFile+"data_dir: .\n"+more) }
	writeConfig("")
	write("changes.jsonl", "")
	cmd := exec.Command(buildBinary(p.t), "run")
	cmd.Dir = dir
	if err := cmd.Start(); err != nil {
		p.t.Fatal(err)
	}
	p.t.Cleanup(func() { _, _ = cmd.Process.Kill(), cmd.Wait() })
	d = demo{tab: p}
	p.until("the station's address", func() bool {
		d.client, _ = console.NewClient(console.Settings{Listen: "127.0.0.1:0", DataDir: dir})
		return d.client != nil
	})
	d.link = d.client.Link()
	return d, writeConfig
}

func TestChangesInFlight(t *testing.T) {
	d, writeConfig := startStation(newTab(t))
	d.open(d.link)
	d.click("#changes [data-task=confirm]")
	d.submit("count as complete")
	for _, size := range [][2]int64{{1366, 768}, {390, 844}} {
		d.do(chromedp.EmulateViewport(size[0], size[1]))
		d.drawZones()
		d.pin()
		d.setTerminals()
		d.reload(writeConfig, size[0])
		d.undoAll()
	}

	d.begin("place")
	d.tap(geo.Point{EastM: 400})
	d.submit("is set")
	address, _, _ := strings.Cut(d.link, "#")
	d.do(chromedp.Navigate("about:blank"))
	d.open(address + "#token=onlooker")
	d.sees("#changes", "shelter-1")
	d.offers("#changes", "")
	d.await(`$("#change").hidden`)
}

func (d demo) begin(task string) {
	d.t.Helper()
	d.click("#change summary")
	d.click("#change [data-task=" + task + "]")
	d.settle()
}

// settle waits until the map has been fitted to what the form leaves of it.
func (d demo) settle() {
	eval[chromedp.Void](d.tab, `new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))`)
}

func (d demo) tap(at geo.Point) {
	d.settle()
	d.do(chromedp.MouseClickXY(d.pixel(at)))
}

func (d demo) fill(field, text string) {
	d.t.Helper()
	selector := "#editor [name=" + field + "]"
	d.click(selector)
	eval[string](d.tab, fmt.Sprintf(`$(%q).value = ""`, selector))
	d.do(chromedp.KeyEvent(text))
}

// submit also checks that map and form were on the screen together.
func (d demo) submit(answer string) {
	d.t.Helper()
	d.await(`document.documentElement.scrollWidth <= innerWidth && $("#editor").getBoundingClientRect().bottom <= innerHeight + 1`)
	d.await(`(map => map.bottom - Math.max(map.top, $("header").getBoundingClientRect().bottom) >= 200)($("#map").getBoundingClientRect())`)
	d.click("#editor-yes")
	d.sees("#outcome", answer)
	d.await(`$("#editor").hidden && !$("#injected")`)
}

func (d demo) refused(reason string) {
	d.t.Helper()
	d.click("#editor-yes")
	d.sees("#editor ul", reason)
	d.await(`!$("#injected")`)
}

// near allows for a tap's whole pixels, each of which is up to 9 m.
func (d demo) near(what string, got, want geo.Point) {
	d.t.Helper()
	if got.GroundDistanceM(want) > 30 {
		d.t.Errorf("%s is at %v, and was tapped at %v", what, got, want)
	}
}

func (d demo) drawZones() {
	centre := geo.Point{EastM: 400, NorthM: -300}
	d.begin("circle")
	d.refused("Tap the place on the map")
	d.fill("name", "Heli "+markup) // its capital H must not hold the fleet
	d.tap(centre)
	d.tap(centre.Add(geo.Point{EastM: 200}))
	d.submit("is closed at every height.*own fences do not have")
	d.sees("#alerts", "own fences do not have the added zone Heli <img")
	state := d.state()
	zone := state.Airspace.Zones[0]
	d.near("the circle", zone.Center, centre)
	if math.Abs(zone.RadiusM-200) > 30 || strings.Contains(fmt.Sprint(state.Events), "hold for") {
		d.t.Errorf("the radius is %v, and the events are %v", zone.RadiusM, state.Events)
	}

	corners := []geo.Point{{EastM: -600, NorthM: -100}, {EastM: -250, NorthM: -100}, {EastM: -400, NorthM: -500}}
	d.begin("polygon")
	d.tap(corners[0])
	d.tap(corners[1])
	d.refused("at least 3 different corners")
	d.tap(geo.Point{EastM: 300})
	d.click("#undo-corner")
	d.tap(corners[2])
	d.submit("Zone zone-1 is closed")
	for i, corner := range d.state().Airspace.Zones[1].Ring {
		d.near("a corner", corner, corners[i])
	}
}

func (d demo) pin() {
	bridge := geo.Point{EastM: 300, NorthM: 300}
	d.begin("pin")
	d.tap(geo.Point{EastM: 400, NorthM: -300})
	d.refused("Refused: the place is in the no-fly zone .Heli <img")
	d.fill("height", "62,5")
	d.tap(bridge)
	d.submit("d1 is pinned")
	pin := d.state().Changes.Pins[0]
	d.near("the pin", pin.Position, bridge)
	if pin.Position.UpM != 62.5 {
		d.t.Errorf("the pin is %+v", pin)
	}
}

func (d demo) setTerminals() {
	shelter := geo.Point{EastM: -100, NorthM: 350}
	d.begin("place")
	d.fill("name", "a/"+markup)
	d.fill("target", "50")
	d.tap(shelter)
	d.submit("is set: target 50 Mbit/s, placed at")
	d.near("the shelter", d.state().Terminals[0].Position, shelter)
	d.sees("#terminals", "a/<img")

	d.begin("terminal")
	d.tap(shelter)
	d.await(`$("#editor [name=target]").value === "50"`)
	d.fill("priority", "high")
	d.refused("The priority must be a number")
	d.fill("priority", "10")
	d.fill("floor", "2")
	d.fill("ip", "10.0.0.7")
	d.fill("target", " ")
	d.submit("is set: floor 2")
	if got := d.state().Terminals[0]; got.TargetMbps != 20 || got.MinMbps != 2 || got.Weight != 10 || got.IP != "10.0.0.7" {
		d.t.Errorf("the terminal is %+v", got)
	}
}

func (d demo) reload(writeConfig func(string), seed int64) {
	writeConfig("planner: {period: soon}")
	d.begin("reload")
	d.refused(`planner.period[^]*nothing was changed`)
	writeConfig(fmt.Sprintf("planner: {seed: %d}\nsafety: {max_speed_mps: 10}", seed))
	d.submit("Taken: planner.seed.*Needs a restart: safety.max_speed_mps")
}

func (d demo) undoAll() {
	for _, step := range [][2]string{{"open", "Zone Heli .* is removed"}, {"open", "zone-1 is removed"}, {"unpin", "is unpinned"}, {"forget", "are forgotten"}} {
		rows := eval[int](d.tab, `$("#changes ul").children.length`)
		d.click("#changes [data-task=" + step[0] + "]")
		d.submit(step[1])
		d.await(fmt.Sprintf(`$("#changes ul").children.length === %d`, rows-1))
	}
	if s := d.state(); len(s.Airspace.Zones)+len(s.Changes.Pins)+len(s.Terminals) > 0 {
		d.t.Errorf("left are %+v", s.Changes)
	}
}
