package sitl

import (
	"errors"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"sync"
	"testing"
)

const (
	px4Variable = "DBSD_PX4_BIN"
	// builtVariable hands the binary to the copy of this process that runs in the namespace.
	builtVariable = "SITL_BUILT_DBSD"
)

var (
	px4Speed = flag.Float64("px4-speed", 2, "how many times faster than real time PX4 runs")
	simSpeed = flag.Float64("sim-speed", 8, "how many times faster than real time the simulator runs")
	dbsdPath = os.Getenv(builtVariable)
)

var flights = []struct {
	name string
	fly  func(*testing.T, launcher)
}{
	{"follow", flyFollow},
	{"provision", flyProvision},
	{"swap", flySwap},
	{"detour", flyDetour},
	{"takeover", flyTakeover},
	{"link-loss", flyLinkLoss},
	{"restart", flyRestart},
	{"relief", flyRelief},
	{"shutdown", flyShutdown},
	{"killed-at-goals", flyKilledAtGoals},
	{"killed-in-transit", flyKilledInTransit},
	{"downlink-cut", flyDownlinkCut},
	{"hill", flyHill},
	{"changes", flyChanges},
	{"close-pads", flyClosePads},
}

// TestSimulator runs all flights at once, whatever -parallel says: they mostly wait.
func TestSimulator(t *testing.T) {
	var all sync.WaitGroup
	for _, flight := range flights {
		all.Go(func() { t.Run(flight.name, func(t *testing.T) { flight.fly(t, startSimulator) }) })
	}
	all.Wait()
}

func TestPX4(t *testing.T) {
	if os.Getenv(px4Variable) == "" {
		t.Skipf("real PX4 is not flown: set %s to a PX4 SITL binary (see docs/sitl.md)", px4Variable)
	}
	for _, flight := range flights {
		t.Run(flight.name, func(t *testing.T) { flight.fly(t, startPX4) })
	}
}

func TestMain(m *testing.M) {
	flag.Parse()
	if dbsdPath != "" {
		os.Exit(m.Run())
	}
	code, err := buildAndRun(m)
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
	}
	os.Exit(code)
}

func buildAndRun(m *testing.M) (int, error) {
	dir, err := os.MkdirTemp("", "dbsd-sitl")
	if err != nil {
		return 1, err
	}
	defer os.RemoveAll(dir)
	dbsdPath = filepath.Join(dir, "dbsd")
	if runtime.GOOS == "windows" {
		dbsdPath += ".exe"
	}
	if out, err := exec.Command("go", "build", "-o", dbsdPath, "../../cmd/dbsd").CombinedOutput(); err != nil {
		return 1, fmt.Errorf("building dbsd: %w\n%s", err, out)
	}
	if os.Getenv(px4Variable) == "" {
		return m.Run(), nil
	}
	again := exec.Command(os.Args[0], os.Args[1:]...)
	again.Env = append(os.Environ(), builtVariable+"="+dbsdPath)
	again.Stdout, again.Stderr = os.Stdout, os.Stderr
	err = runIsolated(again)
	if exit, ran := errors.AsType[*exec.ExitError](err); ran {
		return exit.ExitCode(), nil
	} else if err != nil {
		return 1, fmt.Errorf("PX4 takes commands on every interface, so it is flown only in a network namespace, and none could be made: %w\n"+
			"Run as root or allow unprivileged user namespaces; or unset %s to fly the simulator alone", err, px4Variable)
	}
	return 0, nil
}
