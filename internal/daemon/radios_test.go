package daemon

import (
	"slices"
	"testing"
	"time"

	"github.com/dbsd-project/dbsd/config"
	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/daemon/view"
)

func TestIdealRatesRaiseAnAlertWhileTheyLast(t *testing.T) {
	r := newRig(t, testConfig(t), Options{})
	r.terminals = map[string]geo.Point{"a": {EastM: 300}}
	r.until("the alert", hasAlert(idealRates))
	r.until("the event", hasEvent(idealRates))
	r.terminals = nil
	r.until("the alert ends", not(hasAlert(idealRates)))
}

func TestRealRadiosForwardOnOneRouteAndTakeAFairShare(t *testing.T) {
	cfg := testConfig(t)
	cfg.Radio.Relaying, cfg.Radio.Drone.WiFi.Rule, cfg.Radio.Station.PowerW = new("forward"), new("fair"), 0.25
	cfg.Radio.Station.Modem, cfg.Radio.Drone.Modem = &config.Modem{Name: new("lte")}, &config.Modem{Name: new("wifi4")}
	cfg.Drones[0].CarrierMHz, cfg.Drones[0].WiFi.APs = new(2412.0), new(2)
	r := newRig(t, cfg, Options{})
	r.launch()
	r.until("the drones double the rate", func(s *view.State) bool { return s.Allocation.ServedMbps > 2*s.Allocation.NoDronesMbps })
	r.pass(10 * time.Second)
	s := r.State()
	for _, grant := range slices.Concat(s.Allocation.Terminals, s.Plan.Terminals) {
		if len(grant.Airtime) > 1 {
			t.Errorf("%s has the routes %v", grant.ID, grant.Airtime)
		}
	}
	if d := s.Allocation.Drones[0]; *d.Window != 22 || s.Allocation.ServedMbps > 73.7 || hasEvent(idealRates)(s) {
		t.Errorf("window %d, %v Mbit/s, events %v", *d.Window, s.Allocation.ServedMbps, s.Events)
	}
}
