package report

import (
	"context"
	"encoding/csv"
	"encoding/json"
	"errors"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/paulmach/orb"

	"github.com/dbsd-project/dbsd/fleet"
	"github.com/dbsd-project/dbsd/internal/daemon/view"
	"github.com/dbsd-project/dbsd/internal/flightlog/record"
	"github.com/dbsd-project/dbsd/internal/flightlog/record/recordtest"
	"github.com/dbsd-project/dbsd/internal/flightlog/recorder"
)

// written is a report's files by name.
type written map[string]string

func reportOf(t *testing.T, dir string) written {
	t.Helper()
	paths, err := Write(t.Context(), recordtest.Open(t, dir), t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	files := written{}
	for _, path := range paths {
		data, err := os.ReadFile(path)
		if err != nil || regexp.MustCompile(`NaN|Inf\b|ZgotmplZ|%!`).Match(data) {
			t.Errorf("%s has a value that went wrong (%v)", path, err)
		}
		files[filepath.Base(path)] = string(data)
	}
	return files
}

// says looks for phrases in the page's text.
func (w written) says(t *testing.T, phrases ...string) {
	t.Helper()
	text := strings.Join(strings.Fields(regexp.MustCompile(`(?s)<style>.*</style>|<[^>]*>`).ReplaceAllString(w["report.html"], " ")), " ")
	for _, phrase := range phrases {
		if !strings.Contains(text, phrase) {
			t.Errorf("the page lacks %q:\n%.3000s", phrase, text)
		}
	}
}

func (w written) table(t *testing.T, name string) [][]string {
	t.Helper()
	rows, err := csv.NewReader(strings.NewReader(w[name])).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	return rows
}

type readFeature struct {
	Geometry struct {
		Type        string
		Coordinates json.RawMessage
	}
	Properties struct{ Kind, Name string }
}

func decode[T any](t *testing.T, data []byte) (value T) {
	t.Helper()
	if err := json.Unmarshal(data, &value); err != nil {
		t.Fatal(err)
	}
	return value
}

func (w written) features(t *testing.T, kind string) []readFeature {
	t.Helper()
	all := decode[struct{ Features []readFeature }](t, []byte(w["flight.geojson"]))
	return slices.DeleteFunc(all.Features, func(f readFeature) bool { return f.Properties.Kind != kind })
}

func TestTheFiguresOfAKnownFlight(t *testing.T) {
	w := reportOf(t, recordtest.Record(t, func(r *recorder.Recorder) {
		r.Action(time.Now(), "launch", "d3", errors.New("unknown drone"))
		r.Event(view.Event{Notice: fleet.Notice{Code: "command_refused"}})
		r.Plan(&view.Plan{}, view.Decision{Moved: true, Text: "Moving: 80 m of flight gains 4.0 Mbit/s."})
		r.Plan(nil, view.Decision{})
		recordtest.Fly(r, 0, 100, nil)
	}))
	w.says(t, "1 min 40 s · 2 drones · 2 terminals", "Mean served 30.0 Mbit/s 75 % of the demand", "20.0 Mbit/s 10.0 with no drones",
		"Least separation 40.0 m At 0:00", "Airspace Kept", "Lowest battery 90 % d1 at 1:40", "d1 1 min 40 s 500 m 50 m 90 % flying",
		"t2 10.0 20.0 0 % t1 20.0 20.0 100 %", "2 plans, of which 1 moved", "The plan's reason 0:00 80 m of flight gains 4.0 Mbit/s.",
		"1 operator action, 1 refused", "site: {lat: 47, lon: 8}")
	if page := w["report.html"]; strings.Count(page, "<svg") != 6 || strings.Contains(page, "not whole") || regexp.MustCompile(`src=|href=|url\(`).MatchString(page) {
		t.Error("the page should have six plots, no caveat and no link to another file")
	}
	for name, want := range map[string]string{
		"service.csv":   "100,2000-01-01T00:01:40.000Z,30,10,40,501.6,9,4,0,",
		"drones.csv":    "100,2000-01-01T00:01:40.000Z,d2,flying,true,47.0003598,8,450,0,40,50,0,90,,",
		"terminals.csv": "t2,0,100,10,20,0,47,8.001,,",
		"events.csv":    "0,2000-01-01T00:00:00.000Z,warning,operator_refused,d3,Operator: launch d3. Refused: unknown drone",
	} {
		if rows := w.table(t, name); strings.Join(rows[len(rows)-1], ",") != want {
			t.Errorf("%s ends in %q, want %q", name, rows[len(rows)-1], want)
		}
	}
	track := decode[[][3]float64](t, w.features(t, "track")[0].Geometry.Coordinates)
	if end := track[len(track)-1]; track[0] != [3]float64{8, 47, 450} || math.Abs(end[0]-8.006574) > 1e-6 {
		t.Errorf("d1 flies from %v to %v", track[0], end)
	}
	if ring := decode[orb.Polygon](t, w.features(t, "boundary")[0].Geometry.Coordinates)[0]; !ring.Closed() || ring.Orientation() != orb.CCW {
		t.Error("the boundary is not a closed anticlockwise ring")
	}
}

func TestOneBadSecondShows(t *testing.T) {
	w := reportOf(t, recordtest.Record(t, func(r *recorder.Recorder) {
		recordtest.Fly(r, 0, 60, func(second int, s *view.State) {
			if second == 20 || second == 40 {
				s.Alerts = []fleet.Notice{{Code: "too_close", Severity: fleet.Critical, Text: "too close"}}
			}
			if second == 40 {
				*s.SeparationM, s.Drones[1].Position.UpM = 19.99, 121
			}
		})
	}))
	w.says(t, "Least separation 19.9 m At 0:40", "Airspace Left For 1 s", "Alerts 2 2 critical", "0:20 too close too_close 2 2 s")
}

func TestTheAlertsTileCountsEveryListedWarningOnce(t *testing.T) {
	alert := fleet.Notice{Code: "off_corridor", Severity: fleet.Warning, Drone: "d1"}
	w := reportOf(t, recordtest.Record(t, func(r *recorder.Recorder) {
		r.Event(view.Event{Notice: alert})
		r.Event(view.Event{Notice: fleet.Notice{Code: "launch_failed", Severity: fleet.Warning}})
		r.Action(time.Now(), "launch", "d1", errors.New("no fix"))
		recordtest.Fly(r, 0, 5, func(_ int, s *view.State) { s.Alerts = []fleet.Notice{alert} })
	}))
	w.says(t, "Alerts 3 3 warnings, none critical")
}

func TestLongNamesInAnyScriptStayApart(t *testing.T) {
	w := reportOf(t, recordtest.Record(t, func(r *recorder.Recorder) {
		recordtest.Fly(r, 0, 5, func(_ int, s *view.State) {
			s.Drones[0].ID = "山岳-mountain-rescue-hexacopter-01"
			s.Drones[1].ID = "山岳-mountain-rescue-hexacopter-02"
		})
	}))
	for _, end := range []string{"01", "02"} {
		if found := regexp.MustCompile(`>山岳[^<]*…[^<]*`+end+`</text>`).FindAllString(w["report.html"], -1); len(found) != 3 {
			t.Errorf("the three legends name drone %s as %q", end, found)
		}
	}
}

func TestEmptyAndShortFlights(t *testing.T) {
	empty := reportOf(t, recordtest.Record(t, func(*recorder.Recorder) {}))
	empty.says(t, "holds no state", "Alerts – Not known", "Airspace –")
	if len(empty.table(t, "service.csv")) != 1 || len(empty.features(t, "station")) != 0 {
		t.Error("an empty flight has data")
	}
	reportOf(t, recordtest.Record(t, func(r *recorder.Recorder) { r.State(&view.State{}) })).says(t, "0 drones", "No allocation")
	one := reportOf(t, recordtest.Record(t, func(r *recorder.Recorder) { recordtest.Fly(r, 0, 0, nil) }))
	one.says(t, "Mean served 30.0")
	if kind := one.features(t, "track")[0].Geometry.Type; kind != "Point" {
		t.Errorf("a track of one position is a %s", kind)
	}
}

func TestNothingIsMadeUpAcrossABreakOrASilence(t *testing.T) {
	w := reportOf(t, recordtest.Record(t, func(r *recorder.Recorder) {
		recordtest.Fly(r, 0, 10, nil)
		time.Sleep(time.Minute)
		recordtest.Fly(r, 70, 90, func(second int, s *view.State) {
			if second > 75 && second < 85 {
				s.Drones[0].State = fleet.Silent
			}
		})
	}))
	w.says(t, "d1 30 s 100 m", "No state was recorded for 1 min")
	if tracks := w.features(t, "track"); len(tracks) != 3+2 {
		t.Errorf("%d legs, want 3 of d1 and 2 of d2", len(tracks))
	}
}

func TestACutOffFlightSaysSo(t *testing.T) {
	dir := recordtest.Record(t, func(r *recorder.Recorder) { recordtest.Fly(r, 0, 20, nil) })
	for _, name := range []string{record.JournalFile, record.StatesFile} {
		info, err := os.Stat(filepath.Join(dir, name))
		if err != nil || os.Truncate(filepath.Join(dir, name), info.Size()-1) != nil {
			t.Fatal("cannot cut", name)
		}
	}
	w := reportOf(t, dir)
	w.says(t, "The record breaks off at 0:19", "journal.jsonl.gz, states.jsonl.gz was passed over", "Mean served 30.0", "Kept As far as recorded")
	if strings.Contains(w["report.html"], `class="mark good"`) {
		t.Error("a flight that is partly unknown has a tick")
	}
}

func TestUsersTextStaysText(t *testing.T) {
	const id = `=1<xss a="'>&,` + "\n"
	w := reportOf(t, recordtest.Record(t, func(r *recorder.Recorder) {
		notice := fleet.Notice{Code: id, Severity: id, Drone: id, Text: id}
		r.Event(view.Event{Notice: notice})
		r.Action(time.Now(), id, id, errors.New(id))
		r.Plan(nil, view.Decision{Text: id})
		recordtest.Fly(r, 0, 3, func(_ int, s *view.State) {
			s.Drones[0].ID, s.Drones[0].State, s.Terminals[0].ID = id, id, id
			s.Alerts, s.Messages = []fleet.Notice{notice}, []view.Outcome{{Outcome: id, Example: id}}
		})
	}))
	if page := w["report.html"]; strings.Contains(page, "<xss") || strings.Contains(page, `a="'`) || !strings.Contains(page, "=1&lt;xss") {
		t.Error("the id is markup in the page")
	}
	for _, name := range []string{"drones.csv", "terminals.csv", "plans.csv", "events.csv"} {
		if cells := slices.Concat(w.table(t, name)...); slices.Contains(cells, id) || !slices.Contains(cells, "'"+id) {
			t.Errorf("the id is a formula in %s", name)
		}
	}
	if name := w.features(t, "terminal")[0].Properties.Name; name != id {
		t.Errorf("the map names it %q", name)
	}
}

func TestAnInterruptedReportLeavesNoFile(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	folder := t.TempDir()
	_, err := Write(ctx, recordtest.Open(t, "../record/testdata/v1"), folder)
	if left, _ := os.ReadDir(folder); !errors.Is(err, context.Canceled) || len(left) > 0 {
		t.Errorf("%v, leaving %v", err, left)
	}
}
