package gate

import (
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"math"
	"math/rand/v2"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/dbsd-project/dbsd/geo"
)

func xyz(east, north, up float64) geo.Point { return geo.Point{EastM: east, NorthM: north, UpM: up} }

const marginM = TrackingM + leastErrorM

var limits = Limits{
	Airspace: geo.Airspace{
		Boundary: geo.Area{Ring: []geo.Point{xyz(-120, -120, 0), xyz(120, -120, 0), xyz(120, 120, 0), xyz(0, 60, 0), xyz(-120, 120, 0)}},
		Zones:    []geo.Area{{Center: xyz(60, -50, 0), RadiusM: 20}, geo.Rectangle(xyz(-61, -80, 0), xyz(-60, 0, 0))},
		FloorM:   30, CeilingM: 90,
	},
	SeparationM: 20, StepM: 60, SpeedMPS: 8,
}

func hovering(g *Gate, at geo.Point) *Corridor {
	c := g.Add(uint8(len(g.corridors) + 1))
	c.Observe(0, at, geo.Point{})
	c.Adopt(at)
	return c
}

// reach samples everywhere that a vehicle could be: mixes of its position, braking point and targets.
func reach(c *Corridor, to geo.Point) (samples []geo.Point) {
	points := append(c.points(nil, to), to)
	for i, p := range points {
		for _, q := range points[:i] {
			for k := range 21 {
				between := p.Lerp(q, float64(k)/20)
				samples = append(samples, between, between.Lerp(points[k%len(points)], 0.5))
			}
		}
	}
	return samples
}

// naiveRoomM is the twin of the rule: how much room is left over, found by sampling.
func naiveRoomM(g *Gate, c *Corridor, to geo.Point) float64 {
	a, roomM := g.limits.Airspace, math.Inf(1)
	roomM = min(roomM, to.UpM-a.FloorM-marginM, a.CeilingM-marginM-to.UpM)
	mine := reach(c, to)
	for _, p := range mine {
		roomM = min(roomM, a.ClearanceM(p)-marginM, g.limits.StepM-marginM-p.DistanceM(to))
	}
	for _, other := range g.corridors {
		if other == c {
			continue
		}
		for _, q := range reach(other, other.newest().at) {
			for _, p := range mine {
				roomM = min(roomM, p.DistanceM(q)-g.limits.SeparationM-2*marginM)
			}
		}
	}
	return roomM
}

func TestTheGateAgreesWithItsNaiveTwin(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	near := func(p geo.Point, m float64) geo.Point {
		return p.Add(xyz(random.Float64()-0.5, random.Float64()-0.5, (random.Float64()-0.5)/2).Scale(2 * m))
	}
	allowed, refused := 0, 0
	for range 150 {
		g := New(limits)
		for _, at := range []geo.Point{xyz(-25, -30, 45), xyz(25, -10, 60), xyz(-20, 20, 75), xyz(80, 20, 50)} {
			hovering(g, near(at, 5))
		}
		for range 14 {
			c := g.corridors[random.IntN(len(g.corridors))]
			to, atRest := near(c.at, 50), len(c.targets) == 1
			roomM, verdict := naiveRoomM(g, c, to), c.Check(to)
			// The gate is the more careful only by the width of a corridor that bends.
			slackM := 1.5
			for _, o := range g.corridors {
				slackM += o.space[0].RadiusM - marginM
			}
			switch {
			case verdict.Allowed() && roomM < -leaveNoiseM:
				t.Fatalf("allowed %v to %v, which lacks %.2f m", c.at, to, -roomM)
			case !verdict.Allowed() && atRest && roomM > slackM:
				t.Fatalf("refused %v to %v (%v), which has %.2f m to spare", c.at, to, verdict.Fault, roomM)
			case c.GoTo(to).Allowed():
				allowed++
			default:
				refused++
			}
		}
	}
	if allowed < 300 || refused < 300 {
		t.Errorf("%d moves allowed and %d refused: too few of one kind to show anything", allowed, refused)
	}
}

func TestATargetStaysReservedUntilItCannotComeBack(t *testing.T) {
	g := New(limits)
	start, old, newer := xyz(0, 0, 60), xyz(50, 0, 60), xyz(0, -30, 60)
	c, other := hovering(g, start), hovering(g, xyz(90, 0, 60))
	open := func() bool { return other.Check(xyz(60, 0, 60)).Allowed() }
	if !open() || !c.GoTo(old).Allowed() || open() {
		t.Fatal("a target that was sent is not reserved")
	}
	c.Report(time.Hour, start)
	if open() {
		t.Error("an unconfirmed target was given up with time")
	}
	c.Observe(time.Hour, start, geo.Point{})
	c.Permit()
	if verdict := c.GoTo(xyz(-30, 0, 60)); verdict.Fault != TooFar {
		t.Errorf("a target 80 m from another that may be flown first: %+v", verdict)
	}
	c.reserve(target{at: newer, kind: GoTo, sentAt: c.clock})
	c.Report(time.Hour+FrameLife/2, newer)
	if open() {
		t.Error("a replaced target was given up while a copy could still arrive")
	}
	if !c.Report(time.Hour+FrameLife*3/4, old) || c.Confirmed() {
		t.Error("a late copy was not known for ours, or the newer target still counts as confirmed")
	}
	c.Report(time.Hour+FrameLife, newer)
	if !open() || c.Report(time.Hour+FrameLife, old) {
		t.Error("a replaced target is kept for ever")
	}
}

func TestOnlyATargetThatCanNoLongerArriveIsWithdrawn(t *testing.T) {
	start := xyz(0, 0, 60)
	c := hovering(New(limits), start)
	c.GoTo(xyz(50, 0, 60))
	c.Report(FrameLife/2, start)
	if c.Withdraw() {
		t.Error("withdrawn too soon")
	}
	c.Report(FrameLife, start)
	if !c.Withdraw() || !c.Confirmed() || c.Withdraw() {
		t.Error("want just that target withdrawn")
	}
}

func TestNoTurnOutOfAClimbThatWouldPassTheCeiling(t *testing.T) {
	c := hovering(New(limits), xyz(0, 0, 60))
	c.GoTo(xyz(0, 0, 86))
	c.Observe(time.Second, xyz(0, 0, 79), xyz(0, 0, 3))
	if c.Check(xyz(40, 0, 86)).Allowed() {
		t.Error("allowed at full climb")
	}
	c.Observe(2*time.Second, xyz(0, 0, 85), xyz(0, 0, 0.5))
	if !c.Check(xyz(40, 0, 86)).Allowed() {
		t.Error("refused at the top")
	}
}

func TestAStopStaysInTheCorridorAndKeepsItsBraking(t *testing.T) {
	c := hovering(New(limits), xyz(0, 0, 60))
	c.GoTo(xyz(55, 0, 60))
	c.Observe(time.Second, xyz(10, 0, 60), xyz(8, 0, 0))
	if !c.Stop(0) || c.Stop(0) {
		t.Fatal("want one stop")
	}
	if at, _ := c.Target(); at.DistanceM(xyz(10+BrakingM(8), 0, 60)) > 1e-9 || !c.space[0].Holds(xyz(55, 0, 60)) {
		t.Errorf("stops at %v, and holds %v", at, c.space)
	}
	for speedMPS, measuredM := range map[float64]float64{4.6: 7.5, 8: 14, 9.4: 24} {
		if BrakingM(speedMPS) < measuredM {
			t.Errorf("PX4 needs %g m from %g m/s", measuredM, speedMPS)
		}
	}
}

func TestAVehicleInTheWrongPlaceMayOnlyLeave(t *testing.T) {
	for _, c := range []struct {
		name     string
		from, to geo.Point
		want     Fault
	}{
		{"away from a neighbour", xyz(12, 0, 60), xyz(40, 0, 60), None},
		{"towards a neighbour", xyz(12, 0, 60), xyz(11, 0, 60), TooClose},
		{"past a neighbour", xyz(12, 0, 60), xyz(-40, 5, 60), TooClose},
		{"creeping round a neighbour", xyz(12, 0, 60), xyz(11.9, 1, 60), TooClose},
		{"out of a zone", xyz(70, -50, 60), xyz(100, -50, 60), None},
		{"through a zone", xyz(70, -50, 60), xyz(30, -50, 60), OutsideAirspace},
		{"back over the boundary", xyz(0, -140, 60), xyz(0, -100, 60), None},
		{"along the boundary", xyz(0, -140, 60), xyz(40, -139, 60), OutsideAirspace},
		{"off a thin wall, through it", xyz(-59, -40, 60), xyz(-90, -40, 60), OutsideAirspace},
		{"up to the floor", xyz(50, 0, 10), xyz(50, 0, 35), None},
		{"sideways under the floor", xyz(50, 0, 10), xyz(70, 0, 35), OutsideAirspace},
		{"down from above the ceiling", xyz(50, 0, 120), xyz(50, 0, 100), None},
		{"into the ceiling's margin", xyz(50, 0, 80), xyz(50, 0, 88), OutsideAirspace},
		{"into the floor's margin", xyz(50, 0, 40), xyz(50, 0, 32), OutsideAirspace},
		{"nowhere", xyz(50, 0, 40), xyz(math.NaN(), 0, 40), NotReady},
	} {
		g := New(limits)
		hovering(g, xyz(0, 0, 60))
		if got := hovering(g, c.from).Check(c.to).Fault; got != c.want {
			t.Errorf("%s: fault %d, want %d", c.name, got, c.want)
		}
	}
}

func TestTakeOffAndLandingHoldTheirColumns(t *testing.T) {
	g := New(limits)
	above, a, b := hovering(g, xyz(0, 0, 70)), g.Add(2), g.Add(3)
	b.Observe(0, xyz(5, 0, 0), geo.Point{})
	if a.PermitArming().Action() != Nothing || a.TakeOff(50).Other != above.systemID || a.PermitArming().Action() != Nothing {
		t.Error("may arm with no column, or climb up to another")
	}
	if !a.TakeOff(34).Allowed() || a.PermitArming().Action() != Arm || b.TakeOff(34).Other != a.systemID || above.Land(0).Other != a.systemID {
		t.Error("the column is not held")
	}
	if a.Check(xyz(0, 0, 40)).Allowed() {
		t.Error("a go-to during a take-off")
	}
	a.Clear()
	if !above.Land(0).Allowed() || b.TakeOff(34).Other != above.systemID {
		t.Error("the landing does not hold the column")
	}
}

func TestNoOtherCodeNamesAMovingCommand(t *testing.T) {
	moving := regexp.MustCompile(`^MAV_CMD_(NAV_[^F]|NAV_FO|DO_|COMPONENT_ARM|MISSION_START|OVERRIDE)|^Message(SetMode|SetPosition|SetAttitude|ManualControl|RcChannelsOverride)`)
	files := 0
	err := filepath.WalkDir("../..", func(path string, d fs.DirEntry, err error) error {
		if err != nil || !strings.HasSuffix(path, ".go") || strings.HasSuffix(path, "_test.go") || filepath.ToSlash(path) == "../../internal/px4/commands.go" {
			return err
		}
		file, err := parser.ParseFile(token.NewFileSet(), path, nil, 0)
		if err != nil {
			return err
		}
		files++
		ast.Inspect(file, func(n ast.Node) bool {
			if name, ok := n.(*ast.Ident); ok && moving.MatchString(name.Name) {
				t.Errorf("%s uses %s", d.Name(), name.Name)
			}
			return true
		})
		return nil
	})
	if err != nil || files < 20 {
		t.Errorf("read %d files: %v", files, err)
	}
}
