//go:build unix

package browser

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"syscall"
	"testing"

	"github.com/chromedp/chromedp"
	mqtt "github.com/eclipse/paho.mqtt.golang"

	"github.com/dbsd-project/dbsd/fleet"
	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/console"
	"github.com/dbsd-project/dbsd/internal/daemon/view"
)

// demo is the built binary's demo, seen through its page and, to judge the page, through its API.
type demo struct {
	tab
	process      *os.Process
	link, broker string
	client       *console.Client
}

func buildBinary(t testing.TB) string {
	binary := filepath.Join(t.TempDir(), "dbsd")
	if out, err := exec.Command("go", "build", "-o", binary, "github.com/dbsd-project/dbsd/cmd/dbsd").CombinedOutput(); err != nil {
		t.Fatalf("building dbsd: %v\n%s", err, out)
	}
	return binary
}

func startDemo(p tab) demo {
	dir := p.t.TempDir()
	binary := buildBinary(p.t)
	output, err := os.Create(filepath.Join(dir, "output"))
	if err != nil {
		p.t.Fatal(err)
	}
	defer output.Close()
	cmd := exec.Command(binary, "demo", "--no-launch", "--listen", "127.0.0.1:0", "--speed", "10")
	cmd.Dir, cmd.Stdout, cmd.Stderr = dir, output, output
	if err := cmd.Start(); err != nil {
		p.t.Fatal(err)
	}
	printed := func() []byte {
		text, _ := os.ReadFile(output.Name())
		return text
	}
	p.t.Cleanup(func() {
		_, _ = cmd.Process.Kill(), cmd.Wait()
		if p.t.Failed() {
			p.t.Logf("the demo printed:\n%s", printed())
		}
	})

	d := demo{tab: p, process: cmd.Process}
	p.until("the demo's addresses", func() bool {
		d.link = string(regexp.MustCompile(`http://\S+#token=\w+`).Find(printed()))
		d.broker = string(regexp.MustCompile(`tcp://127\.0\.0\.1:\d+`).Find(printed()))
		return d.link != "" && d.broker != ""
	})
	d.client, err = console.NewLinkClient(d.link)
	if err != nil {
		p.t.Fatal(err)
	}
	return d
}

func (d demo) state() *view.State {
	d.t.Helper()
	state, err := d.client.State(d.t.Context())
	if err != nil {
		d.t.Fatal(err)
	}
	return state
}

func (d demo) seesEveryDrone(selector, text string) {
	d.t.Helper()
	for _, drone := range d.state().Drones {
		d.sees(fmt.Sprintf("[data-drone=%s] %s", drone.ID, selector), text)
	}
}

func (d demo) signal(signal syscall.Signal) {
	if err := d.process.Signal(signal); err != nil {
		d.t.Fatal(err)
	}
}

func TestDemo(t *testing.T) {
	d := startDemo(newTab(t))
	d.open(d.link)
	d.launch()
	d.hold()
	d.dragCrowd()
	d.publishMarkup()

	d.signal(syscall.SIGSTOP)
	d.sees("#link-verdict", "Connection lost")
	d.signal(syscall.SIGCONT)
	d.sees("#fleet-verdict", "airborne")

	d.signal(syscall.SIGKILL)
	d.sees("#stale-map", "Not live")
	d.click("#hold-all")
	d.sees("#outcome", "Hold all: not confirmed")
}

func (d demo) launch() {
	d.seesEveryDrone(".note", "Ready|May launch")
	d.click("#fleet-buttons [data-verb=launch]")
	d.click("#confirm-yes")
	d.seesEveryDrone(".state", "Flying")
	d.sees("[data-drone=d1] .height", `^[1-9]\d+ m AGL$`)

	d.until("d1 to be drawn 200 m out", func() bool {
		at := d.state().Drones[0].Position
		return at.GroundDistanceM(geo.Point{}) > 200 && d.drawsDroneAt(*at)
	})
	d.sees("#moves", "m of flight")
}

// drawsDroneAt looks for the drone's dark disc on the map's canvas.
func (d demo) drawsDroneAt(at geo.Point) bool {
	x, y := d.pixel(at)
	return eval[bool](d.tab, fmt.Sprintf(`{
		const canvas = $("#map canvas"), box = canvas.getBoundingClientRect();
		const { data } = canvas.getContext("2d").getImageData(%f - box.x - 10, %f - box.y - 10, 20, 20);
		return data.filter((blue, i) => i %% 4 === 2 && blue < 60 && data[i + 1] === 255).length > 100;
	}`, x, y))
}

// pixel is where a place is on the screen, going by the scale bar and the fitted map's centre.
func (d demo) pixel(at geo.Point) (x, y float64) {
	pxPerM := eval[float64](d.tab, `(bar => bar.offsetWidth / parseFloat(bar.textContent))($(".leaflet-control-scale-line"))`)
	low, high := d.state().Airspace.Bounds()
	fromCentre := at.Sub(low.Lerp(high, 0.5)).Scale(pxPerM)
	x, y = d.centre("#map")
	return x + fromCentre.EastM, y - fromCentre.NorthM
}

func (d demo) hold() {
	d.click("#hold-all")
	d.seesEveryDrone(".state", "Holding")
	d.until("the fleet to stop", func() bool {
		return !slices.ContainsFunc(d.state().Drones, func(drone fleet.DroneStatus) bool { return drone.SpeedMPS > 0.5 })
	})
	d.click("#fleet-buttons [data-verb=resume]")
	d.seesEveryDrone(".state", "Flying")
}

func (d demo) dragCrowd() {
	before := *d.state().Crowd
	to := before.Scale(-700 / before.NormM())
	fromX, fromY := d.centre(".crowd")
	toX, toY := d.pixel(to)
	d.do(chromedp.DragAndDropXY(fromX, fromY, toX, toY))
	d.until("the crowd to be sent there", func() bool { return d.state().Crowd.GroundDistanceM(to) < 40 })
	d.until("a drone to relay for the crowd there", func() bool {
		return slices.ContainsFunc(d.state().Drones, func(drone fleet.DroneStatus) bool { return drone.Position.GroundDistanceM(to) < 250 })
	})
}

func (d demo) publishMarkup() {
	client := mqtt.NewClient(mqtt.NewClientOptions().AddBroker(d.broker))
	if token := client.Connect(); !token.WaitTimeout(patience) || token.Error() != nil {
		d.t.Fatal("connecting to the demo's broker:", token.Error())
	}
	defer client.Disconnect(0)
	at := geo.Point{EastM: -60, NorthM: 60}
	fix := d.state().Site.ToGlobal(at)
	d.until("the terminal's id under the pointer", func() bool {
		client.Publish("dbsd/terminals/"+markup+"/position", 0, false, fmt.Sprintf(`{"lat":%f,"lon":%f}`, fix.LatDeg, fix.LonDeg))
		x, y := d.pixel(at)
		d.do(chromedp.MouseEvent("mouseMoved", x, y))
		return eval[bool](d.tab, fmt.Sprintf(`$("#tip").textContent.includes(%q)`, markup))
	})
	d.await(`!$("#injected")`)
}
