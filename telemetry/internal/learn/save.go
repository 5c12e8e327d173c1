package learn

import (
	"bytes"
	"encoding/binary"
	"encoding/gob"
	"errors"
	"fmt"
	"hash/crc32"
	"maps"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/planner"
)

// A saved model is the magic, a version, a CRC-32 of the rest, and a gob of [saved]. Version 1 had no terrain, no
// places and no unheard links, so it reads as version 2 with those left at zero.
const (
	magic       = "dbsd learned channel\n"
	version     = 2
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
	TerrainDB   terrainPrint
}

// terrainPrint tells terrains apart by what they do to the model: it is the diffraction loss from the station to
// the ground in each of eight bearings, at two distances. It is zero without a terrain.
type terrainPrint [2 * 8]float64

func (m *Model) terrainPrint() (lossesDB terrainPrint) {
	terrain := m.radio.RadioTerrain()
	for i := range lossesDB {
		distanceM := [...]float64{200, 600}[i/8]
		at := terrain.Above(m.station.Position.Add(headingAt(float64(i%8)/2).Scale(distanceM)), handHeightM)
		lossesDB[i], _ = terrain.DiffractionDB(m.station.Position, at, m.station.CarrierMHz)
	}
	return lossesDB
}

func (a terrainPrint) differenceDB(b terrainPrint) float64 {
	return floats.Distance(a[:], b[:], 2) / math.Sqrt(float64(len(a)))
}

// Save copies what has been learned at a site, and returns a function that encodes the copy.
// Encoding is the slow part, and may run while the model goes on learning.
func (m *Model) Save(site geo.Site) func() []byte {
	s := saved{site, m.environment, m.station.Position, m.station.CarrierMHz, memory{
		maps.Clone(m.memory.Beliefs), maps.Clone(m.memory.Obstacles), maps.Clone(m.memory.Links), m.memory.Stats, m.memory.Places,
	}, m.terrainPrint()}
	for kind, known := range m.memory.Places {
		s.Memory.Places[kind].ByKey = maps.Clone(known.ByKey)
	}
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
	const sameM, sameDB = 5, 3
	switch awayM := site.ToLocal(geo.Position(s.Site)).NormM(); {
	case awayM > sameM:
		return fmt.Errorf("it belongs to another site, %.0f m away at %.6f, %.6f", awayM, s.Site.LatDeg, s.Site.LonDeg)
	case s.Environment != m.environment:
		return fmt.Errorf("it corrects the %s environment, not %s", s.Environment, m.environment)
	case s.Station.DistanceM(m.station.Position) > 1:
		return fmt.Errorf("the station's antenna has moved by %.1f m", s.Station.DistanceM(m.station.Position))
	case square(s.CarrierMHz/m.station.CarrierMHz-1) > square(0.1):
		return fmt.Errorf("it was measured at %g MHz, not %g MHz", s.CarrierMHz, m.station.CarrierMHz)
	case s.TerrainDB.differenceDB(m.terrainPrint()) > sameDB:
		return errors.New("it corrects a model with another terrain, or with none")
	}
	m.memory = s.Memory
	m.skylines = skylineCache{}
	m.fittings = [kinds]fitting{}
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
	if v := binary.BigEndian.Uint32(data[len(magic):]); v < 1 || v > version {
		return s, fmt.Errorf("it has version %d, and this dbsd reads versions 1 to %d", v, version)
	}
	body := data[headerBytes:]
	if binary.BigEndian.Uint32(data[len(magic)+4:]) != crc32.ChecksumIEEE(body) || gob.NewDecoder(bytes.NewReader(body)).Decode(&s) != nil {
		return s, errDamaged
	}
	return s, nil
}
