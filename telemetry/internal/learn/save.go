package learn

import (
	"bytes"
	"encoding/binary"
	"encoding/gob"
	"errors"
	"fmt"
	"hash/crc32"
	"maps"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/planner"
)

// A saved model is the magic, a version, a CRC-32 of the rest, and a gob of [saved].
const (
	magic       = "dbsd learned channel\n"
	version     = 1
	headerBytes = len(magic) + 8
)

var errDamaged = errors.New("it is damaged or cut short")

// saved is the memory with all that its numbers are relative to.
type saved struct {
	Site        geo.Site
	Environment planner.Environment
	Station     geo.Point
	CarrierMHz  float64
	Memory      memory
}

// Save copies what has been learned at a site, and returns a function that encodes the copy.
// Encoding is the slow part, and may run while the model goes on learning.
func (m *Model) Save(site geo.Site) func() []byte {
	s := saved{site, m.environment, m.station.Position, m.station.CarrierMHz, memory{
		maps.Clone(m.memory.Beliefs), maps.Clone(m.memory.Obstacles), maps.Clone(m.memory.Links), m.memory.Stats,
	}}
	return func() []byte {
		out := bytes.NewBuffer(make([]byte, headerBytes))
		_ = gob.NewEncoder(out).Encode(s) // plain numbers into memory cannot fail
		data := out.Bytes()
		copy(data, magic)
		binary.BigEndian.PutUint32(data[len(magic):], version)
		binary.BigEndian.PutUint32(data[len(magic)+4:], crc32.ChecksumIEEE(data[headerBytes:]))
		return data
	}
}

// Restore replaces what has been learned with a saved model. On an error nothing changes.
func (m *Model) Restore(site geo.Site, data []byte) error {
	s, err := decode(data)
	if err != nil {
		return err
	}
	const sameM = 5
	switch awayM := site.ToLocal(geo.Position(s.Site)).NormM(); {
	case awayM > sameM:
		return fmt.Errorf("it belongs to another site, %.0f m away at %.6f, %.6f", awayM, s.Site.LatDeg, s.Site.LonDeg)
	case s.Environment != m.environment:
		return fmt.Errorf("it corrects the %s environment, not %s", s.Environment, m.environment)
	case s.Station.DistanceM(m.station.Position) > 1:
		return fmt.Errorf("the station's antenna has moved by %.1f m", s.Station.DistanceM(m.station.Position))
	case square(s.CarrierMHz/m.station.CarrierMHz-1) > square(0.1):
		return fmt.Errorf("it was measured at %g MHz, not %g MHz", s.CarrierMHz, m.station.CarrierMHz)
	}
	m.memory, m.skylines = s.Memory, skylineCache{}
	return nil
}

func decode(data []byte) (saved, error) {
	s := saved{Memory: memory{Beliefs: table{}, Obstacles: obstacles{}, Links: map[uint64]link{}}}
	if !bytes.HasPrefix(data, []byte(magic)) {
		return s, errors.New("it is some other kind of file")
	}
	if len(data) < headerBytes {
		return s, errDamaged
	}
	if v := binary.BigEndian.Uint32(data[len(magic):]); v != version {
		return s, fmt.Errorf("it has version %d, and this dbsd reads version %d", v, version)
	}
	body := data[headerBytes:]
	if binary.BigEndian.Uint32(data[len(magic)+4:]) != crc32.ChecksumIEEE(body) || gob.NewDecoder(bytes.NewReader(body)).Decode(&s) != nil {
		return s, errDamaged
	}
	return s, nil
}
