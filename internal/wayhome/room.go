package wayhome

import (
	"math"

	"github.com/dbsd-project/dbsd/geo"
)

// swayM is how far beyond its margin a hovering drone looks at the terrain.
const swayM = 2

// Room is what goals must keep, beside their own separation and clearance, for the fleet to reach every one.
type Room struct {
	Rule
	Airspace geo.Airspace
	// Margin is that of the least accurate drone.
	Margin Margin
	// PassingM is kept between a goal and every other drone's way, so that a drone can always fly home along its own.
	PassingM float64
	// LowestUpM is the lowest height at which drones hover. It counts from where the airspace's floor does.
	LowestUpM float64
}

// Stand is a drone at its goal, or a pad from which a drone must be able to rise, with its way home.
type Stand struct {
	way    Way
	at     geo.Point
	hovers bool
}

// SetGoal makes the stand that of a drone at a goal.
func (r Room) SetGoal(s *Stand, home Return, goal geo.Point) {
	r.Sweep(&s.way, home, r.Margin.plus(goalSlack), goal)
	s.at = goal
	s.hovers = true
}

// SetPad makes the stand that of a drone with no goal, which needs only the space above its pad.
func (r Room) SetPad(s *Stand, home Return) {
	a := r.Airspace
	floorUpM, _ := a.HeightsUpM(geo.Segment{From: home.Home, To: home.Home}, r.Margin.LevelM+swayM)
	if math.IsInf(floorUpM, 1) {
		floorUpM = home.Home.UpM + a.FloorM // no drone rises there, but one may stand there
	}
	r.SetGoal(s, home, home.Home.AtHeight(floorUpM+r.LowestUpM-a.FloorM))
	s.hovers = false
}

// LowestGoalUpM is the least height above a place from which the way home clears the terrain. It is -Inf
// if the return's own climb is enough, and +Inf if the way leads over unknown ground.
func (r Room) LowestGoalUpM(home Return, place geo.Point) float64 {
	const roundingM = 0.01
	return home.LowestUpM(r.Airspace, r.Margin.plus(goalSlack), geo.Segment{From: place, To: place}, 0) + roundingM
}

// Inside reports whether the stand's way keeps clear of the boundary, the zones and the terrain.
func (r Room) Inside(s *Stand) bool { return s.way.ClearanceM(r.Airspace) >= 0 }

// Fit reports whether two stands can be held at once.
func (r Room) Fit(a, b *Stand) bool {
	return r.Apart(&a.way, &b.way) && !r.bars(a, b) && !r.bars(b, a)
}

func (r Room) bars(hovering, other *Stand) bool {
	return hovering.hovers && !hovering.way.SharesPadsWith(&other.way) && other.way.Passes(hovering.at, r.PassingM, 0)
}
