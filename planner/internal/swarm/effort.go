package swarm

// Effort is counted in moves, never in time, so that a seed always gives the same plan.
const maxIterations = 40

// mixed reports whether any two movable drones differ, which multiplies the local optima.
func (s *search) mixed() bool {
	for _, j := range s.movable {
		if !s.Network.Alike(j, s.movable[0]) {
			return true
		}
	}
	return false
}

// rugged reports so few terminals that each one's steps on a modem's curve make hills of their own,
// as does each one's shadow on a terrain.
func (s *search) rugged() bool { return (s.curved || s.hilly()) && len(s.Network.Terminals) <= 100 }

// rounds is how many swarms search one after the other. On rugged ground each soon gathers on one hill,
// so several short searches miss less than one long one.
func (s *search) rounds() int {
	n := len(s.movable)
	if n == 0 || !s.rugged() || s.Warm {
		return min(n, 1)
	}
	const mostLinks = 1200 // in all rounds together
	rounds := min(2*n, 6, mostLinks/(n*max(len(s.Network.Terminals), 1)))
	if s.ruled() {
		rounds /= 2 // the search without the rule has found the best hills
	}
	return max(1, rounds)
}

func (s *search) particleCount() int {
	switch {
	case s.Warm && s.curved:
		return 3
	case s.Warm:
		return 4
	case s.rugged():
		return 12
	case s.mixed():
		return 10
	}
	return 6
}

// settled reports whether a warm swarm has found nothing much better than its start. It then only
// glances around: the next plan, with another seed, will glance again.
func (w *swarm) settled() bool {
	usualShare := 0.03
	if w.hilly() && !w.rugged() {
		usualShare = 0.1 // a few steps take some of a crowd into a shadow, and a short climb mends that
	}
	return w.Warm && w.leader.score-w.startScore < usualShare*w.gain
}

// finalistCount is how many placements get an exact allocation. With one route each, a few terminals can be
// served far less than the hull promises, so the best placement may rank well down its list.
func (s *search) finalistCount() int {
	few := len(s.Network.Terminals) <= fewTerminals
	switch {
	case s.rugged() && !s.Warm && few:
		return 24
	case few, s.rugged() && !s.Warm:
		return 6
	}
	return 1
}

// patience is how many iterations without progress end the search.
func (w *swarm) patience() int {
	switch {
	case w.settled() && (w.curved || !w.mixed() && len(w.movable) < len(w.particles)):
		return 0 // the relocations at the launch were that glance
	case w.settled():
		return 1
	}
	n := len(w.movable)
	moves := min(4*n, 40)
	if w.mixed() {
		moves = min(6*n*n, 120)
	}
	if w.rugged() && !w.Warm {
		moves = min(16*n*n, 240)
	}
	return max(2, moves/len(w.particles))
}

// width is that of the smoothing. Smoothing flatters ties, so the less the drones add, the narrower it must be.
func (s *search) width(p pace) float64 {
	widest := 0.03
	if len(s.Network.Terminals) > fewTerminals {
		widest = 0.015
	}
	if s.gain > 0 {
		widest = min(widest, max(0.1*s.gain/s.stake, 0.006))
	}
	return widest * p.width
}

// polishRounds limits the exact allocations of one finalist.
func (s *search) polishRounds() int {
	if s.Warm {
		return 2
	}
	return 4
}

// firmTries is how many placements near the best are tried for a firmer one. A crowd's steps even out.
func (s *search) firmTries() int {
	return min(400*len(s.movable), 60_000/max(len(s.Network.Terminals), 1))
}

// shakes is how many rounds of shaking a search may have. One that finds nothing counts twice.
func (s *search) shakes() int {
	switch {
	case s.Warm:
		return 0
	case s.mixed():
		return 5
	}
	return 2
}

// adopts reports whether a particle starts from the best placement without the way-home rule.
func (w *swarm) adopts(particle int) bool {
	if w.Warm {
		return w.ruled() && particle == len(w.particles)-1
	}
	return w.ruled() && particle%2 == 1
}

// arrangeMoves is the length of an arrangement's annealing. Each move looks at every other drone.
func (s *search) arrangeMoves() int {
	n := len(s.movable)
	return min(25*n*n, 40_000/n)
}

// siteCount is how many sites a relocation tries.
func (s *search) siteCount() int {
	const fewest, most, linksOverTerrain = 12, 160, 2400
	if !s.hilly() {
		return fewest
	}
	return min(max(linksOverTerrain/max(len(s.Network.Terminals), 1), fewest), most)
}
