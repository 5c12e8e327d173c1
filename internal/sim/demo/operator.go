package demo

import (
	"context"
	"slices"

	"github.com/dbsd-project/dbsd/fleet"
	"github.com/dbsd-project/dbsd/internal/daemon"
)

// operator does what a person would: provisions, launches, and takes back a drone that a radio gap has cost.
// It leaves a refusal to the station's events, which give its reasons.
type operator struct {
	station *daemon.Daemon
	launch  bool
	// glances tells it to look at the console.
	glances chan struct{}
}

func newOperator(station *daemon.Daemon, launch bool) operator {
	return operator{station: station, launch: launch, glances: make(chan struct{}, 1)}
}

// prompt never waits, since the operator's commands need time to go on.
func (o operator) prompt() {
	select {
	case o.glances <- struct{}{}:
	default:
	}
}

func (o operator) run(ctx context.Context) {
	for drones := o.look(ctx); drones != nil && !o.provision(ctx, drones); {
		drones = o.look(ctx)
	}
	for launched := !o.launch; !launched && ctx.Err() == nil; {
		if drones := o.look(ctx); drones != nil && !slices.ContainsFunc(drones, unready) {
			launched = o.give(ctx, fleet.Launch, "")
		}
	}
	watches := map[string]watch{}
	for ctx.Err() == nil {
		for _, d := range o.look(ctx) {
			w := watches[d.ID]
			for _, verb := range w.see(d) {
				o.give(ctx, verb, d.ID)
			}
			watches[d.ID] = w
		}
	}
}

// look waits for the next glance. It returns nil when ctx is done.
func (o operator) look(ctx context.Context) []fleet.DroneStatus {
	select {
	case <-ctx.Done():
		return nil
	case <-o.glances:
		return o.station.State().Drones
	}
}

func (o operator) give(ctx context.Context, verb fleet.Verb, drone string) (taken bool) {
	return o.station.Command(ctx, string(verb), drone) == nil
}

// provision asks again for each drone that has failed, and reports whether none is left to wait for.
func (o operator) provision(ctx context.Context, drones []fleet.DroneStatus) (done bool) {
	unasked := func(d fleet.DroneStatus) bool { return d.Provision == nil }
	untouched := !slices.ContainsFunc(drones, func(d fleet.DroneStatus) bool { return !unasked(d) || d.Airborne })
	if untouched && !slices.ContainsFunc(drones, unready) {
		o.give(ctx, fleet.Provision, "")
	}
	if untouched {
		return false
	}
	done = true
	for _, d := range drones {
		if d.State != fleet.Grounded && d.State != fleet.Silent || !unasked(d) && d.Provision.State == "done" {
			continue // a person at the console may have launched it meanwhile
		}
		done = false
		if (unasked(d) || d.Provision.State == "failed") && !unready(d) {
			o.give(ctx, fleet.Provision, d.ID)
		}
	}
	return done
}

func unready(d fleet.DroneStatus) bool {
	return slices.ContainsFunc(d.Preflight, func(check fleet.Notice) bool { return check.Severity == fleet.Critical })
}

// watch is what the operator remembers of one drone.
type watch struct {
	// doing is its last state under the station's command.
	doing fleet.State
	// resuming is true from a resume until the drone moves on. It holds meanwhile.
	resuming bool
}

// see returns the commands that put a released drone back to what it was doing. The demo has no pilots, so
// only the radio releases one. A drone that a person has held stays as it is.
func (w *watch) see(d fleet.DroneStatus) (verbs []fleet.Verb) {
	switch {
	case d.State == fleet.Silent, d.State == fleet.Holding && w.resuming:
		return nil
	case d.State != fleet.Released:
		w.doing = d.State
	case !d.Airborne:
	case w.doing == fleet.Flying || w.doing == fleet.Launching:
		verbs = []fleet.Verb{fleet.Resume}
	case w.doing == fleet.Returning:
		verbs = []fleet.Verb{fleet.Resume, fleet.Return}
	}
	w.resuming = verbs != nil
	return verbs
}
