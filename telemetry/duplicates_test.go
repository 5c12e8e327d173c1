package telemetry

import (
	"log/slog"
	"testing"
)

// A standby gets messages from its first subscription on, which is before it counts as up.
func TestAStandbyThatComesUpBringsNoCopy(t *testing.T) {
	c := &Client{
		prefix: "dbsd", log: slog.New(slog.DiscardHandler),
		inbox: newQueue(10, 1000), activity: newActivityLog(), troubles: map[string]trouble{},
	}
	c.filters.Store(&filterSet{list: []string{"gps/+"}})
	o, err := c.newOutside(BrokerSettings{URL: "tcp://127.0.0.1:1,tcp://127.0.0.1:2", Prefix: "dbsd"}, nil)
	if err != nil {
		t.Fatal(err)
	}
	first, standby := o.links[0], o.links[1]
	expect := func(want int, when string) {
		t.Helper()
		if got := len(c.inbox.messages); got != want {
			t.Fatalf("%s: %d messages were passed on, want %d", when, got, want)
		}
	}
	o.setState(first, nil)
	first.take("gps/a", []byte("before"), false)
	first.take("gps/a", []byte("during"), false)
	o.setState(standby, nil)
	standby.take("gps/a", []byte("during"), false)
	expect(2, "the standby came up")

	standby.take("gps/a", []byte("before"), false)
	first.take("gps/a", []byte("before"), false)
	expect(3, "the device repeated what the standby had missed")

	o.setState(first, &Problem{Code: "broker_lost"})
	standby.take("gps/a", []byte("before"), false)
	expect(4, "it repeated that after the first link was lost")
}
