package ground

import (
	"encoding/json"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/planner"
	"gonum.org/v1/gonum/stat"
)

func settings(city bool) Settings {
	return Settings{
		Seed: 7, Site: geo.Site{LatDeg: 47.4, LonDeg: 8.5, AltMSLM: 488}, Prefix: "p", Terminals: 20, RangeM: 800, City: city,
		Radio: planner.Scenario{
			Environment: planner.Urban, NoiseDBmPerHz: -174,
			Station: planner.Station{Radio: planner.Radio{CarrierMHz: 2000, BandwidthMHz: 20, PowerW: 20}},
			Drones:  []planner.Drone{{ID: "d1", Radio: planner.Radio{CarrierMHz: 2437, BandwidthMHz: 20, PowerW: 20}}},
		},
	}
}

func TestTheCrowdGathersAndDispersesAndNobodyJumps(t *testing.T) {
	w := NewWorld(settings(true))
	spreadM := map[time.Duration]float64{}
	for elapsed := time.Second; elapsed < 30*time.Minute; elapsed += time.Second {
		before := w.Terminals()
		w.Step(time.Second)
		for i, after := range w.Terminals() {
			if m := after.Position.DistanceM(before[i].Position); m > convoySpeedMPS+1e-6 {
				t.Fatalf("%s moved %.1f m in a second", after.ID, m)
			}
			if i < 10 {
				spreadM[elapsed] = max(spreadM[elapsed], after.Position.DistanceM(w.Crowd()))
			}
		}
	}
	if gathered, dispersed := spreadM[gathering-time.Second], spreadM[gathering+dispersing-time.Second]; gathered > gatheredRadiusM || dispersed < 3*gatheredRadiusM {
		t.Errorf("the crowd is %.0f m wide gathered and %.0f m dispersed", gathered, dispersed)
	}
}

func TestADraggedCrowdArrives(t *testing.T) {
	w, to := NewWorld(settings(true)), geo.Point{EastM: -300, NorthM: 200}
	w.MoveCrowd(to)
	for range 150 {
		w.Step(time.Second)
	}
	if m := w.Terminals()[0].Position.DistanceM(to); m > gatheredRadiusM {
		t.Errorf("still %.0f m away", m)
	}
}

func TestDronesDoNotChangeWherePeopleGo(t *testing.T) {
	a, b := NewWorld(settings(true)), NewWorld(settings(true))
	for range 600 {
		a.Step(time.Second)
		b.Step(time.Second)
		b.Messages(time.Time{}, map[string]geo.Point{"d1": {UpM: 50}})
	}
	if !reflect.DeepEqual(a.Terminals(), b.Terminals()) {
		t.Error("the two worlds differ")
	}
}

func TestABuildingCutsTheLineBelowItsRoof(t *testing.T) {
	town := &town{side: 4, roofsUpM: make([]float64, 16), highestUpM: 30}
	town.roofsUpM[2*4+2] = 30 // the block from 15 to 85 m, east and north
	low := geo.Point{NorthM: 50}
	for name, c := range map[string]struct {
		high geo.Point
		want float64
	}{
		"through":      {geo.Point{EastM: 190, NorthM: 50, UpM: 100}, 1},
		"over":         {geo.Point{EastM: 40, NorthM: 50, UpM: 100}, 0},
		"along street": {geo.Point{NorthM: 190, UpM: 30}, 0},
		"away":         {geo.Point{EastM: -190, NorthM: 50, UpM: 30}, 0},
	} {
		if got := town.obstruction(low, c.high); got != c.want {
			t.Errorf("%s: %v buildings, want %v", name, got, c.want)
		}
	}
}

func TestReportsScatterAboutTheTruth(t *testing.T) {
	for _, city := range []bool{false, true} {
		s := settings(city)
		w, at := NewWorld(s), geo.Point{EastM: 200, NorthM: -150, UpM: 100}
		var fromTruth, fromModel []float64
		for range 400 {
			w.Step(time.Second)
			scenario := s.Radio
			scenario.Terminals = []planner.Terminal{{ID: "t15"}}
			truth := w.Truth(scenario)
			for _, m := range w.Messages(time.Time{}, map[string]geo.Point{"d1": at}) {
				var report struct {
					From   string
					LossDB float64 `json:"path_loss_db"`
				}
				if err := json.Unmarshal(m.Payload, &report); err != nil {
					t.Fatal(err)
				}
				if !strings.Contains(m.Topic, "/t15/") || report.From != "d1" {
					continue
				}
				missDB := report.LossDB - planner.Urban.AirLossDB(truth.Terminals[0].Position, at, 2437)
				fromModel = append(fromModel, missDB)
				if city {
					missDB -= truth.Correction.RelayDB(0, at, 0)
				}
				fromTruth = append(fromTruth, missDB)
			}
		}
		mean, deviation := stat.MeanStdDev(fromTruth, nil)
		if n := len(fromTruth); n < 140 || n > 180 || math.Abs(mean) > 0.6 || deviation < 1.5 || deviation > 3.5 {
			t.Errorf("city %v: %d of 200 reports, off by %.1f ± %.1f dB", city, n, mean, deviation)
		}
		if city && stat.StdDev(fromModel, nil) < 5 {
			t.Errorf("the city differs from the model by only %.1f dB", stat.StdDev(fromModel, nil))
		}
	}
}

func TestALinkThatCannotBeHeardIsNotReported(t *testing.T) {
	s := settings(false)
	s.TerminalNoiseFigureDB = 7
	s.Radio.Drones[0].PowerW = 0.01
	s.Radio.Drones[0].Modem = planner.ModemNamed("wifi4")
	const audibleDB = 100 // 10 dBm, over noise at -94 dBm, with 4 dB to spare
	w, at := NewWorld(s), geo.Point{EastM: 200, NorthM: -150, UpM: 100}
	var near, far int
	for range 300 {
		w.Step(time.Second)
		messages := w.Messages(time.Time{}, map[string]geo.Point{"d1": at})
		for _, terminal := range w.Terminals() {
			reported := slices.ContainsFunc(messages, func(m Message) bool {
				return strings.Contains(m.Topic, terminal.ID) && strings.Contains(string(m.Payload), `"d1"`)
			})
			switch lossDB := planner.Urban.AirLossDB(terminal.Position, at, 2437); {
			case lossDB > audibleDB+5*reportNoiseDB && reported:
				t.Fatalf("%s reports a link that loses %.0f dB", terminal.ID, lossDB)
			case lossDB > audibleDB+5*reportNoiseDB:
				far++
			case reported:
				near++
			}
		}
	}
	if near < 100 || far < 100 {
		t.Errorf("only %d reports from near, and %d silences from far", near, far)
	}
}
