// Package learn estimates from measured path losses how a site's channel differs from the planner's model.
//
// It keeps two kinds of knowledge. What is known of the site predicts links that were never measured: a map
// (trends, device offsets, shadowing and obstacles) that each report updates, and a Gaussian process that is
// fitted now and then, blended by how well each predicts hidden places. What is known of a link (its own
// filtered reports) overrides that while both ends stay near where they were.
package learn

import (
	"maps"
	"math"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/planner"
)

// Kind says which two things a link joins.
type Kind uint8

// The kinds of link.
const (
	Direct   Kind = iota // station to terminal
	Backhaul             // station to drone
	Relay                // drone to terminal
	kinds
)

// Sample is one measured path loss.
type Sample struct {
	Kind Kind
	// Drone is empty for a direct link, and Terminal for a backhaul.
	Drone, Terminal string
	// At is the terminal's place at TimeS.
	At            geo.Point
	TimeS, LossDB float64
	// Unheard says that the receiver listened and heard nothing. LossDB then has no meaning.
	Unheard bool
	// Serving says that the sender reports no transmitter but the one that serves it.
	Serving bool
}

// Model is all that has been learned. Times are in seconds. It is not safe for concurrent use.
type Model struct {
	radio       planner.Scenario
	environment planner.Environment
	station     planner.Station
	terminal    Receiver
	// mastM is the height of the station's antenna above the ground.
	mastM  float64
	drones map[string]*drone
	// transmitters has the station first, and then the drones.
	transmitters []*transmitter
	listeners    map[uint64]*listener
	// listenedS is when the last report from any of them arrived.
	listenedS float64
	fittings  [kinds]fitting
	sight     sight
	memory    memory
	skylines  skylineCache
	errors    errorMeter
	sweptS    float64
	scratch   []term
}

type drone struct {
	planner.Drone
	transmitter transmitter
	track       track
	backhaul    cadence
}

// memory is the part of a Model that outlives a restart.
type memory struct {
	Beliefs   table
	Obstacles obstacles
	Links     map[uint64]link
	Stats     [kinds]stats
	Places    [kinds]places
}

// path is a link at one moment. Its ground end is the terminal, or the station for a backhaul.
type path struct {
	kind            Kind
	drone, terminal uint64
	ground, air     geo.Point
}

// New returns a model that knows nothing yet. The scenario gives the environment, the station and every drone's radio.
func New(radio planner.Scenario, terminal Receiver) *Model {
	m := &Model{
		radio:        radio,
		environment:  radio.Environment,
		station:      radio.Station,
		drones:       make(map[string]*drone, len(radio.Drones)),
		terminal:     terminal,
		transmitters: []*transmitter{{kind: Direct}},
		listeners:    map[uint64]*listener{},
		sight:        newSight(radio.Environment),
		memory:       memory{Beliefs: table{}, Obstacles: obstacles{}, Links: map[uint64]link{}},
	}
	groundUpM, _ := radio.RadioTerrain().GroundUpM(radio.Station.Position)
	m.mastM = max(0, radio.Station.Position.UpM-groundUpM)
	for kind := range m.memory.Stats {
		m.memory.Stats[kind] = newStats()
	}
	for _, d := range radio.Drones {
		m.drones[d.ID] = &drone{Drone: d, transmitter: transmitter{kind: Relay, id: d.ID}}
		m.transmitters = append(m.transmitters, &m.drones[d.ID].transmitter)
	}
	return m
}

// NoteDrone records where a drone is, so that its reports can be placed.
func (m *Model) NoteDrone(id string, timeS float64, at geo.Point) {
	d, listed := m.drones[id]
	if !listed || !nearSite(at) {
		return
	}
	if len(d.track) > 0 && timeS-d.track[len(d.track)-1].timeS > maxTrackGapS {
		// On a new flight its radios must show again that they are on.
		d.transmitter.onSinceS = 0
		d.backhaul = cadence{}
	}
	d.track = d.track.add(timeS, at)
	m.missBackhaul(d, timeS)
}

// Observe learns from a sample, and reports whether it could: both ends' places must be known.
func (m *Model) Observe(nowS float64, s Sample) bool {
	const maxLossDB = 250
	p, modelDB, ok := m.locate(s)
	if !ok || !s.Unheard && !(s.LossDB > 0 && s.LossDB < maxLossDB) {
		return false
	}
	s.TimeS = min(s.TimeS, nowS)
	if s.Unheard {
		m.vouch(s)
		m.observeSilence(p, m.audibleDB(s)-modelDB, m.onAir(s), s.TimeS, nowS)
		return true
	}
	m.noteHeard(s, nowS)
	m.observeLoss(p, s.LossDB-modelDB, s.TimeS, nowS)
	return true
}

func (m *Model) observeLoss(p path, extraDB, timeS, nowS float64) {
	stats := &m.memory.Stats[p.kind]
	site := m.expect(p, nowS)
	l := m.memory.Links[p.key()]
	outcome := l.observe(p, timeS, extraDB, site, stats)
	m.memory.Links[p.key()] = l
	m.forgetLinks(nowS)

	m.errors.add(extraDB, extraDB-outcome.expectedDB)
	m.notePlace(p, place{Newest: reading{ExtraDB: extraDB}, TimeS: timeS})
	if outcome.novelty > 0 {
		m.learnSite(p, site, extraDB, outcome.novelty, nowS)
	}
}

// notePlace keeps a report, which gives the loss and the time, for the next fit.
func (m *Model) notePlace(p path, report place) {
	report.Drone, report.Terminal = p.drone, p.terminal
	report.Newest.Ground, report.Newest.Air = p.ground, p.air
	report.Mean = report.Newest
	report.Count = 1
	m.fittings[p.kind].note(report.TimeS, m.memory.Places[p.kind].add(report))
}

// forgetLinks drops the links that have faded, so that terminals that come and go leave memory flat.
func (m *Model) forgetLinks(nowS float64) {
	const sweepS, fadedS = 600, 3 * linkMemoryS
	if math.Abs(nowS-m.sweptS) > sweepS {
		m.sweptS = nowS
		maps.DeleteFunc(m.memory.Links, func(_ uint64, l link) bool { return math.Abs(nowS-l.TimeS) > fadedS })
		maps.DeleteFunc(m.listeners, func(_ uint64, l *listener) bool { return math.Abs(nowS-l.newestS) > linkMemoryS })
	}
	trim(m.memory.Links, maxLinks, func(l link) float64 { return l.TimeS })
}

// locate finds both ends of a sample, and the model's loss between them.
func (m *Model) locate(s Sample) (p path, modelDB float64, ok bool) {
	p = path{kind: s.Kind, drone: hashID(s.Drone), terminal: hashID(s.Terminal), ground: s.At}
	if !nearSite(s.At) {
		return p, 0, false
	}
	if s.Kind == Direct {
		return p, m.radio.DirectLossDB(s.At), true
	}
	d, listed := m.drones[s.Drone]
	if !listed {
		return p, 0, false
	}
	p.air, ok = d.track.at(s.TimeS)
	carrierMHz := d.CarrierMHz
	if s.Kind == Backhaul {
		p.ground, carrierMHz = m.station.Position, m.station.CarrierMHz
	}
	return p, m.radio.AirLossDB(p.ground, p.air, carrierMHz), ok
}

// Errors returns the recent RMS miss of reports against the plain model and against the learned one.
// Each report is judged before it is learned from.
func (m *Model) Errors() (modelDB, learnedDB float64, ok bool) {
	return math.Sqrt(m.errors.model), math.Sqrt(m.errors.learned), m.errors.count > 0
}

// nearSite keeps out what is not a number, or too far away for a grid's index.
func nearSite(p geo.Point) bool { return p.NormM() < 1e8 }
