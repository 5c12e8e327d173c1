package report

import (
	"slices"
	"strings"
	"testing"

	"github.com/dbsd-project/dbsd/internal/daemon/view"
	"github.com/dbsd-project/dbsd/internal/flightlog/record/recordtest"
	"github.com/dbsd-project/dbsd/internal/flightlog/recorder"
)

func TestOtherAircraft(t *testing.T) {
	files := reportOf(t, recordtest.Record(t, func(r *recorder.Recorder) {
		recordtest.Fly(r, 0, 20, func(second int, s *view.State) {
			s.AircraftReceivers = []view.AircraftReceiver{{Source: "mavlink"}}
			s.Aircraft = []view.Aircraft{
				{ID: "4B1A2C", Callsign: "REGA1", UpM: new(150.0), Low: true, DistanceM: new(300 + float64((second-12)*(second-12)))},
				{ID: "3C6444", UpM: new(10000.0), DistanceM: new(10.0)},
				{ID: "A81EE1", UpM: new(30.0), Low: true},
			}
			if second == 3 {
				s.Aircraft[0].NearInS = new(9.0)
			}
		})
	}))
	files.says(t, "Low aircraft", "Alert 0:12 REGA1 4B1A2C 300 m about 150 m above the site yes aircraft.csv")
	rows := files.table(t, "aircraft.csv")
	if got := strings.Join(rows[10][2:], ","); len(rows) != 1+3*21 || got != "4B1A2C,REGA1,,,,150,,,,false,true,381,9,0" {
		t.Errorf("%d rows, with %s", len(rows), got)
	}
}

// d1 climbs a slope to 350 m above the site, 100 m above the ground.
func TestTheCeilingCountsFromWhatTheStationCountedFrom(t *testing.T) {
	for _, c := range []struct {
		heights view.Heights
		aglM    float64
		says    []string
	}{
		{view.FromGround, 100, []string{"Airspace Kept", "Above the ground (m)", "Ceiling, 120 m", "350 m 100 m"}},
		{view.FromGround, 130, []string{"Airspace Left"}},
		{view.FromSite, 100, []string{"Airspace Left", "Above the site (m)", "Above the ground (m)"}},
	} {
		files := reportOf(t, recordtest.Record(t, func(r *recorder.Recorder) {
			recordtest.Fly(r, 0, 10, func(second int, s *view.State) {
				s.Heights = c.heights
				s.Drones[0].Position.UpM = 100 + 25*float64(second)
				s.Drones[0].AGLM = &c.aglM
				s.Drones[1].AGLM = new(50.0)
			})
		}))
		files.says(t, c.says...)
		if rows := files.table(t, "drones.csv"); rows[2][slices.Index(rows[0], "agl_m")] != "50" {
			t.Errorf("drones.csv has %q", rows[2])
		}
	}
}
