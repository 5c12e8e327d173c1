package telemetry_test

import (
	"testing"

	"github.com/dbsd-project/dbsd/telemetry"
)

func TestNewDefaultsHoldForTerminalsThatNameNone(t *testing.T) {
	settings := storeSettings()
	r := newRig(t, settings)
	r.expect("accepted", positionTopic, fixAt(100, 0, `"min_mbps":2`))
	settings.TargetMbps, settings.MinMbps = 7, 1
	noError(t, r.Reconfigure(settings))
	if got := r.expectAt(100, 0); got.TargetMbps != 7 || got.MinMbps != 2 {
		t.Errorf("the terminal is %+v", got)
	}
	settings.Site.LatDeg++
	if r.Reconfigure(settings) == nil {
		t.Error("another site was taken")
	}
}

func TestANewFilterIsSubscribedTo(t *testing.T) {
	onBothBrokers(t, func(t *testing.T, settings telemetry.BrokerSettings) {
		st := connectedStation(t, settings)
		if st.SetFilters([]string{"a/#/b"}) == nil {
			t.Error("a bad filter was taken")
		}
		noError(t, st.SetFilters([]string{"added/+"}))
		device := startDevice(t, st.URL())
		waitUntil(t, "a message of the new filter", func() bool {
			noError(t, device.Deliver("added/a", []byte("here"), false))
			return len(st.on("added/a")) > 0
		})
	})
}
