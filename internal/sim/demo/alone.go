package demo

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"slices"
	"strings"
	"time"

	"github.com/dbsd-project/dbsd/config"
	"github.com/dbsd-project/dbsd/internal/sim"
)

// Alone is the world for a station that runs in another process.
type Alone struct {
	Vehicles, Terminals bool
	// Speed is simulated seconds per second. The station keeps to the wall clock.
	Speed float64
	Log   *slog.Logger
}

// Run simulates until ctx is done. The station may start before it or after it, and may restart.
func (a Alone) Run(ctx context.Context, cfg *config.Config) (err error) {
	if err := cfg.ReadTerrain(); err != nil {
		return err
	}
	settings, err := worldOf(cfg)
	if err != nil && a.Vehicles {
		return err
	}
	const px4LinkLossS = 10
	for _, v := range settings.Air.Vehicles {
		v.Params["COM_DL_LOSS_T"] = px4LinkLossS * max(1, a.Speed) // the station's heartbeat keeps to the wall clock
	}
	world := sim.New(settings)
	defer func() { err = errors.Join(err, world.Close()) }()
	if err := a.connect(world, cfg); err != nil {
		return err
	}

	pace, lost := pacer{speed: a.Speed}, false
	for ; ctx.Err() == nil; pace.wait(ctx, step) {
		// A step without a message says nothing of the broker, so a loss is ended only by a flush.
		switch err := world.Step(time.Now(), step); {
		case err != nil && !lost:
			lost = true
			a.Log.Warn("the terminals cannot publish, and keep trying", "error", err)
		case err == nil && lost && world.Flush() == nil:
			lost = false
			a.Log.Info("the terminals are publishing")
		}
	}
	return nil
}

func (a Alone) connect(world *sim.World, cfg *config.Config) error {
	if a.Vehicles {
		// A valid config has one.
		endpoint := cfg.MAVLink.Endpoints[slices.IndexFunc(cfg.MAVLink.Endpoints, func(e string) bool { return !strings.Contains(e, "?") })]
		if strings.HasPrefix(endpoint, "serial:") {
			return fmt.Errorf("no vehicle can be simulated behind %s. To rehearse this config, set these for `dbsd run`, `dbsd sim` and the other commands:\n"+
				"  export DBSD_MAVLINK_ENDPOINTS=udpin://127.0.0.1:14550 DBSD_DATA_DIR=rehearsal-data", endpoint)
		}
		if err := world.ConnectVehicles(endpoint); err != nil {
			return err
		}
		a.Log.Info("the vehicles are on their pads", "count", len(cfg.Drones), "endpoint", endpoint)
	}
	if a.Terminals {
		if err := world.ConnectTerminals(cfg.BrokerSettings()); err != nil {
			return err
		}
		a.Log.Info("the terminals are on the move", "count", cfg.Sim.Terminals)
	}
	return nil
}
