package daemon

import (
	"context"
	"fmt"
	"time"

	"github.com/dbsd-project/dbsd/config"
	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/daemon/aircraft"
)

const aircraftPeriod = 500 * time.Millisecond

func (d *Daemon) watchAircraft(cfg *config.Config) (err error) {
	settings := aircraft.Settings{Site: geo.Site(cfg.Site), Sources: cfg.Traffic.Sources, Ignore: cfg.Traffic.Ignore}
	d.aircraft, err = aircraft.Start(settings, d.clock.Uptime)
	if err != nil {
		return fmt.Errorf("traffic: %w", err)
	}
	d.onClose(d.aircraft.Close)
	return nil
}

// aircraftTask is apart from the monitor, so that no crowd of terminals delays an alert.
func (d *Daemon) aircraftTask() Task {
	return Task{Period: aircraftPeriod, Run: func(context.Context) {
		picture := d.aircraft.Look(new(d.stateStore.latest().state))
		d.stateStore.update(func(r *taskResults) {
			r.state.Aircraft = picture.Aircraft
			r.state.AircraftReceivers = picture.Receivers
			r.aircraftAlerts = picture.Alerts
		})
		d.notifier.announce(picture.Events...)
	}}
}
