package telemetry_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/telemetry"
)

// deafDB is the least loss beyond the model's that the survey's radios cannot hear over its links.
const deafDB = 20

// patrol has drones in the air at one place, and terminals at another that report every two seconds.
type patrol struct {
	*survey
	flying  []string
	serving bool
	lost    func() bool
}

func newPatrol(t *testing.T) *patrol {
	return &patrol{survey: newSurvey(t), flying: []string{"d1", "d2"}, lost: func() bool { return false }}
}

func (p *patrol) fly(rounds int, says map[string][]string) *patrol {
	for range rounds {
		p.now = p.now.Add(2 * time.Second)
		for _, id := range p.flying {
			p.NoteDrones(p.now, map[string]geo.Point{id: p.drone})
		}
		for _, terminal := range []string{"other", "t"} {
			for _, from := range says[terminal] {
				r := p.report("relay", terminal, p.placeOf(terminal), 3)
				if from == "station" {
					r = p.report("direct", terminal, p.placeOf(terminal), 3)
				}
				r.From = from
				r.Serving = p.serving && from != "station"
				if !p.lost() {
					p.Observe(p.now, r)
				}
			}
		}
		p.NoteTerminals(p.now.Add(time.Second), []telemetry.Terminal{{ID: "t", Position: street}})
	}
	return p
}

func (p *patrol) placeOf(terminal string) geo.Point {
	if terminal == "t" {
		return street
	}
	return geo.Point{EastM: -100, NorthM: 300}
}

// deafTo returns the transmitters that the learner believes t cannot hear.
func (p *patrol) deafTo() (deaf []string) {
	c := p.correction("t", street)
	for i, extraDB := range []float64{c.DirectDB(0), c.RelayDB(0, p.drone, 0), c.RelayDB(1, p.drone, 0)} {
		if extraDB > deafDB {
			deaf = append(deaf, everyone[i])
		}
	}
	return deaf
}

var everyone = []string{"station", "d1", "d2"}

func saying(from ...string) map[string][]string {
	return map[string][]string{"t": from, "other": everyone}
}

func TestWhatATerminalLeavesOutIsEvidenceOnlyWhereItShouldHaveBeenReported(t *testing.T) {
	alone := func(from ...string) map[string][]string { return map[string][]string{"t": from} }
	for name, c := range map[string]struct {
		play func(*patrol)
		want []string
	}{
		"one drops out":         {func(p *patrol) { p.fly(10, saying(everyone...)).fly(4, saying("station", "d1")) }, []string{"d2"}},
		"one is never there":    {func(p *patrol) { p.fly(10, saying("station", "d1")) }, []string{"d2"}},
		"the station drops out": {func(p *patrol) { p.fly(10, saying(everyone...)).fly(4, saying("d1", "d2")) }, everyone[:1]},
		"all drop out":          {func(p *patrol) { p.fly(10, saying(everyone...)).fly(5, saying()) }, everyone},
		"it comes back":         {func(p *patrol) { p.fly(10, saying("station", "d1")).fly(1, saying(everyone...)) }, nil},
		"two lost reports":      {func(p *patrol) { p.fly(10, saying(everyone...)).fly(2, saying("station", "d1")) }, nil},
		"only the serving cell": {func(p *patrol) { p.fly(30, saying("station")) }, nil},
		"hand-overs": {func(p *patrol) {
			p.fly(9, saying("station")).fly(9, saying("d1")).fly(2, saying("d2")).fly(9, saying("d1"))
		}, nil},
		"the cell and the access point that it roams between": {
			func(p *patrol) { p.fly(2, saying("station", "d2")).fly(30, saying("station", "d1")) }, nil,
		},
		"the agent's reports":      {func(p *patrol) { p.serving = true; p.fly(30, saying("station", "d1")) }, nil},
		"a drone on the ground":    {func(p *patrol) { p.flying = p.flying[:1]; p.fly(30, saying("station", "d1")) }, nil},
		"a radio that is off":      {func(p *patrol) { p.fly(30, alone("station", "d1")) }, nil},
		"all reports stop":         {func(p *patrol) { p.fly(10, saying(everyone...)).fly(20, alone()) }, nil},
		"its reports stay stopped": {func(p *patrol) { p.fly(10, saying(everyone...)).fly(100, saying()) }, nil},
	} {
		p := newPatrol(t)
		c.play(p)
		if got := p.deafTo(); !slices.Equal(got, c.want) {
			t.Errorf("%s: it is deaf to %v, want %v", name, got, c.want)
		}
	}
}

func TestReportsThatAreLostAtRandomAreSeldomTakenForSilence(t *testing.T) {
	p, random, wrong := newPatrol(t), rand.New(rand.NewPCG(1, 2)), 0
	p.lost = func() bool { return random.Float64() < 0.2 }
	const rounds = 500
	for range rounds {
		wrong += len(p.fly(1, saying(everyone...)).deafTo())
	}
	if share := float64(wrong) / rounds / 3; share > 0.015 {
		t.Errorf("a link is taken for silent %.1f %% of the time", 100*share)
	}
}

func TestReportsThatComeInBatchesAreNoSilence(t *testing.T) {
	p := newPatrol(t)
	for batch := range 8 {
		for range 10 + batch%2 {
			if got := p.fly(1, saying()).deafTo(); got != nil {
				t.Fatalf("before batch %d it is deaf to %v", batch, got)
			}
		}
		for ageS := 18; ageS >= 0; ageS -= 2 {
			for _, r := range []telemetry.Report{p.report("direct", "t", street, 3), p.report("relay", "t", street, 3)} {
				r.Time = p.now.Add(-time.Duration(ageS) * time.Second)
				p.Observe(p.now, r)
				if r.From == "d1" {
					r.From = "d2"
					p.Observe(p.now, r)
				}
			}
		}
	}
}

func TestAnUnheardLinkCarriesNothingUntilItIsHeard(t *testing.T) {
	const audibleDB = 136 // 30 dBm, over noise at -101 dBm, down to -5 dB
	for _, kind := range linkKinds {
		s := newSurvey(t)
		s.measure(10, kind, "t", street, 2)
		silence := s.report(kind, "t", street, 0)
		leastDB := audibleDB - silence.PathLossDB
		silence.PathLossDB, silence.Unheard = 0, true
		for range 200 {
			s.tick()
			silence.Time = s.now
			if !s.Observe(s.now, silence) {
				t.Fatal("silence was refused")
			}
			wantDB(t, kind+" unheard", s.learnedDB(kind, "t", street), leastDB+6, 6)
		}
		s.measure(2, kind, "t", street, 2)
		wantDB(t, kind+" heard again", s.learnedDB(kind, "t", street), 2, 1)
	}
}

func TestSilenceTeachesTheSite(t *testing.T) {
	s := newSurvey(t)
	for k := range 60 {
		s.measure(1, "relay", "open", geo.Point{EastM: -100}, 0)
		silence := s.report("relay", fmt.Sprint(k), street.Add(geo.Point{EastM: float64(k % 20)}), 0)
		silence.Unheard = true
		s.Observe(s.now, silence)
		s.measure(1, "relay", "weak", geo.Point{NorthM: -300}, 10)
	}
	if got := s.learnedDB("relay", "new", street); got < deafDB {
		t.Errorf("a newcomer where nobody hears the drone is expected to lose %.1f dB more", got)
	}
}

func TestADroneWhoseReportsStopHasLostItsBackhaulForAWhile(t *testing.T) {
	s := newSurvey(t)
	s.measure(10, "backhaul", "", geo.Point{}, 2)
	for _, step := range []struct {
		seconds int
		deaf    bool
	}{{3, false}, {5, true}, {200, false}} {
		for range step.seconds {
			s.tick()
		}
		if got := s.learnedDB("backhaul", "t", street); got > deafDB != step.deaf {
			t.Errorf("%d s later it loses %.1f dB more", step.seconds, got)
		}
	}
}

func TestHeardFalseIsReadOnBothChannelTopics(t *testing.T) {
	const terminal, drone = "dbsd/terminals/a/channel", "dbsd/drones/d1/channel"
	for _, c := range []struct {
		topic, payload, outcome string
		unheard, serving        bool
	}{
		{terminal, `{"from": "d1", "heard": false}`, "accepted", true, false},
		{terminal, `{"pci": 100, "Heard": "False", "rsrp_dbm": -140}`, "accepted", true, false},
		{terminal, `{"from": "d1", "heard": 0, "rssi_dbm": 0}`, "accepted", true, false},
		{terminal, `{"from": "d1", "heard": true, "rssi_dbm": -70, "serving": true}`, "accepted", false, true},
		{terminal, `{"from": "d1", "heard": null, "rssi_dbm": -70}`, "accepted", false, false},
		{drone, `{"heard": false}`, "accepted", true, false},
		{drone, `{"from": "d1", "heard": false}`, "unknown_transmitter", false, false},
		{terminal, `{"from": "d9", "heard": false}`, "unknown_transmitter", false, false},
		{terminal, `{"heard": false}`, "bad_field", false, false},
		{terminal, `{"from": "d1", "heard": true}`, "bad_field", false, false},
		{terminal, `{"from": "d1", "heard": "barely", "rssi_dbm": -70}`, "bad_field", false, false},
		{terminal, `{"from": "d1", "serving": [], "rssi_dbm": -70}`, "bad_field", false, false},
	} {
		r := newRig(t, storeSettings())
		r.ingest(telemetry.Message{Topic: "dbsd/terminals/a/position", Payload: []byte(`{"lat": 47.399, "lon": 8.548}`)})
		outcome := r.ingest(telemetry.Message{Topic: c.topic, Payload: []byte(c.payload)})
		got := append(r.TakeReports(), telemetry.Report{})[0]
		if outcome != c.outcome || got.Unheard != c.unheard || got.Serving != c.serving || got.Unheard && got.PathLossDB != 0 {
			t.Errorf("%s: %s, %+v", c.payload, outcome, got)
		}
	}
}
