package feature

import (
	"reflect"
	"testing"

	"github.com/dbsd-project/dbsd/geo"
)

// The meaning of each format is tested where it is given one, in package airspace.

func TestKMLInADeclaredCodePage(t *testing.T) {
	c, err := Parse([]byte("<?xml version='1.0' encoding='ISO-8859-1'?><kml><Placemark><name>\xc9cole</name></Placemark></kml>"))
	if err != nil || len(c.Features) != 1 || c.Features[0].Name != "École" {
		t.Errorf("got %+v, %v", c, err)
	}
}

func TestAReturnPointIsNoCorner(t *testing.T) {
	want := []geo.Position{{LatDeg: 1.5, LonDeg: 2}, {LatDeg: 3, LonDeg: 4}, {LatDeg: -5, LonDeg: 6}, {LatDeg: 1.5, LonDeg: 2}}
	for text, role := range map[string]string{
		"#saved by APM Planner\n2 3\n1.5 2\n3 4\n-5 6\n1.5 2\n": "inclusion",
		"2\t3\r\n1,5\t2\r\n3\t4\r\n-5\t6\r\n1,5\t2":             "inclusion",
		"#saved by Mission Planner\n1.5 2\n3 4\n-5 6\n1.5 2\n":  "",
	} {
		c, err := Parse([]byte(text))
		if err != nil || !reflect.DeepEqual(c.Features[0].Parts[0].Rings[0], want) || c.Features[0].Attributes["role"] != role {
			t.Errorf("%q: got %+v, %v", text, c, err)
		}
	}
}

func TestNestedListsLoseNoFeature(t *testing.T) {
	const point = `{"type": "Feature", "properties": {"a": {"b": [1, 2]}, "c": null}, "geometry": {"type": "Point", "coordinates": [8, 47]}}`
	c, err := Parse([]byte(`[{"features": [` + point + `, {"features": [` + point + `]}], "UASZoneList": [` + point + `]}, ` + point + `]`))
	if err != nil || len(c.Features) != 4 || !reflect.DeepEqual(c.Features[3].Attributes, Attributes{"a.b": "1\n2"}) {
		t.Errorf("got %+v, %v", c, err)
	}
}
