package fleet_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"
	"github.com/bluenviron/gomavlib/v3/pkg/message"

	"github.com/dbsd-project/dbsd/fleet"
	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/sim/air"
)

// spoil returns the message with one field set to nonsense.
func spoil(random *rand.Rand, m message.Message) message.Message {
	wild := []int32{0, 1, -1, 900_000_000, 1_799_999_999, math.MaxInt32, math.MinInt32, random.Int32()}[random.IntN(8)]
	switch m := m.(type) {
	case *common.MessageGlobalPositionInt:
		c := *m
		switch field := random.IntN(5); field {
		case 3:
			c.Vx, c.Vz = int16(wild), int16(wild>>16)
		case 4:
			c.TimeBootMs = uint32(wild)
		default:
			*[]*int32{&c.Lat, &c.Lon, &c.Alt}[field] = wild
		}
		return &c
	case *common.MessagePositionTargetGlobalInt:
		c := *m
		if random.IntN(2) == 0 {
			c.LatInt = wild
		} else {
			c.Alt = float32([]float64{math.NaN(), math.Inf(1), -math.MaxFloat32, 0}[random.IntN(4)])
		}
		return &c
	case *common.MessageHomePosition:
		c := *m
		*[]*int32{&c.Latitude, &c.Longitude, &c.Altitude}[random.IntN(3)] = wild
		return &c
	case *common.MessageSysStatus:
		c := *m
		c.BatteryRemaining = []int8{-1, -128, 101, 127}[random.IntN(4)]
		return &c
	}
	return m
}

// The rig holds the true flight to every limit, while one report in 200 is nonsense.
func TestWildTelemetryMovesNothingOutOfBounds(t *testing.T) {
	for seed := range uint64(12) {
		s, random := defaultSettings(), rand.New(rand.NewPCG(seed, 1))
		r := flying(t, s, air.Link{}, xyz(100, 0, 60), xyz(100, 60, 60), xyz(160, 0, 60))
		r.onReceive = func(m message.Message) message.Message {
			if random.IntN(200) == 0 {
				return spoil(random, m)
			}
			return m
		}
		r.onSend = func(f fleet.Frame) {
			if m, ok := f.Message.(*common.MessageCommandInt); ok {
				to := s.Site.ToLocal(geo.Position{LatDeg: float64(m.X) / 1e7, LonDeg: float64(m.Y) / 1e7, AltMSLM: float64(m.Z)})
				if !s.Airspace.Contains(to) || !(m.Param1 > 0) {
					r.fail("seed %d: d%d was sent to %s at %g m/s", seed, f.SystemID, show(&to), m.Param1)
				}
			}
		}
		for range 20 {
			r.setGoals(randomGoals(random, s, 3, 150))
			_ = r.fleet.Command(r.now, fleet.Resume) // a refusal is a safe answer
			r.run(300 * tick)
		}
		if moves := r.fleet.Status(r.now).Moves; moves < 100 {
			t.Errorf("seed %d: only %d moves were tried", seed, moves)
		}
	}
}
