package airspace

import (
	"fmt"
	"math"
	"os"
	"strings"
	"testing"

	"github.com/dbsd-project/dbsd/geo"
)

var site = geo.Site{LatDeg: 47.397742, LonDeg: 8.545594, AltMSLM: 488}

const (
	square = `{"type": "Polygon", "coordinates": [[[8.54, 47.39], [8.55, 47.39], [8.55, 47.40], [8.54, 47.40], [8.54, 47.39]]]}`
	marker = `{"type": "Point", "coordinates": [8.545, 47.397]}`
)

func feature(properties, geometry string) string {
	return fmt.Sprintf(`{"type": "Feature", "properties": {%s}, "geometry": %s}`, properties, geometry)
}

func collection(features ...string) string {
	return `{"type": "FeatureCollection", "features": [` + strings.Join(features, ",") + `]}`
}

func TestBothFormatsGiveTheSameAirspace(t *testing.T) {
	for _, path := range []string{"testdata/field.geojson", "testdata/field.plan"} {
		d, err := Load(path, site)
		if err != nil {
			t.Fatal(err)
		}
		space := geo.Airspace{Boundary: d.Boundary, Zones: d.Zones}
		for _, probe := range []struct {
			place    string
			lat, lon float64
			open     bool
		}{
			{"the site", site.LatDeg, site.LonDeg, true},
			{"beside the notch", 47.403, 8.555, true},
			{"the notch", 47.403, 8.545, false},
			{"the hole", 47.3937, 8.5385, false},
			{"the school", 47.3995, 8.55, false},
			{"33 m from the mast", 47.3993, 8.541, false},
			{"44 m from the mast", 47.3994, 8.541, true},
		} {
			if open := space.ClearanceM(site.ToLocal(geo.Position{LatDeg: probe.lat, LonDeg: probe.lon})) > 0; open != probe.open {
				t.Errorf("%s: %s is open: %v", path, probe.place, open)
			}
		}
	}
}

func TestHeightsOnlyNarrowAndMarkersAreNoted(t *testing.T) {
	d, _ := Load("testdata/field.geojson", site)
	for given, want := range map[float64]float64{120: 100, 80: 80} {
		if floorM, ceilingM := d.Heights(30, given); floorM != 30 || ceilingM != want {
			t.Errorf("30 to %g became %g to %g", given, floorM, ceilingM)
		}
	}
	if len(d.Notes) != 1 || !strings.Contains(d.Notes[0], `"Car park" has no area`) {
		t.Errorf("notes: %q", d.Notes)
	}
}

func TestARoleOutranksSize(t *testing.T) {
	d, err := parse(collection(feature(`"ROLE": "No-Fly"`, square), feature(`"radius": "50"`, marker), feature(`"role": "boundary", "radius_m": 30`, marker)), site)
	if err != nil || d.Boundary.RadiusM != 30 || len(d.Zones) != 2 {
		t.Errorf("got %+v, %v", d, err)
	}
}

func TestWebMercator(t *testing.T) {
	x := 6378137 * site.LonDeg * math.Pi / 180
	y := 6378137 * math.Log(math.Tan(math.Pi/4+site.LatDeg*math.Pi/360))
	d, err := parse(fmt.Sprintf(`{"type": "Feature", "crs": {"properties": {"name": "urn:ogc:def:crs:EPSG::3857"}},
		"properties": {"radius_m": 500}, "geometry": {"type": "Point", "coordinates": [%f, %f]}}`, x, y), site)
	if err != nil || d.Boundary.RadiusM != 500 || d.Boundary.Center.NormM() > 0.01 {
		t.Errorf("got %+v, %v", d.Boundary, err)
	}
}

func TestDoubtfulDrawingsAreRefused(t *testing.T) {
	ring := func(corners string) string { return `{"type": "Polygon", "coordinates": [[` + corners + `]]}` }
	for text, want := range map[string]string{
		ring("[8.54, 47.39], [8.55, 47.40], [8.55, 47.39], [8.54, 47.40]"): "crosses itself, on the edges after corners 1 and 3",
		ring("[8.54, 47.39], [8.55, 47.40], [8.54, 47.39]"):                "at least 3 different corners",
		ring("[47.39, 8.54], [47.39, 8.55], [47.40, 8.55]"):                "[longitude, latitude]",
		ring("[2683000, 1248000], [2684000, 1248000], [2684000, 1249000]"): "not in WGS 84",
		ring(`[8.54, 47.39], [8.55, "47,39"], [8.55, 47.40]`):              "corner 2: a coordinate must be a number",
		collection(): "no polygon or circle",
		collection(feature(`"role": "no-fly"`, square)):                                                "no boundary",
		collection(feature(`"role": "fence"`, square)):                                                 "must be boundary or no-fly",
		collection(feature("", square), feature(`"role": "no-fly"`, marker)):                           `"feature 2": a geometry of type "Point" encloses no area`,
		collection(feature("", square), feature("", `{"type": "LineString", "coordinates": []}`)):      `"LineString" encloses no area`,
		collection(feature(`"role": "boundary"`, square), feature(`"type": "boundary"`, square)):       "both boundaries",
		`{"type": "Polygon", "crs": {"properties": {"name": "urn:ogc:def:crs:EPSG::2056"}}}`:           "export the layer in WGS 84",
		`{"geoFence": {"version": 2, "polygons": [{"polygon": []}]}}`:                                  "inclusion must be true or false",
		`{"geoFence": {"circles": [{"inclusion": true, "circle": {"center": [47, 8], "radius": 0}}]}}`: "radius must be above 0",
		ring(strings.Repeat("[8, 47],", maxFileCorners) + "[8, 47]"):                                   "more than 20000 corners",
		`{"geoFence": {"version": 1}}`:                                                                 "dbsd reads 2",
		`<?xml version="1.0"?><kml/>`:                                                                  "KML",
	} {
		if _, err := parse(text, site); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%s:\n got %v\nwant %s", text, err, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, path := range []string{"testdata/field.geojson", "testdata/field.plan"} {
		text, _ := os.ReadFile(path)
		f.Add(string(text))
	}
	f.Fuzz(func(t *testing.T, text string) {
		d, err := parse(text, site)
		for _, area := range append(d.Zones, d.Boundary) {
			if _, again := OutlineOf(area).Area(); err == nil && (again != nil || math.IsNaN(area.DepthM(geo.Point{}))) {
				t.Errorf("accepted %+v: %v", area, again)
			}
		}
	})
}
