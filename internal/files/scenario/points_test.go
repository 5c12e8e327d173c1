package scenario

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/dbsd-project/dbsd/geo"
)

func loadAs(t *testing.T, name, text string) (Sheet, error) {
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil || !IsSheet(path) {
		t.Fatalf("%s is not taken for a list of terminals: %v", name, err)
	}
	return LoadSheet(path, site, template)
}

func TestExportsOfGISToolsGiveTheSameTerminal(t *testing.T) {
	const point = `{"type": "Feature", "id": 7, "properties": {"Name": "a", "target_mbps": 2.125, "lat": 0}, "geometry": {"type": "Point", "coordinates": [18.41, -33.91]}}`
	want := site.ToLocal(geo.Position{LatDeg: -33.91, LonDeg: 18.41})
	for text, name := range map[string]string{
		"WKT,name,target\n\"POINT (18.41 -33.91)\",a,2.125":                                       "a.csv",
		"wkt_geom\tfid\tname\ttarget\nPointZ (18.41 -33.91 5)\t1\ta\t2.125e0":                     "a.txt",
		"id,geometry,target\na,MULTIPOINT ((18.41 -33.91)),2.125":                                 "a.csv",
		"id,geom,target\na,SRID=32734;POINT(260536.130 6244802.232),2.125":                        "a.csv",
		"id,the_geom,target\na,0101000020E6100000295C8FC2F568324014AE47E17AF440C0,2.125":          "a.csv",
		`id,.geo,target` + "\n" + `a,"{""type"":""Point"",""coordinates"":[18.41,-33.91]}",2.125`: "a.csv",
		"Location\n\nid;Location;target\na;-33.91, 18.41;2,1250":                                  "a.csv",
		"X,Y,OBJECTID,name,Latitude,Longitude,target\n2049391,-4016723,1,a,-33.91,18.41,2.125":    "a.csv",
		"POINT_X,POINT_Y,id,Shape,target\n18.41,-33.91,a,Point,2.125":                             "a.csv",

		`{"type": "FeatureCollection", "features": [` + point + `]}`: "a.json",
		point: "a.geojson",
		`<kml><Placemark><name>a</name><ExtendedData><Data name="target"><value>2.125</value></Data></ExtendedData>
		<Point><coordinates>18.41,-33.91,0</coordinates></Point></Placemark></kml>`: "a.kml",
	} {
		sheet, err := loadAs(t, name, text)
		if got := sheet.Terminals; err != nil || len(got) != 1 || got[0].ID != "a" || got[0].TargetMbps != 2.125 || got[0].Position.GroundDistanceM(want) > 0.05 {
			t.Errorf("%s: got %+v, %v", text, got, err)
		}
	}
	if sheet, err := loadAs(t, "a.csv", "WKT\nPOINT (18.41 -33.91)\nPOINT (18.4 -33.9)\n"); err != nil || len(sheet.Terminals) != 2 {
		t.Errorf("one column: got %+v, %v", sheet, err)
	}
}

func TestWhatIsNotAPointIsRefused(t *testing.T) {
	for _, c := range [][3]string{
		{"a.csv", "WKT\n\"LINESTRING (18.4 -33.9, 18.5 -33.9)\"", "line 2: \"LINESTRING (18.4 -33.9, 18.5 -33.9)\" is not one point"},
		{"a.csv", "WKT\n\"MULTIPOINT (18.4 -33.9, 18.5 -33.9)\"", "is not one point"},
		{"a.csv", "WKT,id\n,a\nPOINT (18.4 -33.9),b\nPOINT (18.4 -33.9),c", `line 2: "" is not one point`},
		{"a.csv", "POINT (18.4 -33.9),b\nPOINT (18.4 -33.9),c", "no header row"},
		{"a.csv", "WKT\nPOINT (-33.9 18.4)", "seem to be swapped"},
		{"a.csv", "WKT\nPOINT (260545 6244803)", "not in WGS 84"},
		{"a.csv", "X,Y\n260545,6244803", "export the layer in WGS 84"},
		{"a.geojson", `{"type": "LineString", "coordinates": [[18.4, -33.9], [18.5, -33.9]]}`, `"feature 1": a terminal must be one point`},
		{"a.geojson", `{"type": "FeatureCollection", "features": []}`, "no points"},
	} {
		if _, err := loadAs(t, c[0], c[1]); !strings.Contains(fmt.Sprint(err), c[2]) {
			t.Errorf("%s:\n got %v\nwant %s", c[1], err, c[2])
		}
	}
}
