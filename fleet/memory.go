package fleet

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"

	"github.com/dbsd-project/dbsd/geo"
)

const memoryVersion = 1

// whereabouts is what a restarted daemon needs to know of a vehicle before it hears from it.
type whereabouts string

const (
	onGround whereabouts = ""
	inFlight whereabouts = "ours"
	lost     whereabouts = "released"
)

type memory struct {
	Version  int          `json:"version"`
	Vehicles []remembered `json:"vehicles"`
}

type remembered struct {
	SystemID uint8 `json:"system_id"`
	// Pad is on the globe, so that it outlasts a change of the site.
	Pad      *geo.Position `json:"pad,omitempty"`
	Airborne whereabouts   `json:"airborne,omitempty"`
}

// Memory returns what must outlast the process: each vehicle's pad, and whether it is in the air.
// It changes only when one of those does.
func (f *Fleet) Memory() []byte {
	m := memory{Version: memoryVersion}
	for _, c := range f.crafts {
		r := remembered{SystemID: c.SystemID, Airborne: c.remembered}
		// A vehicle that is still being taken back may have a target that never passed the gate.
		if c.phase == released || c.phase == flying && c.foreign || c.phase == adopting && !c.takeUp.restart {
			r.Airborne = lost
		} else if c.phase.ours() {
			r.Airborne = inFlight
		}
		if c.hasPad {
			r.Pad = new(f.settings.Site.ToGlobal(c.pad))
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
	if err := json.Unmarshal(bytes.TrimPrefix(saved, []byte("\ufeff")), &m); err != nil {
		return fmt.Errorf("the fleet's saved memory is damaged, or not JSON in UTF-8: %w", err)
	}
	if m.Version != memoryVersion {
		return fmt.Errorf("the fleet's saved memory has version %d, and this dbsd reads version %d", m.Version, memoryVersion)
	}
	for _, r := range m.Vehicles {
		c := f.bySystem[r.SystemID]
		if c == nil {
			continue
		}
		if r.Airborne != onGround && r.Airborne != inFlight {
			r.Airborne = lost
		}
		c.remembered = r.Airborne
		if r.Pad != nil && r.Airborne != onGround {
			// A pad outside the site cannot be right, and the vehicle's own home then takes its place.
			a, pad := f.settings.Airspace, f.settings.Site.ToLocal(*r.Pad)
			if a.Boundary.DepthM(pad) >= 0 && math.Abs(pad.UpM) < a.CeilingM {
				c.pad, c.hasPad = pad, true
			}
		}
	}
	return nil
}
