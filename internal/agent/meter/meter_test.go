package meter

import (
	"encoding/json"
	"math"
	"net/netip"
	"testing"
	"time"

	"github.com/dbsd-project/dbsd/internal/agent/message"
	"github.com/dbsd-project/dbsd/internal/agent/shape"
	"github.com/dbsd-project/dbsd/internal/agent/stations"
)

var phone = netip.MustParseAddr("10.1.0.11")

func with(sent, failed uint32) stations.Census {
	return stations.Census{Complete: true, Present: map[netip.Addr]stations.Station{phone: {MAC: "m", SignalDBm: -60, Sent: sent, Failed: failed}}}
}

func withBytes(c stations.Census, bytes uint32) stations.Census {
	station := c.Present[phone]
	station.SentBytes = bytes
	c.Present[phone] = station
	return c
}

// In each case 2 Mbit/s leave the queue in 400 packets, and it drops 1 Mbit/s.
func TestFlows(t *testing.T) {
	const heard = `,"associated":true,"signal_dbm":-60`
	for name, c := range map[string]struct {
		before, now stations.Census
		limited     bool
		want        string
	}{
		"nothing is known of the radio": {limited: true, want: `"mbps":2,"dropped_mbps":1,"excess_mbps":1`},
		"the interface holds back":      {want: `"mbps":2,"dropped_mbps":1`},
		"the radio sends all":           {with(100, 0), with(499, 0), true, `"mbps":2,"dropped_mbps":1,"excess_mbps":1` + heard},
		"the radio sends a quarter":     {with(100, 0), with(250, 50), true, `"mbps":0.5,"dropped_mbps":2.5,"excess_mbps":1` + heard},
		"it joins packets in fours":     {with(100, 0), withBytes(with(200, 0), 502000), false, `"mbps":2,"dropped_mbps":1` + heard},
		"its counter wraps":             {with(math.MaxUint32-99, 0), with(100, 0), false, `"mbps":1,"dropped_mbps":2` + heard},
		"its counter starts again":      {with(9000, 0), with(10, 0), false, `"mbps":2,"dropped_mbps":1` + heard},
		"it does not count":             {with(0, 0), with(0, 0), false, `"mbps":2,"dropped_mbps":1` + heard},
		"the phone has left":            {with(100, 0), stations.Census{Complete: true}, false, `"mbps":0,"dropped_mbps":3,"associated":false`},
	} {
		var m Meter
		m.Report(Reading{Span: time.Second, Census: c.before})
		report := m.Report(Reading{
			Span: 2 * time.Second, Census: c.now, Grants: []message.Grant{{ID: "a", IP: phone}, {ID: "no address"}},
			Usage: shape.Usage{Limited: c.limited, Terminals: map[string]shape.Counts{"a": {Bytes: 500000, Packets: 400, Drops: 200}}},
		})
		if got, _ := json.Marshal(report.Terminals); string(got) != `[{"id":"a",`+c.want+`}]` || len(report.Clients) > 0 {
			t.Errorf("%s: %s, and the clients %v", name, got, report.Clients)
		}
	}
}

func TestAClientWithoutAGrantIsListedByItsAddress(t *testing.T) {
	report := new(Meter).Report(Reading{Span: time.Second, Census: with(1, 0)})
	if len(report.Clients) != 1 || report.Clients[0].IP != phone || report.Clients[0].SignalDBm != -60 || !report.AllClients {
		t.Errorf("the report is %+v", report)
	}
}
