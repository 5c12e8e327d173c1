package browser

import (
	"fmt"
	"math"

	"github.com/chromedp/chromedp"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/console"
	"github.com/dbsd-project/dbsd/internal/daemon/relief"
)

// addRidge runs a ridge of 200 m from south to north through the site's east, and leaves the ground unknown about 500 m west and north.
func (s *station) addRidge() {
	const side, stepM = 111, 20
	g := geo.TerrainGrid{Origin: geo.Point{EastM: -1100, NorthM: -1100}, Step: geo.Point{EastM: stepM}, Columns: side, Rows: side}
	for i := range side * side {
		at := g.Origin.Add(geo.Point{EastM: float64(i % side), NorthM: float64(i / side)}.Scale(stepM))
		upM := max(0, 200-math.Abs(at.EastM-500)/2)
		if at.DistanceM(geo.Point{EastM: -500, NorthM: 500}) < 150 {
			upM = math.NaN()
		}
		g.GroundUpM = append(g.GroundUpM, float32(upM))
	}
	a := &s.state.Airspace
	a.Terrain, _ = geo.NewTerrain(g)
	a.FloorM, a.CeilingM, a.FromGround = 30, 120, true
}

func shadedRelief(p tab) {
	s := newStation(0)
	s.addRidge()
	s.state.Site.AltMSLM = 400
	s.state.Drones[0].Position = &geo.Point{EastM: 500, NorthM: 300, UpM: 290}
	s.state.Drones[0].AGLM = new(90.0)
	p.open(s.serve(p.t, console.Settings{Relief: relief.Of(s.state.Airspace, nil)}).URL())
	p.sees("[data-drone=d1] .height", "^90 m AGL$")
	p.sees("#legend [data-symbol=closed]", "Closed ground")
	p.click("[data-drone=d1] summary")
	p.sees("[data-drone=d1] .facts", "90 m above the ground, 290 m above the site")

	// The map is fitted to the boundary, with 22 px to spare and a zoom in steps of 7 %.
	centreX, centreY := p.centre("#map")
	pxPerM := 0.97 * eval[float64](p, `(Math.min($("#map").offsetWidth, $("#map").offsetHeight) - 44) / 2000`)
	brightness := func(eastM, northM float64) float64 {
		return eval[float64](p, fmt.Sprintf(`(c => {
			const pixels = c.getContext("2d").getImageData(c.width / 2 + %f - 8, c.height / 2 - %f - 8, 16, 16).data;
			return pixels.reduce((sum, value, i) => sum + (i %% 4 === 1 ? 255 - (255 - value) * pixels[i + 2] / 255 : 0), 0) / 256;
		})($("#map canvas"))`, eastM*pxPerM, northM*pxPerM))
	}
	p.until("the west slope is lit, the east one shaded, and unknown ground dark", func() bool {
		return brightness(300, -150) > brightness(700, -150)+20 && brightness(-450, 450) < brightness(-450, -300)-40
	})
	p.do(chromedp.MouseClickXY(centreX-500*pxPerM, centreY-500*pxPerM))
	p.sees("#tip", "^Ground unknown\nClosed to drones$")
	p.do(chromedp.MouseClickXY(centreX+500*pxPerM, centreY+200*pxPerM))
	p.sees("#tip", "^Ground (59.|600) m above sea level\n(19.|200) m above the site$")

	p.click("#layers summary")
	p.click("#show-relief")
	p.until("the land is gone, but not the closed ground", func() bool { return brightness(700, -150) > 240 && brightness(-450, 450) < 200 })
}
