package telemetry_test

import (
	"encoding/csv"
	"maps"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"testing"
	"time"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/planner"
	"github.com/dbsd-project/dbsd/telemetry"
)

// measured is one second of a real flight.
type measured struct {
	timeS, lossDB float64
	ground, air   geo.Point
}

// realFlights returns the flights of one of AERPAW's sets, by number.
func realFlights(t *testing.T, name string) map[int][]measured {
	folder := os.Getenv("DBSD_OUTSIDE_DATA")
	if folder == "" {
		t.Skip("DBSD_OUTSIDE_DATA is not set, so there are no real flights to learn from")
	}
	file, err := os.Open(filepath.Join(folder, "channel", name+".csv"))
	noError(t, err)
	defer func() { _ = file.Close() }()
	rows, err := csv.NewReader(file).ReadAll()
	noError(t, err)
	flights := map[int][]measured{}
	for _, row := range rows[1:] {
		var v [9]float64
		for i := range v {
			v[i], err = strconv.ParseFloat(row[i], 64)
			noError(t, err)
		}
		m := measured{v[1], v[8], geo.Point{EastM: v[2], NorthM: v[3], UpM: v[4]}, geo.Point{EastM: v[5], NorthM: v[6], UpM: v[7]}}
		flights[int(v[0])] = append(flights[int(v[0])], m)
	}
	return flights
}

type fold struct{ train, test []measured }

// foldAway keeps the tests that are at least so far from all training.
func foldAway(train, test []measured, leastM float64) fold {
	return fold{train, slices.DeleteFunc(test, func(m measured) bool {
		return slices.ContainsFunc(train, func(near measured) bool { return near.air.DistanceM(m.air) < leastM })
	})}
}

func chessboards(flights map[int][]measured) (folds []fold) {
	for _, flight := range flights {
		var colours [2][]measured
		for _, m := range flight {
			colour := int(math.Floor(m.air.EastM/100)+math.Floor(m.air.NorthM/100)) & 1
			colours[colour] = append(colours[colour], m)
		}
		folds = append(folds, foldAway(colours[0], colours[1], 15))
	}
	return folds
}

// otherFlights trains on each of some flights, or of all, and tests on every stride-th row of the others.
func otherFlights(stride int, leastM float64, trained ...int) func(map[int][]measured) []fold {
	return func(flights map[int][]measured) (folds []fold) {
		if trained == nil {
			trained = slices.Collect(maps.Keys(flights))
		}
		for _, one := range trained {
			var test []measured
			for other, flight := range flights {
				for i := 0; other != one && i < len(flight); i += stride {
					test = append(test, flight[i])
				}
			}
			folds = append(folds, foldAway(flights[one], test, leastM))
		}
		return folds
	}
}

// misses returns the RMS miss of the plain model and of the learner, and what the learner says of its own, or 0.
func (f fold) misses(t *testing.T, backhaul bool, carrierMHz float64) (modelDB, learnedDB, saysDB float64) {
	s := newSurvey(t)
	radio := &s.settings.Radio
	radio.Station.CarrierMHz = carrierMHz
	radio.Drones[0].CarrierMHz = carrierMHz
	learner, err := telemetry.NewLearner(s.settings, nil)
	noError(t, err)
	var now time.Time
	for _, m := range f.train {
		now = s.now.Add(time.Duration(m.timeS * float64(time.Second)))
		learner.NoteDrones(now, map[string]geo.Point{"d1": m.air})
		r := telemetry.Report{Time: now, From: "d1", To: "t", At: m.ground, PathLossDB: m.lossDB}
		if backhaul {
			r = telemetry.Report{Time: now, From: "station", To: "d1", Backhaul: true, PathLossDB: m.lossDB}
		}
		learner.Observe(now, r)
	}
	radio.Terminals = []planner.Terminal{{ID: "t", Position: f.train[0].ground}}
	c := learner.Correction(now, *radio)
	for _, m := range f.test {
		missDB, extraDB := radio.Environment.AirLossDB(m.ground, m.air, carrierMHz)-m.lossDB, c.RelayDB(0, m.air, 0)
		if backhaul {
			extraDB = c.BackhaulDB(0, m.air)
		}
		modelDB += missDB * missDB / float64(len(f.test))
		learnedDB += (missDB + extraDB) * (missDB + extraDB) / float64(len(f.test))
	}
	_, saysDB, _ = learner.UnvisitedErrors(now)
	return math.Sqrt(modelDB), math.Sqrt(learnedDB), saysDB
}

// The baselines are the best of a fitted line, nearest neighbours and two Gaussian processes, on the same folds.
func TestOnRealFlightsTheLearnerKeepsUpWithTheBestBaseline(t *testing.T) {
	for _, c := range []struct {
		name, file             string
		folds                  func(map[int][]measured) []fold
		carrierMHz, baselineDB float64
	}{
		{"LTE, other squares", "aerpaw_lte", chessboards, 3500, 5.6},
		{"LTE, other heights", "aerpaw_lte", otherFlights(3, 15, 30, 70, 110), 3500, 6.7},
		{"rover 1", "aerpaw_afar_1", otherFlights(1, 25), 3320, 12.15},
		{"rover 2", "aerpaw_afar_2", otherFlights(1, 25), 3320, 15.2},
	} {
		var modelDB, learnedDB, saysDB, saidOfDB float64
		folds := c.folds(realFlights(t, c.file))
		for _, f := range folds {
			model, learned, says := f.misses(t, c.file == "aerpaw_lte", c.carrierMHz)
			modelDB += model / float64(len(folds))
			learnedDB += learned / float64(len(folds))
			if says > 0 {
				saysDB += says
				saidOfDB += learned
			}
		}
		t.Logf("%s: plain %.1f dB, learned %.1f dB, of which it foresaw %.0f %%", c.name, modelDB, learnedDB, 100*saysDB/saidOfDB)
		if learnedDB > min(modelDB, c.baselineDB+0.5) || !(math.Abs(saysDB/saidOfDB-1) < 0.25) {
			t.Errorf("%s: want at most %.1f dB, and 75 to 125 %% foreseen", c.name, min(modelDB, c.baselineDB+0.5))
		}
	}
}
