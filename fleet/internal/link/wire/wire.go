// Package wire turns bytes into checked MAVLink frames and back, and signs them. It does no I/O.
// Messages are coded by gomavlib; framing is done here because its reader skips good frames after a
// corrupt length, checks nothing outside the dialect, and does not keep the bytes as they came.
package wire

import (
	"bytes"
	"fmt"
	"slices"
	"sync"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"
	"github.com/bluenviron/gomavlib/v3/pkg/frame"
	"github.com/bluenviron/gomavlib/v3/pkg/message"
)

// Packet is one frame whose checksum holds.
type Packet struct {
	SystemID, ComponentID, Sequence uint8
	// Message is a *message.MessageRaw when it is outside the common dialect.
	Message message.Message
	// Raw is the frame as on the wire.
	Raw []byte
}

// coders builds each message's coder on first use, since building them all would slow every start.
var coders = sync.OnceValue(func() map[uint32]func() *message.ReadWriter {
	all := make(map[uint32]func() *message.ReadWriter, len(common.Dialect.Messages))
	for _, m := range common.Dialect.Messages {
		all[m.GetID()] = sync.OnceValue(func() *message.ReadWriter {
			rw := &message.ReadWriter{Message: m}
			if rw.Initialize() != nil {
				return nil
			}
			return rw
		})
	}
	return all
})

// coder is nil outside the dialect.
func coder(id uint32) *message.ReadWriter {
	if build := coders()[id]; build != nil {
		return build()
	}
	return nil
}

// Encoder writes one sender's MAVLink 2 frames.
type Encoder struct {
	SystemID, ComponentID uint8
	// Signer is nil for unsigned frames.
	Signer   *Signer
	sequence uint8
}

// Encode returns m as the sender's next frame.
func (e *Encoder) Encode(m message.Message) ([]byte, error) {
	if _, raw := m.(*message.MessageRaw); raw || m == nil || coder(m.GetID()) == nil {
		return nil, fmt.Errorf("%T is not a message of the common dialect", m)
	}
	rw := coder(m.GetID())
	f := &frame.V2Frame{SequenceNumber: e.sequence, SystemID: e.SystemID, ComponentID: e.ComponentID, Message: rw.Write(m, true)}
	e.sequence++
	if e.Signer != nil {
		f.IncompatibilityFlag = frame.V2FlagSigned
	}
	f.Checksum = f.GenerateChecksum(rw.CRCExtra())
	if e.Signer != nil {
		e.Signer.sign(f)
	}
	var out bytes.Buffer
	w := frame.Writer{ByteWriter: &out}
	if err := w.Initialize(); err != nil {
		return nil, err
	}
	err := w.Write(f)
	return slices.Clip(out.Bytes()), err
}
