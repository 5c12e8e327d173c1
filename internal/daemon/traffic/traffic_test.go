package traffic

import (
	"encoding/json"
	"fmt"
	"math"
	"net/netip"
	"strings"
	"testing"
	"time"

	"github.com/dbsd-project/dbsd/internal/agent/message"
	"github.com/dbsd-project/dbsd/internal/daemon/view"
	"github.com/dbsd-project/dbsd/planner"
	"github.com/dbsd-project/dbsd/telemetry"
)

var terminals = []telemetry.Terminal{
	{ID: "a", IP: netip.MustParseAddr("10.1.0.11")}, {ID: "b", IP: netip.MustParseAddr("10.0.0.12")}, {ID: "c"},
}

type rig struct {
	*Ledger
	t   *testing.T
	now time.Time
}

// newRig has promised a 10 Mbit/s through d1, and b 4 and c 1 from the station.
func newRig(t *testing.T) *rig {
	scenario := planner.Scenario{Drones: []planner.Drone{{ID: "d1"}, {ID: "d2"}}}
	scenario.Station.BandwidthMHz = 20
	r := &rig{New("dbsd", scenario), t, time.Date(2026, 6, 1, 12, 0, 0, 0, time.UTC)}
	r.promise(10, nil)
	return r
}

func (r *rig) promise(aMbps float64, routes map[string]string) map[string]message.Allocation {
	return r.Split(&view.Plan{Time: r.now, Drones: []view.Placement{{ID: "d1", Airtime: 0.8}, {ID: "d2", Airtime: 0.8}}, Plan: planner.Plan{Terminals: []planner.Grant{
		{ID: "a", RateMbps: aMbps, BandwidthMHz: 3, Airtime: map[string]float64{"d1": 0.3, "d2": 0.1}},
		{ID: "b", RateMbps: 4.00001, BandwidthMHz: 1}, {ID: "c", RateMbps: 1, BandwidthMHz: 1},
	}}}, terminals, routes)
}

func (r *rig) report(radio, payload string) {
	r.t.Helper()
	if !r.Ingest(r.now, telemetry.Message{Topic: "dbsd/" + message.TrafficTopic(radio), Payload: []byte(payload)}) || r.refused > 0 {
		r.t.Fatalf("%s is not taken: %s", payload, r.refusal)
	}
}

// run has d1 report one flow of a's each second, and keeps the promise under the ceiling as the planner would.
func (r *rig) run(seconds int, flow string) (ceilingMbps float64) {
	for range seconds {
		r.now = r.now.Add(time.Second)
		r.report("d1", `{"terminals":[{"id":"a",`+flow+`}]}`)
		ceilingMbps = 10
		for _, s := range r.Links(r.now, terminals, nil).Shortfalls {
			ceilingMbps = s.CeilingMbps
		}
		r.promise(ceilingMbps, nil)
	}
	return ceilingMbps
}

func (r *rig) equal(what string, got any, want string) {
	r.t.Helper()
	if text, _ := json.Marshal(got); string(text) != want {
		r.t.Errorf("%s:\n got %s\nwant %s", what, text, want)
	}
}

func TestEachRadioGetsItsOwnPart(t *testing.T) {
	const head, a = `{"version":1,"time":"2026-06-01T12:00:00Z",`, `[{"id":"a","ip":"10.1.0.11","rate_mbps":10}]`
	const direct = head + `"capacity_mbps":5,"terminals":[{"id":"b","ip":"10.0.0.12","rate_mbps":4},{"id":"c","rate_mbps":1}]`
	r := newRig(t)
	parts := r.promise(10, nil)
	r.equal("d1", parts["d1"], head+`"capacity_mbps":10,"terminals":`+a+`}`)
	r.equal("d2", parts["d2"], head+`"capacity_mbps":0,"terminals":[]}`)
	r.equal("the station", parts["station"], direct+`}`)

	r.report("station", `{"terminals":[]}`)
	r.report("d2", `{"ip":"10.45.0.3","terminals":[]}`)
	parts = r.promise(10, map[string]string{"a": "d2"})
	r.equal("d1, which a has left", parts["d1"].Terminals, `[]`)
	r.equal("the station with an agent", parts["station"], direct+`,"relays":[{"id":"d2","ip":"10.45.0.3","capacity_mbps":10,"terminals":`+a+`}]}`)
}

// A quarter of the band is used, and half of the air of the drones' one carrier.
func TestWhatModemsLeaveUnusedIsCapacity(t *testing.T) {
	r := newRig(t)
	r.scenario.Relaying = planner.Forward
	r.scenario.Station.Modem = &planner.Modem{}
	parts := r.promise(10, nil)
	r.equal("the capacities", []float64{parts["station"].CapacityMbps, parts["d1"].CapacityMbps}, `[20,20]`)

	r.run(6, `"mbps":3,"dropped_mbps":7`)
	if s := r.Links(r.now, terminals, nil).Shortfalls; len(s) != 1 || math.Abs(s[0].Factor-3.0/20) > 1e-9 {
		t.Errorf("a link that carries 3 of a modelled 20 Mbit/s has %+v", s)
	}
}

func TestRoutes(t *testing.T) {
	const (
		nobody = `{"all_clients":true,"terminals":[]}`
		active = `{"all_clients":true,"terminals":[],"clients":[{"ip":"10.1.0.11"}]}`
	)
	for name, c := range map[string]struct {
		reports [][2]string
		want    string
	}{
		"no agents":              {nil, `{}`},
		"by its address":         {[][2]string{{"d2", active}}, `{"a":"d2"}`},
		"by its traffic":         {[][2]string{{"station", `{"terminals":[{"id":"a","mbps":1},{"id":"b","mbps":0}]}`}}, `{"a":"station"}`},
		"association over bytes": {[][2]string{{"d1", active}, {"station", `{"terminals":[{"id":"a","mbps":1}]}`}}, `{"a":"d1"}`},
		"the newer of two":       {[][2]string{{"d1", active}, {"d2", active}, {"d1", active}}, `{"a":"d2","b":"station"}`},
		"the active one of two":  {[][2]string{{"d1", active}, {"d2", `{"terminals":[{"id":"a","mbps":0,"associated":true,"idle_s":9}]}`}}, `{"a":"d1"}`},
		"it has left":            {[][2]string{{"d1", active}, {"d1", `{"terminals":[{"id":"a","mbps":0,"associated":false}]}`}}, `{}`},
		"it has come":            {[][2]string{{"d1", `{"terminals":[{"id":"a","mbps":0,"associated":false}]}`}, {"d1", active}}, `{"a":"d1"}`},
		"no drone has it":        {[][2]string{{"d1", nobody}, {"d2", nobody}}, `{"a":"station","b":"station"}`},
		"one drone cannot tell":  {[][2]string{{"d1", nobody}, {"d2", `{"terminals":[]}`}}, `{}`},
	} {
		r := newRig(t)
		for _, report := range c.reports {
			r.now = r.now.Add(time.Second)
			r.report(report[0], report[1])
		}
		r.equal(name, r.Links(r.now, terminals, []string{"d1", "d2"}).Routes, c.want)
		r.equal(name+", later", r.Links(r.now.Add(freshFor), terminals, []string{"d1", "d2"}).Routes, `{}`)
	}
}

func TestOnlyALinkThatFailsItsPromiseIsLowered(t *testing.T) {
	for flow, wantMbps := range map[string]float64{
		`"mbps":0.1,"dropped_mbps":0`:                   10, // an idle user
		`"mbps":9.6,"dropped_mbps":30`:                  10, // a greedy one
		`"mbps":3,"dropped_mbps":2,"excess_mbps":2`:     10, // a bursty one
		`"mbps":0,"dropped_mbps":10,"associated":false`: 10, // one that is elsewhere
		`"mbps":3,"dropped_mbps":7`:                     3,
		`"mbps":3,"dropped_mbps":0.2`:                   5, // TCP, which backs off
		`"mbps":0,"dropped_mbps":10`:                    leastCeilingMbps,
	} {
		r := newRig(t)
		if r.run(5, flow) != 10 {
			t.Errorf("%s is lowered within 4 s", flow)
		}
		if got := r.run(1, flow); math.Abs(got-wantMbps) > 1e-9 {
			t.Errorf("%s is promised %g, not %g", flow, got, wantMbps)
		}
	}
	r := newRig(t)
	for range 5 {
		r.run(4, `"mbps":3,"dropped_mbps":7`)
		if r.run(1, `"mbps":10,"dropped_mbps":0`) != 10 {
			t.Fatal("passing dips add up")
		}
	}
}

func TestAPromiseStaysDownUntilTheLinkMends(t *testing.T) {
	r := newRig(t)
	r.run(12, `"mbps":3,"dropped_mbps":0.2`)
	for second := range 300 {
		if got := r.run(1, `"mbps":3,"dropped_mbps":0.2`); got < 3 || got > 5 {
			t.Fatalf("after %d s a link of 3 Mbit/s is promised %g", second, got)
		}
	}
	if troubles := r.Picture(r.now, terminals).Troubles; len(troubles[0].Shortfalls) != 1 {
		t.Errorf("the troubles are %+v", troubles)
	}
	if got := r.run(50, `"mbps":0,"dropped_mbps":0`); got != 10 || len(r.radio("d1").links) > 0 {
		t.Errorf("a mended link is promised %g", got)
	}
	r.run(6, `"mbps":3,"dropped_mbps":7`)
	if got := r.run(1, `"mbps":10,"dropped_mbps":0`); got != 10 {
		t.Errorf("a link that has carried all of it again is promised %g", got)
	}
}

func TestThePictureIsOfFreshReportsOnly(t *testing.T) {
	r := newRig(t)
	r.equal("without agents", r.Picture(r.now, terminals), `{"Terminals":null,"Radios":null,"Troubles":null}`)
	r.report("d1", `{"problem":"no\nmodem","terminals":[{"id":"a","mbps":9,"dropped_mbps":0.5,"associated":true,"signal_dbm":-60}]}`)
	p := r.Picture(r.now.Add(time.Second), terminals[:2])
	r.equal("the terminals", p.Terminals, `{"a":{"measured_mbps":9,"dropped_mbps":0.5,"radio":"d1","signal_dbm":-60},"b":{"measured_mbps":null}}`)
	r.equal("the radios", p.Radios, `[{"id":"d1","promised_mbps":10,"measured_mbps":9,"dropped_mbps":0.5,"age_s":1}]`)
	r.equal("the troubles", p.Troubles, `[{"Radio":"d1","Silent":false,"Problem":"no modem","Shortfalls":null}]`)

	p = r.Picture(r.now.Add(silentAfter), terminals[:1])
	r.equal("after a silence", p, `{"Terminals":{"a":{"measured_mbps":null}},"Radios":[{"id":"d1","promised_mbps":10,"measured_mbps":null,"dropped_mbps":0,"age_s":10}],`+
		`"Troubles":[{"Radio":"d1","Silent":true,"Problem":"","Shortfalls":null}]}`)
}

func TestBadReportsAreCountedAndChangeNothing(t *testing.T) {
	r := newRig(t)
	const good = `{"terminals":[{"id":"a","mbps":1}]}`
	for i, c := range []struct {
		m     telemetry.Message
		cause string
	}{
		{telemetry.Message{Topic: "dbsd/drones/d9/traffic", Payload: []byte(good)}, `no drone has the id "d9"`},
		{telemetry.Message{Topic: "dbsd/drones/station/traffic", Payload: []byte(good)}, `no drone has the id "station"`},
		{telemetry.Message{Topic: "dbsd/drones/d1/traffic", Payload: []byte(good), Retained: true}, "retained"},
		{telemetry.Message{Topic: "dbsd/station/traffic", Payload: []byte(`{"terminals":[{"id":"a","mbps":-1}]}`)}, `mbps of "a"`},
	} {
		taken := r.Ingest(r.now, c.m)
		if o := r.AddOutcomes(nil); !taken || len(o) != 1 || o[0].Count != uint64(i+1) || !strings.Contains(o[0].Example, c.cause) {
			t.Errorf("%s gives %+v", c.m.Topic, o)
		}
	}
	for _, topic := range []string{"dbsd/drones/d1/channel", "other/station/traffic", "station/traffic", "dbsd/drones/d1/traffic/x"} {
		if r.Ingest(r.now, telemetry.Message{Topic: topic, Payload: []byte(good)}) {
			t.Errorf("%s is taken", topic)
		}
	}
	r.equal("the radios", r.Picture(r.now, terminals).Radios, `null`)
}

func TestReportsCannotGrowTheLedgerWithoutBound(t *testing.T) {
	r := newRig(t)
	for batch := range 10 {
		var flows []string
		for i := range 1000 {
			flows = append(flows, fmt.Sprintf(`{"id":"%d-%d","mbps":0,"dropped_mbps":1}`, batch, i))
		}
		r.report("d1", `{"terminals":[`+strings.Join(flows, ",")+`]}`)
	}
	if d1 := r.radio("d1"); len(d1.flows) != mostEntries || len(d1.links) > 0 {
		t.Errorf("it keeps %d flows and %d links", len(d1.flows), len(d1.links))
	}
}
