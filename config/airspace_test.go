package config

import (
	"fmt"
	"strings"
	"testing"

	"github.com/dbsd-project/dbsd/geo"
)

const mastZone = `{"type": "Feature", "properties": {"type": "PROHIBITED"},
	"geometry": {"type": "Point", "coordinates": [8.548, 47.399], "extent": {"subType": "Circle", "radius": 40}}}`

func TestEveryWayToGiveAZoneOnEarth(t *testing.T) {
	for section, radiusM := range map[string]float64{
		"{zones: [{lat: 47.399, lon: 8.548, radius_m: 40}]}":                       1000,
		"{zone_files: [mast.json]}":                                                1000,
		"{zone_files: mast.json, radius_m: 500}":                                   500,
		"{geojson: mast.json}":                                                     1000,
		"{geojson: mast.json, radius_m: 500}":                                      500,
		"{zone_files: mast.json, boundary: {lat: 47.4, lon: 8.55, radius_m: 700}}": 700,
	} {
		c := mustLoad(t, minimal+"airspace: "+section, "mast.json", mastZone)
		record, err := c.Redacted()
		if err != nil || c.Validate() != nil {
			t.Fatal(section, err, c.Validate())
		}
		for _, loaded := range []*Config{c, mustLoad(t, string(record))} {
			space := loaded.FleetSettings().Airspace
			if len(space.Zones) != 1 || space.Zones[0].Center.DistanceM(geo.Point{EastM: 181.6, NorthM: 139.9}) > 0.1 || space.Boundary.RadiusM != radiusM {
				t.Errorf("%s: got %+v", section, space)
			}
		}
	}
}

func TestMisplacedAreasAreRefused(t *testing.T) {
	for section, want := range map[string]string{
		"{zones: [{lat: 47.399, radius_m: 40}]}":                             "airspace.zones[0]: give either",
		"{zones: [{lat: 47.399, lon: 8.548, center: [1, 2], radius_m: 40}]}": "airspace.zones[0]: give either",
		"{zones: [{lat: 8.548, lon: 47.399, radius_m: 40}]}":                 "not swapped",
		"{zones: [{ring: [[8.54, 47.39], [8.55, 47.39], [8.55, 47.4]]}]}":    "the ring looks like degrees",
		"{zone_files: [field.geojson, absent.json]}":                         "airspace.zone_files[1]",
		"{geojson: field.geojson, radius_m: 500}":                            "give only one of",
	} {
		if _, err := loadText(t, minimal+"airspace: "+section, "field.geojson", drawing); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%s:\n got %v\nwant %s", section, err, want)
		}
	}
}

func TestLikelyMistakesAreWarnedOf(t *testing.T) {
	for text, want := range map[string]string{
		"airspace: {zones: [{center: [47.3990, 8.5480], radius_m: 4}]}":   "airspace.zones[0]: center [47.399, 8.548] looks like degrees",
		"airspace: {boundary: {center: [8.548, 47.399], radius_m: 400}}":  "airspace.boundary: center [8.548, 47.399] looks like degrees",
		"airspace: {zones: [{name: yard, center: [0, 9], radius_m: 40}]}": `"yard" covers the site`,
		`mqtt: {username: a, password: "${SESAME}"}`:                      "set DBSD_MQTT_PASSWORD, or give mqtt.password_file",
		`mqtt: {username: $SESAME, password: abc}`:                        "set DBSD_MQTT_USERNAME",
		`mqtt: {broker: "tcp://a:$SESAME@127.0.0.1"}`:                     "set DBSD_MQTT_BROKER",
		`http: {token: "%SESAME_TOKEN%"}`:                                 "set DBSD_HTTP_TOKEN",
		`mavlink: {signing_key: "{{ SESAME }}"}`:                          "set DBSD_MAVLINK_SIGNING_KEY",
		`data_dir: $SESAME/data`:                                          "set DBSD_DATA_DIR",
	} {
		if got := strings.Join(mustLoad(t, minimal+text).Warnings(), "\n"); !strings.Contains(got, want) || strings.Contains(got, "SESAME") {
			t.Errorf("%s:\n got %s\nwant %s", text, got, want)
		}
	}
	crowded := "airspace: {zones: [" + strings.Repeat("{center: [300, 0], radius_m: 9}, ", 63) + "{center: [0, 300], radius_m: 9}]}"
	if got := strings.Join(mustLoad(t, minimal+crowded).Warnings(), "\n"); !strings.Contains(got, "have 65 points and PX4 holds 64") {
		t.Errorf("a large fence: %s", got)
	}
	if got := mustLoad(t, minimal+`mqtt: {username: a, password: "pa$$word%1"}`).Warnings(); got != nil {
		t.Errorf("a plain password: %q", got)
	}
	if _, err := loadText(t, minimal+`http: {listen: "${LISTEN}"}`); !strings.Contains(fmt.Sprint(err), "set DBSD_HTTP_LISTEN") {
		t.Errorf("a refused value: %v", err)
	}
}

func TestAHighZoneStaysClosedUnderACeilingThatFollowsTheGround(t *testing.T) {
	const high = `{"type": "Feature", "properties": {"type": "PROHIBITED"}, "geometry": {"type": "Point", "coordinates": [8.548, 47.399],
		"extent": {"subType": "Circle", "radius": 40}, "layer": {"lower": 800, "lowerReference": "AMSL", "upper": 2000, "uom": "m"}}}`
	for heights, want := range map[string]int{"site": 0, "ground": 1} {
		c := mustLoad(t, minimal+"terrain: {ground: [hills.tif]}\nairspace: {zone_files: [high.json], heights: "+heights+"}", "high.json", high)
		if got := len(c.Airspace.Zones); got != want {
			t.Errorf("heights from the %s: %d zones, not %d", heights, got, want)
		}
	}
}
