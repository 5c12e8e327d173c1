package crs

import (
	"fmt"
	"math"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"testing"

	"github.com/dbsd-project/dbsd/geo"
)

func gdal(t *testing.T, input string, command ...string) string {
	t.Helper()
	if _, err := exec.LookPath(command[0]); err != nil && os.Getenv("CI") != "true" {
		t.Skip("GDAL is not installed; Debian has it as gdal-bin")
	}
	cmd := exec.Command(command[0], command[1:]...)
	cmd.Stdin = strings.NewReader(input)
	output, err := cmd.Output()
	if err != nil {
		t.Fatal(command, err)
	}
	return string(output)
}

// Each place is at the edge of where its system is used, where errors are largest.
func TestProjectionsAgreeWithGDAL(t *testing.T) {
	t.Parallel()
	for code, place := range map[int][2]float64{
		32632: {11.9, 47}, 32756: {150.1, -34}, 25830: {-8.5, 42.9}, 3044: {11.9, 54}, 26917: {-78.1, 35.7}, 6346: {-78.1, 35.7},
		28355: {149.9, -35}, 7855: {149.9, -35}, 31972: {-72.1, 4}, 31983: {-47.9, -23}, 3857: {8.5, 47.4},
		3035: {25, 37}, 2154: {-4, 48}, 2157: {-6, 53}, 2180: {23.5, 52}, 2193: {168, -46}, 3006: {23, 67}, 3067: {21, 61},
	} {
		t.Run(strconv.Itoa(code), func(t *testing.T) {
			name := fmt.Sprint("EPSG:", code)
			var wantX, wantY float64
			output := gdal(t, fmt.Sprintln(place[0], place[1]), "gdaltransform", "-s_srs", "EPSG:4326", "-t_srs", name)
			if _, err := fmt.Sscan(output, &wantX, &wantY); err != nil {
				t.Fatal(output, err)
			}
			byCode, codeErr := FromName(name)
			byText, textErr := FromWKT(gdal(t, "", "gdalsrsinfo", "-o", "wkt_esri", name))
			if codeErr != nil || textErr != nil {
				t.Fatal(codeErr, textErr)
			}
			at := geo.Position{LonDeg: place[0], LatDeg: place[1]}
			for _, system := range []System{byCode, byText} {
				x, y := system.FromPosition(at)
				back, err := system.ToPosition(wantX, wantY)
				if missM := max(math.Hypot(x-wantX, y-wantY), geo.Site(at).ToLocal(back).NormM()); err != nil || missM > 0.01 {
					t.Errorf("off by %.3f m, %v", missM, err)
				}
			}
		})
	}
}

func TestOtherDatumsAndUnitsAreRefused(t *testing.T) {
	const wgs84 = `GEOGCS["GCS_WGS_1984",DATUM["D_WGS_1984",SPHEROID["WGS_1984",6378137.0,298.257223563]],PRIMEM["Greenwich",0.0],UNIT["Degree",0.0174532925199433]]`
	const mercator = `PROJECTION["Transverse_Mercator"],PARAMETER["Scale_Factor",0.9996],`
	if system, err := FromWKT(wgs84); err != nil || !system.InDegrees() {
		t.Errorf("WGS 84: %v", err)
	}
	for text, want := range map[string]string{
		`GEOGCS["ED50",DATUM["European_Datum_1950",TOWGS84[-87,-98,-121]],AUTHORITY["EPSG","4230"]]`: `"ED50" is not a projection or datum`,
		`PROJCS["Feet",` + wgs84 + `,` + mercator + `UNIT["Foot_US",0.3048006]]`:                     "neither metres nor degrees",
		`PROJCS["Polar",` + wgs84 + `,PROJECTION["Stereographic"],UNIT["Meter",1]]`:                  `"Polar" is not`,
		"Projection UTM\nZone 30": "well-known text",
	} {
		if _, err := FromWKT(text); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%s:\n got %v\nwant %s", text, err, want)
		}
	}
}
