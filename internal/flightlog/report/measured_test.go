package report

import (
	"slices"
	"strings"
	"testing"

	"github.com/dbsd-project/dbsd/internal/daemon/view"
	"github.com/dbsd-project/dbsd/internal/flightlog/record/recordtest"
	"github.com/dbsd-project/dbsd/internal/flightlog/recorder"
)

// An agent measures t1 for the second half of the flight. The time before counts as unknown, not as nothing.
func TestMeasuredRatesStandBesideThePromised(t *testing.T) {
	files := reportOf(t, recordtest.Record(t, func(r *recorder.Recorder) {
		recordtest.Fly(r, 0, 100, func(second int, s *view.State) {
			if second >= 50 {
				s.MeasuredMbps = new(18.0)
				s.Terminals[0].Measured = view.Measured{MeasuredMbps: new(18.0), DroppedMbps: 0.5}
			}
		})
	}))
	files.says(t, "75 % of the demand; 18.0 measured", "Service, as allocated and as measured", "t2 10.0 – 20.0", "t1 20.0 18.0 20.0")
	service := files.table(t, "service.csv")
	if column := slices.Index(service[0], "measured_mbps"); service[1][column] != "" || service[101][column] != "18" {
		t.Errorf("service.csv has %q and %q", service[1], service[101])
	}
	if t1 := strings.Join(files.table(t, "terminals.csv")[1], ","); !strings.HasSuffix(t1, ",18,0.5") {
		t.Errorf("terminals.csv has %s", t1)
	}
}
