package telemetry_test

import (
	"fmt"
	"maps"
	"math"
	"strings"
	"testing"
	"time"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/telemetry"
)

var (
	zurich = geo.Site{LatDeg: 47.397742, LonDeg: 8.545594, AltMSLM: 488}
	noon   = time.Date(2026, 6, 1, 12, 0, 0, 0, time.UTC)
)

func storeSettings(sources ...telemetry.Source) telemetry.StoreSettings {
	return telemetry.StoreSettings{
		Site: zurich, Prefix: "dbsd", MaxRangeM: 20000, MaxSpeedMPS: 70, MaxTerminals: 20000,
		StaleAfter: 15 * time.Second, ExpireAfter: time.Minute, TargetMbps: 20, MinMbps: 0.5, Sources: sources,
		Transmitters: []telemetry.Transmitter{
			{ID: "station", PCI: new(100), PowerDBm: 43, ReferenceDBm: 12, AntennaGainDBi: 10},
			{ID: "d1", PCI: new(0), PowerDBm: 20, ReferenceDBm: -11, AntennaGainDBi: 2},
		},
		TerminalGainDBi: -1,
	}
}

// rig is a store with a clock.
type rig struct {
	*telemetry.Store
	t   testing.TB
	now time.Time
}

func newRig(t testing.TB, s telemetry.StoreSettings) *rig {
	t.Helper()
	store, err := telemetry.NewStore(s)
	noError(t, err)
	return &rig{store, t, noon}
}

func (r *rig) wait(seconds float64) { r.now = r.now.Add(time.Duration(seconds * float64(time.Second))) }

// ingest returns the outcomes of one message, in the order of their names.
func (r *rig) ingest(m telemetry.Message) string {
	before := map[string]uint64{}
	for _, o := range r.Outcomes() {
		before[o.Outcome] = o.Count
	}
	r.Ingest(r.now, m)
	var added []string
	for _, o := range r.Outcomes() {
		for range o.Count - before[o.Outcome] {
			added = append(added, o.Outcome)
		}
	}
	return strings.Join(added, " ")
}

func (r *rig) expect(outcomes, topic, payload string) {
	r.t.Helper()
	if got := r.ingest(telemetry.Message{Topic: topic, Payload: []byte(payload)}); got != outcomes {
		r.t.Fatalf("%s %.200s: got %q, want %q; %v", topic, payload, got, outcomes, r.Outcomes())
	}
}

// expectAt checks that the only terminal is at a place, to a centimetre.
func (r *rig) expectAt(eastM, northM float64) telemetry.Terminal {
	r.t.Helper()
	all := r.Terminals(r.now)
	if len(all) != 1 || all[0].Position.GroundDistanceM(geo.Point{EastM: eastM, NorthM: northM}) > 0.01 {
		r.t.Fatalf("got %+v, want one terminal at %g, %g", all, eastM, northM)
	}
	return all[0]
}

// fixAt returns a position payload, with any further members.
func fixAt(eastM, northM float64, more ...string) string {
	p := zurich.ToGlobal(geo.Point{EastM: eastM, NorthM: northM})
	return "{" + strings.Join(append([]string{fmt.Sprintf(`"lat":%.8f,"lon":%.8f`, p.LatDeg, p.LonDeg)}, more...), ",") + "}"
}

func stamped(t time.Time) string { return `"time":"` + t.Format(time.RFC3339Nano) + `"` }

const positionTopic, channelTopic, backhaulTopic = "dbsd/terminals/t1/position", "dbsd/terminals/t1/channel", "dbsd/drones/d1/channel"

func TestATerminalAppearsGoesStaleAndExpires(t *testing.T) {
	r := newRig(t, storeSettings())
	r.expect("accepted", positionTopic, fixAt(100, 200, `"target_mbps":5,"weight":2,"alt_msl_m":498`))
	if got := r.expectAt(100, 200); got.ID != "t1" || got.Position.UpM != 10 || got.Stale {
		t.Errorf("got %+v", got)
	}
	r.wait(1)
	r.expect("accepted", positionTopic, fixAt(100, 200))
	r.wait(16)
	if got := r.expectAt(100, 200); !got.Stale || got.Age != 16*time.Second || got.TargetMbps != 5 || got.Weight != 2 || got.MinMbps != 0.5 {
		t.Errorf("got %+v", got)
	}
	r.wait(45)
	if got := r.Terminals(r.now); len(got) != 0 {
		t.Errorf("got %+v", got)
	}
	r.expect("accepted", positionTopic, fixAt(-9000, 0))
	if got := r.expectAt(-9000, 0); got.TargetMbps != 20 || got.Weight != 1 || got.Position.UpM != 1.5 {
		t.Errorf("a terminal that returns starts afresh, got %+v", got)
	}
}

func TestATerminalKeepsTheAddressThatItLastGave(t *testing.T) {
	r := newRig(t, storeSettings())
	for _, c := range []struct{ given, outcome, kept string }{
		{`null`, "accepted", "invalid IP"},
		{`" 10.0.0.7 "`, "accepted", "10.0.0.7"},
		{`""`, "accepted", "10.0.0.7"},
		{`"2001:DB8::1"`, "accepted", "2001:db8::1"},
		{`"fe80::1%wlan0"`, "accepted", "fe80::1"},
		{`"::ffff:10.0.0.8"`, "accepted", "10.0.0.8"},
		{`"10.0.0.256"`, "bad_field", "10.0.0.8"},
		{`"10.0.0.0/24"`, "bad_field", "10.0.0.8"},
		{`"0.0.0.0"`, "bad_field", "10.0.0.8"},
		{`"127.0.0.1"`, "bad_field", "10.0.0.8"},
		{`"ff02::1"`, "bad_field", "10.0.0.8"},
		{`167772167`, "bad_field", "10.0.0.8"},
		{`["10.0.0.7"]`, "bad_field", "10.0.0.8"},
	} {
		r.expect(c.outcome, positionTopic, fixAt(0, 0, `"ip":`+c.given))
		if got := r.expectAt(0, 0).IP.String(); got != c.kept {
			t.Errorf("%s: got %s, want %s", c.given, got, c.kept)
		}
	}
}

func TestMovingATerminalByHand(t *testing.T) {
	r := newRig(t, storeSettings())
	r.expect("accepted", positionTopic, fixAt(0, 0))
	r.wait(1)
	r.expect("impossible_jump", positionTopic, fixAt(400, 0))
	r.expectAt(0, 0)
	r.wait(0.01)
	r.expect("accepted", positionTopic, fixAt(400, 0))
	r.expectAt(400, 0)
	for _, northM := range []float64{300, -200, -150} {
		r.wait(10)
		r.expect("accepted", positionTopic, fixAt(400, northM))
		r.wait(2)
		if got := r.expectAt(400, northM); got.VelocityMPS.NormM() != 0 {
			t.Errorf("one step is no velocity, got %v", got.VelocityMPS)
		}
	}
}

func TestSignalsBecomePathLosses(t *testing.T) {
	r := newRig(t, storeSettings())
	r.expect("no_position", channelTopic, `{"from":"station","path_loss_db":100}`)
	r.expect("accepted", positionTopic, fixAt(100, 200))
	r.wait(30)
	for _, c := range []struct {
		topic, payload, from, to string
		lossDB                   float64
	}{
		{channelTopic, `{"from":"station","path_loss_db":101}`, "station", "t1", 101},
		{channelTopic, `{"FROM":"Station","rssi":"-60"}`, "station", "t1", 43 + 10 - 1 + 60},
		{channelTopic, `{"from":"d1","rsrp_dbm":-100,"rssi_dbm":-70}`, "d1", "t1", -11 + 2 - 1 + 100},
		{channelTopic, `{"pci":0,"rsrp_dbm":2147483647,"rssi_dbm":-70}`, "d1", "t1", 20 + 2 - 1 + 70},
		{backhaulTopic, `{"rsrp_dbm":-70}`, "station", "d1", 12 + 10 + 2 + 70},
	} {
		r.expect("accepted", c.topic, c.payload)
		got := r.TakeReports()
		if len(got) != 1 || got[0].From != c.from || got[0].To != c.to || got[0].PathLossDB != c.lossDB ||
			got[0].Backhaul != (c.to == "d1") || !got[0].Time.Equal(r.now) || !got[0].Backhaul && math.Abs(got[0].At.EastM-100) > 0.01 {
			t.Errorf("%s: got %+v, want %g dB", c.payload, got, c.lossDB)
		}
	}
}

func TestAReportIsPairedWithThePlaceAtItsOwnTime(t *testing.T) {
	r := newRig(t, storeSettings())
	for second := range 60 {
		r.now = noon.Add(time.Duration(second) * time.Second)
		r.expect("accepted", positionTopic, fixAt(15*float64(second), 0, stamped(r.now)))
	}
	report := func(at time.Duration) string { return `{"from":"d1","path_loss_db":90,` + stamped(noon.Add(at)) + "}" }
	r.expect("accepted", channelTopic, report(40500*time.Millisecond))
	r.expect("duplicate", channelTopic, report(40500*time.Millisecond))
	r.expect("no_position", channelTopic, report(10*time.Second))
	got := r.TakeReports()
	if len(got) != 1 || math.Abs(got[0].At.EastM-15*40.5) > 1 || got[0].Time.Sub(noon) != 40500*time.Millisecond {
		t.Errorf("got %+v", got)
	}
	r.wait(20)
	r.expect("no_position", channelTopic, `{"from":"d1","path_loss_db":90}`)
}

func TestWiFiCounts(t *testing.T) {
	r := newRig(t, storeSettings())
	r.expect("accepted accepted", backhaulTopic, `{"from":"station","path_loss_db":88,"wifi_aps":7}`)
	r.expect("accepted placeholder_signal", backhaulTopic, `{"rsrp_dbm":0,"wifi_aps":"0"}`)
	r.expect("late", backhaulTopic, `{"wifi_aps":3,`+stamped(noon.Add(-5*time.Second))+"}")
	if got := r.WiFiAPs(r.now); !maps.Equal(got, map[string]int{"d1": 0}) {
		t.Errorf("got %v", got)
	}
	if got := r.WiFiAPs(r.now.Add(11 * time.Minute)); len(got) != 0 {
		t.Errorf("an old count must lapse, got %v", got)
	}
}
