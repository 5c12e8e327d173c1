// Package daemon wires telemetry, the planner and the fleet into a running station.
package daemon

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"path/filepath"
	"slices"
	"sync"
	"time"

	"github.com/dbsd-project/dbsd/config"
	"github.com/dbsd-project/dbsd/fleet"
	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/console"
	"github.com/dbsd-project/dbsd/internal/daemon/aircraft"
	"github.com/dbsd-project/dbsd/internal/daemon/relief"
	"github.com/dbsd-project/dbsd/internal/daemon/traffic"
	"github.com/dbsd-project/dbsd/internal/daemon/view"
	"github.com/dbsd-project/dbsd/internal/flightlog/recorder"
	"github.com/dbsd-project/dbsd/telemetry"
)

// hungAfter is how long Close waits for a task that has been told to stop.
const hungAfter = 5 * time.Second

// Options are what a station needs beside its config.
type Options struct {
	// Log receives the log. Nil discards it.
	Log io.Writer
	// Program is dbsd's version, for the flight record.
	Program string
	// Clock is nil for the computer's own.
	Clock Clock
	// Crowd is set in the demo alone. The demo keeps nothing in the data directory but flight records.
	Crowd Crowd
	// Reload reads the config again. Without it a reload is refused.
	Reload func() (*config.Config, error)

	// wrapPlanner lets a test put a faulty planner in the real one's place.
	wrapPlanner func(replanner) replanner
}

// Crowd is the demo's crowd. Its methods are safe to call from any goroutine.
type Crowd interface {
	Crowd() geo.Point
	MoveCrowd(to geo.Point)
}

// Daemon is a running station. It is safe for concurrent use.
type Daemon struct {
	clock      Clock
	log        *slog.Logger
	logLevel   slog.LevelVar
	stateStore *stateStore
	store      *telemetry.Store
	reloader   reloader
	recorder   *recorder.Recorder
	link       *fleet.Link
	broker     *telemetry.Client
	traffic    *traffic.Ledger
	aircraft   *aircraft.Watch
	server     *console.Server
	notifier   *notifier
	fleetLoop  *fleetLoop

	// closers undo the start, last first.
	closers []func() error
	close   func() error
}

// Start opens every port and starts the station. It launches nothing until the operator does.
// A drone that it finds in the air holds, until the operator or a low battery brings it home.
func Start(cfg *config.Config, o Options) (*Daemon, error) {
	if err := cfg.ReadTerrain(); err != nil {
		return nil, err
	}
	d := &Daemon{clock: cmp.Or[Clock](o.Clock, systemClock{})}
	logQueue := newLogQueue(cmp.Or(o.Log, io.Discard))
	d.log = newLogger(cfg, logQueue, &d.logLevel)
	d.closers = []func() error{logQueue.Close}
	d.stateStore = newStateStore(cfg, d.clock.Now(), o.Crowd)
	d.reloader = reloader{o.Reload, d.stateStore}
	if err := d.start(cfg, o); err != nil {
		return nil, errors.Join(err, d.release())
	}
	d.close = sync.OnceValue(func() error { return errors.Join(d.bringToRest(), d.release()) })
	return d, nil
}

func (d *Daemon) start(cfg *config.Config, o Options) error {
	dataDir := cfg.DataDir
	if o.Crowd != nil {
		dataDir = ""
	}
	unlock, err := lockDataDir(dataDir)
	if err != nil {
		return err
	}
	d.onClose(unlock)
	if err := d.openRecorder(cfg, o.Program); err != nil {
		return err
	}
	d.store, err = telemetry.NewStore(cfg.StoreSettings())
	if err != nil {
		return err
	}
	if err := d.connect(cfg, d.store); err != nil {
		return err
	}
	if err := d.watchAircraft(cfg); err != nil {
		return err
	}
	d.notifier = &notifier{d.clock, d.log, d.stateStore, d.broker, d.recorder}

	memory := d.openStateFile(dataDir, fleetFile)
	channel := d.openStateFile(dataDir, channelFile)
	changes := d.openStateFile(dataDir, changesFile)
	d.fleetLoop, err = d.newFleetLoop(cfg, memory, changes)
	if err != nil {
		return err
	}
	learner, err := d.newLearner(cfg, channel)
	if err != nil {
		return err
	}
	planning, err := d.newPlanning(cfg, learner, o.wrapPlanner)
	if err != nil {
		return err
	}
	monitor := &monitor{Daemon: d, learner: learner, planning: planning, files: []*stateFile{memory, channel, changes}}
	if err := d.listen(cfg, dataDir, o.Crowd); err != nil {
		return err
	}

	d.log.Info("the station is up", "console", d.server.BaseURL(), "mqtt", d.broker.URL(), "mavlink", cfg.MAVLink.Endpoints, "record", d.recorder.Dir())
	d.onClose(func() error {
		d.recorder.State(d.State())
		saveLearned(learner, channel)
		return nil
	})
	d.run(append(planning.tasks(), monitor.task(), monitor.refitTask(), d.fleetLoop.task(), d.aircraftTask(),
		Task{Period: time.Second, Run: func(context.Context) { d.recorder.State(d.State()) }},
		Task{Period: time.Minute, Allowance: time.Minute, Run: func(context.Context) { saveLearned(learner, channel) }},
	))
	return nil
}

func (d *Daemon) openRecorder(cfg *config.Config, program string) error {
	if !cfg.Recorder.Enabled {
		return nil
	}
	redacted, err := cfg.Redacted()
	if err != nil {
		return err
	}
	d.recorder = recorder.Open(recorder.Settings{
		Dir: filepath.Join(cfg.DataDir, flightsDir), MaxBytes: int64(cfg.Recorder.MaxSizeMB) << 20,
		Config: redacted, Program: program, Now: d.clock.Now,
	})
	d.onClose(func() error {
		// A full disk has been an alert already, and is no reason to call the shutdown failed.
		if err := d.recorder.Close(); err != nil {
			d.log.Warn("the flight record is incomplete", "error", err)
		}
		if dir := d.recorder.Dir(); dir != "" {
			d.log.Info("the flight is recorded; see it with dbsd report or dbsd replay", "record", dir)
		}
		return nil
	})
	return nil
}

func (d *Daemon) connect(cfg *config.Config, store *telemetry.Store) (err error) {
	link := cfg.LinkSettings()
	link.Tap = d.recorder.Frame
	d.link, err = fleet.OpenLink(link)
	if err != nil {
		return fmt.Errorf("mavlink.endpoints: %w", err)
	}
	d.onClose(d.link.Close)
	d.traffic = traffic.New(cfg.MQTT.Prefix, cfg.Scenario())
	d.broker, err = telemetry.Connect(cfg.BrokerSettings(), slices.Concat(store.Filters(), d.traffic.Filters()), func(m telemetry.Message) {
		now := d.clock.Now()
		d.recorder.Message(now, m)
		if !d.traffic.Ingest(now, m) {
			store.Ingest(now, m)
		}
	}, d.log)
	if err != nil {
		return err
	}
	d.onClose(d.broker.Close)
	return nil
}

func (d *Daemon) listen(cfg *config.Config, dataDir string, crowd Crowd) (err error) {
	h := cfg.HTTP
	settings := console.Settings{
		Listen: h.Listen, Token: string(h.Token), ReadToken: string(h.ReadToken), DataDir: dataDir,
		CertFile: h.CertFile, KeyFile: h.KeyFile, Hosts: h.Hosts, Tiles: h.Tiles, TilesAttribution: h.TilesAttribution,
		Log: d.log, Command: d.Command, Change: d.Change, CanReload: d.reloader.load != nil, Ready: d.ready,
	}
	radio := cfg.Scenario()
	settings.Relief = relief.Of(radio.Airspace, radio.Terrain)
	d.recorder.Relief(settings.Relief)
	if crowd != nil {
		settings.MoveCrowd = crowd.MoveCrowd
	}
	d.server, err = console.Listen(settings, d.stateStore)
	if err != nil {
		return err
	}
	d.onClose(d.server.Close)
	return nil
}

func (d *Daemon) run(tasks []Task) {
	var running sync.WaitGroup
	ctx, stop := context.WithCancel(context.Background())
	for _, task := range tasks {
		d.clock.Repeat(ctx, &running, task)
	}
	d.onClose(func() error {
		stop()
		if !finishesWithin(running.Wait, hungAfter) {
			return errors.New("a task hangs and was left behind")
		}
		return nil
	})
}

// finishesWithin reports whether wait returns in time. If not, it is left to end with the process.
func finishesWithin(wait func(), limit time.Duration) bool {
	done := make(chan struct{})
	go func() {
		wait()
		close(done)
	}()
	select {
	case <-done:
		return true
	case <-time.After(limit):
		return false
	}
}

func (d *Daemon) ready() error {
	if !d.broker.Connected() {
		return errors.New("the MQTT broker is not connected")
	}
	for _, alert := range d.link.Alerts() {
		if alert.Severity == fleet.Critical {
			return errors.New(alert.Text)
		}
	}
	return nil
}

func (d *Daemon) onClose(closer func() error) { d.closers = append(d.closers, closer) }

func (d *Daemon) release() (err error) {
	for _, closer := range slices.Backward(d.closers) {
		err = errors.Join(err, closer())
	}
	return err
}

// Close holds the fleet, waits until it is at rest, and ends the station. A simulation's clock must run on meanwhile.
func (d *Daemon) Close() error { return d.close() }

// State returns the station as it is now.
func (d *Daemon) State() *view.State { return d.stateStore.State() }

// ConsoleLink holds the token, so print it but do not log it.
func (d *Daemon) ConsoleLink() string { return d.server.URL() }

// BrokerURL has the port that the embedded broker was given.
func (d *Daemon) BrokerURL() string { return d.broker.URL() }

// LinkAddrs are the addresses that the listening MAVLink endpoints were given.
func (d *Daemon) LinkAddrs() []string { return d.link.Addrs() }

// RecordDir is the flight's record, or empty if there is none.
func (d *Daemon) RecordDir() string { return d.recorder.Dir() }
