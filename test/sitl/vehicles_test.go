package sitl

import (
	"cmp"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/sim/air"
)

// vehicle is one aircraft of a flight. The first has system id 1 and the name d1, and so on.
type vehicle struct {
	pad       point
	endurance time.Duration // zero for two hours
}

func (v vehicle) batteryLasts() time.Duration { return cmp.Or(v.endurance, 2*time.Hour) }

// launcher starts vehicles that talk to a new radio, and stops them when the test ends.
type launcher func(t *testing.T, vehicles []vehicle, listen func(address string) string)

func startSimulator(t *testing.T, vehicles []vehicle, listen func(string) string) {
	s := air.Settings{Site: geo.Site{LatDeg: siteLatDeg, LonDeg: siteLonDeg, AltMSLM: siteAltM}, Seed: 1}
	for i, v := range vehicles {
		s.Vehicles = append(s.Vehicles, air.Spec{
			SystemID: uint8(i + 1), Pad: v.pad.geo(), Endurance: v.batteryLasts(),
			// The station's heartbeat keeps to the wall clock. PX4's start-up script does the same.
			Params: map[string]float64{"COM_DL_LOSS_T": 10 * *simSpeed},
		})
	}
	field, err := air.Open(s, "udpin://"+listen("127.0.0.1:0"))
	check(t, err)
	var stepping sync.WaitGroup
	stepping.Go(func() {
		// A busy machine skips ticks, and so slows the vehicles along with the daemon.
		const step = 100 * time.Millisecond
		ticker := time.NewTicker(time.Duration(float64(step) / *simSpeed))
		defer ticker.Stop()
		for ; t.Context().Err() == nil; <-ticker.C {
			field.Step(step)
		}
	})
	t.Cleanup(func() {
		stepping.Wait()
		check(t, field.Close())
	})
}

func startPX4(t *testing.T, vehicles []vehicle, listen func(string) string) {
	binary, _ := filepath.EvalSymlinks(os.Getenv(px4Variable)) // the package links /usr/bin/px4 to it
	etc := filepath.Join(filepath.Dir(binary), "..", "etc")
	if _, err := os.Stat(filepath.Join(etc, "init.d-posix", "rcS")); err != nil || !filepath.IsAbs(binary) {
		t.Fatalf("%s must be the absolute path of a PX4 SITL binary with PX4's etc folder beside its bin folder, not %q", px4Variable, os.Getenv(px4Variable))
	}
	// PX4 quits if the last line of its start-up script fails, as it does in a build without the replay module.
	script := filepath.Join(t.TempDir(), "start.sh")
	check(t, os.WriteFile(script, []byte(". etc/init.d-posix/rcS\ntrue\n"), 0o600))
	listen("127.0.0.1:14550")
	for i, v := range vehicles {
		cmd := exec.Command(binary, "-d", "-s", script, "-i", strconv.Itoa(i), "-w", t.TempDir(), etc)
		latDeg, lonDeg := v.pad.degrees()
		cmd.Env = append(os.Environ(), "PX4_SIM_MODEL=sihsim_quadx")
		for name, value := range map[string]float64{
			"HOME_LAT": latDeg, "HOME_LON": lonDeg, "HOME_ALT": siteAltM, "SIM_SPEED_FACTOR": *px4Speed,
			"PARAM_SIM_BAT_DRAIN": v.batteryLasts().Seconds(), "PARAM_SIM_BAT_MIN_PCT": 0,
			"PARAM_IMU_GYRO_CAL_EN": 0, // or the sensors sometimes freeze on arming
			"PARAM_SDLOG_BACKEND":   0, // no flight log
		} {
			cmd.Env = append(cmd.Env, fmt.Sprintf("PX4_%s=%v", name, value))
		}
		px4 := startProcess(t, cmd)
		t.Cleanup(func() {
			if n := strings.Count(px4.output(), "TIMEOUT!"); n > 0 {
				t.Logf("d%d's simulated sensors timed out %d times for want of CPU, which can make PX4 lose control; "+
					"use an idle computer or a lower -px4-speed", i+1, n)
			}
		})
	}
}
