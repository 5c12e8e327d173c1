package airspace

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/dbsd-project/dbsd/geo"
)

func TestEveryShapeOfAZoneFileIsAZone(t *testing.T) {
	d := mustRead(t, "", "testdata/field.kml")
	if d.Boundary != nil || !isClosed(d.Zones, site.LatDeg, site.LonDeg) {
		t.Errorf("got %+v", d)
	}
	if _, err := parseZones(marker); !strings.Contains(fmt.Sprint(err), "encloses no area") {
		t.Errorf("a bare point: %v", err)
	}
}

func TestZonesOnlyKeepTheDefaultBoundary(t *testing.T) {
	d := mustRead(t, "testdata/zones-ed269.json")
	notes := strings.Join(d.Notes, "\n")
	for _, want := range []string{"default circle of 1000 m", "closed at every height", "closed at all times"} {
		if d.Boundary != nil || len(d.Zones) != 3 || !strings.Contains(notes, want) {
			t.Errorf("no %q in %+v", want, d)
		}
	}
}

func TestLimitsCountWhatIsNear(t *testing.T) {
	many := func(count int, eastM float64) (items []string) {
		for i := range count {
			items = append(items, item("", disc(geo.Point{EastM: eastM, NorthM: float64(i % 100)}, 20, 36)))
		}
		return items
	}
	far := append(many(maxZones+1, 30000),
		item("", ring("[9.54, 47.39], [9.55, 47.40], [9.55, 47.39], [9.54, 47.40]")),
		item("", ring("[-175, -45], [-165, -45], [-165, -50], [-175, -50]")), // around the antipode
		item(`"role": "no-fly"`, `{"type": "Point", "coordinates": [9.5, 47]}`), item("", square), item(`"radius": 9`, marker))
	d, err := parseDrawing(collection(far...))
	if err != nil || len(d.Boundary.Ring) != 4 || len(d.Zones) != 1 || len(d.Notes) != 2 || !strings.Contains(d.Notes[1], "and 1001 more lie outside") {
		t.Errorf("got %d zones, %q, %v", len(d.Zones), d.Notes, err)
	}
	if _, err := parseZones(collection(many(600, 300)...)); !strings.Contains(fmt.Sprint(err), "600 zones with 21600 corners") {
		t.Errorf("too many near: %v", err)
	}
}

func TestOnlyAZoneCertainlyOverheadIsLeftOut(t *testing.T) {
	for layer, closed := range map[string]bool{
		`"lower": 668, "lowerReference": "AMSL", "uom": "m"`:             false,
		`"lower": 2300, "lowerReference": "AMSL", "uom": "ft"`:           false,
		`"lower": 760, "lowerReference": "WGS84", "uom": "m"`:            false,
		`"lower": 667, "lowerReference": "AMSL", "uom": "m"`:             true,
		`"lower": 2000, "lowerReference": "AMSL", "uom": "ft"`:           true,
		`"lower": 2000, "lowerReference": "AMSL"`:                        true,
		`"lower": 700, "lowerReference": "WGS84", "uom": "m"`:            true,
		`"lower": 900, "lowerReference": "AGL", "uom": "m"`:              true,
		`"lower": 900, "uom": "m"`:                                       true,
		`"lower": 900, "upper": 0, "lowerReference": "AMSL", "uom": "m"`: true,
		`"lower": 0, "upper": 10, "upperReference": "AGL", "uom": "m"`:   true,
	} {
		text := strings.Replace(square, `"type"`, `"layer": {`+layer+`}, "type"`, 1)
		if d, err := parseZones(text); err != nil || len(d.Zones) == 1 != closed || len(d.Notes) != 1 {
			t.Errorf("%s: got %+v, %v", layer, d, err)
		}
		unsure := station
		unsure.CeilingKnown = false
		if d, _ := unsure.parse(text, source{zoneFilesKey, "a"}); len(d.Zones) != 1 {
			t.Errorf("%s: left out without the site's altitude", layer)
		}
	}
}

// Along 75 km, a parallel and the shortest line lie 120 m apart.
func TestALongEdgeClosesBothOfItsCourses(t *testing.T) {
	for corners, probeDeg := range map[string]float64{
		"[8.05, 47.4], [9.05, 47.4], [9.05, 48], [8.05, 48]": 47.40002,
		"[8.05, 47.4], [9.05, 47.4], [9.05, 47], [8.05, 47]": 47.401,
	} {
		if d, err := parseZones(ring(corners)); err != nil || !isClosed(d.Zones, probeDeg, 8.55) {
			t.Errorf("%s: latitude %g is open, %v", corners, probeDeg, err)
		}
	}
}

func TestAVastZoneIsCutToTheBoundary(t *testing.T) {
	d, err := parseZones(disc(geo.Point{EastM: 20500}, 20000, 10000))
	if err != nil || len(d.Zones) != 1 || len(d.Zones[0].Ring) > 200 || math.Abs(d.Zones[0].DepthM(geo.Point{})+500) > 0.1 {
		t.Errorf("got %+v, %v", d.Zones, err)
	}
}

func TestClippingKeepsTheInside(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	near := boxOf(geo.Area{RadiusM: 500})
	random := func(reachM float64) geo.Point {
		return geo.Point{EastM: 2*rng.Float64() - 1, NorthM: 2*rng.Float64() - 1}.Scale(reachM)
	}
	split := 0
	for trial := range 400 {
		// A jagged star, turning either way, that may hold the window, miss it or cut it many times.
		center, sizeM, jag, way := random(2500), 500+4000*rng.Float64(), rng.Float64(), float64(1-trial%2*2)
		zone := geo.Area{Ring: make([]geo.Point, 100)}
		for i := range zone.Ring {
			sin, cos := math.Sincos(way * 2 * math.Pi * float64(i) / 100)
			zone.Ring[i] = center.Add(geo.Point{EastM: cos, NorthM: sin}.Scale(sizeM * (1 - 0.9*jag*rng.Float64())))
		}
		parts, err := nearParts(zone, near)
		if err != nil {
			t.Fatalf("trial %d: %v", trial, err)
		}
		if len(parts) > 1 {
			split++
		}
		space := geo.Airspace{Boundary: geo.Area{RadiusM: math.Inf(1)}, Zones: parts}
		for range 100 {
			if p := random(500); space.ClearanceM(p) < 0 != (zone.DepthM(p) > 0) {
				t.Fatalf("trial %d: %v changed sides", trial, p)
			}
		}
	}
	if split < 20 {
		t.Errorf("only %d zones fell into parts", split)
	}
}

func TestAFaultCountsOnlyWhereItIsNear(t *testing.T) {
	d, err := parseZones(ring("[8.55, 47.39], [8.7, 47.39], [8.8, 47.4], [8.8, 47.39], [8.7, 47.4], [8.55, 47.4]"))
	if err != nil || !isClosed(d.Zones, 47.395, 8.555) || isClosed(d.Zones, 47.395, 8.545) {
		t.Errorf("crossed 15 km away: got %+v, %v", d.Zones, err)
	}
	for corners, want := range map[string]string{
		"[8.54, 47.395], [8.55, 47.4], [8.7, 47.4], [8.7, 47.395], [8.55, 47.395], [8.54, 47.4]": "crosses itself",
		"[-180, -85], [180, -85], [180, 85], [-180, 85]":                                         "spans much of the earth",
	} {
		if d, err := parseZones(ring(corners)); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%s: got %+v, %v", corners, d.Zones, err)
		}
	}
}

// Corners at random make rings that cross themselves often.
func TestATangledRingIsClosedOrRefused(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	near := boxOf(geo.Area{RadiusM: 500})
	random := func(reachM float64) geo.Point {
		return geo.Point{EastM: 2*rng.Float64() - 1, NorthM: 2*rng.Float64() - 1}.Scale(reachM)
	}
	read := 0
	for trial := range 3000 {
		zone := geo.Area{Ring: make([]geo.Point, 4+trial%8)}
		for i := range zone.Ring {
			zone.Ring[i] = random(3000)
		}
		parts, err := nearParts(zone, near)
		if err != nil {
			continue
		}
		read++
		space := geo.Airspace{Boundary: geo.Area{RadiusM: math.Inf(1)}, Zones: parts}
		for range 50 {
			if p := random(500); winding(zone.Ring, p) != 0 && space.ClearanceM(p) > 0 {
				t.Fatalf("trial %d: %v is open", trial, p)
			}
		}
	}
	if read < 500 {
		t.Errorf("only %d rings were read", read)
	}
}
