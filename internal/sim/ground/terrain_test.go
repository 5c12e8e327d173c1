package ground

import (
	"encoding/json"
	"math"
	"strings"
	"testing"
	"time"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/study/cell"
	"github.com/dbsd-project/dbsd/planner"
)

func TestPeopleWalkOverATerrainAndReportItsLoss(t *testing.T) {
	s := settings(false)
	s.Radio.Station.Position.UpM = 10
	s.Radio.Station.AntennaGainDBi = 40 // so that it is heard behind the ridge
	flat := NewWorld(s)
	terrain := cell.Grid(cell.RidgeUpM, 1200, 10)
	s.Radio.Terrain = planner.Terrain{terrain}
	hilly := NewWorld(s)
	var missDB, lossDB, reports float64
	for second := range 200 {
		for _, w := range []*World{flat, hilly} {
			w.MoveCrowd(geo.Point{EastM: 900})
			w.Step(time.Second)
		}
		at := hilly.Terminals()[0].Position
		groundUpM, _ := terrain.GroundUpM(at)
		if at != flat.Terminals()[0].Position.AtHeight(groundUpM+handHeightM) {
			t.Fatalf("after %d s, t01 is at %v over ground at %g m", second, at, groundUpM)
		}
		for _, m := range hilly.Messages(time.Time{}, nil) {
			var report struct {
				LossDB float64 `json:"path_loss_db"`
			}
			if !strings.HasSuffix(m.Topic, "t01/channel") || json.Unmarshal(m.Payload, &report) != nil {
				continue
			}
			diffractionDB, _ := terrain.DiffractionDB(s.Radio.Station.Position, at, 2000)
			missDB += report.LossDB - planner.GroundLossDB(s.Radio.Station.Position, at) - diffractionDB
			lossDB += diffractionDB
			reports++
		}
	}
	if !(math.Abs(missDB/reports) < 1 && lossDB/reports > 15) {
		t.Errorf("%g reports miss a mean diffraction of %.1f dB by %.1f dB", reports, lossDB/reports, missDB/reports)
	}
}

func TestBuildingsStandOnTheTerrain(t *testing.T) {
	s := settings(true)
	flat := NewWorld(s).town
	s.Radio.Terrain = planner.Terrain{cell.Grid(func(geo.Point) float64 { return -200 }, 3000, 100)}
	sunk := NewWorld(s).town
	low, high, down := geo.Point{EastM: 700, UpM: 1.5}, geo.Point{EastM: -600, NorthM: 500, UpM: 40}, geo.Point{UpM: -200}
	if got, want := sunk.obstruction(low.Add(down), high.Add(down)), flat.obstruction(low, high); want == 0 || math.Abs(got-want) > 1e-9 {
		t.Errorf("%g buildings are in the way, want %g", got, want)
	}
}
