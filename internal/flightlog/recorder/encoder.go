package recorder

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"time"
	"unicode/utf8"

	"gonum.org/v1/gonum/floats/scalar"

	"github.com/dbsd-project/dbsd/fleet"
	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/daemon/view"
	"github.com/dbsd-project/dbsd/internal/flightlog/record"
	"github.com/dbsd-project/dbsd/planner"
)

// terminalsPerS thins a large crowd's snapshots: 1,000 terminals are kept every 5 s.
const terminalsPerS = 200

var errEncoding = errors.New("a line cannot be encoded")

// pending is what a stream has not yet written.
type pending struct {
	bytes.Buffer
	lines  int
	firstS float64
}

// encoder turns items into the bytes of their files. It does no I/O.
type encoder struct {
	pending [streams]pending
	// failed is told of a line that has no JSON form, such as one with a NaN.
	failed func(stream, error)

	drones         [256]string
	terminalsDueAt float64
}

func (e *encoder) item(it item) {
	at := stamp(it.at)
	switch it.stream {
	case tlog:
		p := &e.pending[tlog]
		p.Write(binary.BigEndian.AppendUint64(p.AvailableBuffer(), uint64(it.time.UnixMicro())))
		p.Write(it.bytes)
		p.lines++
	case mqtt:
		m := record.Message{Stamp: at, Time: it.time.UTC().Truncate(time.Millisecond), Retained: it.retained}
		m.Topic, m.TopicBase64 = textOrBytes([]byte(it.topic))
		m.Payload, m.PayloadBase64 = textOrBytes(it.bytes)
		e.line(mqtt, at, &m)
	default:
		e.encodeRecovering(it, at)
	}
}

// encodeRecovering loses one line to a fault in its encoding, where a panic would end the daemon in mid-flight.
func (e *encoder) encodeRecovering(it item, at record.Stamp) {
	defer func() {
		if fault := recover(); fault != nil {
			e.failed(it.stream, fmt.Errorf("%w: %v", errEncoding, fault))
		}
	}()
	it.encode(e, at)
}

func textOrBytes(data []byte) (string, []byte) {
	if utf8.Valid(data) {
		return string(data), nil
	}
	return "", data
}

func (e *encoder) line(s stream, at record.Stamp, value any) {
	p := &e.pending[s]
	out := json.NewEncoder(p)
	out.SetEscapeHTML(false)
	if err := out.Encode(value); err != nil {
		e.failed(s, fmt.Errorf("%w: %w", errEncoding, err))
		return
	}
	p.lines++
	if p.lines == 1 {
		p.firstS = at.AtS
	}
}

func (e *encoder) entry(at record.Stamp, entry record.Entry) {
	entry.Stamp = at
	entry.Time = entry.Time.UTC()
	e.line(journal, at, entry)
}

func (e *encoder) command(at record.Stamp, now time.Time, f fleet.Frame) {
	e.line(commands, at, record.Command{Stamp: at, Time: now.UTC(), SystemID: f.SystemID, Drone: e.drones[f.SystemID], Text: describe(f.Message)})
}

func (e *encoder) state(at record.Stamp, state *view.State) {
	for _, drone := range state.Drones {
		e.drones[drone.SystemID] = drone.ID
	}
	stripped := *state
	stripped.Terminals = nil
	stripped.Events = nil
	stripped.MoveHistory = nil
	stripped.MQTT = nil // it has the addresses of the broker and of its clients
	stripped.Plan = withoutGrants(state.Plan)
	stripped.Allocation = withoutGrants(state.Allocation)
	e.line(states, at, record.State{Stamp: at, State: stripped})
	if at.AtS >= e.terminalsDueAt {
		// Half a second early, so that a state that is a little early does not wait a whole turn.
		e.terminalsDueAt = at.AtS + float64(len(state.Terminals))/terminalsPerS - 0.5
		e.line(terminals, at, snapshot(at, state))
	}
}

func withoutGrants(plan *view.Plan) *view.Plan {
	if plan == nil {
		return nil
	}
	stripped := *plan
	stripped.Terminals = nil
	return &stripped
}

// snapshot rounds away the digits that mean nothing and would not compress.
func snapshot(at record.Stamp, state *view.State) record.Terminals {
	s := record.Terminals{Stamp: at, Time: state.Time.UTC(), Terminals: make([]view.Terminal, len(state.Terminals))}
	for i, t := range state.Terminals {
		t.LatDeg = scalar.Round(t.LatDeg, 6)
		t.LonDeg = scalar.Round(t.LonDeg, 6)
		t.AgeS = scalar.Round(t.AgeS, 1)
		t.Position = geo.Point{EastM: scalar.Round(t.Position.EastM, 1), NorthM: scalar.Round(t.Position.NorthM, 1), UpM: scalar.Round(t.Position.UpM, 1)}
		t.RateMbps = significant(t.RateMbps)
		t.TargetMbps = significant(t.TargetMbps)
		s.Terminals[i] = t
	}
	if state.Allocation == nil {
		return s
	}
	for _, g := range state.Allocation.Terminals {
		airtime := make(map[string]float64, len(g.Airtime))
		for drone, share := range g.Airtime {
			airtime[drone] = significant(share)
		}
		s.Grants = append(s.Grants, planner.Grant{
			ID: g.ID, RateMbps: significant(g.RateMbps), BandwidthMHz: significant(g.BandwidthMHz), PowerW: significant(g.PowerW), Airtime: airtime,
		})
	}
	return s
}

func (e *encoder) channel(at record.Stamp, now time.Time, layer view.ChannelLayer) {
	for _, cells := range []*[]float64{&layer.DirectDB, &layer.BackhaulDB} {
		rounded := make([]float64, len(*cells))
		for i, dB := range *cells {
			rounded[i] = scalar.Round(dB, 1)
		}
		*cells = rounded
	}
	e.line(channel, at, record.Channel{Stamp: at, Time: now.UTC(), Layer: &layer})
}

// significant keeps four digits.
func significant(value float64) float64 {
	if math.Abs(value) < 1e-12 {
		return 0
	}
	return scalar.Round(value, max(0, 3-int(math.Floor(math.Log10(math.Abs(value))))))
}
