package sitl

import (
	"math"
	"testing"
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"
)

// patience bounds every wait on the wall clock. It is far above what a flight needs.
const patience = 3 * time.Minute

// flight is vehicles, the radio to them and the observer.
type flight struct {
	*observer
	t     *testing.T
	radio *radio
}

// pads returns n vehicles in a row north of the station.
func pads(n int) []vehicle {
	vehicles := make([]vehicle, n)
	for i := range vehicles {
		vehicles[i].pad = point{north: 40 * float64(i)}
	}
	return vehicles
}

func newFlight(t *testing.T, start launcher, vehicles []vehicle, zones ...zone) *flight {
	o := newObserver(vehicles, zones)
	f := &flight{o, t, newRadio(t, o)}
	start(t, vehicles, f.radio.listen)
	t.Cleanup(func() { o.report(t) })
	return f
}

func (f *flight) until(what string, done func() bool) {
	f.t.Helper()
	for end := time.Now().Add(patience); !done(); time.Sleep(20 * time.Millisecond) {
		if time.Now().After(end) {
			f.t.Fatalf("waited in vain until %s", what)
		}
	}
}

// untilAll waits for every vehicle to be so at the same moment.
func (f *flight) untilAll(what string, so func(seen, vehicle) bool) {
	f.t.Helper()
	f.until("all are "+what, func() bool {
		for i, v := range f.vehicles {
			if !so(f.see(uint8(i+1)), v) {
				return false
			}
		}
		return true
	})
}

// pass lets time go by on the first vehicle's clock.
func (f *flight) pass(d time.Duration) {
	f.t.Helper()
	end := f.see(1).clock + d
	f.until(d.String()+" have passed", func() bool { return f.see(1).clock >= end })
}

func (f *flight) untilHome() {
	f.t.Helper()
	f.untilAll("parked on their pads", func(s seen, v vehicle) bool { return s.parked() && s.at.groundTo(v.pad) < padM })
}

// untilUnderWay waits for a vehicle to be at speed and away from its pad.
func (f *flight) untilUnderWay(systemID uint8) {
	f.t.Helper()
	f.until("a vehicle is under way", func() bool {
		s := f.see(systemID)
		return s.speedMPS > 5 && s.at.groundTo(f.vehicles[systemID-1].pad) > 40
	})
}

// staysPut waits for all to come to rest, and checks that they then stay there.
func (f *flight) staysPut(d time.Duration) {
	f.t.Helper()
	f.untilAll("at rest in the air", func(s seen, _ vehicle) bool { return s.atRest() })
	var before []point
	for i := range f.vehicles {
		before = append(before, f.see(uint8(i+1)).at)
	}
	f.pass(d)
	for i, at := range before {
		if now := f.see(uint8(i + 1)); now.at.to(at) > 4 || now.mode != modeHold {
			f.t.Errorf("d%d went from %v to %v, in mode %#x", i+1, at, now.at, now.mode)
		}
	}
}

func (f *flight) pilotSwitches(systemID uint8, mode uint32) {
	f.radio.asPilot(systemID, &common.MessageCommandLong{
		TargetSystem: systemID, TargetComponent: 1, Command: common.MAV_CMD_DO_SET_MODE,
		Param1: float32(common.MAV_MODE_FLAG_CUSTOM_MODE_ENABLED), Param2: float32(mode >> 16 & 0xFF), Param3: float32(mode >> 24),
	})
}

func (f *flight) pilotGoesTo(systemID uint8, to point) {
	m := &common.MessageCommandInt{
		TargetSystem: systemID, TargetComponent: 1, Command: common.MAV_CMD_DO_REPOSITION,
		Param1: 5, Param2: 1, Param4: float32(math.NaN()), Z: float32(siteAltM + to.up),
	}
	m.X, m.Y = to.wire()
	f.radio.asPilot(systemID, m)
}
