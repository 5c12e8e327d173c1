package learn

import (
	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/planner"
)

// Correction is a model frozen for one scenario. It implements [planner.Correction].
type Correction struct {
	directDB        []float64
	backhaul, relay airLinks
}

// airLinks predicts the links between the drones and some ground ends: the station, or the terminals.
type airLinks struct {
	trust   float64
	shadow  raster
	droneDB []float64
	ends    []groundEnd
	// anchors holds a row of ground ends for each drone.
	anchors []anchor
}

type groundEnd struct {
	at       geo.Point
	offsetDB float64
	sky      *skyline
	skyShare float64
}

// anchor is a link's own value, and the place in the air around which it holds.
type anchor struct {
	eastM, northM, upM       float32
	perReach2, hold, valueDB float32
}

// Correction freezes what is known now for the drones and terminals of a scenario.
func (m *Model) Correction(nowS float64, s planner.Scenario) *Correction {
	c := &Correction{directDB: make([]float64, len(s.Terminals))}
	relays := make([]path, len(s.Terminals))
	for k, t := range s.Terminals {
		p := path{kind: Direct, terminal: hashID(t.ID), ground: t.Position}
		c.directDB[k] = m.memory.Stats[Direct].trust() * m.expect(p, nowS).meanDB()
		if l, measured := m.memory.Links[p.key()]; measured {
			c.directDB[k] += l.hold(p.ground, nowS) * (l.valueDB() - c.directDB[k])
		}
		p.kind = Relay
		relays[k] = p
	}
	if len(s.Drones) > 0 {
		c.backhaul = m.airLinks(Backhaul, []path{{kind: Backhaul, ground: m.station.Position}}, s, nowS)
		c.relay = m.airLinks(Relay, relays, s, nowS)
	}
	return c
}

func (m *Model) airLinks(kind Kind, paths []path, s planner.Scenario, nowS float64) airLinks {
	low, high := s.Airspace.Bounds()
	a := airLinks{
		trust:   m.memory.Stats[kind].trust(),
		shadow:  m.raster(airShadow, kind, low, high, nowS),
		ends:    make([]groundEnd, len(paths)),
		anchors: make([]anchor, len(paths)*len(s.Drones)),
	}
	var plain *skyline
	if len(paths) > maxSkylines {
		plain = m.plainSkyline(nowS)
	}
	for k, p := range paths {
		coverage := m.coverageAt(kind, p.ground, nowS)
		offsetDB, _ := m.memory.Beliefs.predict(m.groundTerms(m.scratch[:0], p, coverage), nowS)
		a.ends[k] = groundEnd{p.ground, offsetDB, plain, coverage}
		if plain == nil {
			a.ends[k].sky, a.ends[k].skyShare = m.skyline(kind, p.ground, nowS), 1
		}
	}
	for j, d := range s.Drones {
		id := hashID(d.ID)
		offsetDB, _ := m.memory.Beliefs.get(droneOffset.device(id), nowS)
		a.droneDB = append(a.droneDB, offsetDB)
		for k, p := range paths {
			p.drone = id
			if l, measured := m.memory.Links[p.key()]; measured {
				a.anchors[j*len(paths)+k] = anchor{
					float32(l.Air.EastM), float32(l.Air.NorthM), float32(l.Air.UpM),
					float32(1 / square(l.airReachM())), float32(l.hold(p.ground, nowS)), float32(l.valueDB()),
				}
			}
		}
	}
	return a
}

func (a *airLinks) extraDB(drone int, at geo.Point, end int) float64 {
	e, own := &a.ends[end], &a.anchors[drone*len(a.ends)+end]
	siteDB := a.trust * (e.offsetDB + a.droneDB[drone] + a.shadow.at(at) + e.skyShare*e.sky.at(at.Sub(e.at)))
	if own.hold == 0 {
		return siteDB
	}
	away := at.Sub(geo.Point{EastM: float64(own.eastM), NorthM: float64(own.northM), UpM: float64(own.upM)})
	return siteDB + float64(own.hold)*nearness(away.Dot(away)*float64(own.perReach2))*(float64(own.valueDB)-siteDB)
}

// DirectDB returns the loss beyond the model's from the station to a terminal.
func (c *Correction) DirectDB(terminal int) float64 { return c.directDB[terminal] }

// BackhaulDB returns the loss beyond the model's from the station to a drone at a place.
func (c *Correction) BackhaulDB(drone int, at geo.Point) float64 {
	return c.backhaul.extraDB(drone, at, 0)
}

// RelayDB returns the loss beyond the model's from a drone at a place to a terminal.
func (c *Correction) RelayDB(drone int, at geo.Point, terminal int) float64 {
	return c.relay.extraDB(drone, at, terminal)
}

// Survey returns the site's loss beyond the model's for a typical terminal under each place, and for a typical drone at it.
func (m *Model) Survey(nowS float64, places []geo.Point) (directDB, backhaulDB []float64) {
	for _, at := range places {
		direct := m.expect(path{kind: Direct, ground: at.AtHeight(0)}, nowS).meanDB()
		directDB = append(directDB, m.memory.Stats[Direct].trust()*direct)
		backhaul := m.expect(path{kind: Backhaul, ground: m.station.Position, air: at}, nowS).meanDB()
		backhaulDB = append(backhaulDB, m.memory.Stats[Backhaul].trust()*backhaul)
	}
	return directDB, backhaulDB
}
