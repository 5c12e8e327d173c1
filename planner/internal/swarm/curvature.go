package swarm

import "github.com/dbsd-project/dbsd/geo"

const remembered = 8

// curvature is the memory of L-BFGS: the last few moves, and the fall of the gradient over each.
type curvature struct {
	moves, falls [remembered + 1][]geo.Point // a ring, with one slot spare for a pair that may be refused
	inverse      [remembered + 1]float64
	next, count  int
}

func newCurvature(drones int) (c curvature) {
	for i := range c.moves {
		c.moves[i], c.falls[i] = make([]geo.Point, drones), make([]geo.Point, drones)
	}
	return c
}

func (c *curvature) clear() { c.count = 0 }

func (c *curvature) add(from, to, before, after []geo.Point, holds []hold) {
	move, fall := c.moves[c.next], c.falls[c.next]
	for j := range move {
		move[j], fall[j] = to[j].Sub(from[j]), holds[j].allow(before[j].Sub(after[j]))
	}
	if bend := dot(move, fall); bend > 0 && bend*bend > 1e-6*dot(move, move)*dot(fall, fall) {
		c.inverse[c.next] = 1 / bend
		c.next, c.count = (c.next+1)%len(c.moves), min(c.count+1, remembered)
	} else if c.count > 0 {
		// The ground is not concave here, and the remembered curvature would keep the steps short.
		c.count = 0
	}
}

// apply multiplies v by the estimate of the inverse Hessian, which starts in proportion to each drone's looseness.
func (c *curvature) apply(v []geo.Point, looseness []float64) {
	var shares [remembered]float64
	for age := range c.count {
		i := c.slot(age)
		shares[age] = c.inverse[i] * dot(c.moves[i], v)
		addScaled(v, c.falls[i], -shares[age])
	}
	last, bend := c.slot(0), 0.0
	for j, loose := range looseness {
		v[j] = v[j].Scale(loose)
		bend += loose * c.falls[last][j].Dot(c.falls[last][j])
	}
	if c.count > 0 {
		scale(v, 1/(c.inverse[last]*bend))
	}
	for age := c.count - 1; age >= 0; age-- {
		i := c.slot(age)
		addScaled(v, c.moves[i], shares[age]-c.inverse[i]*dot(c.falls[i], v))
	}
}

func (c *curvature) slot(age int) int { return (c.next + len(c.moves) - 1 - age) % len(c.moves) }

func dot(a, b []geo.Point) (sum float64) {
	for j := range a {
		sum += a[j].Dot(b[j])
	}
	return sum
}

func scale(v []geo.Point, factor float64) {
	for j := range v {
		v[j] = v[j].Scale(factor)
	}
}

func addScaled(to, from []geo.Point, factor float64) {
	for j := range to {
		to[j] = to[j].Add(from[j].Scale(factor))
	}
}
