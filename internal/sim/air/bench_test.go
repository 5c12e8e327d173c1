package air

import (
	"math"
	"testing"
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"
	"github.com/bluenviron/gomavlib/v3/pkg/message"

	"github.com/dbsd-project/dbsd/geo"
)

var (
	testSite     = geo.Site{LatDeg: 47.397742, LonDeg: 8.545594, AltMSLM: 488}
	testAirspace = geo.Airspace{Boundary: geo.Area{RadiusM: 1000}, FloorM: 30, CeilingM: 120}
	nan          = float32(math.NaN())
)

func at(eastM, northM, upM float64) geo.Point {
	return geo.Point{EastM: eastM, NorthM: northM, UpM: upM}
}

// bench is a bare ground station with vehicle 1 before it.
type bench struct {
	*testing.T
	world *World
	v     *Vehicle
	heard []message.Message
	quiet bool // send no heartbeats
}

func newBench(t *testing.T, spec Spec) *bench {
	spec.SystemID = 1
	w := NewWorld(Settings{Site: testSite, Airspace: testAirspace, Vehicles: []Spec{spec}, Seed: 1})
	return &bench{T: t, world: w, v: w.Vehicle(1)}
}

// hovering returns a bench whose vehicle holds 40 m above its pad.
func hovering(t *testing.T, spec Spec) *bench {
	b := newBench(t, spec)
	b.run(5)
	b.launch()
	b.run(40)
	return b
}

func (b *bench) launch() {
	b.long(common.MAV_CMD_COMPONENT_ARM_DISARM, 1)
	b.long(common.MAV_CMD_NAV_TAKEOFF, nan, 0, 0, nan, nan, nan, 528)
}

func (b *bench) step() {
	if !b.quiet && b.world.Now()%time.Second == 0 {
		b.world.Send(Frame{Message: &common.MessageHeartbeat{Type: common.MAV_TYPE_GCS}})
	}
	for _, f := range b.world.Step(tick) {
		b.heard = append(b.heard, f.Message)
	}
}

// run forgets what was heard, and lets time pass.
func (b *bench) run(seconds float64) {
	b.heard = nil
	for range int(math.Round(seconds / tickS)) {
		b.step()
	}
}

// until returns the seconds that pass before done holds.
func (b *bench) until(done func(Truth) bool) float64 {
	b.Helper()
	start := b.world.Now()
	for !done(b.v.Truth()) {
		b.step()
		if b.world.Now()-start > time.Hour {
			b.Fatalf("still waiting after an hour: %+v", b.v.Truth())
		}
	}
	return (b.world.Now() - start).Seconds()
}

// most returns the greatest value that measure takes in the coming seconds.
func (b *bench) most(seconds float64, measure func(Truth) float64) float64 {
	most := math.Inf(-1)
	for range int(seconds / tickS) {
		b.step()
		most = max(most, measure(b.v.Truth()))
	}
	return most
}

func (b *bench) send(m message.Message) {
	b.world.Send(Frame{SystemID: 1, Message: m})
	b.run(tickS)
}

func (b *bench) result() common.MAV_RESULT {
	b.Helper()
	return last[*common.MessageCommandAck](b).Result
}

func (b *bench) long(id common.MAV_CMD, params ...float32) common.MAV_RESULT {
	var p [7]float32
	copy(p[:], params)
	b.send(&common.MessageCommandLong{
		TargetSystem: 1, TargetComponent: 1, Command: id,
		Param1: p[0], Param2: p[1], Param3: p[2], Param4: p[3], Param5: p[4], Param6: p[5], Param7: p[6],
	})
	return b.result()
}

func reposition(to geo.Point, speedMPS, p2 float32) *common.MessageCommandInt {
	g := testSite.ToGlobal(to)
	return &common.MessageCommandInt{
		TargetSystem: 1, TargetComponent: 1, Command: common.MAV_CMD_DO_REPOSITION, Frame: common.MAV_FRAME_GLOBAL_RELATIVE_ALT,
		Param1: speedMPS, Param2: p2, Param4: nan, X: int32(g.LatDeg * 1e7), Y: int32(g.LonDeg * 1e7), Z: float32(g.AltMSLM),
	}
}

func (b *bench) move(to geo.Point, speedMPS float32) { b.send(reposition(to, speedMPS, 0)) }

func (b *bench) stop() {
	m := reposition(geo.Point{}, -1, 0)
	m.X, m.Y, m.Z = math.MaxInt32, math.MaxInt32, nan
	b.send(m)
}

func all[M message.Message](b *bench) (found []M) {
	for _, m := range b.heard {
		if m, ok := m.(M); ok {
			found = append(found, m)
		}
	}
	return found
}

func last[M message.Message](b *bench) M {
	b.Helper()
	found := all[M](b)
	if len(found) == 0 {
		b.Fatalf("heard no %T", *new(M))
	}
	return found[len(found)-1]
}

func (b *bench) within(what string, got, low, high float64) {
	b.Helper()
	b.Logf("%s: %.2f", what, got)
	if !(got >= low && got <= high) {
		b.Errorf("%s is %.2f, want %g to %g", what, got, low, high)
	}
}

func (b *bench) isAt(want geo.Point) {
	b.Helper()
	if got := b.v.Truth().Position; got.DistanceM(want) > 2 {
		b.Errorf("at %.1f, want %.1f", got, want)
	}
}

func equal[T comparable](b *bench, what string, got, want T) {
	b.Helper()
	if got != want {
		b.Errorf("%s is %v, want %v", what, got, want)
	}
}

func groundSpeed(t Truth) float64 { return t.Velocity.AtHeight(0).NormM() }
func east(t Truth) float64        { return t.Position.EastM }
func height(t Truth) float64      { return t.Position.UpM }
func disarmed(t Truth) bool       { return !t.Armed }
func landed(t Truth) bool         { return !t.Airborne }

func inMode(m Mode) func(Truth) bool { return func(t Truth) bool { return t.Mode == m } }
