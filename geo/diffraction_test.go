package geo

import (
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"
)

func TestAKnifeEdge(t *testing.T) {
	// At 299.8 MHz, an edge h above the middle of 800 m has a diffraction parameter of h / 10.
	for aboveM, wantDB := range map[float32]float64{-8: 0, 0: 12.384, 10: 22.958, 30: 32.193} {
		terrain, _ := NewTerrain(TerrainGrid{Step: Point{EastM: 400}, Columns: 3, Rows: 2, GroundUpM: []float32{-50, aboveM, -50, -50, aboveM, -50}})
		if gotDB, _ := terrain.diffractionDB(Point{}, Point{EastM: 800}, 299.8, math.Inf(1)); math.Abs(gotDB-wantDB) > 0.005 {
			t.Errorf("%g m above the line: %.3f dB, want %g", aboveM, gotDB, wantDB)
		}
	}
}

func TestPassingOverLowStretchesChangesNothing(t *testing.T) {
	terrain, g := hills(300, 20, true)
	rng := rand.New(rand.NewPCG(7, 8))
	kinds := map[string]int{}
	for range 3000 {
		from, to := g.random(rng), g.random(rng)
		from.UpM, _ = terrain.GroundUpM(from)
		from.UpM += 40 * rng.Float64()
		to.UpM = 400 * rng.Float64()
		steps := math.Ceil(from.GroundDistanceM(to)/20 - 1e-6)
		every := newBullington(from.UpM, to.UpM, from.GroundDistanceM(to), 900, radioEarthRadiusM)
		wantKnown := true
		for i := 0.0; i <= steps; i++ {
			upM, known := terrain.SurfaceUpM(from.Lerp(to, i/steps))
			wantKnown = wantKnown && known
			if i > 0 && i < steps {
				every.add(i/steps, upM)
			}
		}
		gotDB, known := terrain.DiffractionDB(from, to, 900)
		backDB, _ := terrain.DiffractionDB(to, from, 900)
		switch {
		case known != wantKnown || math.Abs(gotDB-every.lossDB())+math.Abs(gotDB-backDB) > 1e-6:
			t.Fatalf("%v to %v: %g dB and %g back, known %v; want %g, %v", from, to, gotDB, backDB, known, every.lossDB(), wantKnown)
		case !known:
			kinds["unknown"]++
		case gotDB == 0:
			kinds["clear"]++
		case every.riseFromM == 0:
			kinds["grazing"]++
		default:
			kinds["blocked"]++
		}
	}
	if len(kinds) != 4 {
		t.Errorf("only %v", kinds)
	}
}

// ituRows returns the cells of each line of a file, between two marks if they are given.
func ituRows(t *testing.T, path, begin, end string) (rows [][]string) {
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	text := string(data)
	if begin != "" {
		text = text[strings.Index(text, begin):strings.Index(text, end)]
	}
	for line := range strings.Lines(text) {
		rows = append(rows, strings.Split(strings.TrimSpace(line), ","))
	}
	return rows
}

// The logs of ITU-R P.1812's validation give Bullington's loss for an earth of three times its radius.
func TestTheITUsValidationValues(t *testing.T) {
	const earthRadiusM = 3 * 6371e3
	outside := os.Getenv("DBSD_OUTSIDE_DATA")
	if outside == "" {
		t.Skip("DBSD_OUTSIDE_DATA is not set, so the ITU's profiles are not at hand")
	}
	number := func(text string) float64 {
		value, _ := strconv.ParseFloat(strings.TrimSpace(text), 64)
		return value
	}
	logs, _ := filepath.Glob(filepath.Join(outside, "diffraction/validation_results/*_log.csv"))
	worstDB, onGrids := 0.0, 0
	for _, log := range logs {
		values := map[string]float64{}
		for _, row := range ituRows(t, log, "", "") {
			if len(row) > 3 {
				values[strings.TrimSpace(row[0])] = number(row[3])
			}
		}
		name := regexp.MustCompile(`_\d+_log`).ReplaceAllString(filepath.Base(log), "")
		rows := ituRows(t, filepath.Join(outside, "diffraction/validation_profiles", name), "{Begin of Profile}", "{End of Profile}")[2:]
		from, to := Point{UpM: values["hts (m)"]}, Point{EastM: 1000 * values["d (km)"], UpM: values["hrs (m)"]}
		carrierMHz, wantDB := 1000*values["f (GHz)"], values["Lbulla (dB)"]
		edges := newBullington(from.UpM, to.UpM, to.EastM, carrierMHz, earthRadiusM)
		g := TerrainGrid{Step: Point{EastM: to.EastM / float64(len(rows)-1)}, Columns: len(rows), Rows: 2}
		even := true
		for i, row := range rows {
			if i > 0 && i < len(rows)-1 {
				edges.add(1000*number(row[0])/to.EastM, number(row[1])+number(row[3]))
			}
			even = even && math.Abs(1000*number(row[0])-float64(i)*g.Step.EastM) < 0.01
			g.GroundUpM = append(g.GroundUpM, float32(number(row[1])))
			g.ObstacleM = append(g.ObstacleM, float32(number(row[3])))
		}
		missDB := math.Abs(edges.lossDB() - wantDB)
		if even {
			g.GroundUpM = append(g.GroundUpM, g.GroundUpM...)
			g.ObstacleM = append(g.ObstacleM, g.ObstacleM...)
			terrain, _ := NewTerrain(g)
			gridDB, _ := terrain.diffractionDB(from, to.Sub(Point{EastM: 1e-7}), carrierMHz, earthRadiusM)
			missDB = max(missDB, math.Abs(gridDB-wantDB))
			onGrids++
		}
		if !(missDB < 0.001) {
			t.Errorf("%s: %.4f dB from %.4f", filepath.Base(log), missDB, wantDB)
		}
		worstDB = max(worstDB, missDB)
	}
	t.Logf("%d logs, %d of them also on a grid; worst miss %.1g dB", len(logs), onGrids, worstDB)
	if len(logs) == 0 || onGrids == 0 {
		t.Error("no logs with even profiles were found")
	}
}
