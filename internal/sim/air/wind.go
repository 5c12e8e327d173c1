package air

import (
	"math"
	"math/rand/v2"

	"github.com/dbsd-project/dbsd/geo"
)

// mostAirspeedMPS is what the airframe makes at full tilt.
const mostAirspeedMPS = 15.0

// inWind returns the part of a wanted velocity that can be flown in a wind, on the same course if possible.
func inWind(want, wind geo.Point) geo.Point {
	level := want.AtHeight(0)
	through := level.Sub(wind)
	spare2 := mostAirspeedMPS*mostAirspeedMPS - wind.Dot(wind)
	switch {
	case through.Dot(through) <= mostAirspeedMPS*mostAirspeedMPS:
		return want
	case spare2 <= 0:
		return wind.Add(limit(through, mostAirspeedMPS)).AtHeight(want.UpM)
	}
	along, size2 := level.Dot(wind), level.Dot(level)
	return want.Scale((along + math.Sqrt(along*along+size2*spare2)) / size2)
}

// buffet is how far the wind's lulls and puffs hold the airframe off its path. The position
// controller cancels the steady part.
type buffet struct {
	at, goal  geo.Point
	ticksLeft int
}

func (b *buffet) step(random *rand.Rand, wind geo.Point) {
	const (
		ticksPerGoal = 300
		pull         = tickS / 10
		reachMPerMPS = 0.25
	)
	b.ticksLeft--
	if b.ticksLeft < 0 {
		b.goal = wind.Scale(between(random, -reachMPerMPS, reachMPerMPS))
		b.ticksLeft = ticksPerGoal
	}
	b.at = b.at.Lerp(b.goal, pull)
}

// steer flies one tick under power.
func (v *Vehicle) steer() {
	want, wind := v.wantedVelocity(), v.world.settings.Wind
	if wind != (geo.Point{}) {
		want = inWind(want, wind)
		if v.noFix {
			want = wind.AtHeight(want.UpM) // it cannot tell that it drifts
		}
		v.body.buffet.step(v.windRandom, wind)
	}
	v.body.steer(want)
	v.body.disturb(v.random)
}
