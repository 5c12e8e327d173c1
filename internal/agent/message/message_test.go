package message

import (
	"fmt"
	"net/netip"
	"reflect"
	"strings"
	"testing"
	"time"
)

func TestAllocationsAsOthersWriteThem(t *testing.T) {
	want := []Grant{{"a", netip.MustParseAddr("10.0.0.7"), 2}, {ID: "b"}}
	for _, payload := range []string{
		`{"time":"2026-06-01T12:00:00Z","terminals":[{"id":"a","ip":"10.0.0.7","rate_mbps":2},{"id":"b","rate_mbps":0}]}`,
		`{"time":"2026-06-01 14:00:00+0200","terminals":[{"id":"a","ip":"10.0.0.7","rate_mbps":2},{"id":"b","rate_mbps":0}]}`,
		`{"time":"2026-06-01T12:00:00.000","terminals":[{"id":"a","ip":"10.0.0.7","rate_mbps":2},{"id":"b","rate_mbps":0}]}`,
		`{"time":1780315200,"capacity_mbps":null,"terminals":[{"id":"a","ip":"::ffff:10.0.0.7","rate_mbps":2},{"id":"b","ip":"","rate_mbps":0}]}`,
		"\uFEFF" + `{"time":1780315200000,"new":1,"terminals":[{"id":"a","ip":"10.0.0.7","rate_mbps":2e0},{"id":"b","ip":null,"rate_mbps":0}]}` + "\r\n\x00",
	} {
		a, err := ParseAllocation([]byte(payload))
		if err != nil || !a.Time.Equal(time.Unix(1780315200, 0)) || !reflect.DeepEqual(a.Terminals, want) {
			t.Errorf("%s gives %+v, %v", payload, a, err)
		}
	}
}

func TestRefusalsNameTheCause(t *testing.T) {
	var crowd []string
	for i := range MaxGrants + 1 {
		crowd = append(crowd, fmt.Sprintf(`{"id":"t%d","rate_mbps":1}`, i))
	}
	for payload, cause := range map[string]string{
		`{"terminals":[`:                               "not JSON",
		"\xff\xfe{\x00":                                "UTF-16",
		`{"terminals":[{"id":"a","rate":5}]}`:          `rate_mbps of "a" is missing`,
		`[]`:                                           "one JSON object",
		`{}`:                                           "no list of terminals",
		`{"version":2,"terminals":{}}`:                 "version 2",
		`{"time":"noon","terminals":[]}`:               "time must be",
		`{"terminals":[{"rate_mbps":1}]}`:              "an id must have",
		`{"terminals":[{"id":7}]}`:                     "cannot be a JSON number",
		`{"terminals":[],"capacity_mbps":-1}`:          "capacity_mbps",
		`{"terminals":[{"id":"a","rate_mbps":1e9}]}`:   `rate_mbps of "a"`,
		`{"terminals":[{"id":"a","ip":"10.0.0.256"}]}`: "10.0.0.256",
		`{"terminals":[{"id":"a","rate_mbps":1},{"id":"a","rate_mbps":1}]}`: "listed twice",
		`{"terminals":[],"relays":[{"id":"d"},{"id":"d"}]}`:                 "listed twice",
		`{"terminals":[` + strings.Join(crowd, ",") + `]}`:                  "the limits are",
	} {
		if _, err := ParseAllocation([]byte(payload)); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("%.60s gives %v, which should say %q", payload, err, cause)
		}
	}
	for payload, cause := range map[string]string{
		`{"terminals":[{"id":"a","mbps":null}]}`:        `mbps of "a" is missing`,
		`null`:                                          "no list of terminals",
		`{"terminals":[{"id":"a","mbps":-1}]}`:          `mbps of "a"`,
		`{"terminals":[{"id":"a","dropped_mbps":"x"}]}`: "dropped_mbps cannot be",
		strings.Repeat(" ", 1<<16+1):                    "64 KiB",
	} {
		if _, err := ParseTraffic([]byte(payload)); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("%.60s gives %v, which should say %q", payload, err, cause)
		}
	}
}

func TestALongReportArrivesWhole(t *testing.T) {
	var sent, received Traffic
	for i := range 2001 {
		sent.Terminals = append(sent.Terminals, Flow{ID: fmt.Sprint(strings.Repeat("<", i%120), i), Mbps: 1.5, Associated: new(true)})
		sent.Clients = append(sent.Clients, Client{IP: netip.AddrFrom4([4]byte{10, 1, byte(i >> 8), byte(i)})})
	}
	payloads, err := sent.Payloads()
	if err != nil {
		t.Fatal(err)
	}
	for _, payload := range payloads {
		part, err := ParseTraffic(payload)
		if err != nil {
			t.Fatal(err)
		}
		received.Terminals = append(received.Terminals, part.Terminals...)
		received.Clients = append(received.Clients, part.Clients...)
	}
	if !reflect.DeepEqual(sent, received) {
		t.Errorf("%d terminals and %d clients arrived", len(received.Terminals), len(received.Clients))
	}
}
