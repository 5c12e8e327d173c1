package daemon

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/dbsd-project/dbsd/config"
	"github.com/dbsd-project/dbsd/fleet"
	"github.com/dbsd-project/dbsd/internal/daemon/change"
)

// reloader reads the config again. That takes the disk's time, so the fleet loop only takes the result.
type reloader struct {
	// load is nil for a station without a file.
	load       func() (*config.Config, error)
	stateStore *stateStore
}

// reloading is a config that has been read again, on its way to the fleet loop.
type reloading struct {
	configChange
	// base is the config that it was compared with.
	base *config.Config
	err  error
	// summary is for the record.
	summary string
}

func (r reloader) read() *reloading {
	if r.load == nil {
		return &reloading{err: errors.New("this station was not started from a config file")}
	}
	fresh, err := r.load()
	if err != nil {
		return &reloading{err: err}
	}
	running := r.stateStore.latest().inForce
	next, err := compareConfigs(running.cfg, running.reloadedZones, fresh)
	return &reloading{configChange: next, base: running.cfg, err: err, summary: next.String()}
}

// takeReload takes all that can be taken, or nothing.
func (f *fleetLoop) takeReload(now time.Duration, r *reloading) (change.Reply, error) {
	k := f.changes
	if r.err == nil && r.base != k.cfg {
		r.err = errors.New("another reload came between; try again")
	}
	if r.err != nil {
		reasons := strings.Split(strings.ReplaceAll(r.err.Error(), "\n  ", "\n"), "\n")
		return change.Reply{}, &fleet.Refusal{Reasons: append(reasons, "nothing was changed")}
	}
	notes, err := k.set.Reconfigure(now, stationOf(r.cfg, r.reloadedZones))
	if err != nil {
		return change.Reply{}, err
	}
	k.cfg = r.cfg
	k.reloadedZones = r.reloadedZones
	setLevel(&f.logLevel, r.cfg)
	if err := f.reconfigureTelemetry(r.cfg); err != nil { // the config is valid, so this is a fault of ours
		notes = append(notes, fmt.Sprintf("The sources and the terminals' defaults may not have been taken: %v.", err))
	}
	reply := change.Reply{
		Text: "The config is reloaded.", Notes: slices.Concat(r.notes, notes),
		Applied: append([]string{}, r.applied...), NeedsRestart: append([]string{}, r.needsRestart...),
	}
	switch {
	case len(r.applied) == 0 && len(r.needsRestart) == 0:
		reply.Text = "The config has not changed."
	case len(r.applied) == 0:
		reply.Text = "None of the config's changes can be taken without a restart."
	case len(r.needsRestart) > 0:
		reply.Text = "The config is reloaded in part."
	}
	return reply, nil
}

func (d *Daemon) reconfigureTelemetry(cfg *config.Config) error {
	if err := d.store.Reconfigure(cfg.StoreSettings()); err != nil {
		return err
	}
	return d.broker.SetFilters(slices.Concat(d.store.Filters(), d.traffic.Filters()))
}

func (c configChange) String() string {
	text := cmp.Or(strings.Join(c.values, ", "), "nothing taken")
	if len(c.needsRestart) > 0 {
		text += fmt.Sprintf("; a restart is needed for %s", strings.Join(c.needsRestart, ", "))
	}
	return text
}
