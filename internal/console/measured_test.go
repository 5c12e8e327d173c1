package console

import (
	"strings"
	"testing"

	"github.com/dbsd-project/dbsd/internal/console/statustext"
	"github.com/dbsd-project/dbsd/internal/daemon/view"
)

func TestMeasuredRatesAreShownOnlyWhereKnown(t *testing.T) {
	station := newStation()
	s := serve(t, Settings{}, station)
	if body := expect(t, s, "GET /metrics", 200, ""); strings.Contains(body, "measured") {
		t.Error("a station without agents reports a measured rate")
	}
	station.advance(func(state *view.State) {
		state.Radios = []view.Radio{{ID: "station", PromisedMbps: 5, AgeS: 20}, {ID: "d1", PromisedMbps: 4, MeasuredMbps: new(3.5), DroppedMbps: 0.25}}
		state.MeasuredMbps = view.MeasuredMbps(state.Radios)
	})
	body := expect(t, s, "GET /metrics", 200, "\ndbsd_measured_mbps 3.5\n")
	for line, want := range map[string]bool{
		`dbsd_radio_promised_mbps{radio="d1"} 4`:            true,
		`dbsd_radio_measured_mbps{radio="d1"} 3.5`:          true,
		`dbsd_radio_dropped_mbps{radio="d1"} 0.25`:          true,
		`dbsd_radio_report_age_seconds{radio="station"} 20`: true,
		`dbsd_radio_measured_mbps{radio="station"}`:         false,
	} {
		if strings.Contains(body, line) != want {
			t.Errorf("%s should be there: %v", line, want)
		}
	}
	if text := statustext.Render(station.State(), statustext.Options{}); !strings.Contains(text, "station unknown of 5.0, d1 3.5 of 4.0 Mbit/s promised") {
		t.Errorf("the status is:\n%s", text)
	}
}
