package daemon

import (
	"runtime"
	"sync"
	"time"

	"github.com/dbsd-project/dbsd/config"
	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/coexist"
	"github.com/dbsd-project/dbsd/internal/daemon/replan"
)

// replanners keeps a replanner for the config and the changes that are in force.
type replanners struct {
	stateStore *stateStore
	// wrap is nil outside tests.
	wrap func(replanner) replanner

	mu      sync.Mutex
	basis   *inForce
	plain   *replan.Replanner
	wrapped replanner
}

// current returns a new replanner after each change, for which a plan is due at once.
func (r *replanners) current() (replanner, error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if basis := r.stateStore.latest().inForce; basis != r.basis {
		next, err := r.plain.With(replanSettings(basis))
		if err != nil {
			return nil, err
		}
		r.use(basis, next)
	}
	return r.wrapped, nil
}

func (r *replanners) use(basis *inForce, plain *replan.Replanner) {
	r.basis = basis
	r.plain = plain
	r.wrapped = plain
	if r.wrap != nil {
		r.wrapped = r.wrap(plain)
	}
}

func replanSettings(basis *inForce) replan.Settings {
	cfg := basis.cfg
	settings := replan.Settings{
		Site: geo.Site(cfg.Site), Scenario: cfg.Scenario(), WiFi: map[string]replan.WiFi{},
		TerminalGainDBi: cfg.Radio.Terminal.AntennaGainDBi, TerminalNoiseFigureDB: cfg.Radio.Terminal.NoiseFigureDB,
		Room: replan.Room(cfg.FleetSettings().GoalRoom()), ReturnSeparationM: cfg.Safety.ReturnSeparationM, SpeedMPS: cfg.Safety.MaxSpeedMPS,
		Period: cfg.Planner.Period, MinGainPercent: cfg.Planner.MinGainPercent, Seed: cfg.Planner.Seed,
		Workers: max(1, runtime.GOMAXPROCS(0)-1), // one core is left for flight and telemetry
	}
	settings.Scenario.Airspace.Zones = basis.zones
	for _, drone := range cfg.Drones {
		wifi := cfg.WiFiOf(drone)
		settings.WiFi[drone.ID] = replan.WiFi{APs: wifi.APs, MaxCollision: *wifi.MaxCollision, Fair: wifi.Rule != nil && *wifi.Rule == coexist.Fair}
	}
	return settings
}

func placementDeadline(cfg *config.Config) time.Duration {
	return min(cfg.Planner.Deadline, cfg.Planner.Period)
}
