package fleet

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"

	"github.com/dbsd-project/dbsd/fleet/internal/vehicle"
	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/files/textfile"
)

const memoryVersion = 1

var custodyNames = map[vehicle.Custody]string{vehicle.OnGround: "", vehicle.OursInFlight: "ours", vehicle.NotOurs: "released"}

type memory struct {
	Version  int          `json:"version"`
	Vehicles []remembered `json:"vehicles"`
}

type remembered struct {
	SystemID uint8 `json:"system_id"`
	// Pad is on the globe, so that it outlasts a change of the site.
	Pad      *geo.Position `json:"pad,omitempty"`
	Airborne string        `json:"airborne,omitempty"`
}

// rememberedState is all that a vehicle's entry depends on.
type rememberedState struct {
	custody vehicle.Custody
	pad     geo.Point
	hasPad  bool
}

// Memory returns what must outlast the process: each vehicle's pad, and whether it is in the air.
// It changes only when one of those does, and is cheap enough to call in every tick.
func (f *Fleet) Memory() []byte {
	for _, d := range f.drones {
		state := rememberedState{custody: d.vehicle.Custody(), pad: d.vehicle.Pad(), hasPad: d.vehicle.HasPad()}
		if state != d.remembered {
			d.remembered = state
			f.memory = nil
		}
	}
	if f.memory == nil {
		f.memory = f.encodeMemory()
	}
	return bytes.Clone(f.memory)
}

func (f *Fleet) encodeMemory() []byte {
	m := memory{Version: memoryVersion}
	for _, d := range f.drones {
		r := remembered{SystemID: d.vehicle.SystemID(), Airborne: custodyNames[d.remembered.custody]}
		if d.remembered.hasPad {
			r.Pad = new(f.envelope.Site.ToGlobal(d.remembered.pad))
		}
		m.Vehicles = append(m.Vehicles, r)
	}
	data, _ := json.Marshal(m) // pads are finite, and nothing else can fail
	return data
}

func (f *Fleet) recall(saved []byte) error {
	if saved == nil {
		return nil
	}
	var m memory
	text, err := textfile.Decode(saved)
	if err == nil {
		err = json.Unmarshal([]byte(text), &m)
	}
	if err != nil {
		return fmt.Errorf("the fleet's saved memory is damaged: %w", err)
	}
	if m.Version != memoryVersion {
		return fmt.Errorf("the fleet's saved memory has version %d, and this dbsd reads version %d", m.Version, memoryVersion)
	}
	for _, r := range m.Vehicles {
		d := f.bySystemID[r.SystemID]
		if d == nil {
			continue
		}
		custody := custodyOf(r.Airborne)
		d.vehicle.Recall(custody)
		if r.Pad != nil && custody != vehicle.OnGround {
			f.recallPad(d.vehicle, f.envelope.Site.ToLocal(*r.Pad))
		}
	}
	return nil
}

// custodyOf takes a word that it does not know for the most careful one.
func custodyOf(word string) vehicle.Custody {
	for custody, name := range custodyNames {
		if name == word {
			return custody
		}
	}
	return vehicle.NotOurs
}

// recallPad drops a pad outside the site, which cannot be right. The vehicle's own home then takes its place.
func (f *Fleet) recallPad(v *vehicle.Vehicle, pad geo.Point) {
	if a := f.envelope.Airspace; a.Boundary.DepthM(pad) >= 0 && math.Abs(pad.UpM) < a.CeilingM {
		v.SetPad(pad)
	}
}
