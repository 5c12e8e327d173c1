package wire

import (
	"crypto/sha256"
	"crypto/subtle"
	"encoding/binary"
	"encoding/hex"
	"errors"
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/frame"
)

// The reasons for which Verify refuses a frame.
var (
	ErrUnsigned = errors.New("it is not signed (PX4 signs from v1.18, once it has the key)")
	ErrWrongKey = errors.New("it is signed with another key")
	ErrReplayed = errors.New("its signature is old: a replay, or a clock over a minute behind")
	// ErrRepeated is what a second radio or a reordering network causes, and no cause for alarm.
	ErrRepeated = errors.New("it repeats or trails a frame just accepted")
)

// Signature timestamps count 10 µs since 2015.
const (
	ticksPerSecond = 100_000
	epochUnixS     = 1420070400
	macBytes       = 6
)

// Signer signs and verifies frames by the MAVLink 2 scheme. It is not safe for concurrent use.
type Signer struct {
	key   frame.V2Key
	clock func() time.Time
	// stamp never falls, whatever the clock does.
	stamp uint64
	// newest grows only with frames from holders of the key.
	newest map[stream]uint64
}

type stream struct{ systemID, componentID, linkID uint8 }

// NewSigner takes the key as 64 hexadecimal digits, or a passphrase whose SHA-256 is the key.
func NewSigner(secret string, clock func() time.Time) *Signer {
	s := &Signer{key: sha256.Sum256([]byte(secret)), clock: clock, newest: map[stream]uint64{}}
	if key, err := hex.DecodeString(secret); err == nil && len(key) == len(s.key) {
		s.key = frame.V2Key(key)
	}
	return s
}

func (s *Signer) clockStamp() uint64 {
	return uint64(max(0, s.clock().UnixMicro()/10-epochUnixS*ticksPerSecond))
}

func (s *Signer) sign(f *frame.V2Frame) {
	s.stamp = max(s.stamp+1, s.clockStamp())
	f.SignatureTimestamp = s.stamp
	f.Signature = f.GenerateSignature(&s.key)
}

// Verify accepts a frame that is signed with the key and is newer than all others from its sender.
func (s *Signer) Verify(p Packet) error {
	if p.Raw[0] != frame.V2MagicByte || p.Raw[2] != frame.V2FlagSigned {
		return ErrUnsigned
	}
	signed, mac := p.Raw[:len(p.Raw)-macBytes], p.Raw[len(p.Raw)-macBytes:]
	hash := sha256.New()
	hash.Write(s.key[:])
	hash.Write(signed)
	if subtle.ConstantTimeCompare(hash.Sum(nil)[:macBytes], mac) != 1 {
		return ErrWrongKey
	}
	trailer := p.Raw[len(p.Raw)-signatureBytes:]
	from := stream{p.SystemID, p.ComponentID, trailer[0]}
	stamp := binary.LittleEndian.Uint64(trailer[1:]) & (1<<48 - 1)
	newest, known := s.newest[from]
	switch {
	case known && stamp+2*ticksPerSecond < newest, !known && stamp+60*ticksPerSecond < max(s.stamp, s.clockStamp()):
		return ErrReplayed
	case known && stamp <= newest:
		return ErrRepeated
	}
	s.newest[from], s.stamp = stamp, max(s.stamp, stamp)
	return nil
}
