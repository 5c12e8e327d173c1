package demo

import (
	"context"
	"slices"
	"time"

	"github.com/dbsd-project/dbsd/fleet"
	"github.com/dbsd-project/dbsd/internal/daemon"
)

// operator does what a person would at the start of a flight: waits for preflight, provisions and launches.
type operator struct {
	station *daemon.Daemon
	launch  bool
}

// run leaves a refusal to the station's events, which give its reasons.
func (o operator) run(ctx context.Context) {
	if !o.awaitPreflight(ctx) {
		return
	}
	_ = o.station.Command(ctx, string(fleet.Provision), "")
	if o.launch && o.awaitPreflight(ctx) {
		_ = o.station.Command(ctx, string(fleet.Launch), "")
	}
}

func (o operator) awaitPreflight(ctx context.Context) bool {
	for slices.ContainsFunc(o.station.State().Drones, unready) {
		select {
		case <-ctx.Done():
			return false
		case <-time.After(2 * time.Millisecond):
		}
	}
	return true
}

func unready(d fleet.DroneStatus) bool {
	return slices.ContainsFunc(d.Preflight, func(check fleet.Notice) bool { return check.Severity == fleet.Critical })
}
