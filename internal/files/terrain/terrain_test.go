package terrain

import (
	"archive/zip"
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/dbsd-project/dbsd/geo"
)

var site = geo.Site{LatDeg: -33.5, LonDeg: -70.5, AltMSLM: 100}

func write(t testing.TB, folder, name string, data []byte) string {
	t.Helper()
	path := filepath.Join(folder, name)
	if err := os.WriteFile(path, data, 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func place(latDeg, lonDeg float64) geo.Point {
	return site.ToLocal(geo.Position{LatDeg: latDeg, LonDeg: lonDeg}).AtHeight(0)
}

func around(t testing.TB, f Files, site geo.Site, reachM float64) *Map {
	t.Helper()
	reach := geo.Point{EastM: reachM, NorthM: reachM}
	m, err := f.Area(site, reach.Scale(-1), reach)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

// asciiOf returns a grid of side by side pixels of 0.001 degrees, from a south-west corner. Row 0 is the northern one.
func asciiOf(southDeg, westDeg float64, side int, heightM func(column, row int) float64) []byte {
	text := fmt.Appendf(nil, "ncols %d\nnrows %d\nxllcorner %v\nyllcorner %v\ncellsize 0.001\nNODATA_value -99\n", side, side, westDeg, southDeg)
	for i := range side * side {
		text = fmt.Appendf(text, "%g%c", heightM(i%side, i/side), " \n"[(i%side+1)/side])
	}
	return text
}

func level(heightM float64) func(int, int) float64 { return func(int, int) float64 { return heightM } }

// tileOf returns an SRTM tile that rises a metre with each pixel to the east, and falls one with each to the south.
func tileOf(side int) []byte {
	data := make([]byte, 0, 2*side*side)
	for i := range side * side {
		data = binary.BigEndian.AppendUint16(data, uint16(4000+i%side-i/side))
	}
	return data
}

func zipOf(name string, data []byte) []byte {
	var packed bytes.Buffer
	archive := zip.NewWriter(&packed)
	w, _ := archive.Create(name)
	_, _ = w.Write(data)
	_ = archive.Close()
	return packed.Bytes()
}

func TestSRTMInEveryWrapping(t *testing.T) {
	tile := tileOf(1201)
	var gzipped bytes.Buffer
	w := gzip.NewWriter(&gzipped)
	_, _ = w.Write(tile)
	_ = w.Close()
	for name, data := range map[string][]byte{"S34W071.hgt": tile, "s34w071.HGT.gz": gzipped.Bytes(), "download.zip": zipOf("S34W071.hgt", tile)} {
		p, err := Files{Ground: []string{write(t, t.TempDir(), name, data)}}.Profile(End{-33.25, -70.9, 0}, End{-34, -70, 0}, 2000)
		if err != nil || math.Abs(p.GroundMSLM[0]-3820) > 0.01 || math.Abs(p.GroundMSLM[1]-4000) > 0.01 {
			t.Errorf("%s: got %v, %v", name, p.GroundMSLM, err)
		}
	}
}

func TestOnlyThePartThatIsNeededIsHeld(t *testing.T) {
	files := Files{Ground: []string{write(t, t.TempDir(), "S34W071.hgt", tileOf(3601))}}
	for reachM, mostMB := range map[float64]uint64{1000: 2, 56000: 80} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		m := around(t, files, site, reachM)
		runtime.ReadMemStats(&after)
		upM, _ := m.GroundUpM(geo.Point{})
		if usedMB := (after.TotalAlloc - before.TotalAlloc) >> 20; usedMB > mostMB || math.Abs(upM-3900) > 0.01 {
			t.Errorf("within %g m: %d MB allocated, and the site's ground is %g m up", reachM, usedMB, upM)
		}
	}
}

func TestTheFirstFileThatCoversAPlaceCounts(t *testing.T) {
	folder := t.TempDir()
	holed := func(column, row int) float64 { return map[bool]float64{true: -99, false: 200}[column == 5 && row == 4] }
	west := write(t, folder, "west.asc", asciiOf(-33.505, -70.51, 10, holed))
	east := write(t, folder, "east.asc", asciiOf(-33.505, -70.5, 10, level(210)))
	wide := write(t, folder, "wide.asc", asciiOf(-33.52, -70.52, 40, level(300)))
	inWest, inVoid, onSeam, north := place(-33.503, -70.507), place(-33.4995, -70.5045), place(-33.5, -70.5), place(-33.49, -70.5)
	for _, c := range []struct {
		files   []string
		at      geo.Point
		wantUpM float64
		cause   string
	}{
		{[]string{west, east}, inWest, 100, ""},
		{[]string{west, east}, onSeam, 110, ""},
		{[]string{east, west}, inVoid, 0, "terrain.ground[1]: " + west + " has a void (no data) at lat -33.499500, lon -70.504500"},
		{[]string{west, east}, north, 0, "no file covers lat -33.490000, lon -70.500000; add one that does, such as the SRTM tile S34W071.hgt"},
		{[]string{west, wide}, inWest, 100, ""},
		{[]string{west, wide}, inVoid, 200, ""},
		{[]string{west, wide}, north, 200, ""},
	} {
		m := around(t, Files{Ground: c.files}, site, 1500)
		_, known := m.GroundUpM(c.at)
		highestUpM := m.HighestUpM(geo.Segment{From: c.at, To: c.at}, 10)
		if c.cause == "" && (!known || math.Abs(highestUpM-c.wantUpM) > 0.001) {
			t.Errorf("%+v: highest %g, known %v", c, highestUpM, known)
		}
		if c.cause != "" && (known || !math.IsInf(highestUpM, 1) || !strings.Contains(m.WhyUnknown(c.at).Error(), c.cause)) {
			t.Errorf("%+v: highest %g, %v", c, highestUpM, m.WhyUnknown(c.at))
		}
	}
}

// A grid of 100 km has cells wider than these pixels, so its nodes miss most of them.
func TestACoarseGridMissesNoPeakMastOrVoid(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	const side = 60
	ground, masts := make([]float64, side*side), make([]float64, side*side)
	for i := range ground {
		ground[i] = float64(rng.IntN(50) + 900*(rng.IntN(100)/99) - 200*(rng.IntN(200)/199))
		if ground[i] < 0 {
			ground[i] = -99
		}
		masts[i] = float64(150 * (rng.IntN(50) / 49))
	}
	folder := t.TempDir()
	files := Files{
		Ground:    []string{write(t, folder, "g.asc", asciiOf(-33.53, -70.53, side, func(c, r int) float64 { return ground[r*side+c] }))},
		Obstacles: []string{write(t, folder, "o.asc", asciiOf(-33.53, -70.53, side, func(c, r int) float64 { return masts[r*side+c] }))},
	}
	for _, reachM := range []float64{3500, 100e3} {
		m := around(t, files, site, reachM)
		open := 0
		for range 20000 {
			x, y := 1+(side-2)*rng.Float64(), 1+(side-2)*rng.Float64()
			at := place(-33.47-y/1000, -70.53+x/1000)
			pixel, first := int(y)*side+int(x), int(y-0.5)*side+int(x-0.5)
			across, down := math.Mod(x-0.5, 1), math.Mod(y-0.5, 1)
			slopeM := (ground[first]*(1-across)+ground[first+1]*across)*(1-down) + (ground[first+side]*(1-across)+ground[first+side+1]*across)*down
			wantM := max(ground[pixel], slopeM) + masts[pixel]
			if ground[pixel] == -99 {
				wantM = math.Inf(1)
			}
			gotM := m.HighestUpM(geo.Segment{From: at, To: at}, 0) + site.AltMSLM
			if gotM < wantM {
				t.Fatalf("cells of %.0f m: %g m at pixel %.2f, %.2f, which has %g", m.CellM, gotM, x, y, wantM)
			}
			if tallestM := m.TallestObstacleM(geo.Segment{From: at, To: at}, 0); tallestM < masts[pixel] {
				t.Fatalf("cells of %.0f m: an obstacle of %g m at pixel %.2f, %.2f, which has %g", m.CellM, tallestM, x, y, masts[pixel])
			}
			if gotM < 60 {
				open++
			}
		}
		if open < 5000 {
			t.Errorf("cells of %.0f m: only %d places are low", m.CellM, open)
		}
	}
}

const town = `{"type": "FeatureCollection", "features": [
{"type": "Feature", "properties": {"height": "100 ft"}, "geometry": {"type": "Polygon", "coordinates": [
  [[-70.499, -33.499], [-70.497, -33.499], [-70.497, -33.497], [-70.499, -33.497]],
  [[-70.4984, -33.4984], [-70.4976, -33.4984], [-70.4976, -33.4976], [-70.4984, -33.4976]]]}},
{"type": "Feature", "properties": {"height_m": 80}, "geometry": {"type": "Point", "coordinates": [-70.502, -33.5]}},
{"type": "Feature", "properties": {"height": 25}, "geometry": {"type": "LineString", "coordinates": [[-70.504, -33.504], [-70.496, -33.502], [-70.496, -33.5]]}},
{"type": "Feature", "properties": {"height": 9}, "geometry": {"type": "LineString", "coordinates": [[-70.503, -33.498], [-70.501, -33.498], [-70.502, -33.496], [-70.503, -33.498]]}},
{"type": "Feature", "properties": {"name": "far away"}, "geometry": {"type": "Point", "coordinates": [-70.6, -33.5]}}]}`

func TestOutlinesStandOnTheGround(t *testing.T) {
	folder := t.TempDir()
	files := Files{
		Ground:    []string{write(t, folder, "g.asc", asciiOf(-33.51, -70.51, 20, level(110)))},
		Obstacles: []string{write(t, folder, "town.json", []byte(town))},
	}
	m := around(t, files, site, 500)
	for name, c := range map[string][3]float64{
		"roof": {-33.4988, -70.498, 30.48}, "wall": {-33.499, -70.498, 30.48}, "courtyard": {-33.498, -70.498, 0},
		"mast": {-33.5, -70.502, 80}, "beside the mast": {-33.50005, -70.502, 0},
		"wire": {-33.503, -70.5, 25}, "inside the wire's bend": {-33.502, -70.4995, 0}, "a closed line": {-33.4975, -70.502, 9},
	} {
		at := place(c[0], c[1])
		if gotM := m.HighestUpM(geo.Segment{From: at, To: at}, 0) - 10; math.Abs(gotM-c[2]) > 0.001 {
			t.Errorf("%s: %g m, want %g", name, gotM, c[2])
		}
	}
	if len(m.Notes) != 1 || !strings.Contains(m.Notes[0], "no obstacle is known there") {
		t.Errorf("notes: %q", m.Notes)
	}
	p, err := files.Profile(End{-33.4988, -70.5, 10}, End{-33.4988, -70.4965, 10}, 2000)
	if err != nil || math.Abs(p.ClearanceM+20.48) > 0.01 || p.DiffractionDB < 40 {
		t.Errorf("through the building: clearance %g m, %g dB, %v", p.ClearanceM, p.DiffractionDB, err)
	}
}

func TestASCIIGridsAsTheyAreWritten(t *testing.T) {
	const plain = "ncols 2\nnrows 2\nxllcorner -70.501\nyllcorner -33.501\ncellsize 0.001\n101.5 102.5\n103 105\n"
	for _, text := range []string{
		plain, "\ufeff" + strings.ToUpper(strings.ReplaceAll(plain, "\n", "\r\n")) + "\x1a", strings.ReplaceAll(plain, ".", ","),
		strings.NewReplacer("corner", "center", ".501", ".5005").Replace(plain),
		strings.NewReplacer("cellsize 0.001", "dx 0.001\ndy 0.001\nnodata_value nan", "-70.501", "289.499").Replace(plain),
		"\xff\xfe" + strings.Join(strings.Split(plain, ""), "\x00") + "\x00",
	} {
		p, err := Files{Ground: []string{write(t, t.TempDir(), "g.txt", []byte(text))}}.Profile(End{-33.5, -70.5, 0}, End{-33.4995, -70.4995, 0}, 2000)
		if err != nil || math.Abs(p.GroundMSLM[0]-103) > 0.001 || math.Abs(p.GroundMSLM[1]-102.5) > 0.001 {
			t.Errorf("%q: got %v, %v", text, p.GroundMSLM, err)
		}
	}
}

func TestBadFilesAreNamed(t *testing.T) {
	grid := string(asciiOf(-33.51, -70.51, 20, level(110)))
	tile := tileOf(1201)
	packed := zipOf("S34W071.hgt", tile)
	flipped := bytes.Clone(packed)
	flipped[bytes.LastIndex(flipped, []byte("PK\x01\x02"))+16] ^= 1
	tiff, _ := os.ReadFile("testdata/deflate.tif")
	scrambled := bytes.Clone(tiff)
	scrambled[len(tiff)-2] ^= 1
	for _, c := range [][3]string{
		{"a.asc", "", "the file is empty"},
		{"a.png", "\x89PNG", "not an SRTM tile"},
		{"a.json", town, "the ground must be a raster"},
		{"tile.hgt", string(tile), "placed by its name"},
		{"S34W071.hgt", string(tile[2:]), "neither 1201 nor 3601"},
		{"a.zip", string(packed[:len(packed)/2]), "damaged"},
		{"a.zip", string(flipped), "damaged: zip: checksum error"},
		{"a.zip", string(zipOf("a.tif", tiff)), "must hold one .hgt tile"},
		{"a.asc", grid[:len(grid)-4], "it ends in row 20 of 20"},
		{"a.asc", grid + "1", "more than 20 by 20"},
		{"a.asc", strings.ReplaceAll(grid, " 110", " 1l0"), "is not a number"},
		{"a.asc", strings.Replace(grid, "nrows 20\n", "", 1), "lacks nrows"},
		{"a.asc", strings.Replace(grid, "nrows 20", "nrows 2e9", 1), "the limit is from 1 to"},
		{"a.asc", strings.Replace(grid, "-70.51", "360000", 1), "needs its .prj file"},
		{"a.asc", strings.ReplaceAll(grid, "110", "-32768"), "has a void"},
		{"a.tif", string(tiff[:len(tiff)-10]), "damaged: its data ends too early"},
		{"a.tif", string(scrambled), "damaged: zlib: invalid checksum"},
	} {
		path := write(t, t.TempDir(), c[0], []byte(c[1]))
		_, err := Files{Ground: []string{path}}.Profile(End{-33.5, -70.5, 0}, End{-33.501, -70.501, 0}, 2000)
		if text := fmt.Sprint(err); !strings.Contains(text, c[2]) || !strings.HasPrefix(text, "terrain.ground[0]: "+path) {
			t.Errorf("%s:\n got %v\nwant %s", c[0], err, c[2])
		}
	}
	for text, want := range map[string]string{
		strings.Replace(town, `"height_m": 80`, `"levels": 3`, 1): `"feature 2": it has no height`,
		strings.Replace(town, `: 80`, `: -1`, 1):                  "is not a height",
		strings.Replace(town, `: 80`, `: 80, "radius": 9`, 1):     "draw its outline",
		string(asciiOf(-33.51, -70.51, 20, level(1100))):          "not from sea level",
	} {
		folder := t.TempDir()
		files := Files{Ground: []string{write(t, folder, "g.asc", []byte(grid))}, Obstacles: []string{write(t, folder, "o", []byte(text))}}
		if _, err := files.Area(site, place(-33.505, -70.505), place(-33.495, -70.495)); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("got %v\nwant %s", err, want)
		}
	}
}

// fuzzFile reads a file as ground and as obstacles. Whatever is accepted must be a possible height.
func fuzzFile(f *testing.F, name string, seeds ...[]byte) {
	for _, seed := range seeds {
		f.Add(seed)
	}
	folder := f.TempDir()
	flat := write(f, folder, "flat.asc", asciiOf(-33.51, -70.51, 20, level(110)))
	f.Fuzz(func(t *testing.T, data []byte) {
		path := write(t, folder, name, data)
		for _, files := range []Files{{Ground: []string{path}}, {Ground: []string{flat}, Obstacles: []string{path}}} {
			p, err := files.Profile(End{-33.4988, -70.4988, 2}, End{-33.4992, -70.4992, 50}, 2000)
			if err == nil && !(p.GroundMSLM[0] > lowestGroundM-1 && p.GroundMSLM[0] < highestGroundM+1 && p.DiffractionDB >= 0 && p.DiffractionDB < 200) {
				t.Errorf("accepted %+v", p)
			}
		}
	})
}

func FuzzGeoTIFF(f *testing.F) {
	paths, _ := filepath.Glob("testdata/*.tif")
	var seeds [][]byte
	for _, path := range paths {
		data, _ := os.ReadFile(path)
		seeds = append(seeds, data)
	}
	fuzzFile(f, "a.tif", seeds...)
}

func FuzzASCIIGrid(f *testing.F) { fuzzFile(f, "a.asc", asciiOf(-33.501, -70.501, 3, level(1.5))) }
func FuzzSRTM(f *testing.F) {
	fuzzFile(f, "S34W071.zip", zipOf("S34W071.hgt", make([]byte, 2*1201*1201)))
}
func FuzzOutlines(f *testing.F) { fuzzFile(f, "a.json", []byte(town)) }

func BenchmarkWholeTile(b *testing.B) {
	files := Files{Ground: []string{write(b, b.TempDir(), "S34W071.hgt", tileOf(3601))}}
	b.ReportAllocs()
	for b.Loop() {
		around(b, files, site, 56000)
	}
}
