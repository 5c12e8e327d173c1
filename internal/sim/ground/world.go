// Package ground simulates what the station cannot see: terminals that move through a town, the
// true radio channel to them, and the imperfect messages that they send.
package ground

import (
	"fmt"
	"math/rand/v2"
	"time"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/planner"
)

// Settings describe a world. The same settings give the same world.
type Settings struct {
	Seed      uint64
	Site      geo.Site
	Prefix    string
	Terminals int
	// RangeM is how far from the site terminals roam.
	RangeM float64
	// Radio gives the environment, the terrain, the station and every drone's carrier. Its terminals are ignored.
	Radio planner.Scenario
	// Every terminal has this receiver, which decides what it can hear.
	TerminalGainDBi, TerminalNoiseFigureDB float64
	// SaysUnheard makes terminals report heard: false for what they cannot hear. Otherwise they leave it out.
	SaysUnheard bool
	// City adds buildings, shadowing and device offsets. Without it the model is exactly right.
	City bool
	// Stay is the mean time before a terminal leaves and a new one comes. Zero means never.
	Stay time.Duration
}

// Terminal is where a terminal truly is.
type Terminal struct {
	ID       string
	Position geo.Point
}

// World is the ground at one moment. It is not safe for concurrent use.
type World struct {
	settings Settings
	town     *town
	devices  []device
	crowd    crowd
	convoy   convoy
	elapsed  time.Duration
	named    int
	// Motion has its own random source, so that what the drones do never changes where people go.
	motion, noise *rand.Rand
}

type device struct {
	Terminal
	mover    mover
	offsetDB float64
	// gpsErrorM wanders slowly, as a receiver's does.
	gpsErrorM  geo.Point
	nextFix    time.Duration
	nextReport time.Duration
}

// NewWorld builds the town and its people: about half a crowd, a fifth a convoy, the rest walkers.
func NewWorld(s Settings) *World {
	w := &World{settings: s, motion: rand.New(rand.NewPCG(s.Seed, 1)), noise: rand.New(rand.NewPCG(s.Seed, 2))}
	w.town = newTown(s, rand.New(rand.NewPCG(s.Seed, 3)))
	w.crowd = crowd{center: w.town.square(w.motion), left: gathering}
	w.convoy = newConvoy(s.RangeM, w.motion)
	inCrowd, inConvoy := (s.Terminals+1)/2, s.Terminals/5
	for i := range s.Terminals {
		d := device{nextFix: fixPeriod * time.Duration(i) / time.Duration(s.Terminals)}
		d.nextReport = d.nextFix + fixPeriod
		switch {
		case i < inCrowd:
			d.mover, d.Position = newMember(&w.crowd, w.motion)
		case i < inCrowd+inConvoy:
			car := car{&w.convoy, float64(i-inCrowd) * carSpacingM}
			d.mover, d.Position = car, car.step(geo.Point{}, 0, nil)
		default:
			d.mover, d.Position = newWalker(s.RangeM, w.motion)
		}
		d.Position = w.town.stand(d.Position)
		w.rename(&d)
		w.devices = append(w.devices, d)
	}
	return w
}

func (w *World) rename(d *device) {
	w.named++
	d.ID = fmt.Sprintf("t%02d", w.named)
	d.offsetDB = terminalOffsetDB * w.motion.NormFloat64()
}

// Step moves everyone on by dt.
func (w *World) Step(dt time.Duration) {
	w.elapsed += dt
	w.crowd.step(dt, w.town, w.motion)
	w.convoy.drivenM += convoySpeedMPS * dt.Seconds()
	for i := range w.devices {
		d := &w.devices[i]
		d.Position = w.town.stand(d.mover.step(d.Position.AtHeight(0), dt.Seconds(), w.motion))
		if stay := w.settings.Stay; stay > 0 && w.motion.Float64() < dt.Seconds()/stay.Seconds() {
			w.rename(d)
		}
	}
}

// Terminals returns every terminal's true place.
func (w *World) Terminals() []Terminal {
	terminals := make([]Terminal, len(w.devices))
	for i, d := range w.devices {
		terminals[i] = d.Terminal
	}
	return terminals
}

// Crowd returns where the crowd is gathering.
func (w *World) Crowd() geo.Point { return w.crowd.center }

// MoveCrowd hurries the crowd to a new place, no farther out than twice the range.
func (w *World) MoveCrowd(to geo.Point) {
	w.crowd = crowd{center: toward(geo.Point{}, to.AtHeight(0), 2*w.settings.RangeM), left: 2 * gathering, hurried: true}
}
