package relay

import (
	"math"
	"testing"
	"time"

	"github.com/dbsd-project/dbsd/internal/agent/nettest"
)

// patience is for what should take a second or two, on a machine that may be busy with other tests.
const patience = 30 * time.Second

func within10Percent(t *testing.T, what string, gotMbps, wantMbps float64) {
	t.Helper()
	t.Logf("%s: %.2f of %.2f Mbit/s (%.1f %%)", what, gotMbps, wantMbps, 100*gotMbps/wantMbps)
	if !(math.Abs(gotMbps/wantMbps-1) <= 0.1) {
		t.Errorf("%s is more than 10 %% off", what)
	}
}

// roundTripsUnder allows one probe in five to be lost, since a probe shares its queue with a download that fills it.
func roundTripsUnder(t *testing.T, what string, limit time.Duration, from, to *nettest.Host, address string) {
	t.Helper()
	const probes = 20
	times := nettest.RoundTrips(from, to, address, probes)
	if len(times) < probes*4/5 {
		t.Fatalf("%s: only %d of %d probes came back", what, len(times), probes)
	}
	t.Logf("%s: median %v, longest %v", what, times[len(times)/2].Round(time.Microsecond), times[len(times)-1].Round(time.Microsecond))
	if times[len(times)-1] > limit {
		t.Errorf("%s is over %v", what, limit)
	}
}
