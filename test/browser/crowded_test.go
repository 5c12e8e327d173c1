package browser

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/chromedp/chromedp"

	"github.com/dbsd-project/dbsd/fleet"
	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/console"
)

// newCrowdedStation has so many drones, with long names that differ only at the end. Every other one is in one tight group.
func newCrowdedStation(drones int) *station {
	s := newStation(40)
	s.state.Drones = nil
	for i := range drones {
		sin, cos := math.Sincos(2 * math.Pi * float64(i) / float64(drones))
		way := geo.Point{EastM: sin, NorthM: cos}
		at := way.Scale(650)
		if i%2 == 0 {
			at = way.Scale(110).Add(geo.Point{EastM: 250, NorthM: 200})
		}
		s.state.Drones = append(s.state.Drones, fleet.DroneStatus{
			ID: fmt.Sprintf("mountain-rescue-hexacopter-%02d", i+1), State: fleet.Flying, Airborne: true, Position: new(at.AtHeight(110)),
			WayHome: "clear", Home: new(way.Scale(80)), BatteryPercent: new(100 - 3*float64(i)), LinkAgeS: new(0.1), MinutesLeft: new(float64(25 - i)),
		})
	}
	return s
}

// crowdingFaults notes where the next frame puts its labels and its symbols, and looks at the rows.
const crowdingFaults = `(async () => {
	const pen = $("#map canvas").getContext("2d"), plain = CanvasRenderingContext2D.prototype;
	let labels = [], symbols = [];
	pen.clearRect = (...a) => { labels = []; symbols = []; plain.clearRect.apply(pen, a); };
	pen.roundRect = (...a) => { labels.push(a); plain.roundRect.apply(pen, a); };
	pen.drawImage = (...a) => { if (a[3] === 34) symbols.push([a[1] + 7, a[2] + 7, 20, 20]); plain.drawImage.apply(pen, a); };
	while (!symbols.length) await new Promise(requestAnimationFrame);
	const overlap = (a, b) => a !== b && a[0] < b[0] + b[2] && b[0] < a[0] + a[2] && a[1] < b[1] + b[3] && b[1] < a[1] + a[3];
	const rows = [...document.querySelectorAll(".drone summary")], panel = $("#fleet .scroll").getBoundingClientRect();
	const cut = rows.flatMap(row => [row, ...row.children]).filter(e => !e.matches(".note") && e.scrollWidth > e.clientWidth);
	return [
		labels.length !== rows.length && labels.length + " labels",
		labels.some(a => [...labels, ...symbols].some(b => overlap(a, b))) && "a label hides a drone or a label",
		...cut.map(e => e.textContent + " is cut off"),
		rows.some(row => row.getBoundingClientRect().bottom > panel.bottom) && "the rows need scrolling",
		rows.some(row => row.offsetHeight < 44) && "a row is too small to touch",
		document.documentElement.scrollWidth > innerWidth && "the page is too wide",
	].filter(Boolean);
})()`

func largeFleets(p tab) {
	for _, drones := range []int{8, 16} {
		p.open(newCrowdedStation(drones).serve(p.t, console.Settings{}).URL())
		p.sees(".drone:nth-child(7) .name", "^…07$")
		for _, size := range [][2]int64{{1366, 768}, {390, 800}} {
			p.do(chromedp.EmulateViewport(size[0], size[1]))
			p.await(fmt.Sprintf(`innerWidth === %d && $("#map canvas").offsetWidth === $("#map").offsetWidth`, size[0]))
			if faults := eval[[]string](p, crowdingFaults); len(faults) > 0 {
				p.t.Errorf("%d drones at %v: %q", drones, size, faults)
			}
		}
	}
	for _, c := range []struct{ ids, want []string }{
		{[]string{"d1", "d2"}, []string{"d1", "d2"}},
		{[]string{"north-mountain-rescue", "south-mountain-rescue"}, []string{"north…", "south…"}},
		{[]string{"d1", "mountain-rescue-9-hexacopter", "mountain-rescue-10-hexacopter"}, []string{"d1", "…9…", "…10…"}},
		{[]string{"山岳救助隊の六枚羽根の機体 1", "山岳救助隊の六枚羽根の機体 2"}, []string{"…1", "…2"}},
	} {
		got := eval[[]string](p, fmt.Sprintf(`import("./static/names.js").then(({ learnNames, shortName }) => {
			const ids = %q.split(",");
			learnNames(ids.map(id => ({ id })));
			return ids.map(shortName);
		})`, strings.Join(c.ids, ",")))
		if !slices.Equal(got, c.want) {
			p.t.Errorf("%q become %q, want %q", c.ids, got, c.want)
		}
	}
}
