package air

import (
	"bufio"
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"io"
	"sync"
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/dialect"
	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"
	"github.com/bluenviron/gomavlib/v3/pkg/frame"
)

var commonDialect = sync.OnceValues(func() (*dialect.ReadWriter, error) {
	rw := &dialect.ReadWriter{Dialect: common.Dialect}
	return rw, rw.Initialize()
})

// codec turns frames into MAVLink 2 and back, signed if it has a key.
type codec struct {
	dialect *dialect.ReadWriter
	key     *frame.V2Key
	stamp   uint64
}

func newCodec(signingKey string) (*codec, error) {
	rw, err := commonDialect()
	c := &codec{dialect: rw}
	if signingKey != "" {
		key, notHex := hex.DecodeString(signingKey)
		if notHex != nil || len(key) != sha256.Size {
			sum := sha256.Sum256([]byte(signingKey))
			key = sum[:]
		}
		c.key = frame.NewV2Key(key)
	}
	return c, err
}

// encode appends a packet to out.
func (c *codec) encode(out *bytes.Buffer, p packet) error {
	kind := c.dialect.GetMessage(p.Message.GetID())
	f := &frame.V2Frame{
		SequenceNumber: p.Sequence, SystemID: p.SystemID, ComponentID: p.ComponentID, Message: kind.Write(p.Message, true),
	}
	if c.key != nil {
		f.IncompatibilityFlag = frame.V2FlagSigned
	}
	f.Checksum = f.GenerateChecksum(kind.CRCExtra())
	if c.key != nil {
		epoch := time.Date(2015, 1, 1, 0, 0, 0, 0, time.UTC)
		c.stamp = max(c.stamp+1, uint64(time.Since(epoch)/(10*time.Microsecond)))
		f.SignatureTimestamp = c.stamp
		f.Signature = f.GenerateSignature(c.key)
	}
	start := out.Len()
	w := frame.Writer{ByteWriter: out}
	if err := errors.Join(w.Initialize(), w.Write(f)); err != nil {
		return err
	}
	if p.corrupt {
		// Any byte of the header, the payload's start or the checksum may be hit.
		out.Bytes()[start+int(p.Sequence)%13] ^= 0x10
	}
	return nil
}

// decode hands on every sound frame in a datagram or a stream, until it ends.
func (c *codec) decode(in io.Reader, take func(Frame)) {
	r := frame.Reader{BufByteReader: bufio.NewReaderSize(in, 512), DialectRW: c.dialect, InKey: c.key}
	if r.Initialize() != nil {
		return
	}
	for {
		f, err := r.Read()
		if err == nil {
			take(Frame{SystemID: f.GetSystemID(), ComponentID: f.GetComponentID(), Message: f.GetMessage()})
		} else if _, damaged := errors.AsType[frame.ReadError](err); !damaged {
			return
		}
	}
}
