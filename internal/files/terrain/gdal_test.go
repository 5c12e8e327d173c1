package terrain

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/dbsd-project/dbsd/geo"
)

// gdal runs a command whose fixed words are in line.
func gdal(t *testing.T, input, line string, paths ...string) string {
	t.Helper()
	words := append(strings.Fields(line), paths...)
	if _, err := exec.LookPath(words[0]); err != nil && os.Getenv("CI") != "true" {
		t.Skip("GDAL is not installed; Debian has it as gdal-bin")
	}
	cmd := exec.Command(words[0], words[1:]...)
	cmd.Env = append(os.Environ(), "GDAL_PAM_ENABLED=NO")
	cmd.Stdin = strings.NewReader(input)
	output, err := cmd.Output()
	if err != nil {
		t.Fatal(words, err)
	}
	return string(output)
}

// agreeWithGDAL asks GDAL where some pixels of a square raster are, and what they hold. It returns the worst miss.
func agreeWithGDAL(t *testing.T, path string, side int, unitM float64) (worstM float64) {
	const count = 24
	rng := rand.New(rand.NewPCG(1, 1))
	var pixels, centres strings.Builder
	for range count {
		column, row := 2+rng.IntN(side-4), 2+rng.IntN(side-4)
		fmt.Fprintln(&pixels, column, row)
		fmt.Fprintln(&centres, float64(column)+0.5, float64(row)+0.5)
	}
	opened := path
	if strings.HasSuffix(path, ".zip") {
		opened = "/vsizip/" + path + "/" + strings.TrimSuffix(filepath.Base(path), ".zip")
	}
	values := strings.Fields(gdal(t, pixels.String(), "gdallocationinfo -valonly", opened))
	places := strings.Split(gdal(t, centres.String(), "gdaltransform -t_srs EPSG:4326", opened), "\n")
	var last *End
	for i := range count {
		var end End
		wantM, err := strconv.ParseFloat(values[i], 64)
		if _, scanErr := fmt.Sscan(places[i], &end.LonDeg, &end.LatDeg); err != nil || scanErr != nil {
			t.Fatal(values[i], places[i])
		}
		// Paths in every direction, and where one meets a void, its end alone.
		files := Files{Ground: []string{path}}
		p, err := files.Profile(*cmp.Or(last, &end), end, 2000)
		if err != nil {
			p, err = files.Profile(end, end, 2000)
		}
		last = &end
		missM := math.Abs(p.GroundMSLM[1] - wantM*unitM)
		switch isVoid := wantM == -99 || wantM == srtmVoid || math.IsNaN(wantM); {
		case isVoid && strings.Contains(fmt.Sprint(err), "has a void"):
		case isVoid || err != nil || missM > 0.02:
			t.Errorf("at %v: %g m, %v; GDAL has %g", end, p.GroundMSLM[1], err, wantM)
		default:
			worstM = max(worstM, missM)
		}
	}
	return worstM
}

var encodings = []string{
	"-ot Int16", "-ot Int16 -co COMPRESS=LZW -co PREDICTOR=2 -co ENDIANNESS=BIG -mo AREA_OR_POINT=Point",
	"-ot Int32 -co COMPRESS=DEFLATE -co PREDICTOR=2 -co BIGTIFF=YES -co BLOCKYSIZE=7",
	"-ot Float32 -co COMPRESS=LZW -co TILED=YES -co BLOCKXSIZE=16 -co BLOCKYSIZE=32 -co BIGTIFF=YES -co ENDIANNESS=BIG",
	"-ot Float32 -co COMPRESS=DEFLATE -co PREDICTOR=2", "-ot Float64 -co COMPRESS=LZW -co PREDICTOR=3",
	"-ot Float32 -of COG -co COMPRESS=DEFLATE -co PREDICTOR=YES -co BLOCKSIZE=128", "-of AAIGrid",
}

func agreeInEveryEncoding(t *testing.T, path string, side int) {
	worstM := agreeWithGDAL(t, path, side, 1)
	for _, options := range encodings {
		recoded := filepath.Join(t.TempDir(), "recoded")
		gdal(t, "", "gdal_translate "+options, path, recoded)
		t.Run(options, func(t *testing.T) { worstM = max(worstM, agreeWithGDAL(t, recoded, side, 1)) })
	}
	t.Logf("%s: worst miss %.4f m", filepath.Base(path), worstM)
}

// rough writes 50 by 50 pixels of noise, with voids, as a GeoTIFF.
func rough(t *testing.T, options string) string {
	rng := rand.New(rand.NewPCG(2, 2))
	folder := t.TempDir()
	grid := write(t, folder, "a.asc", asciiOf(-33.52, -70.52, 50, func(column, row int) float64 {
		if column/8%3 == 1 && row/8%3 == 1 {
			return -99
		}
		return float64(rng.IntN(160)-80) / 4
	}))
	path := filepath.Join(folder, "a.tif")
	gdal(t, "", "gdal_translate "+options, grid, path)
	return path
}

func TestEncodingsAgreeWithGDAL(t *testing.T) {
	agreeInEveryEncoding(t, rough(t, "-a_srs EPSG:4326"), 50)
}

func TestProjectionsAndUnitsAgreeWithGDAL(t *testing.T) {
	const utm = " -a_ullr 300000 6300000 301500 6298500"
	for options, unitM := range map[string]float64{
		"-a_srs EPSG:32719 -mo AREA_OR_POINT=Point" + utm: 1, "-a_srs EPSG:25833 -of AAIGrid" + utm: 1, "-a_srs EPSG:3857" + utm: 1,
		"-a_srs EPSG:26910+6360" + utm: 1200.0 / 3937, "-a_srs EPSG:4258 -a_scale 0.5": 0.5,
		"-a_srs EPSG:32632 -a_ullr 300000 6298500 301500 6300000": 1, // south up
		"-a_srs EPSG:4326 -a_ullr 179.98 -16 180.03 -16.05":       1,
	} {
		t.Run(options, func(t *testing.T) { agreeWithGDAL(t, rough(t, options), 50, unitM) })
	}
}

func TestWhatGDALWritesAndDbsdCannotReadIsNamed(t *testing.T) {
	for options, want := range map[string]string{
		"":                                   "its projection is unknown, since it names none",
		"-a_srs EPSG:2056":                   "EPSG:2056, is unknown",
		"-a_srs EPSG:4230":                   "EPSG:4230, is unknown",
		"-a_srs ESRI:54009":                  "its projection",
		"-a_srs EPSG:4979":                   "count from the ellipsoid",
		"-a_srs EPSG:4326 -co COMPRESS=ZSTD": "its compression, Zstandard",
		"-a_srs EPSG:4326 -ot Byte":          "a shaded picture",
		"-a_srs EPSG:4326 -b 1 -b 1 -b 1":    "several bands",
		"-co PROFILE=BASELINE":               "does not say where it lies",
		"-a_srs EPSG:4326 -mask 1 --config GDAL_TIFF_INTERNAL_MASK YES": "with a mask",
	} {
		if _, err := (Files{Ground: []string{rough(t, options)}}).Area(site, geo.Point{}, geo.Point{}); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%s:\n got %v\nwant %s", options, err, want)
		}
	}
}

func TestRealSamplesAgreeWithGDAL(t *testing.T) {
	outside := os.Getenv("DBSD_OUTSIDE_DATA")
	if outside == "" {
		t.Skip("DBSD_OUTSIDE_DATA is not set, so the real samples are not at hand")
	}
	folder := filepath.Join(outside, "terrain")
	for name, side := range map[string]int{
		"N42E001.hgt.zip": 1201, "andorra_srtm3.asc": 60, "andorra_srtm3_f32_cog_deflate_p3.tif": 60, "bilbao_buildings_2m5.tif": 1359,
	} {
		t.Logf("%s: worst miss %.4f m", name, agreeWithGDAL(t, filepath.Join(folder, name), side, 1))
	}
	agreeInEveryEncoding(t, filepath.Join(folder, "andorra_srtm3_int16_deflate_p2.tif"), 60)
	agreeInEveryEncoding(t, filepath.Join(folder, "bilbao_dtm_5m.tif"), 680)
}
