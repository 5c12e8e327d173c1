package aircraft

import (
	"io"
	"net"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"

	"github.com/dbsd-project/dbsd/fleet"
	"github.com/dbsd-project/dbsd/geo"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// watched is a Watch on a clock that the test moves.
type watched struct {
	*Watch
	t   *testing.T
	now atomic.Int64
}

func watch(t *testing.T, sources ...string) *watched {
	w := &watched{t: t}
	w.pass(time.Hour)
	var err error
	w.Watch, err = Start(Settings{Site: testSite, Sources: sources}, func() time.Duration { return time.Duration(w.now.Load()) })
	check(t, err)
	t.Cleanup(func() { check(t, w.Close()) })
	return w
}

func (w *watched) pass(d time.Duration) { w.now.Add(int64(d)) }

func (w *watched) look() Picture { return w.Look(fleetAt(geo.Point{UpM: 100})) }

// until waits in real time, which is what a connection takes.
func (w *watched) until(what string, holds func(Picture) bool) Picture {
	w.t.Helper()
	for deadline := time.Now().Add(time.Minute); ; time.Sleep(5 * time.Millisecond) {
		p := w.look()
		if holds(p) {
			return p
		}
		if time.Now().After(deadline) {
			w.t.Fatalf("never: %s\n%+v", what, p)
		}
	}
}

func TestWhenAnSBSReceiverIsDead(t *testing.T) {
	const s = time.Second
	for name, c := range map[string]struct {
		step func(r *sbsReceiver, now time.Duration)
		// from is the first second with a problem, or zero for none.
		from time.Duration
		says string
	}{
		"an empty sky": {step: func(r *sbsReceiver, now time.Duration) {
			if now%(61*s) == 0 {
				r.read(now, "")
			}
		}},
		"a restart": {step: func(r *sbsReceiver, now time.Duration) {
			switch now % (60 * s) {
			case 10 * s:
				r.fail(now, errHungUp)
			case 12 * s:
				r.connect(now)
			}
		}},
		"hung": {func(*sbsReceiver, time.Duration) {}, 91 * s, "has sent nothing"},
		"a tunnel that hangs up": {func(r *sbsReceiver, now time.Duration) {
			r.fail(now, errHungUp)
			r.connect(now)
		}, 5 * s, "it closed the connection"},
		"the port of raw frames": {func(r *sbsReceiver, now time.Duration) { r.read(now, "*0000;") }, 3 * s, "not SBS"},
	} {
		r := &sbsReceiver{connected: true}
		for now := s; now < 300*s; now += s {
			c.step(r, now)
			problem := r.status(now).Problem
			if dead := c.from > 0 && now >= c.from; dead != (problem != "") || dead && !strings.Contains(problem, c.says) {
				t.Fatalf("%s, at %v: %q", name, now, problem)
			}
		}
	}
}

func TestLinesComeInAnyPieces(t *testing.T) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	check(t, err)
	defer listener.Close()
	w := watch(t, "sbs://"+listener.Addr().String())
	conn, err := listener.Accept()
	check(t, err)
	torn := strings.Replace(positionLine[:strings.Index(positionLine, "8.505")+3], "4B1A2C", "000001", 1)
	for _, piece := range []string{strings.Repeat("x", 1<<20), "\n", positionLine[:30], positionLine[30:], "\r", "\n", torn} {
		_, err := io.WriteString(conn, piece)
		check(t, err)
	}
	check(t, conn.Close())
	again, err := listener.Accept()
	check(t, err)
	defer again.Close()
	if p := w.look(); len(p.Aircraft) != 1 || codes(p.Alerts) != codeNear || p.Receivers[0].Unread == 0 {
		t.Errorf("%+v", p)
	}
}

func TestReceiverOnTheLink(t *testing.T) {
	w := watch(t)
	receive := func(frame fleet.Frame) { w.Receive(w.uptime(), frame) }
	receive(fleet.Frame{SystemID: 1, ComponentID: 1, Message: &common.MessageHeartbeat{Type: common.MAV_TYPE_QUADROTOR}})
	if p := w.look(); len(p.Receivers) > 0 {
		t.Errorf("an autopilot is no receiver: %+v", p)
	}
	report := fleet.Frame{ComponentID: 156, Message: &common.MessageAdsbVehicle{IcaoAddress: 1, Lat: 474e6, Lon: 85e6, Altitude: 9e6, Flags: 3, Tslc: 20}}
	for range maxQueuedFrames + 7 {
		receive(report)
	}
	if p := w.look(); len(p.Aircraft) != 1 || p.Aircraft[0].AgeS != 20 || p.Receivers[0].Unread != 7 {
		t.Errorf("%+v", p)
	}
	w.pass(time.Hour)
	if p := w.look(); len(p.Alerts) > 0 {
		t.Errorf("without a heartbeat, silence may be an empty sky: %v", p.Alerts)
	}
	beat := fleet.Frame{SystemID: 1, ComponentID: 156, Message: &common.MessageHeartbeat{Type: common.MAV_TYPE_ADSB}}
	receive(beat)
	w.pass(11 * time.Second)
	if p := w.look(); codes(p.Alerts) != codeReceiverLost || codes(p.Events) != codeReceiverLost {
		t.Errorf("%+v", p)
	}
	receive(beat)
	if p := w.look(); len(p.Alerts) > 0 || codes(p.Events) != codeReceiverBack {
		t.Errorf("%+v", p)
	}

	named := watch(t, "mavlink")
	named.pass(11 * time.Second)
	if p := named.look(); codes(p.Alerts) != codeReceiverLost {
		t.Errorf("a receiver that the config names was never heard: %+v", p)
	}
}

func TestParseSource(t *testing.T) {
	for source, want := range map[string]string{"sbs://127.0.0.1:30003": "127.0.0.1:30003", "sbs://pi.local/": "pi.local:30003", "sbs://[::1]:4": "[::1]:4", "mavlink": ""} {
		if got, err := ParseSource(source); got != want || err != nil {
			t.Errorf("%s gives %q, %v", source, got, err)
		}
	}
	for _, source := range []string{"", "127.0.0.1:30003", "tcp://127.0.0.1:30003", "sbs://:30003", "sbs://a:0", "sbs://a:70000", "sbs://me:secret@a:1", "sbs://a:1/data"} {
		if _, err := ParseSource(source); err == nil {
			t.Errorf("%q is taken", source)
		}
	}
}
