package sitl

import (
	"net/http"
	"runtime"
	"syscall"
	"testing"
	"time"
)

// underWay returns two provisioned vehicles at speed on their way to the terminals.
func underWay(t *testing.T, start launcher) *station {
	t.Helper()
	s := newFlight(t, start, pads(2)).newStation(stationOptions{})
	s.provision()
	s.launch()
	s.untilAllAre("flying")
	s.newCrowd(farEast)
	s.untilUnderWay(1)
	return s
}

func flyTakeover(t *testing.T, start launcher) {
	s := underWay(t, start)
	s.excuse(1, true)
	s.pilotSwitches(1, modeReturn)
	s.untilStates("released", "flying")
	s.untilAlert("pilot_takeover", "d1")
	commands := s.see(1).commands
	s.pass(5 * time.Second)
	if mode := s.see(1).mode; mode != modeReturn {
		t.Errorf("the pilot's return became mode %#x", mode)
	}
	s.pilotSwitches(1, modeHold)
	s.until("d1 holds", func() bool { return s.see(1).mode == modeHold && s.see(1).speedMPS < 0.5 })
	s.pass(15 * time.Second)
	if sent := s.see(1).commands - commands; sent > 0 {
		t.Errorf("%d commands were sent to a vehicle that a pilot had taken", sent)
	}
	s.untilStates("released", "flying")

	s.excuse(1, false)
	if code, body := s.request(http.MethodPost, "/api/v1/drones/d1/resume"); code/100 != 2 {
		t.Fatalf("resume: %d %s", code, body)
	}
	s.untilAllAre("flying")
	s.bringHome()
}

func flyLinkLoss(t *testing.T, start launcher) {
	s := underWay(t, start)
	s.radio.lose(1, 1)
	lastTarget := s.see(1).target
	s.untilStates("silent", "flying")
	s.untilAlert("link_lost", "d1")
	s.until("d1's failsafe trips", func() bool { return s.see(1).failsafe })
	if at := s.see(1).at; at.to(lastTarget) > stepM {
		t.Errorf("unheard, d1 flew on to %v", at)
	}
	s.excuse(1, true)
	s.until("d1 returns by itself", func() bool { return s.see(1).mode == modeReturn })
	commands := s.see(1).commands
	s.radio.lose(1, 0)
	s.until("d1 is parked", func() bool { return s.see(1).parked() })
	if sent := s.see(1).commands - commands; sent > 0 {
		t.Errorf("%d commands were sent to a vehicle in its failsafe", sent)
	}
	s.untilStates("grounded", "flying")
	s.bringHome()
}

func flyRestart(t *testing.T, start launcher) {
	s := underWay(t, start)
	s.daemon.kill()
	s.start()
	s.untilAllAre("holding")
	s.staysPut(20 * time.Second)
	held := s.see(1).at
	s.do("resume")
	s.until("d1 flies on", func() bool { return s.see(1).at.to(held) > 10 })
	s.bringHome()
}

func flyShutdown(t *testing.T, start launcher) {
	if runtime.GOOS == "windows" {
		t.Skip("Windows cannot send a process a signal")
	}
	s := underWay(t, start)
	check(t, s.daemon.Process.Signal(syscall.SIGHUP)) // a closed terminal is no reason to stop
	s.do("resume")
	s.untilAllAre("flying")
	check(t, s.daemon.Process.Signal(syscall.SIGTERM))
	s.until("the daemon ends", s.daemon.hasEnded)
	if !s.daemon.ProcessState.Success() {
		t.Error("the daemon ended with", s.daemon.ProcessState)
	}
	for id := uint8(1); id <= 2; id++ {
		if speed := s.see(id).speedMPS; speed > 1 {
			t.Errorf("the daemon left d%d at %.1f m/s", id, speed)
		}
	}
	s.staysPut(10 * time.Second)
}
