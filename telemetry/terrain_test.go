package telemetry_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/study/cell"
	"github.com/dbsd-project/dbsd/planner"
	"github.com/dbsd-project/dbsd/telemetry"
)

func TestTerminalsAndTheirReportsStandOnTheTerrain(t *testing.T) {
	settings := storeSettings()
	settings.Terrain = planner.Terrain{cell.Grid(func(geo.Point) float64 { return -80 }, 1000, 100)}
	for eastM, wantUpM := range map[float64]float64{500: -78.5, 1500: 30} {
		r := newRig(t, settings)
		at := zurich.ToGlobal(geo.Point{EastM: eastM})
		fix := fmt.Appendf(nil, `{"lat": %f, "lon": %f, "alt_msl_m": 518}`, at.LatDeg, at.LonDeg)
		r.ingest(telemetry.Message{Topic: "dbsd/terminals/a/position", Payload: fix})
		r.ingest(telemetry.Message{Topic: "dbsd/terminals/a/channel", Payload: []byte(`{"from": "station", "path_loss_db": 120}`)})
		for _, got := range []geo.Point{r.Terminals(r.now)[0].Position, r.TakeReports()[0].At} {
			if math.Abs(got.UpM-wantUpM) > 1e-6 {
				t.Errorf("%g m east: %g m up, want %g", eastM, got.UpM, wantUpM)
			}
		}
	}
}
