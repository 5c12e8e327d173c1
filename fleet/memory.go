package fleet

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"time"

	"github.com/dbsd-project/dbsd/fleet/internal/energy"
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
	// The rest is optional. Times are milliseconds since the vehicle was switched on, and UptimeMS is that of this entry.
	UptimeMS      uint32 `json:"uptime_ms,omitempty"`
	ArmedMS       uint32 `json:"armed_ms,omitempty"`
	ChargeStuckMS uint32 `json:"charge_stuck_ms,omitempty"`
	// These say why it is no spare.
	NeedsRestart bool    `json:"needs_restart,omitempty"`
	OffPad       bool    `json:"off_pad,omitempty"`
	NeedsPercent float64 `json:"needs_percent,omitempty"`
	Tired        bool    `json:"tired,omitempty"`
	// SagPercent is how far its battery reads low under load.
	SagPercent float64 `json:"sag_percent,omitempty"`
}

// rememberedState is all that a vehicle's entry depends on.
type rememberedState struct {
	custody   vehicle.Custody
	pad       geo.Point
	hasPad    bool
	grounding vehicle.Grounding
	battery   energy.Memory
}

// Memory returns what must outlast the process: each vehicle's pad, whether and since when it is in the air, and why it is no spare.
// It changes only when one of those does, and is cheap enough to call in every tick.
func (f *Fleet) Memory() []byte {
	for _, d := range f.drones {
		state := rememberedState{
			custody: d.vehicle.Custody(), pad: d.vehicle.Pad(), hasPad: d.vehicle.HasPad(),
			grounding: d.vehicle.Grounding(), battery: d.duty.Memory(),
		}
		if state != d.remembered {
			d.remembered = state
			d.rememberedUptime = d.vehicle.Uptime()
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
		grounding, battery := d.remembered.grounding, d.remembered.battery
		r := remembered{
			SystemID: d.vehicle.SystemID(), Airborne: custodyNames[d.remembered.custody],
			ArmedMS: toMS(battery.ArmedUptime), ChargeStuckMS: toMS(battery.StuckUptime),
			NeedsRestart: grounding.UntilRestarted, OffPad: grounding.OffPad, NeedsPercent: battery.NeedPercent, Tired: battery.Tired,
			SagPercent: battery.SagPercent,
		}
		if r.Airborne != "" || r.NeedsRestart || r.NeedsPercent > 0 || r.SagPercent > 0 {
			r.UptimeMS = toMS(d.rememberedUptime)
		}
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
		d.vehicle.RecallGrounding(vehicle.Grounding{UntilRestarted: r.NeedsRestart, OffPad: r.OffPad}, fromMS(r.UptimeMS))
		d.duty.Recall(energy.Memory{
			ArmedUptime: fromMS(r.ArmedMS), StuckUptime: fromMS(r.ChargeStuckMS), NeedPercent: r.NeedsPercent, Tired: r.Tired, SagPercent: r.SagPercent,
		})
		if r.Pad != nil && (custody != vehicle.OnGround || r.OffPad) {
			f.recallPad(d.vehicle, f.envelope.Site.ToLocal(*r.Pad))
		}
	}
	return nil
}

func toMS(d time.Duration) uint32 { return uint32(d.Milliseconds()) }

func fromMS(ms uint32) time.Duration { return time.Duration(ms) * time.Millisecond }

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
	a := f.envelope.Airspace
	groundUpM, _ := a.GroundUpM(pad)
	if a.Boundary.DepthM(pad) >= 0 && math.Abs(pad.UpM-groundUpM) < a.CeilingM {
		v.SetPad(pad)
	}
}
