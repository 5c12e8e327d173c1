package wire

import (
	"encoding/binary"
	"slices"

	"github.com/bluenviron/gomavlib/v3/pkg/frame"
	"github.com/bluenviron/gomavlib/v3/pkg/message"
	"github.com/bluenviron/gomavlib/v3/pkg/x25"
)

const (
	v1HeaderBytes  = 6
	v2HeaderBytes  = 10
	checksumBytes  = 2
	signatureBytes = 13
)

// Scanner finds the frames in one peer's bytes, however they are batched, split or damaged.
type Scanner struct {
	pending  []byte
	skipping bool
}

// Scan calls found for each frame that data completes, and returns how many stretches of damaged
// bytes began. It holds back less than one frame. A packet's Raw is valid only during the call.
func (s *Scanner) Scan(data []byte, found func(Packet)) (damaged int) {
	if len(s.pending) > 0 {
		s.pending = append(s.pending, data...)
		data = s.pending
	}
	for len(data) > 0 {
		size := frameBytes(data)
		if size > len(data) {
			break
		}
		if p, ok := decode(data[:size]); ok {
			found(p)
			data, s.skipping = data[size:], false
			continue
		}
		// The length may be what is damaged, so the next frame may start anywhere.
		if !s.skipping {
			damaged++
		}
		data, s.skipping = data[1:], true
	}
	s.pending = append(s.pending[:0], data...)
	return damaged
}

// ScanDatagram is Scan for bytes that no later ones continue.
func ScanDatagram(data []byte, found func(Packet)) (damaged int) {
	var s Scanner
	damaged = s.Scan(data, found)
	for len(s.pending) > 0 {
		if !s.skipping {
			damaged++
		}
		rest := s.pending[1:]
		s = Scanner{skipping: true}
		damaged += s.Scan(rest, found)
	}
	return damaged
}

// frameBytes is the size of the frame that data claims to start with, or zero if it starts with none.
func frameBytes(data []byte) int {
	switch {
	case data[0] != frame.V1MagicByte && data[0] != frame.V2MagicByte:
		return 0
	case len(data) < 3:
		return 3
	case data[0] == frame.V1MagicByte:
		return v1HeaderBytes + int(data[1]) + checksumBytes
	case data[2] == 0:
		return v2HeaderBytes + int(data[1]) + checksumBytes
	case data[2] == frame.V2FlagSigned:
		return v2HeaderBytes + int(data[1]) + checksumBytes + signatureBytes
	}
	return 0
}

func decode(raw []byte) (p Packet, ok bool) {
	if len(raw) == 0 {
		return p, false
	}
	isV2 := raw[0] == frame.V2MagicByte
	header, id := v1HeaderBytes, uint32(raw[5])
	p = Packet{Sequence: raw[2], SystemID: raw[3], ComponentID: raw[4], Raw: raw}
	if isV2 {
		header, id = v2HeaderBytes, uint32(raw[7])|uint32(raw[8])<<8|uint32(raw[9])<<16
		p.Sequence, p.SystemID, p.ComponentID = raw[4], raw[5], raw[6]
	}
	end := header + int(raw[1])
	sum := x25.New()
	sum.Write(raw[1:end])
	matches := func(crcExtra byte) bool {
		whole := *sum
		whole.Write([]byte{crcExtra})
		return whole.Sum16() == binary.LittleEndian.Uint16(raw[end:])
	}
	rw := coder(id)
	if rw == nil {
		// The byte that seeds this message's checksum is unknown, but for 255 of 256 damaged frames none fits.
		for crcExtra := range 256 {
			if matches(byte(crcExtra)) {
				p.Message = &message.MessageRaw{ID: id, Payload: slices.Clone(raw[header:end])}
				return p, true
			}
		}
		return p, false
	}
	if !matches(rw.CRCExtra()) {
		return p, false
	}
	// Clipped, or gomavlib would pad a short payload over the bytes that follow it.
	m, err := rw.Read(&message.MessageRaw{ID: id, Payload: slices.Clip(raw[header:end])}, isV2)
	p.Message = m
	return p, err == nil
}
