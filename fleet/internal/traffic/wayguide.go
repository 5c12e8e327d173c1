package traffic

import (
	"slices"

	"github.com/dbsd-project/dbsd/fleet/internal/traffic/route"
	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/wayhome"
)

// noWorseM is the rounding allowed in a distance that must not shrink.
const noWorseM = 0.01

// wayGuide is the route.Guide that holds a route to the vehicle's range and to the way-home rule.
type wayGuide struct {
	navigator *Navigator
	avoided   []avoidedWay
}

// avoidedWay is another vehicle's way, and the gap to keep from it: the rule's, or what there is now if that is less.
type avoidedWay struct {
	way  *wayhome.Way
	gapM float64
}

// guide returns what a route from a place must keep to.
func (n *Navigator) guide(from geo.Point, avoiding avoidance) *wayGuide {
	g := &wayGuide{navigator: n}
	if !n.bound() || avoiding == avoidNone {
		return g
	}
	here := g.sweep(from, from)
	avoid := func(way *wayhome.Way) {
		if !way.Empty() {
			g.avoided = append(g.avoided, avoidedWay{way: way, gapM: n.traffic.rule().GapM(here, way) - noWorseM})
		}
	}
	for _, o := range n.traffic.navigators {
		switch {
		case o == n:
		case !o.makesWay() || o.hasRightOfWayOver(n) || avoiding == avoidAll && n.heldUpBy(o):
			avoid(o.heldWay())
		case avoiding == avoidAll || avoiding == avoidImmovable && o.purpose >= n.purpose:
			avoid(o.finalWay())
		default:
			avoid(o.leastWay())
		}
	}
	for _, corridor := range n.traffic.unlisted {
		avoid(corridor.Way())
	}
	return g
}

// heldUpBy reports whether another's way should be taken as it is now, and not as it will be.
func (n *Navigator) heldUpBy(o *Navigator) bool {
	return o.blocked || n.blocked && n.waitsFor == o.vehicle.SystemID() && !o.vehicle.UnderWay()
}

func (g *wayGuide) sweep(from, to geo.Point) *wayhome.Way {
	n, t := g.navigator, g.navigator.traffic
	t.rule().Sweep(&t.sweep, n.home(), n.margin().ForRoute(), from, to)
	return &t.sweep
}

// Allows reports whether a route may go straight along a line.
func (g *wayGuide) Allows(line geo.Segment) bool {
	n := g.navigator
	if !n.vehicle.InRange(line.To) && n.vehicle.InRange(line.From) {
		return false
	}
	climbs := line.To.UpM > line.From.UpM+noWorseM
	if climbs && !n.Evicted() && (!n.lowEnough(line.To) || !n.lowEnough(line.From.Lerp(line.To, 0.5))) {
		return false // one that was sent low goes round the others, unless it must leave a zone
	}
	if !n.bound() {
		return true
	}
	sweep := g.sweep(line.From, line.To)
	for i, other := range g.avoided {
		if n.traffic.rule().GapM(sweep, other.way) < other.gapM {
			// What barred one line is likely to bar the next.
			g.avoided[0], g.avoided[i] = g.avoided[i], g.avoided[0]
			return false
		}
	}
	clearM := sweep.InsideM(n.envelope.Airspace)
	return clearM >= 0 || clearM >= g.sweep(line.From, line.From).InsideM(n.envelope.Airspace)-noWorseM
}

// Floor keeps the route's way home above the terrain.
func (g *wayGuide) Floor(from geo.Point) route.Floor { return g.navigator.wayFloor(from) }

// Waypoints are the places at which a route can change from one way to another: further in on either, at
// either's height or in another layer.
func (g *wayGuide) Waypoints(from, to geo.Point) []geo.Point {
	n := g.navigator
	if !n.bound() {
		return nil
	}
	home := n.home()
	endsUpM := []float64{n.legUpM(from), n.legUpM(to), n.envelope.Level(from).UpM, to.UpM}
	places := []geo.Point{home.Home}
	if n.blockedFor() > laneAfter && home.Cluster == 0 {
		places = n.besideColumn()
	}
	for _, end := range [...]geo.Point{from, to} {
		places = append(places, end, home.Home.Lerp(end, 0.5))
		if sharedM := 0.8 * n.traffic.rule().SharedRadiusM; home.Cluster != 0 && end.GroundDistanceM(home.Home) > sharedM {
			places = append(places, home.Home.Lerp(end, sharedM/end.GroundDistanceM(home.Home)))
		}
	}
	var points []geo.Point
	for _, place := range places {
		const layers = 4
		lowM, highM, open := n.envelope.HeightsAt(place)
		heightsM := slices.Clone(endsUpM)
		for i := 0; open && i <= layers; i++ {
			heightsM = append(heightsM, lowM+(highM-lowM)*float64(i)/layers)
		}
		for _, upM := range heightsM {
			if p := place.AtHeight(upM); !slices.Contains(points, p) {
				points = append(points, p)
			}
		}
	}
	return points
}
