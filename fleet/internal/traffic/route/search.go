package route

import (
	"math"
	"slices"

	"github.com/dbsd-project/dbsd/fleet/internal/gate"
	"github.com/dbsd-project/dbsd/geo"
)

const (
	// A metre of height takes as long as climbCost metres over the ground, and a turn as turnCostM.
	climbCost = 2.5
	turnCostM = 15.0
	// greed trades a slightly longer route for a much shorter search.
	greed = 1.3
	// turnOutside is how far outside an obstacle a route turns, as a multiple of its radius.
	turnOutside = 1.2
	// maxTries ends a search among vehicles, which will have moved by then.
	maxTries = 6000
)

// Guide holds a route to more than the chart knows.
type Guide interface {
	// Allows reports whether a route may go straight along a line.
	Allows(line geo.Segment) bool
	// Waypoints are worth trying when the guide has barred a line between two places.
	Waypoints(from, to geo.Point) []geo.Point
	// Floor is what a route from a place must keep above, beside the chart's heights. It may be nil.
	Floor(from geo.Point) Floor
}

// Search is A* on a visibility graph that is built as needed: the points around an obstacle or an
// outline are added only once it has been in the way, and a line is tested only when it is the
// best one left. It can be spread over several ticks.
type Search struct {
	chart     *Chart
	obstacles []gate.Capsule
	goals     []geo.Point
	nodes     []node
	reached   []int
	// circled marks the obstacles, then the outlines, whose points have been added.
	circled []bool
	// guide may be nil. Guided is true once its waypoints have been added.
	guide  Guide
	guided bool
	// terrain is nil over flat ground.
	terrain *terrainSearch
	// extraUnits is what the guide and the terrain have used beyond the charge for each line.
	extraUnits int
	tries      int
	path       []geo.Point
}

type node struct {
	at           geo.Point
	goal, closed bool
	parent       int
	// via are the corners by which the line from parent follows the terrain, once the node is closed.
	via []geo.Point
	// costM is by way of parent, on a line that is untested until the node is closed.
	costM, leftM float64
	// barred has a bit for each node from which the line is known to be blocked.
	barred []uint64
}

// Search starts looking for a way to any one of the goals. It keeps both slices.
func (c *Chart) Search(from geo.Point, goals []geo.Point, obstacles []gate.Capsule) *Search {
	s := &Search{
		chart: c, obstacles: obstacles, goals: goals, circled: make([]bool, len(obstacles)+len(c.corners)),
		nodes: []node{{at: from, closed: true}}, reached: []int{0},
	}
	s.watchTerrain(nil)
	for _, goal := range goals {
		if !Inside(goal, obstacles) {
			s.add(goal, true)
		}
	}
	if len(s.nodes) > 1 && !c.Free(c.Level(from), obstacles) {
		for _, p := range c.Spots(from, obstacles, 3) {
			s.add(p, false)
		}
	}
	return s
}

// Guided holds the search to a guide, and returns it.
func (s *Search) Guided(g Guide) *Search {
	s.guide = g
	s.watchTerrain(g.Floor(s.nodes[0].at))
	return s
}

// Run works until the search ends or the budget is spent, and takes what it used from the budget.
// A unit is about one point or vertex looked at.
func (s *Search) Run(budget *int) (done bool) {
	vertices := s.chart.outlines.verticesPerLine
	for ; *budget > 0; *budget -= len(s.nodes) + 4*len(s.obstacles) + 16*vertices {
		best := s.best()
		if best < 0 && len(s.nodes) > 1 {
			// An outline can hide behind another on every line that was tried.
			for i := range s.chart.corners {
				s.circleEdge(i)
			}
			best = s.best()
		}
		s.tries++
		if best < 0 || s.tries > maxTries && len(s.obstacles) > 0 {
			return true
		}
		if s.try(best) && s.nodes[best].goal {
			for i := best; i != 0; i = s.nodes[i].parent {
				s.path = slices.Concat(s.nodes[i].via, []geo.Point{s.nodes[i].at}, s.path)
			}
			return true
		}
		*budget -= s.extraUnits
		s.extraUnits = 0
	}
	return false
}

// Path is the turning points and the goal reached, or nil if there is no way.
func (s *Search) Path() []geo.Point { return s.path }

func (s *Search) best() int {
	best, bestM := -1, math.Inf(1)
	for i := range s.nodes {
		if n := &s.nodes[i]; !n.closed && n.costM+n.leftM < bestM {
			best, bestM = i, n.costM+n.leftM
		}
	}
	return best
}

// try tests the line to a node from its parent, and closes the node if it is clear.
func (s *Search) try(i int) bool {
	parent := s.nodes[i].parent
	way := geo.Segment{From: s.nodes[parent].at, To: s.nodes[i].at}
	via, passes := s.drape(way, parent == 0)
	obstacle, edge := -1, -1
	if passes {
		obstacle, edge, passes = s.tryLegs(way, via, parent == 0)
	}
	n := &s.nodes[i] // draping may have added nodes
	if passes {
		n.closed = true
		n.via = via
		s.reached = append(s.reached, i)
		for k := range s.nodes {
			if !s.nodes[k].closed {
				s.offer(&s.nodes[k], i)
			}
		}
		return true
	}
	for len(n.barred) <= n.parent/64 {
		n.barred = append(n.barred, 0)
	}
	n.barred[n.parent/64] |= 1 << (n.parent % 64)
	s.adopt(n)
	if obstacle >= 0 {
		s.circleObstacle(obstacle)
	} else if edge >= 0 {
		s.circleEdge(edge)
	}
	s.addWaypoints()
	return false
}

// tryLegs returns the obstacle or the outline in the way of a draped line, or -1 for each, and whether the line passes.
func (s *Search) tryLegs(way geo.Segment, via []geo.Point, first bool) (obstacle, edge int, passes bool) {
	leg := func(i int) geo.Segment {
		line := way
		if i > 0 {
			line.From = via[i-1]
		}
		if i < len(via) {
			line.To = via[i]
		}
		return line
	}
	for i := range len(via) + 1 {
		obstacle = obstacleOn(leg(i), s.obstacles, first && i == 0)
		if obstacle >= 0 {
			return obstacle, -1, false
		}
	}
	edge = s.chart.edgeOn(way, first)
	passes = edge < 0
	for i := 0; passes && i <= len(via); i++ {
		passes = s.allowed(leg(i))
	}
	return -1, edge, passes
}

// allowed asks the guide, which looks at the far zones too.
func (s *Search) allowed(line geo.Segment) bool {
	if s.guide == nil {
		return true
	}
	s.extraUnits += 2 * s.chart.outlines.farVertices
	return s.guide.Allows(line)
}

func (s *Search) addWaypoints() {
	if s.guide == nil || s.guided {
		return
	}
	s.guided = true
	for _, p := range s.guide.Waypoints(s.nodes[0].at, s.goals[0]) {
		if s.chart.Free(s.chart.Level(p), nil) && !Inside(p, s.obstacles) {
			s.add(p, false)
		}
	}
}

func (s *Search) add(at geo.Point, goal bool) {
	if !goal {
		var open bool
		at, open = s.settled(at)
		if !open || !s.allowed(geo.Segment{From: at, To: at}) {
			return
		}
	}
	n := node{at: at, goal: goal}
	if !goal {
		n.leftM = math.Inf(1)
		for _, g := range s.goals {
			n.leftM = min(n.leftM, turnCostM+greed*costM(at, g))
		}
	}
	s.adopt(&n)
	s.nodes = append(s.nodes, n)
}

// adopt gives a node the best parent that is not barred.
func (s *Search) adopt(n *node) {
	n.costM = math.Inf(1)
	for _, i := range s.reached {
		if i/64 >= len(n.barred) || n.barred[i/64]&(1<<(i%64)) == 0 {
			s.offer(n, i)
		}
	}
}

func (s *Search) offer(n *node, parent int) {
	p := &s.nodes[parent]
	if viaM := p.costM + turnCostM + costM(p.at, n.at); viaM < n.costM {
		n.parent, n.costM = parent, viaM
	}
}

func (s *Search) addIfFree(p geo.Point) {
	if s.chart.Free(p, s.obstacles) {
		s.add(p, false)
	}
}

func (s *Search) circleObstacle(i int) {
	if s.circled[i] {
		return
	}
	s.circled[i] = true
	o, start := s.obstacles[i], s.nodes[0].at
	near := o.Spine.Nearest(start)
	facing := heading(bearing(start.Sub(near)))
	s.chart.around(near, turnOutside*o.RadiusM+o.TallerM, facing, s.addIfFree)
	for _, end := range []geo.Point{o.Spine.From, o.Spine.To} {
		if end.DistanceM(near) > o.RadiusM/8 {
			s.chart.around(end, turnOutside*o.RadiusM+o.TallerM, facing, s.addIfFree)
		}
	}
}

func (s *Search) circleEdge(i int) {
	if s.circled[len(s.obstacles)+i] {
		return
	}
	s.circled[len(s.obstacles)+i] = true
	start, goal := s.nodes[0].at, s.goals[0]
	for _, corner := range s.chart.cornersOfEdge(i) {
		goneM := corner.GroundDistanceM(start)
		p := s.chart.Level(corner.AtHeight(start.Lerp(goal, goneM/(1+goneM+corner.GroundDistanceM(goal))).UpM))
		if !Inside(p, s.obstacles) {
			s.add(p, false)
			continue
		}
		s.addIfFree(s.chart.envelope.Lowest(p))
		s.addIfFree(s.chart.envelope.Highest(p))
	}
}

func costM(a, b geo.Point) float64 {
	d := a.Sub(b)
	return d.AtHeight(climbCost * d.UpM).NormM()
}
