package telemetry_test

import (
	"bytes"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/study/cell"
	"github.com/dbsd-project/dbsd/planner"
	"github.com/dbsd-project/dbsd/telemetry"
)

func TestWhatIsLearnedSurvivesARestartAtTheSameSiteOnly(t *testing.T) {
	s := newSurvey(t)
	for _, kind := range linkKinds {
		s.measure(10, kind, "t", street, 17)
	}
	saved, restarted := s.Save(), *s
	var err error
	restarted.Learner, err = telemetry.NewLearner(s.settings, saved)
	if err != nil {
		t.Fatal(err)
	}
	for _, kind := range linkKinds {
		for _, at := range []geo.Point{street, {EastM: 430, NorthM: 260}} {
			wantDB(t, kind, restarted.learnedDB(kind, "t", at), s.learnedDB(kind, "t", at), 1e-9)
		}
	}

	pit := func(p geo.Point) float64 { return min(60, p.NormM()/2) }
	type input struct {
		telemetry.LearnerSettings
		data []byte
	}
	for want, spoil := range map[string]func(*input){
		"another site":       func(in *input) { in.Site.LatDeg += 0.01 },
		"suburban":           func(in *input) { in.Radio.Environment = planner.Urban },
		"antenna has moved":  func(in *input) { in.Radio.Station.Position.UpM = 25 },
		"2000 MHz":           func(in *input) { in.Radio.Station.CarrierMHz = 800 },
		"another terrain":    func(in *input) { in.Radio.Terrain = planner.Terrain{cell.Grid(pit, 1000, 50)} },
		"cut short":          func(in *input) { in.data = in.data[:len(in.data)/2] },
		"damaged":            func(in *input) { in.data[len(in.data)-9] ^= 1 },
		"other kind of file": func(in *input) { in.data = []byte(`{"version":1}`) },
		"version 3":          func(in *input) { in.data[strings.IndexByte(string(in.data), '\n')+4] = 3 },
	} {
		in := input{s.settings, s.Save()}
		spoil(&in)
		if _, err := telemetry.NewLearner(in.LearnerSettings, in.data); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

func TestALearnerSavedEmptyGoesOnLearning(t *testing.T) {
	s := newSurvey(t)
	var err error
	s.Learner, err = telemetry.NewLearner(s.settings, s.Save())
	if err != nil {
		t.Fatal(err)
	}
	s.measure(10, "relay", "t", street, 20)
	wantDB(t, "relay", s.learnedDB("relay", "t", street), 20, 0.3)
}

func TestTerminalsThatComeAndGoLeaveLittleBehind(t *testing.T) {
	s := newSurvey(t)
	pass := func(first, count int, gap time.Duration) (savedBytes int) {
		for k := range count {
			s.now = s.now.Add(gap)
			s.Observe(s.now, s.report("direct", fmt.Sprint(first+k), street, 5))
		}
		return len(s.Save())
	}
	// Each leaves its offset, of some 30 bytes, and soon not its link.
	if first, second := pass(0, 1000, time.Minute), pass(1000, 1000, time.Minute); second-first > 45*1000 {
		t.Errorf("a thousand more terminals took the file from %d to %d bytes", first, second)
	}
	if flooded := pass(2000, 250_000, time.Millisecond); flooded > 12<<20 {
		t.Errorf("a flood of terminals left %d bytes", flooded)
	}
}

func TestNoAlteredSaveIsTaken(t *testing.T) {
	s := newSurvey(t)
	s.measure(3, "direct", "t", street, 17)
	saved := s.Save()
	altered := [][]byte{
		append([]byte("\ufeff"), saved...), append(bytes.Clone(saved), '\n'),
		bytes.ReplaceAll(saved, []byte("\n"), []byte("\r\n")), bytes.ToValidUTF8(saved, []byte("?")),
	}
	for i := range saved {
		flipped := bytes.Clone(saved)
		flipped[i] ^= 1 << (i % 8)
		altered = append(altered, flipped, saved[:max(1, i)])
	}
	for i, data := range altered {
		if _, err := telemetry.NewLearner(s.settings, data); err == nil {
			t.Errorf("alteration %d was taken", i)
		}
	}
}
