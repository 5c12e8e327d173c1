package track

import (
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/dbsd-project/dbsd/fleet/internal/autopilot"
	"github.com/dbsd-project/dbsd/geo"
)

// cruising is a vehicle that flies east at 8 m/s, seen at a time since its boot.
func cruising(bootMS uint32, flownMS int) autopilot.Position {
	return autopilot.Position{At: geo.Point{EastM: 0.008 * float64(flownMS), UpM: 50}, Velocity: geo.Point{EastM: 8}, BootMS: bootMS + uint32(flownMS)}
}

func TestDisorderIsNoFaultEvenAcrossTheClocksWrap(t *testing.T) {
	random, track := rand.New(rand.NewPCG(1, 1)), &Track{Heartbeat: autopilot.Heartbeat{Armed: true}}
	for ms := 5000; ms < 100_000; ms += 200 {
		before := *track
		news := track.locate(time.Duration(ms)*time.Millisecond, cruising(math.MaxUint32-50_000, ms-200*random.IntN(20)))
		if news > NewPosition || track.Doubtful() || track.Clock < before.Clock || track.At.EastM < before.At.EastM {
			t.Fatalf("at %d ms: news %d, %+v", ms, news, track)
		}
	}
	if track.Clock < 90*time.Second {
		t.Errorf("the clock stands at %v", track.Clock)
	}
}

func TestAJumpARebootAndATwinAreToldApart(t *testing.T) {
	for name, c := range map[string]struct {
		later func(ms int) autopilot.Position
		news  News
		twin  bool
	}{
		"jump":   {news: Jumped, later: func(ms int) autopilot.Position { s := cruising(60_000, ms); s.At.NorthM = 6; return s }},
		"reboot": {news: Rebooted, later: func(ms int) autopilot.Position { s := cruising(0, ms); s.BootMS -= 9000; return s }},
		"outlier": {later: func(ms int) autopilot.Position {
			s := cruising(60_000, ms)
			s.At.NorthM = 100 * float64(10_000/ms)
			return s
		}},
		"twin": {twin: true, later: func(ms int) autopilot.Position {
			if ms%400 == 0 {
				return autopilot.Position{BootMS: uint32(60_000 + ms)}
			}
			return cruising(60_000, ms)
		}},
	} {
		track, got, now := &Track{Heartbeat: autopilot.Heartbeat{Armed: true}}, Nothing, time.Duration(0)
		for ms := 0; ms < 20_000; ms += 200 {
			s := cruising(60_000, ms)
			now = time.Duration(ms) * time.Millisecond
			if ms >= 10_000 {
				s = c.later(ms)
			}
			if news := track.locate(now, s); news >= Jumped {
				got = news
			}
		}
		if got != c.news || track.Duplicated(now) != c.twin || track.At.UpM != 50 {
			t.Errorf("%s: news %d, twin %v, at %v", name, got, track.Duplicated(now), track.At)
		}
	}
}

func TestATwinThatIsSwitchedOffLeavesTheVehicleItsID(t *testing.T) {
	slope := func(p geo.Point) float64 { return p.UpM - p.EastM }
	for name, c := range map[string]struct {
		own, twin geo.Point
		seenDown  bool
		want      geo.Point
	}{
		"it stands below the twin's hill":  {own: geo.Point{}, twin: geo.Point{EastM: 80, UpM: 80}},
		"it flies below the twin's hill":   {own: geo.Point{UpM: 40}, twin: geo.Point{EastM: 80, UpM: 80}, want: geo.Point{UpM: 40}},
		"the twin may still be in the air": {twin: geo.Point{NorthM: 80, UpM: 6}, want: geo.Point{NorthM: 80, UpM: 6}},
		"the twin has been seen down":      {twin: geo.Point{NorthM: 80, UpM: 6}, seenDown: true},
	} {
		track := &Track{HeightM: slope, SeenDown: c.seenDown}
		for ms := uint32(0); ms < 90_000; ms += 200 {
			now := time.Duration(ms) * time.Millisecond
			track.locate(now, autopilot.Position{At: c.own, BootMS: 200_000 + ms})
			if ms > 10_000 && ms < 30_000 {
				track.locate(now, autopilot.Position{At: c.twin, BootMS: ms})
			}
		}
		if track.At != c.want {
			t.Errorf("%s: it is taken to be at %v", name, track.At)
		}
	}
}
