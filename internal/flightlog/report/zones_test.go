package report

import (
	"strings"
	"testing"
	"time"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/daemon/view"
	"github.com/dbsd-project/dbsd/internal/flightlog/record/recordtest"
	"github.com/dbsd-project/dbsd/internal/flightlog/recorder"
)

// The zone stands from 20 s to 80 s, when d1 flies from 100 m to 400 m east.
func TestAZoneThatIsClosedOverADroneIsNoBreach(t *testing.T) {
	for eastM, verdict := range map[float64]string{100: "Kept But 10 s in a zone that was closed over a drone", 300: "Left For 19 s"} {
		files := reportOf(t, recordtest.Record(t, func(r *recorder.Recorder) {
			r.Change(time.Now(), "add_zone", "", "add zone <b>fire", nil)
			recordtest.Fly(r, 0, 100, func(second int, s *view.State) {
				if second >= 20 && second < 80 {
					s.Airspace.Zones = []geo.Area{{Name: "<b>fire", Center: geo.Point{EastM: eastM}, RadiusM: 50}}
					s.Changes.Zones = []string{"<b>fire"}
				}
			})
		}))
		files.says(t, verdict, "Operator: add zone &lt;b&gt;fire", "No-fly zone")
		for name, text := range files {
			if strings.HasSuffix(name, ".geojson") && strings.Count(text, "no_fly_zone") != 1 {
				t.Errorf("%s does not have the zone once", name)
			}
		}
	}
}
