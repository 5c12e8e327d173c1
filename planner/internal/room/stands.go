package room

import (
	"math"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/wayhome"
)

// Ways is the way-home rule for the drones of one room.
type Ways struct {
	wayhome.Room
	// Homes is by drone.
	Homes []wayhome.Return
	// Others are the stands of the drones that are not being placed.
	Others []wayhome.Stand
}

// probeM is the step by which slopes are measured.
const probeM = 0.01

// Stands measures how far a placement is from keeping the way-home rule. It is one goroutine's workspace.
type Stands struct {
	room *Room
	rule wayhome.Room
	at   []geo.Point
	// stands has the drones, and then the others.
	stands []wayhome.Stand
}

// NewStands returns a workspace that asks for cushionM more than the rule does. The room must have Ways.
func (r *Room) NewStands(cushionM float64) *Stands {
	n := len(r.start)
	s := &Stands{room: r, at: make([]geo.Point, n), stands: append(make([]wayhome.Stand, n), r.Ways.Others...)}
	s.cushion(cushionM)
	for j := range n {
		s.park(j)
	}
	return s
}

func (s *Stands) cushion(cushionM float64) {
	s.rule = s.room.Ways.Room
	s.rule.SeparationM += cushionM
	s.rule.PassingM += cushionM
}

// park leaves a drone only the space above its pad.
func (s *Stands) park(drone int) {
	s.rule.SetPad(&s.stands[drone], s.room.Ways.Homes[drone])
	s.at[drone] = geo.Point{UpM: math.NaN()}
}

// Move puts one drone at p.
func (s *Stands) Move(drone int, p geo.Point) {
	if p == s.at[drone] {
		return
	}
	if !s.room.Stranded[drone] {
		s.rule.SetGoal(&s.stands[drone], s.room.Ways.Homes[drone], p)
	}
	s.at[drone] = p
}

// Place puts every drone.
func (s *Stands) Place(at []geo.Point) {
	for j, p := range at {
		s.Move(j, p)
	}
}

func (s *Stands) movable(i int) bool { return i < len(s.at) && !s.room.Pinned[i] }

// PairLackM is by how much a drone and another stand miss the rule and their separation.
func (s *Stands) PairLackM(drone, other int) float64 {
	lackM := s.rule.LackM(&s.stands[drone], &s.stands[other])
	if other >= len(s.at) {
		return lackM
	}
	if apartM := s.at[drone].DistanceM(s.at[other]); apartM < s.room.SeparationM {
		lackM += s.room.SeparationM - apartM
	}
	return lackM
}

// LackM is by how much a drone misses the rule, summed over all others. It stops counting above limitM.
func (s *Stands) LackM(drone int, limitM float64) (lackM float64) {
	for other := 0; other < len(s.stands) && lackM <= limitM; other++ {
		if other != drone {
			lackM += s.PairLackM(drone, other)
		}
	}
	return lackM
}

// eachLack visits every pair that misses the rule, and of which the first can move.
func (s *Stands) eachLack(visit func(drone, other int, lackM float64)) {
	for drone := range s.at {
		for other := 0; other < len(s.stands) && s.movable(drone); other++ {
			if other <= drone && s.movable(other) {
				continue
			}
			if lackM := s.PairLackM(drone, other); lackM > 0 {
				visit(drone, other, lackM)
			}
		}
	}
}

// slope is that of a pair's lack in the position of one of them.
func (s *Stands) slope(drone, other int, lackM float64) geo.Point {
	at := s.at[drone]
	along := func(step geo.Point) float64 {
		s.Move(drone, at.Add(step))
		return (s.PairLackM(drone, other) - lackM) / probeM
	}
	// Downward, since drones at the ceiling can only go down.
	slope := geo.Point{EastM: along(geo.Point{EastM: probeM}), NorthM: along(geo.Point{NorthM: probeM}), UpM: -along(geo.Point{UpM: -probeM})}
	s.Move(drone, at)
	return slope
}

// Penalty is the sum of the squared lacks times a stiffness. Its slopes are taken off gradient unless that is nil.
func (s *Stands) Penalty(at, gradient []geo.Point, stiffness float64) (total float64) {
	s.Place(at)
	s.eachLack(func(drone, other int, lackM float64) {
		total += stiffness * lackM * lackM
		if gradient == nil {
			return
		}
		gradient[drone] = gradient[drone].Sub(s.slope(drone, other, lackM).Scale(2 * stiffness * lackM))
		if s.movable(other) {
			gradient[other] = gradient[other].Sub(s.slope(other, drone, lackM).Scale(2 * stiffness * lackM))
		}
	})
	return total
}
