package trial

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/sim/ground"
	"github.com/dbsd-project/dbsd/planner"
)

// streets is a world whose channel is traced rays. People walk from one street point to the next, and each has the
// losses of the point that it is nearest to. Its reports have the town's periods, noise and gaps.
type streets struct {
	Settings
	people  []person
	elapsed time.Duration
	// Motion has its own random source, so that what the drones do never changes where people go.
	motion, noise *rand.Rand
}

type person struct {
	ground.Terminal
	// nearest, next and goal are street points.
	nearest, next, goal int
}

func newStreets(s Settings) *streets {
	w := &streets{Settings: s, motion: rand.New(rand.NewPCG(s.Seed, 1)), noise: rand.New(rand.NewPCG(s.Seed, 2))}
	for k := range s.Terminals {
		start := w.motion.IntN(len(s.Rays.streets))
		w.people = append(w.people, person{ground.Terminal{ID: fmt.Sprintf("t%02d", k+1), Position: s.Rays.streets[start]}, start, start, start})
	}
	return w
}

func (w *streets) Step(dt time.Duration) {
	const walkMPS = 1.4
	w.elapsed += dt
	points := w.Rays.streets
	for k := range w.people {
		p := &w.people[k]
		if p.Position == points[p.next] {
			w.turn(p)
			continue
		}
		to := points[p.next]
		if share := walkMPS * dt.Seconds() / p.Position.DistanceM(to); share < 1 {
			to = p.Position.Lerp(to, share)
		}
		p.Position = to
		if to.DistanceM(points[p.next]) < to.DistanceM(points[p.nearest]) {
			p.nearest = p.next
		}
	}
}

// turn picks the neighbouring point that is nearest to the goal, or a new goal where none is nearer than the present one.
func (w *streets) turn(p *person) {
	const neighbourM = 10.5
	points := w.Rays.streets
	for i, at := range points {
		if at.DistanceM(p.Position) <= neighbourM && at.DistanceM(points[p.goal]) < points[p.next].DistanceM(points[p.goal]) {
			p.next = i
		}
	}
	if p.next == p.nearest {
		p.goal = w.motion.IntN(len(points))
	}
}

func (w *streets) Terminals() []ground.Terminal {
	terminals := make([]ground.Terminal, len(w.people))
	for k, p := range w.people {
		terminals[k] = p.Terminal
	}
	return terminals
}

// Truth wants every terminal, in the order of Terminals.
func (w *streets) Truth(s planner.Scenario) planner.Scenario {
	s.Terminals = slices.Clone(s.Terminals)
	for k, p := range w.people {
		s.Terminals[k].Position = p.Position
	}
	s.Correction = &rayChannel{w.Rays, s, slices.Clone(w.people)}
	return s
}

func (w *streets) Messages(now time.Time, airborne map[string]geo.Point) (out []ground.Message) {
	const gpsNoiseM, reportNoiseDB, missingShare = 2, 2, 0.2
	if w.elapsed%time.Second != 0 {
		return nil
	}
	radio, stamp := w.Station.Scenario, now.UnixMilli()
	publish := func(topic string, payload []byte) {
		out = append(out, ground.Message{Topic: prefix + "/" + topic, Payload: payload})
	}
	report := func(receiver, from string, lossDB, audibleDB float64) {
		lossDB += reportNoiseDB * w.noise.NormFloat64()
		if w.noise.Float64() >= missingShare && lossDB <= audibleDB && w.elapsed%(2*time.Second) == 0 {
			publish(receiver+"/channel", fmt.Appendf(nil, `{"from":%q,"path_loss_db":%.1f,"time":%d}`, from, lossDB, stamp))
		}
	}
	station, terminalDB := radio.Station, w.Station.TerminalGainDBi-w.Station.TerminalNoiseFigureDB
	for _, p := range w.people {
		at := w.Station.Site.ToGlobal(p.Position.Add(geo.Point{EastM: w.noise.NormFloat64(), NorthM: w.noise.NormFloat64()}.Scale(gpsNoiseM)))
		publish("terminals/"+p.ID+"/position", fmt.Appendf(nil, `{"lat":%.7f,"lon":%.7f,"accuracy_m":%d,"time":%d}`, at.LatDeg, at.LonDeg, 2*gpsNoiseM, stamp))
		report("terminals/"+p.ID, "station", w.Rays.lossDB(p.nearest, station.Position, station.CarrierMHz), ground.AudibleDB(radio, station.Radio, terminalDB))
		for _, d := range radio.Drones {
			if at, flying := airborne[d.ID]; flying {
				report("terminals/"+p.ID, d.ID, w.Rays.lossDB(p.nearest, at, d.CarrierMHz), ground.AudibleDB(radio, d.Radio, terminalDB))
			}
		}
	}
	for _, d := range radio.Drones {
		if at, flying := airborne[d.ID]; flying {
			audibleDB := ground.AudibleDB(radio, station.Radio, d.AntennaGainDBi-d.NoiseFigureDB)
			report("drones/"+d.ID, "station", freeSpaceDB(station.Position, at, station.CarrierMHz), audibleDB)
		}
	}
	return out
}

// rayChannel is the rays as a difference from the model. No ray joins two points in the air, so a backhaul is free space.
type rayChannel struct {
	rays   *Rays
	radio  planner.Scenario
	people []person
}

func (c *rayChannel) DirectDB(terminal int) float64 {
	p, station := c.people[terminal], c.radio.Station
	return c.rays.lossDB(p.nearest, station.Position, station.CarrierMHz) - c.radio.DirectLossDB(p.Position)
}

func (c *rayChannel) BackhaulDB(_ int, at geo.Point) float64 {
	station := &c.radio.Station
	return freeSpaceDB(station.Position, at, station.CarrierMHz) - c.radio.Environment.AirLossDB(station.Position, at, station.CarrierMHz)
}

func (c *rayChannel) RelayDB(drone int, at geo.Point, terminal int) float64 {
	p, carrierMHz := &c.people[terminal], c.radio.Drones[drone].CarrierMHz
	return c.rays.lossDB(p.nearest, at, carrierMHz) - c.radio.Environment.AirLossDB(p.Position, at, carrierMHz)
}
