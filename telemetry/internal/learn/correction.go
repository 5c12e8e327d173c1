package learn

import (
	"slices"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/planner"
	"github.com/dbsd-project/dbsd/telemetry/internal/learn/kriging"
)

// marginSigmas is added to the links of pinned drones. A terminal has no use for more than its target,
// so a link that is better than believed does not make up for one that is worse.
const marginSigmas = 0.35

// Correction is a model frozen for one scenario. It implements [planner.Correction].
type Correction struct {
	directDB        []float64
	backhaul, relay airLinks
}

// airLinks predicts the links between the drones and some ground ends: the station, or the terminals.
type airLinks struct {
	trust  float64
	shadow raster
	// modelBlock and blockedByDB turn a skyline back into the odds of a blocked line of sight.
	modelBlock  curve
	blockedByDB float64
	droneDB     []float64
	// surface is nil without a fit.
	surface *kriging.Surface
	ends    []groundEnd
	// anchors holds a row of ground ends for each drone.
	anchors []anchor
	// pinnedDB, by drone and ground end, stands in for all the rest when no drone can move.
	pinnedDB [][]float64
}

type groundEnd struct {
	at geo.Point
	// deviceDB is the terminal's own offset, and offsetDB the rest of what the map has for its place.
	deviceDB, offsetDB float64
	sky                *skyline
	skyShare           float64
	blend              blend
	// pattern and baseDB are the Gaussian process's for its place.
	pattern *skyline
	baseDB  float64
}

// anchor is a link's own value, with the model's allowance for blocked lines of sight added back,
// and the place in the air around which it holds.
type anchor struct {
	eastM, northM, upM       float32
	perReach2, hold, valueDB float32
	blockage                 blockage
}

// Correction freezes what is known now for the drones and terminals of a scenario.
func (m *Model) Correction(nowS float64, s planner.Scenario) *Correction {
	c := &Correction{directDB: make([]float64, len(s.Terminals))}
	relays := make([]path, len(s.Terminals))
	for k, t := range s.Terminals {
		p := path{kind: Direct, terminal: hashID(t.ID), ground: t.Position}
		c.directDB[k] = m.predictDB(p, 0, nowS)
		p.kind = Relay
		relays[k] = p
	}
	if len(s.Drones) > 0 {
		c.backhaul = m.airLinks(Backhaul, []path{{kind: Backhaul, ground: m.station.Position}}, s, nowS)
		c.relay = m.airLinks(Relay, relays, s, nowS)
	}
	return c
}

// predictDB returns a path's loss beyond the model's, with a margin of some standard deviations.
func (m *Model) predictDB(p path, sigmas, nowS float64) float64 {
	l, measured := m.memory.Links[p.key()]
	trust := m.memory.Stats[p.kind].trust()
	site := m.expect(p, nowS)
	f := l.forecast(p, nowS, site, trust)
	if !measured {
		sigmas *= site.coverage // far from all reports the model holds as it is
	}
	if l.Missed && sigmas > 0 {
		return f.valueDB + m.sight.blockedDB // its terminal has another link that is known to work
	}
	return f.valueDB + trust*sigmas*f.deviationDB()
}

// pinnedLinks predicts each link for its drone's one place, which is quicker than a skyline and more exact.
func (m *Model) pinnedLinks(paths []path, drones []planner.Drone, nowS float64) airLinks {
	a := airLinks{pinnedDB: make([][]float64, len(drones))}
	for j, d := range drones {
		for _, p := range paths {
			p.drone, p.air = hashID(d.ID), d.Position
			a.pinnedDB[j] = append(a.pinnedDB[j], m.predictDB(p, marginSigmas, nowS))
		}
	}
	return a
}

func (m *Model) airLinks(kind Kind, paths []path, s planner.Scenario, nowS float64) airLinks {
	if len(paths) <= maxSkylines && !slices.ContainsFunc(s.Drones, func(d planner.Drone) bool { return !d.Pinned }) {
		return m.pinnedLinks(paths, s.Drones, nowS)
	}
	low, high := s.Airspace.Bounds()
	a := airLinks{
		trust:       m.memory.Stats[kind].trust(),
		modelBlock:  m.sight.blockCurve(),
		blockedByDB: max(1, m.blockedByDB(kind, 1, nowS)),
		shadow:      m.raster(airShadow, kind, low, high, nowS),
		ends:        make([]groundEnd, len(paths)),
		anchors:     make([]anchor, len(paths)*len(s.Drones)),
	}
	f := m.fittings[kind].fit
	var plain *skyline
	if len(paths) > maxSkylines {
		plain = m.plainSkyline(nowS)
	}
	for k, p := range paths {
		coverage := m.coverageAt(kind, p.ground, nowS)
		offsetDB, _ := m.memory.Beliefs.predict(m.groundTerms(m.scratch[:0], p, coverage), nowS)
		e := groundEnd{at: p.ground, deviceDB: m.devicesDB(p, nowS), sky: plain, skyShare: coverage, blend: f.blendAt(coverage, nowS)}
		e.offsetDB = offsetDB - e.deviceDB
		if plain == nil {
			e.sky, e.skyShare = m.skyline(kind, p.ground, nowS), 1
		}
		if e.blend.kriged > 0 {
			a.surface = f.surface
			e.baseDB = f.surface.BaseDB(p.ground.AtHeight(0))
			e.pattern = f.pattern
			if plain == nil {
				e.pattern = skylineOf(f.surface.PatternFrom(p.ground.AtHeight(0)))
			}
		}
		a.ends[k] = e
	}
	for j, d := range s.Drones {
		id := hashID(d.ID)
		offsetDB, _ := m.memory.Beliefs.get(droneOffset.device(id), nowS)
		a.droneDB = append(a.droneDB, offsetDB)
		for k, p := range paths {
			p.drone = id
			if l, measured := m.memory.Links[p.key()]; measured {
				var crossed float64
				p.air = l.Air
				if plain == nil {
					crossed = l.Blockage.changeAfter(p.ground.GroundDistanceM(l.Ground)/groundReachM, m.expect(p, nowS).blocked)
				}
				a.anchors[j*len(paths)+k] = a.anchorOf(&l, &a.ends[k], crossed, nowS)
			}
		}
	}
	return a
}

// anchorOf fixes a link at a ground end, on the way to which its odds of being blocked rose by crossed.
func (a *airLinks) anchorOf(l *link, e *groundEnd, crossed, nowS float64) anchor {
	// The odds are read off the skyline again, so that they differ only where the drone's place does.
	mapOdds := a.look(e, l.Air).mapOdds
	return anchor{
		float32(l.Air.EastM), float32(l.Air.NorthM), float32(l.Air.UpM),
		float32(1 / square(l.airReachM())), float32(l.hold(e.at, nowS)), float32(l.valueDB() + a.trust*(l.ModelBlockDB+a.blockedByDB*crossed)),
		blockage{l.Blockage.Share + float32(crossed), float32(mapOdds)},
	}
}

// view is what lies in one direction from a ground end.
type view struct {
	elevation, bearing float64
	// skyDB is the skyline's loss, modelDB the model's allowance, and mapOdds the odds of a blocked line of sight.
	skyDB, modelDB, mapOdds float64
}

func (a *airLinks) look(e *groundEnd, at geo.Point) view {
	direction := at.Sub(e.at)
	elevation, bearing := elevationOf(direction), bearingOf(direction)
	skyDB, modelDB := e.sky.at(elevation, bearing), a.modelBlock.at(elevation)
	return view{elevation, bearing, skyDB, modelDB, max(0, min(1, (skyDB+modelDB)/a.blockedByDB))}
}

func (a *airLinks) extraDB(drone int, at geo.Point, end int) float64 {
	if a.pinnedDB != nil {
		return a.pinnedDB[drone][end]
	}
	e, own := &a.ends[end], &a.anchors[drone*len(a.ends)+end]
	v := a.look(e, at)
	siteDB := e.deviceDB + a.droneDB[drone] + e.blend.mapped*(e.offsetDB+a.shadow.at(at)+e.skyShare*v.skyDB)
	if e.pattern != nil {
		trendDB := a.surface.TrendDB(decadesOf(at.Sub(e.at)), v.modelDB) - v.modelDB
		siteDB += e.blend.kriged * (trendDB + e.baseDB + a.surface.FarDB(at) + e.pattern.at(v.elevation, v.bearing))
	}
	siteDB *= a.trust
	if own.hold == 0 {
		return siteDB
	}
	away := at.Sub(geo.Point{EastM: float64(own.eastM), NorthM: float64(own.northM), UpM: float64(own.upM)})
	ownDB := float64(own.valueDB) + a.trust*(a.blockedByDB*own.blockage.change(v.mapOdds)-v.modelDB)
	return siteDB + float64(own.hold)*nearness(away.Dot(away)*float64(own.perReach2))*(ownDB-siteDB)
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
