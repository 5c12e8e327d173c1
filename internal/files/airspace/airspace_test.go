package airspace

import (
	"archive/zip"
	"bytes"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/files/document"
	"github.com/dbsd-project/dbsd/internal/files/feature"
)

var (
	site    = geo.Site{LatDeg: 47.397742, LonDeg: 8.545594, AltMSLM: 488}
	station = Files{Site: site, Default: &geo.Area{RadiusM: 1000}, FloorM: 30, CeilingM: 120, CeilingKnown: true}
)

const (
	square = `{"type": "Polygon", "coordinates": [[[8.54, 47.39], [8.55, 47.39], [8.55, 47.40], [8.54, 47.40], [8.54, 47.39]]]}`
	marker = `{"type": "Point", "coordinates": [8.545, 47.397]}`
	kmlBox = `<Polygon><outerBoundaryIs><LinearRing><coordinates>8.54,47.39 8.55,47.39 8.55,47.4 8.54,47.4</coordinates></LinearRing></outerBoundaryIs></Polygon>`
)

func item(properties, geometry string) string {
	return fmt.Sprintf(`{"type": "Feature", "properties": {%s}, "geometry": %s}`, properties, geometry)
}

func collection(features ...string) string {
	return `{"type": "FeatureCollection", "features": [` + strings.Join(features, ",") + `]}`
}

func ring(corners string) string { return `{"type": "Polygon", "coordinates": [[` + corners + `]]}` }

// disc is a polygon of that many corners about a point of the site's frame.
func disc(center geo.Point, radiusM float64, corners int) string {
	var positions []string
	for i := range corners {
		sin, cos := math.Sincos(2 * math.Pi * float64(i) / float64(corners))
		at := site.ToGlobal(center.Add(geo.Point{EastM: cos, NorthM: sin}.Scale(radiusM)))
		positions = append(positions, fmt.Sprintf("[%.8f, %.8f]", at.LonDeg, at.LatDeg))
	}
	return ring(strings.Join(positions, ","))
}

func (f Files) parse(text string, from source) (Result, error) {
	result := Result{FloorM: f.FloorM, CeilingM: f.CeilingM}
	features, err := feature.Parse([]byte(text))
	if err == nil {
		err = f.add(&result, from, features)
	}
	return result, err
}

func parseDrawing(text string) (Result, error) {
	return station.parse(text, source{drawingKey, "a.json"})
}
func parseZones(text string) (Result, error) {
	return station.parse(text, source{zoneFilesKey, "a.json"})
}

func mustRead(t *testing.T, drawing string, zoneFiles ...string) Result {
	t.Helper()
	files := station
	files.Drawing, files.ZoneFiles = drawing, zoneFiles
	var problems document.Problems
	result := files.Read(&problems)
	if err := problems.Err(); err != nil {
		t.Fatal(err)
	}
	return result
}

func isClosed(zones []geo.Area, latDeg, lonDeg float64) bool {
	space := geo.Airspace{Boundary: geo.Area{RadiusM: math.Inf(1)}, Zones: zones}
	return space.ClearanceM(site.ToLocal(geo.Position{LatDeg: latDeg, LonDeg: lonDeg})) < 0
}

func writeKMZ(t *testing.T) string {
	kml, _ := os.ReadFile("testdata/field.kml")
	var packed bytes.Buffer
	archive := zip.NewWriter(&packed)
	for _, file := range [][2]string{
		{"doc.kml", `<kml><NetworkLink><Link><href>files/field.kml</href></Link></NetworkLink></kml>`}, {"files/field.kml", string(kml)},
	} {
		w, _ := archive.Create(file[0])
		_, _ = w.Write([]byte(file[1]))
	}
	path := filepath.Join(t.TempDir(), "field.kmz")
	if err := archive.Close(); err != nil || os.WriteFile(path, packed.Bytes(), 0o600) != nil {
		t.Fatal("cannot write", path, err)
	}
	return path
}

func TestEveryFormatGivesTheSameAirspace(t *testing.T) {
	for _, paths := range [][]string{
		{"testdata/field.geojson"}, {"testdata/field.plan"}, {"testdata/field.kml"}, {writeKMZ(t)}, {"testdata/field.waypoints"},
		{"testdata/field.fen", "testdata/zones-ed269.json"},
	} {
		d := mustRead(t, paths[0], paths[1:]...)
		space := geo.Airspace{Boundary: *d.Boundary, Zones: d.Zones}
		if len(d.Boundary.Ring) != 5 || len(d.Zones) != 3 {
			t.Errorf("%s: got %+v", paths, space)
		}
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
				t.Errorf("%s: %s is open: %v", paths, probe.place, open)
			}
		}
	}
}

func TestHeightsOnlyNarrow(t *testing.T) {
	for drawn, want := range map[string][2]float64{`"ceiling_m": 100, "floor_m": 10`: {30, 100}, `"ceiling_m": 150, "floor_m": 40`: {40, 120}} {
		if d, err := parseDrawing(item(drawn, square)); err != nil || [2]float64{d.FloorM, d.CeilingM} != want {
			t.Errorf("%s: 30 to 120 became %g to %g, %v", drawn, d.FloorM, d.CeilingM, err)
		}
	}
}

func TestAGuessAndAMarkerAreNoted(t *testing.T) {
	notes := mustRead(t, "testdata/field.geojson").Notes
	if len(notes) != 2 || !strings.Contains(notes[0], `"Field" is taken as the area to fly in`) || !strings.Contains(notes[1], `"Car park" has no area`) {
		t.Errorf("notes: %q", notes)
	}
	if notes := mustRead(t, "testdata/field.kml").Notes; notes != nil {
		t.Errorf("with a role: %q", notes)
	}
}

func TestARoleOutranksSizeAndWords(t *testing.T) {
	d, err := parseDrawing(collection(item(`"ROLE": "No-Fly"`, square), item(`"radius": "50"`, marker),
		item(`"role": "boundary", "radius_m": 30, "name": "Airport apron", "a": 1, "b": 2, "c": 3, "d": 4`, marker)))
	if err != nil || d.Boundary.RadiusM != 30 || len(d.Zones) != 2 {
		t.Errorf("got %+v, %v", d, err)
	}
}

func TestAClosedPlaceIsNeverTheBoundary(t *testing.T) {
	texts := []string{
		item("", strings.Replace(square, `"type"`, `"layer": {"lower": 0, "upper": 120}, "type"`, 1)),
		item("", `{"type": "Point", "coordinates": [8.545, 47.397], "extent": {"subType": "Circle", "radius": 900}}`),
		`{"UASZoneList": [{"identifier": "A", "geometry": [{"uomDimensions": "M", "horizontalProjection": ` + square + `}]}]}`,
		`{"type": "FeatureCollection", "name": "Flugverbotszonen", "features": [` + item("", square) + `]}`,
		`<kml><Folder><name>Restricted zones</name><Placemark><name>017</name>` + kmlBox + `</Placemark></Folder></kml>`,
		`<kml><Document><name>Lakes National Park</name><Placemark><name>Boundary</name>` + kmlBox + `</Placemark></Document></kml>`,
		`<kml><Placemark><name>test_no_go</name>` + kmlBox + `</Placemark></kml>`,
		`<kml><Placemark><ExtendedData><SchemaData><SimpleData name="ICAO">LSZH</SimpleData></SchemaData></ExtendedData>` + kmlBox + `</Placemark></kml>`,
	}
	for _, properties := range []string{
		`"type": "PROHIBITED"`, `"type": "REQ_AUTHORIZATION"`, `"type": "CONDITIONAL"`, `"type": "USPACE"`, `"type": "R"`, `"type": 4`,
		`"restriction": "NO_RESTRICTION"`, `"name": "Zürich Airport"`, `"name": [{"text": "Réserve naturelle", "lang": "fr"}]`,
		`"name": "ED-R 146"`, `"description": "No drones here"`, `"name": "飛行禁止区域"`, `"landuse": "military"`, `"no_fly": true`,
		`"type": "boundary", "boundary": "protected_area"`, `"tags": {"aeroway": "apron"}`, `"lowerLimit": {"value": 0}`,
		`"CEILING": 100, "UNIT": "Feet", "MAP_EFF": "2024", "APT1_FAAID": "RDU", "GLOBALID": "x"`,
	} {
		texts = append(texts, item(properties, square))
	}
	for _, text := range texts {
		if d, err := parseDrawing(text); !strings.Contains(fmt.Sprint(err), "surrounds the site, but it is a no-fly zone, since") {
			t.Errorf("%s: got %+v, %v", text, d, err)
		}
		typed := station
		typed.Typed = &geo.Area{RadiusM: 500}
		if d, err := typed.parse(text, source{drawingKey, "a.json"}); err != nil || d.Boundary != nil || !isClosed(d.Zones, site.LatDeg, site.LonDeg) {
			t.Errorf("%s, beside a typed boundary: got %+v, %v", text, d, err)
		}
	}
	if _, err := station.parse(square, source{drawingKey, "no-fly.geojson"}); !strings.Contains(fmt.Sprint(err), "the file's name") {
		t.Errorf("by the file's name: %v", err)
	}
}

func TestAnOperatorsOwnFieldIsStillGuessed(t *testing.T) {
	for _, properties := range []string{
		``, `"name": "Flight zone"`, `"name": "School meadow", "owner": "the parish", "crop": "hay"`, `"type": "field"`, `"shape": "Rectangle"`,
		`"id": 1, "fid": 1, "stroke": "#555", "stroke-width": 2, "stroke-opacity": 1, "fill": "#555", "fill-opacity": 0.5, "description": "North"`,
	} {
		text := collection(item(`"type": "PROHIBITED"`, disc(geo.Point{EastM: 5000}, 4900, 40)), item(properties, square))
		d, err := station.parse(text, source{drawingKey, "field-and-no-fly.geojson"})
		if err != nil || d.Boundary == nil || len(d.Boundary.Ring) != 4 || len(d.Zones) != 1 {
			t.Errorf("%s: got %+v, %v", properties, d, err)
		}
	}
}

func TestEveryWayToWriteACircle(t *testing.T) {
	point := func(members string) string { return strings.Replace(marker, `"type"`, members+`, "type"`, 1) }
	for _, circle := range []string{
		item("", point(`"extent": {"subType": "Circle", "radius": 100}`)), item("", point(`"radius": 100`)),
		item("", `{"type": "Circle", "coordinates": [8.545, 47.397], "radius": 100}`),
		item("", `{"type": "MultiPoint", "coordinates": [[8.545, 47.397]], "radius": 100}`),
		item("", `{"type": "GeometryCollection", "extent": {"radius": 100}, "geometries": [`+marker+`]}`),
		item(`"subType": "Circle", "radius": 100`, marker), item(`"Radius (m)": 100`, marker), item(`"radius_km": 0.1`, marker),
		item(`"radius": 0.1, "radius_units": "km"`, marker), item(`"radius": 100, "uom": "ft"`, marker), item(`"radius_ft": 328.084`, marker),
	} {
		d, err := parseDrawing(collection(item("", square), circle))
		if err != nil || len(d.Zones) != 1 || math.Abs(d.Zones[0].RadiusM-100) > 0.01 {
			t.Errorf("%s: got %+v, %v", circle, d.Zones, err)
		}
	}
}

func TestOtherReferenceSystems(t *testing.T) {
	for name, center := range map[string]string{
		"urn:ogc:def:crs:EPSG::3857": "951291.173, 6007239.070", "EPSG:4258": "8.545594, 47.397742", "EPSG:25832": "465710.758, 5249465.364",
	} {
		d, err := parseDrawing(fmt.Sprintf(`{"type": "Feature", "crs": {"properties": {"name": %q}},
		"properties": {"radius_m": 500}, "geometry": {"type": "Point", "coordinates": [%s]}}`, name, center))
		if err != nil || d.Boundary.RadiusM != 500 || d.Boundary.Center.NormM() > 0.01 {
			t.Errorf("%s: got %+v, %v", name, d.Boundary, err)
		}
	}
}

func TestDoubtfulDrawingsAreRefused(t *testing.T) {
	beside := func(properties, geometry string) string {
		return collection(item("", square), item(properties, geometry))
	}
	for text, want := range map[string]string{
		ring("[8.54, 47.39], [8.55, 47.40], [8.55, 47.39], [8.54, 47.40]"): "crosses itself, on the edges after corners 1 and 3",
		ring("[8.54, 47.39], [8.55, 47.40], [8.54, 47.39]"):                "at least 3 different corners",
		ring("[47.39, 8.54], [47.39, 8.55], [47.40, 8.55]"):                "[longitude, latitude]",
		ring("[8.55, 47.39], [8.56, 47.39], [8.56, 47.40]"):                "nothing surrounds the site",
		ring("[2683000, 1248000], [2684000, 1248000], [2684000, 1249000]"): "not in WGS 84",
		ring(`[8.54, 47.39], [8.55, "47,39"], [8.55, 47.40]`):              "corner 2: a coordinate must be a number",
		disc(geo.Point{}, 900, maxCorners+1):                               "the limit is 2000",

		item(`"name": "Boundary", "description": "by the airport"`, ring("[8.55, 47.39], [8.56, 47.39], [8.56, 47.40]")): "nothing surrounds the site",
		collection():                                             "no polygon or circle",
		item(`"role": "no-fly"`, square):                         "no boundary",
		item(`"role": "fence"`, square):                          "must be boundary or no-fly",
		item(`"role": "boundary", "type": "PROHIBITED"`, square): `its role is boundary, but its "type" is "PROHIBITED"`,
		collection(item(`"role": "boundary"`, square), item(`"type": "boundary"`, square)): "both boundaries",

		beside(`"role": "no-fly"`, marker):     `"feature 2": a geometry of type "Point" encloses no area`,
		beside(`"type": "PROHIBITED"`, marker): "encloses no area",
		beside(`"type": "PROHIBITED"`, "null"): "it has no outline",
		beside(`"buffer": 50`, marker):         `its "buffer" may make it a circle`,
		beside(`"radius": "1 km"`, marker):     "the radius must be a number",
		beside(`"radius_yd": 50`, marker):      "unit",
		beside("", `{"type": "Point", "coordinates": [8.545, 47.397], "extent": {"subType": "Ellipse", "major": 9}}`): "may make it a circle",
		beside("", `{"type": "LineString", "coordinates": [[8.54, 47.39], [8.55, 47.39], [8.55, 47.4]]}`):             `"LineString" encloses no area`,
		beside("", `{"type": "CurvePolygon", "coordinates": []}`):                                                     "cannot be read",
		beside("", `{"rings": [[[8.54, 47.39]]]}`):                                                                    "cannot be read",
		beside("", ring("[47.39, 8.54], [47.39, 8.55], [47.40, 8.55]")):                                               "seem to be swapped",

		`{"type": "Polygon", "crs": {"properties": {"name": "urn:ogc:def:crs:EPSG::2056"}}}`:           "export the layer in WGS 84",
		`{"geoFence": {"version": 2, "polygons": [{"polygon": []}]}}`:                                  "inclusion must be true or false",
		`{"geoFence": {"circles": [{"inclusion": true, "circle": {"center": [47, 8], "radius": 0}}]}}`: "radius must be above 0",
		`{"geoFence": {"version": 1}}`: "dbsd reads 2",

		`<?xml version="1.0"?><gpx/>`: "is not KML",
		`<kml><Placemark>` + kmlBox:   "not valid KML",
		`<kml><Placemark>` + kmlBox + `</Placemark><NetworkLink><Link><href>zones.kml</href></Link></NetworkLink></kml>`: "not in this file",
		"47.39 8.54\n47.39 8.55\n47.4 8.55\n47.4 8.54":                                                                   "the last line must repeat",
		"QGC WPL 110\n0 0 0 5002 4 0 0 0 47.39 8.54 0 1":                                                                 "should have 4 corners and has 1",
		"QGC WPL 110\n0 0 0 5005 4 0 0 0 47.39 8.54 0 1":                                                                 "a kind of fence that dbsd does not know",
	} {
		if _, err := parseDrawing(text); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%.300s:\n got %v\nwant %s", text, err, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	paths, _ := filepath.Glob("testdata/*.*")
	for _, path := range paths {
		text, _ := os.ReadFile(path)
		f.Add(string(text))
	}
	f.Add(disc(geo.Point{EastM: 3000}, 2500, 70))
	f.Fuzz(func(t *testing.T, text string) {
		for _, parse := range []func(string) (Result, error){parseDrawing, parseZones} {
			d, err := parse(text)
			if d.Boundary != nil {
				d.Zones = append(d.Zones, *d.Boundary)
			}
			for _, area := range d.Zones {
				if _, again := OutlineOf(area).Area(nil); err == nil && (again != nil || math.IsNaN(area.DepthM(geo.Point{}))) {
					t.Errorf("accepted %+v: %v", area, again)
				}
			}
		}
	})
}
