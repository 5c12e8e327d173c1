package gate

import (
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/wayhome"
)

func gateWithWays(zones ...geo.Area) *Gate {
	l := Limits{Airspace: geo.Airspace{Boundary: geo.Area{RadiusM: 1000}, Zones: zones, FloorM: 30, CeilingM: 120}, SeparationM: 20, StepM: 60, SpeedMPS: 8}
	l.WayHome = wayhome.NewRule(10, l.SeparationM, 4, l.Airspace)
	return New(l)
}

func housed(g *Gate, home, at geo.Point) *Corridor {
	c := g.Add(uint8(len(g.corridors) + 1))
	c.SetReturn(wayhome.Return{Home: home, UpM: 35})
	c.Observe(0, at, geo.Point{})
	if at.UpM > 0 {
		c.Adopt(at)
	}
	g.GroupPads(Error{})
	return c
}

// arrive lets a vehicle come to rest at its newest target.
func arrive(c *Corridor) {
	to, _ := c.Target()
	c.Observe(c.clock+time.Minute, to, geo.Point{})
	c.Report(c.clock, to)
}

// ownReturn is the naive twin of a way: the three legs from one place.
func ownReturn(c *Corridor, from geo.Point) []geo.Segment {
	top := from.AtHeight(max(from.UpM, c.home.UpM))
	over := c.home.Home.AtHeight(top.UpM)
	return []geo.Segment{{From: from, To: top}, {From: top, To: over}, {From: over, To: c.home.Home}}
}

func TestAfterAnyAllowedMovesAllMayReturnAtOnceFromAnywhere(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	allowed, refused := 0, 0
	for range 12 {
		g := gateWithWays(geo.Area{Center: xyz(120, 0, 0), RadiusM: 15})
		for _, home := range []geo.Point{xyz(20, 20, 0), xyz(-20, 20, 0), xyz(20, -20, 0), xyz(-20, -20, 0)} {
			c := housed(g, home, home.AtHeight(40))
			c.SetReturn(wayhome.Return{Home: home, UpM: 35 + 30*random.Float64()})
		}
		for range 400 {
			c := g.corridors[random.IntN(4)]
			to := c.at.Add(xyz(random.Float64()-0.45, random.Float64()-0.5, (random.Float64()-0.5)/2).Scale(70))
			if random.IntN(4) == 0 { // homeward, and as far aside as may be
				to = c.at.Lerp(c.home.Home.AtHeight(c.at.UpM), 0.2).Add(xyz(0, 1.9, -0.9))
			}
			switch c.GoTo(to).Fault {
			case None:
				allowed++
			case WayTooClose, WayOutsideAirspace:
				refused++
			}
			checkReturns(t, g, c)
			if random.IntN(2) == 0 {
				arrive(c)
			}
		}
	}
	if allowed < 500 || refused < 200 {
		t.Errorf("%d moves allowed and %d refused for their way: too few of one kind to show anything", allowed, refused)
	}
}

func checkReturns(t *testing.T, g *Gate, c *Corridor) {
	t.Helper()
	legsOf := func(c *Corridor) (legs []geo.Segment) {
		for _, target := range c.targets {
			for i := range 5 {
				legs = append(legs, ownReturn(c, c.at.Lerp(target.at, float64(i)/4))...)
			}
		}
		return legs
	}
	mine := legsOf(c)
	for _, leg := range mine {
		if clearM := g.limits.Airspace.PathClearanceM(leg); clearM < leastErrorM {
			t.Fatalf("a return along %v is %.1f m from a zone", leg, clearM)
		}
	}
	for _, other := range g.corridors {
		for _, theirs := range legsOf(other) {
			for _, leg := range mine {
				if gapM := leg.DistanceM(theirs); other != c && gapM < 10+2*leastErrorM {
					t.Fatalf("returns along %v and %v are %.1f m apart", leg, theirs, gapM)
				}
			}
		}
	}
}

func TestTheWayHomeRule(t *testing.T) {
	// The other vehicle's way runs north from its pad at 0,0, 60 m up.
	for _, c := range []struct {
		name           string
		home, from, to geo.Point
		want           Fault
	}{
		{"beside the other's way", xyz(40, 0, 0), xyz(60, 150, 60), xyz(25, 150, 60), None},
		{"into it", xyz(40, 0, 0), xyz(60, 150, 60), xyz(12, 150, 60), WayTooClose},
		{"over it", xyz(40, 0, 0), xyz(25, 150, 80), xyz(-25, 150, 80), None},
		{"under it", xyz(40, 0, 0), xyz(25, 150, 40), xyz(-25, 150, 40), None},
		{"to where its own leg meets the other's column", xyz(40, 0, 0), xyz(-100, 80, 40), xyz(-100, 35, 40), WayTooClose},
		{"down through it, on the far side", xyz(40, 0, 0), xyz(-60, 150, 80), xyz(-60, 150, 40), WayTooClose},
		{"behind a zone", xyz(40, 0, 0), xyz(400, 80, 60), xyz(400, 30, 60), WayOutsideAirspace},
		{"out from behind it", xyz(40, 0, 0), xyz(400, 0, 60), xyz(400, 50, 60), None},
		{"nearer a way that it is already too near", xyz(40, 0, 0), xyz(12, 150, 60), xyz(8, 170, 60), WayTooClose},
		{"away from that", xyz(40, 0, 0), xyz(12, 150, 60), xyz(50, 150, 60), None},
		{"home from there", xyz(40, 0, 0), xyz(12, 150, 60), xyz(20, 105, 60), None},
		{"from a pad too near, in another direction", xyz(5, 0, 0), xyz(5, 0, 40), xyz(55, 0, 60), None},
		{"from there along the other's way", xyz(5, 0, 0), xyz(5, 30, 60), xyz(5, 80, 60), WayTooClose},
	} {
		g := gateWithWays(geo.Area{Center: xyz(200, 0, 0), RadiusM: 20})
		housed(g, xyz(0, 0, 0), xyz(0, 400, 60))
		if got := housed(g, c.home, c.from).Check(c.to).Fault; got != c.want {
			t.Errorf("%s: fault %d, want %d", c.name, got, c.want)
		}
	}
}

func TestALaunchAndALandingKeepOutOfOtherWays(t *testing.T) {
	g := gateWithWays()
	other := housed(g, xyz(0, 0, 0), xyz(0, 400, 45))
	if spare := housed(g, xyz(0, 60, 0), xyz(0, 60, 0)); spare.TakeOff(35).Fault != WayTooClose {
		t.Error("a take-off into a way home")
	}
	above := housed(g, xyz(40, 0, 0), xyz(0, 200, 100))
	if got := above.Land(0); got != (Verdict{Fault: WayTooClose, Other: other.systemID}) {
		t.Errorf("a landing through a way home: %+v", got)
	}
	other.Clear()
	if !above.Land(0).Allowed() {
		t.Error("a landing through the way of a vehicle that is down")
	}
}

func TestAVehicleThatIsNotOursKeepsItsWay(t *testing.T) {
	g := gateWithWays()
	released, ours := housed(g, xyz(0, 0, 0), xyz(0, 400, 60)), housed(g, xyz(40, 0, 0), xyz(60, 150, 60))
	released.Clear()
	released.Protect([]Capsule{Between(released.at, released.at, 23)})
	if ours.Check(xyz(12, 150, 60)).Fault != WayTooClose || !ours.WayFault().Allowed() {
		t.Error("its way is not held")
	}
	released.Observe(time.Second, xyz(160, 400, 60), geo.Point{})
	if got := ours.WayFault(); got != (Verdict{Fault: WayTooClose, Other: released.systemID}) {
		t.Errorf("with its way across ours: %+v", got)
	}
}

func TestMarginsGrowWithEachVehiclesError(t *testing.T) {
	for _, c := range []struct {
		name string
		err  Error
		to   geo.Point
		want Fault
	}{
		{"above a neighbour", Error{}, xyz(0, 0, 88), None},
		{"above it, with a wrong altitude", Error{UpM: 14}, xyz(0, 0, 88), TooClose},
		{"beside it, with a wrong altitude", Error{UpM: 14}, xyz(27, 0, 70), None},
		{"beside it, with a poor position", Error{LevelM: 4}, xyz(27, 0, 70), TooClose},
		{"near the ceiling, with a wrong altitude", Error{UpM: 14}, xyz(45, 0, 110), OutsideAirspace},
	} {
		g := gateWithWays()
		g.limits.WayHome, g.limits.StepM = wayhome.Rule{}, 100
		hovering(g, xyz(0, 0, 60))
		mover := hovering(g, xyz(45, 0, c.to.UpM).AtHeight(min(c.to.UpM, 100)))
		mover.SetError(c.err)
		if got := mover.Check(c.to).Fault; got != c.want {
			t.Errorf("%s: fault %d, want %d", c.name, got, c.want)
		}
	}
}

func TestTallCapsulesAgreeWithSliding(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	somewhere := func() geo.Point { return xyz(random.Float64(), random.Float64(), random.Float64()).Scale(60) }
	for i := range 2000 {
		s, u := geo.Segment{From: somewhere(), To: somewhere()}, geo.Segment{From: somewhere(), To: somewhere()}
		switch i % 4 {
		case 0:
			u.To = u.From
		case 1:
			s.To = s.From.AtHeight(0)
		}
		wantM := math.Inf(1)
		for k := range 201 {
			lift := xyz(0, 0, float64(k-100)/10)
			wantM = min(wantM, s.DistanceM(geo.Segment{From: u.From.Add(lift), To: u.To.Add(lift)}))
		}
		if gotM := slidingDistanceM(s, u, 10); gotM > wantM+1e-9 || gotM < wantM-0.06 {
			t.Fatalf("%v and %v: %.3f m, want %.3f", s, u, gotM, wantM)
		}
	}
}

func TestAVehicleThatCameDownItsColumnHasGivenUpTheHeight(t *testing.T) {
	g := gateWithWays()
	low := housed(g, xyz(0, 0, 0), xyz(0, 0, 80))
	other := housed(g, xyz(-100, 0, 0), xyz(50, 50, 80))
	for _, move := range []struct {
		c  *Corridor
		to geo.Point
	}{{low, xyz(0, 0, 40)}, {other, xyz(50, 0, 80)}} {
		if verdict := move.c.GoTo(move.to); !verdict.Allowed() {
			t.Fatalf("to %v: %+v", move.to, verdict)
		}
		arrive(move.c)
	}
	if verdict := low.GoTo(xyz(0, 0, 78)); verdict.Fault != WayTooClose {
		t.Errorf("back up, into the other's way: %+v", verdict)
	}
}

func TestOnlyAnAddedZoneThatHoldsAVehicleMayBeCrossedAndOnlyHomeward(t *testing.T) {
	zone, at := geo.Area{Center: xyz(300, 0, 0), RadiusM: 120}, xyz(400, 0, 60)
	for name, c := range map[string]struct {
		fenced, added []geo.Area
		to            geo.Point
		want          Fault
	}{
		"along its way":         {nil, []geo.Area{zone}, xyz(360, 0, 60), None},
		"beside its way":        {nil, []geo.Area{zone}, xyz(360, 10, 60), OutsideAirspace},
		"a zone of its fence":   {[]geo.Area{zone}, []geo.Area{zone}, xyz(360, 0, 60), OutsideAirspace},
		"one that has its home": {nil, []geo.Area{{Center: xyz(200, 0, 0), RadiusM: 220}}, xyz(360, 0, 60), OutsideAirspace},
		"one that is ahead":     {nil, []geo.Area{{Center: xyz(300, 0, 0), RadiusM: 98}}, xyz(360, 0, 60), OutsideAirspace},
	} {
		g := gateWithWays(c.fenced...)
		corridor := housed(g, xyz(0, 0, 0), at)
		g.SetZones(c.added)
		if got := corridor.Check(c.to).Fault; got != c.want {
			t.Errorf("%s: fault %d, want %d", name, got, c.want)
		}
	}
}

func TestAVehicleThatIsStoppedOnAClimbHasItsWayFromThere(t *testing.T) {
	c := housed(gateWithWays(), xyz(0, 0, 0), xyz(300, 0, 50))
	c.GoTo(xyz(300, 0, 80))
	c.Observe(time.Second, xyz(300, 0, 60), geo.Point{})
	c.Stop(0)
	if got := c.WayFrom(); got.UpM > 62 {
		t.Errorf("its way begins at %v", got)
	}
}
