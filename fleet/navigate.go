package fleet

import (
	"math"
	"slices"
	"time"

	"github.com/dbsd-project/dbsd/fleet/internal/gate"
	"github.com/dbsd-project/dbsd/fleet/internal/route"
	"github.com/dbsd-project/dbsd/geo"
)

// A blocked vehicle first waits, then looks for a way round, and at last claims a lane through the
// others, who leave it. Lanes are numbered and the older one wins, so someone can always go on.
const (
	// waitForMoving is how long it waits for a vehicle that is under way.
	waitForMoving = 10 * time.Second
	replanEvery   = 2 * time.Second
	laneAfter     = 3 * time.Second
	// A lane that stays blocked is routed afresh every laneReplan, and given up after laneLasts.
	laneReplan = 15 * time.Second
	laneLasts  = 50 * time.Second
	// searchBudget bounds the routing in one tick to about half a millisecond.
	searchBudget = 60_000
)

// navigation is a flying vehicle's way to where it should be.
type navigation struct {
	thinkClock       time.Duration
	unconfirmedClock time.Duration
	drift            drift
	// leftAlone is set for a vehicle found after a restart, until it is given an order.
	leftAlone bool

	// wish is where it would like to be, and destination where it is going: the same if exact.
	wish, destination geo.Point
	aimed, exact      bool
	// claims is true while others should keep their destinations away from this one.
	claims bool
	rank   rank
	// anchor is where a vehicle with nowhere to go, or told to land, came to rest.
	anchor    geo.Point
	hasAnchor bool

	choices     []geo.Point
	search      *route.Search
	among       company
	searchClock time.Duration
	path        []geo.Point
	arrived     bool

	waitsFor     *gate.Corridor
	isBlocked    bool
	blockedClock time.Duration
	// lane is the ticket of its right of way, and yieldsTo the vehicle whose lane it has left.
	lane      int
	yieldsTo  *craft
	yieldLane int
	setback   setback
	progress  progress
}

// setback is a wish for which no route was found. The vehicle idles until it tries again.
type setback struct {
	wish       geo.Point
	untilClock time.Duration
	// forGood is true if the airspace itself has no way.
	forGood bool
}

func (n *navigation) blockedFor(c *craft) time.Duration {
	if !n.isBlocked {
		return 0
	}
	return c.Clock - n.blockedClock
}

// aim starts a search for a way to any of the choices.
func (f *Fleet) aim(c *craft, wish geo.Point, exact bool, choices []geo.Point) {
	const sameErrandM = 15
	n := &c.nav
	if !n.aimed || wish.DistanceM(n.wish) > sameErrandM {
		n.lane, n.isBlocked, n.path = 0, false, nil
	}
	n.wish, n.aimed, n.exact, n.choices, n.arrived = wish, true, exact, choices, false
	if n.claims = len(choices) > 0; !n.claims {
		n.search, n.path, n.aimed = nil, nil, false
		return
	}
	n.destination = choices[0]
	if target, _ := c.corridor.Target(); c.order == landHere && target == n.destination {
		n.search, n.path = nil, choices // it lands from here, even from below the floor
		return
	}
	f.startSearch(c, everyone)
}

func (f *Fleet) startSearch(c *craft, among company) {
	n := &c.nav
	from := c.At
	if gate.BelowFloor(f.settings.Airspace, from) {
		from = f.chart.Level(from)
	}
	n.search, n.among, n.searchClock = f.chart.Search(from, n.choices, f.obstacles(nil, c, among)), among, c.Clock
}

// runSearches shares one tick's budget, starting each time with another vehicle.
func (f *Fleet) runSearches() {
	budget := searchBudget
	for i := range f.crafts {
		c := f.crafts[(f.searchFrom+i)%len(f.crafts)]
		for c.nav.search != nil {
			if !c.nav.search.Run(&budget) {
				f.searchFrom = (f.searchFrom + i + 1) % len(f.crafts)
				return
			}
			f.endSearch(c)
		}
	}
}

func (f *Fleet) endSearch(c *craft) {
	const retryBlocked, retryUnreachable = 5 * time.Second, time.Minute
	n := &c.nav
	path := n.search.Path()
	n.search = nil
	switch {
	case path == nil && n.among != nobody:
		f.startSearch(c, n.among+1)
	case path == nil || n.among == nobody:
		n.setback = setback{wish: n.wish, untilClock: c.Clock + retryBlocked, forGood: path == nil}
		if path == nil {
			n.setback.untilClock = c.Clock + retryUnreachable
		}
		n.path, n.lane, n.aimed, n.claims, n.hasAnchor = nil, 0, false, false, false
	default:
		below := gate.BelowFloor(f.settings.Airspace, c.At)
		if below {
			path = slices.Insert(path, 0, f.chart.Level(c.At))
		}
		if n.lane == 0 && (n.among == immovable || below) && n.blockedFor(c) >= laneAfter {
			if n.lane = f.ticket(); c.tired {
				n.lane -= math.MaxInt32 // older than any lane of a vehicle that has time
			}
		}
		if n.exact {
			n.setback = setback{}
		}
		n.path, n.destination, n.arrived, n.thinkClock = path, path[len(path)-1], false, 0
	}
}

// blocked is called when the gate allows no step along the path.
func (f *Fleet) blocked(c *craft, verdict gate.Verdict) {
	n := &c.nav
	if c.Velocity.NormM() > 2*arrivedMPS {
		return // it is still flying its last step
	}
	if !n.isBlocked {
		n.isBlocked, n.blockedClock = true, c.Clock
	}
	waited, sinceSearch := n.blockedFor(c), c.Clock-n.searchClock
	if n.lane != 0 && waited > laneLasts {
		n.lane, n.blockedClock = 0, c.Clock+laneAfter // the others get the first chance at a new one
	}
	var other *craft
	if verdict.Other != nil {
		other = f.bySystem[verdict.Other.SystemID]
	}
	switch {
	case n.search != nil, verdict.Fault == gate.NotReady, sinceSearch < replanEvery:
	case n.lane != 0 && sinceSearch < laneReplan:
	case other != nil && other.underWay() && waited < waitForMoving:
	default:
		f.startSearch(c, everyone)
	}
}

// underWay is true for a vehicle of ours that will soon be somewhere else.
func (c *craft) underWay() bool {
	target, ok := c.corridor.Target()
	return c.phase == flying && ok && !c.deaf() && c.At.DistanceM(target) > arrivedM
}
