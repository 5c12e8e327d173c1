// Package demo runs a config's simulated world: with its station on simulated time, or alone in real time.
package demo

import (
	"context"
	"errors"
	"io"
	"sync"
	"time"

	"github.com/dbsd-project/dbsd/config"
	"github.com/dbsd-project/dbsd/internal/daemon"
	"github.com/dbsd-project/dbsd/internal/sim"
	"github.com/dbsd-project/dbsd/internal/sim/air"
	"github.com/dbsd-project/dbsd/internal/sim/ground"
)

const (
	step = daemon.TickPeriod
	// glancePeriod is how often the operator looks at the console.
	glancePeriod = time.Second
)

// Settings describe a demo.
type Settings struct {
	// Drones fly at once, and Spares wait to relieve them.
	Drones, Spares, Terminals int
	Seed                      uint64
	// Speed is simulated seconds per second, at most.
	Speed float64
	// Duration is simulated time. Zero runs until stopped.
	Duration time.Duration
	// Ideal runs the paper's model, with a 20 W station and Shannon's rates on flat ground, in place of a portable cell and a ridge.
	Ideal bool
	// Launch has the demo give the operator's word itself.
	Launch bool
	// Listen is the console's address.
	Listen string
	// RecordIn is a data directory for the flight record. Empty writes no file.
	RecordIn string
	Program  string
	Log      io.Writer

	// These let the soak use an outside broker, have terminals come and go, and spare the ridge, which doubles its time.
	flat   bool
	broker string
	stay   time.Duration
}

// Demo is a real station and a simulated world in one process. They meet only over UDP and MQTT.
type Demo struct {
	*daemon.Daemon
	settings Settings
	clock    *daemon.SimClock
	world    *sim.World
	operator operator
	judge    *judge
	backlog  backlog
}

// Start opens the demo's ports. Time stands still until Run, which must follow.
func Start(s Settings) (*Demo, error) {
	cfg := s.config()
	world, err := s.world(cfg)
	if err != nil {
		return nil, err
	}
	d := &Demo{settings: s, clock: &daemon.SimClock{Start: time.Now().Round(0)}, world: sim.New(world), judge: newJudge(cfg)}
	d.Daemon, err = daemon.Start(cfg, daemon.Options{Log: s.Log, Program: s.Program, Clock: d.clock, Crowd: d.world})
	if err != nil {
		return nil, err
	}
	d.operator = newOperator(d.Daemon, s.Launch)
	broker := cfg.BrokerSettings()
	broker.URL = d.BrokerURL()
	if err := errors.Join(d.world.ConnectVehicles("udpin://"+d.LinkAddrs()[0]), d.world.ConnectTerminals(broker)); err != nil {
		return nil, errors.Join(err, d.close())
	}
	return d, nil
}

// world describes the demo's own world. Unless it is the paper's, it first gives the config a ridge that hides the crowd.
func (s Settings) world(cfg *config.Config) (sim.Settings, error) {
	world, err := s.worldAsConfigured(cfg)
	if err != nil || s.Ideal || s.flat {
		return world, err
	}
	padsM := 0.0
	for _, v := range world.Air.Vehicles {
		padsM = max(padsM, v.Pad.NormM())
	}
	if err := newRidge(ground.NewWorld(world.Ground).Crowd(), padsM).addTo(cfg); err != nil {
		return world, err
	}
	return s.worldAsConfigured(cfg)
}

func (s Settings) worldAsConfigured(cfg *config.Config) (sim.Settings, error) {
	world, err := worldOf(cfg)
	if err != nil {
		return world, err
	}
	world.Air = air.FieldConditions(world.Air)
	world.Ground.Stay = s.stay
	world.Ground.RangeM = peopleRangeM
	return world, nil
}

// Run flies until ctx is done or the duration has passed, brings the fleet to rest and closes the demo.
func (d *Demo) Run(ctx context.Context) (Summary, error) {
	ctx, stop := context.WithCancel(ctx)
	var helping sync.WaitGroup
	helping.Go(func() { d.operator.run(ctx) })
	pace := pacer{speed: d.settings.Speed}
	for ctx.Err() == nil && (d.settings.Duration == 0 || d.clock.Uptime() < d.settings.Duration) {
		d.step()
		pace.wait(ctx, step)
	}
	stop()
	helping.Wait()
	summary := d.summary()
	return summary, d.close()
}

func (d *Demo) step() {
	// A broker that is away loses messages, as it would for real terminals. The station has an alert for that.
	if d.world.Step(d.clock.Now().Add(step), step) == nil && d.clock.Uptime()%time.Second == 0 {
		_ = d.world.Flush()
	}
	d.backlog.await(d.world.Field(), d.Daemon)
	d.clock.Advance(step)
	if d.clock.Uptime()%glancePeriod == 0 {
		d.operator.prompt()
	}
	if d.clock.Uptime()%judgePeriod == 0 {
		d.judge.sample(d.world, d.State().Allocation)
	}
}

func (d *Demo) summary() Summary {
	return d.judge.summary(d.clock.Uptime(), d.State().Plans, d.world.Field().Summary())
}

// close keeps the vehicles going, quickly, while the station comes to rest.
func (d *Demo) close() error {
	const speed = 100
	closed := make(chan error, 1)
	go func() { closed <- d.Close() }()
	pace := pacer{speed: speed}
	for ; !d.clock.Stopped(); pace.wait(context.Background(), step) {
		if field := d.world.Field(); field != nil {
			field.Step(step)
			d.backlog.await(field, d.Daemon)
		}
		d.clock.Advance(step)
	}
	return errors.Join(<-closed, d.world.Close())
}
