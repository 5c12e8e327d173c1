package air

import (
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"
)

// The world always advances in ticks of this length, so that a flight does not depend on how the
// caller slices time.
const (
	tick  = 50 * time.Millisecond
	tickS = float64(tick) / float64(time.Second)
)

// World is a set of vehicles and their links to one station. The same settings and calls give the
// same flight. It is not goroutine-safe.
type World struct {
	settings  Settings
	vehicles  []*Vehicle
	now, owed time.Duration
	unplugged bool
	arrived   []packet
	frames    []Frame
	tally     tally
}

// NewWorld powers the vehicles up on their pads. They can arm about four seconds later.
func NewWorld(s Settings) *World {
	s.Wind.UpM = 0
	w := &World{settings: s}
	for _, spec := range s.Vehicles {
		w.Add(spec)
	}
	return w
}

// Add powers up one more vehicle. It may share another's system id, and then obeys the same commands.
func (w *World) Add(spec Spec) *Vehicle {
	v := newVehicle(w, len(w.vehicles), spec)
	w.vehicles = append(w.vehicles, v)
	return v
}

// Vehicle returns the first vehicle with that system id, or nil.
func (w *World) Vehicle(systemID uint8) *Vehicle {
	for _, v := range w.vehicles {
		if v.spec.SystemID == systemID {
			return v
		}
	}
	return nil
}

// Now returns the simulated time since the start.
func (w *World) Now() time.Duration { return w.now }

// Send puts a frame from the station on the air. Its message must not be changed afterwards.
func (w *World) Send(f Frame) {
	p := packet{Frame: f, fromStation: true}
	p.SystemID, p.ComponentID = w.settings.StationSystemID, uint8(common.MAV_COMP_ID_MISSIONPLANNER)
	if p.SystemID == 0 {
		p.SystemID = DefaultStationID
	}
	for _, v := range w.vehicles {
		if f.SystemID == 0 || f.SystemID == v.spec.SystemID {
			v.ports[stationPort].uplink(p)
		}
	}
}

// Step advances time and returns the frames that reached the station. The next Step reuses the
// slice, though not the messages.
func (w *World) Step(dt time.Duration) []Frame {
	w.frames = w.frames[:0]
	for _, p := range w.advance(dt) {
		// A corrupt frame fails its checksum, so above the wire it is a lost one.
		if p.port.index == stationPort && !p.corrupt {
			w.frames = append(w.frames, p.Frame)
		}
	}
	return w.frames
}

func (w *World) advance(dt time.Duration) []packet {
	w.arrived = w.arrived[:0]
	for w.owed += max(dt, 0); w.owed >= tick; w.owed -= tick {
		w.now += tick
		for _, v := range w.vehicles {
			v.step()
		}
		if w.now%(2*tick) == 0 {
			w.tally.sample(w)
		}
	}
	return w.arrived
}

// SetLink gives every vehicle this link to the station.
func (w *World) SetLink(l Link) {
	for _, v := range w.vehicles {
		v.SetLink(l)
	}
}

// Unplug pulls out the station's radio, or with false plugs it back in.
func (w *World) Unplug(unplugged bool) { w.unplugged = unplugged }
