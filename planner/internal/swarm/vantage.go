package swarm

import (
	"math/rand/v2"

	"github.com/dbsd-project/dbsd/geo"
)

// A terrain's shadows have no slope to climb, and the places that see both the station and a terminal are few.
// So a search over terrain looks at many more sites, and most of them at the ceiling.

// skyM is a rise that ends at any ceiling.
const skyM = 1e5

func (s *search) hilly() bool { return len(s.Network.Terrain) > 0 }

// vantage draws a legal point from which a drone at from might see the station and a terminal.
func (c *climber) vantage(drone int, from geo.Point, terminal int, rng *rand.Rand) (geo.Point, bool) {
	p := c.site(terminal, rng)
	switch to := c.Network.Terminals[terminal].Position; rng.IntN(4) {
	case 0:
		p = c.Room.Random(rng)
	case 1: // the shoulder of a hill may see round it
		p = p.Add(geo.Point{EastM: rng.NormFloat64(), NorthM: rng.NormFloat64()}.Scale(0.25 * c.Network.Station.GroundDistanceM(to)))
	case 2:
		return c.Room.Step(drone, from, p.AtHeight(skyM)), true
	}
	return c.Room.Admit(drone, from, p.AtHeight(skyM))
}
