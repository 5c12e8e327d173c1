package room

import (
	"math"
	"math/rand/v2"
	"slices"
	"sync"

	"github.com/dbsd-project/dbsd/geo"
)

// borrow returns a workspace without a cushion, which must be given back to the pool.
func (r *Room) borrow() *Stands {
	if s, ok := r.spare.Get().(*Stands); ok {
		return s
	}
	return r.NewStands(0)
}

// waysFit reports whether a drone keeps the way-home rule with all others.
func (r *Room) waysFit(positions []geo.Point, drone int) bool {
	s := r.borrow()
	defer r.spare.Put(s)
	s.Place(positions)
	return s.LackM(drone, 0) == 0
}

// untangle is Separate under the way-home rule. It mends what is nearly right, and keeps the order of the ways.
func (r *Room) untangle(positions []geo.Point) bool {
	s := r.borrow()
	defer r.spare.Put(s)
	s.Place(positions)
	for round := range 40 {
		fits := true
		s.eachLack(func(drone, other int, lackM float64) {
			fits = false
			s.push(drone, other, lackM, 0.02*float64(1+round))
		})
		if fits {
			copy(positions, s.at)
			return true
		}
	}
	return false
}

// push is a Newton step that ends a pair's lack, and goes beyondM further.
func (s *Stands) push(drone, other int, lackM, beyondM float64) {
	// Height is worth more to a relay than a step aside.
	const levelEase, longestM = 9, 60
	r := s.room
	pair := [2]int{drone, other}
	var moves [2]geo.Point
	rate := 0.0
	for i, j := range pair {
		if !s.movable(j) {
			continue
		}
		slope := s.slope(j, pair[1-i], lackM)
		move := slope.Scale(-levelEase).AtHeight(-slope.UpM)
		moves[i] = r.Blocked(j, s.at[j], move).Allow(move)
		rate -= slope.Dot(moves[i])
	}
	if !(rate > 1e-9) {
		return
	}
	length := min((lackM+beyondM)/rate, longestM/max(moves[0].NormM(), moves[1].NormM()))
	for i, j := range pair {
		if s.movable(j) {
			s.Move(j, r.Step(j, s.at[j], s.at[j].Add(moves[i].Scale(length))))
		}
	}
}

// settle makes the start keep the way-home rule. It strands the drones for which it finds no place.
func (r *Room) settle(from []geo.Point) {
	strand := func(j int) {
		r.Stranded[j] = true
		r.Pinned[j] = true
		r.start[j] = from[j]
	}
	for j, p := range r.start {
		if r.Pinned[j] {
			continue
		}
		if fitted, open := r.fit(j, p); open && r.inSight(j, fitted) {
			r.start[j] = fitted
			continue
		}
		over, _ := r.project(r.intoRange(j, r.Ways.Homes[j].Home.AtHeight(p.UpM)))
		if over, open := r.fit(j, over); open && r.inSight(j, over) {
			r.start[j] = r.Step(j, over, p)
		} else {
			strand(j)
		}
	}
	for {
		s := r.NewStands(0)
		r.spare = new(sync.Pool) // its stands are of drones that may be stranded now
		if r.untangle(r.start) {
			return
		}
		failed := s.seatAll()
		if len(failed) == 0 {
			copy(r.start, s.at)
			return
		}
		for _, j := range failed {
			strand(j)
		}
	}
}

// seatAll places the drones one after the other, and returns those left over in the best of a few orders.
func (s *Stands) seatAll() (fewest []int) {
	const orders = 6
	r, rng := s.room, rand.New(rand.NewPCG(1, 2))
	var order []int
	for j, p := range r.start {
		if s.movable(j) {
			order = append(order, j)
		} else {
			s.Move(j, p)
		}
	}
	for attempt := range orders {
		for _, j := range order {
			s.park(j)
		}
		var failed, seated []int
		for _, j := range order {
			// One that keeps a place far out may leave the next no way, so the later orders begin at the pads.
			if s.seat(j, attempt < orders/2, rng) {
				seated = append(seated, j)
			} else {
				failed = append(failed, j)
			}
		}
		if len(failed) == 0 {
			return nil
		}
		if fewest == nil || len(failed) < len(fewest) {
			fewest = failed
		}
		order = slices.Concat(failed, seated)
	}
	return fewest
}

// seat puts a drone at a place that fits: where it is if it may stay, and otherwise ever further from there.
func (s *Stands) seat(drone int, mayStay bool, rng *rand.Rand) bool {
	const tries = 400
	r := s.room
	start, home := r.start[drone], r.Ways.Homes[drone].Home
	reachM := 3*max(r.SeparationM, r.Ways.PassingM) + 2*r.Ways.SharedRadiusM
	lowest, _ := r.fit(drone, home.AtHeight(r.low.UpM))
	for try := range tries {
		share := float64(try) / tries
		p := lowest
		if mayStay {
			p = start.Lerp(home.AtHeight(start.UpM), min(1, 2*share*rng.Float64()))
		}
		p = p.Add(bearing(2 * math.Pi * rng.Float64()).Scale(reachM * share * rng.Float64()))
		p.UpM += (r.Airspace.CeilingM - r.Airspace.FloorM) * min(1, 8*share) * (2*rng.Float64() - 1)
		s.Move(drone, r.Step(drone, start, p))
		if s.LackM(drone, 0) == 0 {
			return true
		}
	}
	s.park(drone)
	return false
}

// DetourM is what the way-home rule adds to the straight flights between two placements.
func (r *Room) DetourM(from, to []geo.Point) float64 {
	if r.Ways == nil {
		return 0
	}
	return r.Ways.DetourM(r.Ways.Homes, from, to)
}
