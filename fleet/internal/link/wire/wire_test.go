package wire

import (
	"bytes"
	"encoding/hex"
	"errors"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/dialect"
	"github.com/bluenviron/gomavlib/v3/pkg/dialects/ardupilotmega"
	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"
	"github.com/bluenviron/gomavlib/v3/pkg/frame"
	"github.com/bluenviron/gomavlib/v3/pkg/message"
	"github.com/bluenviron/gomavlib/v3/pkg/streamwriter"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// byLibrary writes a frame with gomavlib alone, as a twin of our framing.
func byLibrary(t testing.TB, version streamwriter.Version, key *frame.V2Key, m message.Message) []byte {
	var out bytes.Buffer
	coders := &dialect.ReadWriter{Dialect: &dialect.Dialect{Version: 3, Messages: []message.Message{m}}}
	frames := &frame.Writer{ByteWriter: &out, DialectRW: coders}
	w := &streamwriter.Writer{FrameWriter: frames, Version: version, SystemID: 7, ComponentID: 1, Key: key}
	if err := errors.Join(coders.Initialize(), frames.Initialize(), w.Initialize(), w.Write(m)); err != nil {
		t.Fatal(err)
	}
	return out.Bytes()
}

func packets(data []byte) (all []Packet) {
	ScanDatagram(data, func(p Packet) {
		p.Raw = slices.Clone(p.Raw)
		all = append(all, p)
	})
	return all
}

func TestFramingAgreesWithGomavlib(t *testing.T) {
	m := &common.MessageGlobalPositionInt{TimeBootMs: 5, Lat: 473977420, Lon: -85455940}
	v2 := byLibrary(t, streamwriter.V2, nil, m)
	if ours := must((&Encoder{SystemID: 7, ComponentID: 1}).Encode(m)); !bytes.Equal(ours, v2) {
		t.Errorf("we write %x, gomavlib %x", ours, v2)
	}
	got := packets(slices.Concat(v2, byLibrary(t, streamwriter.V1, nil, m), v2))
	if len(got) != 3 {
		t.Fatalf("read %d of 3 frames", len(got))
	}
	for _, p := range got {
		if p.SystemID != 7 || p.ComponentID != 1 || !reflect.DeepEqual(p.Message, m) {
			t.Errorf("read %+v", p)
		}
	}
}

func TestFramesOutsideTheDialectAreCheckedToo(t *testing.T) {
	raw := byLibrary(t, streamwriter.V2, nil, &ardupilotmega.MessageAhrs{ErrorYaw: 1})
	if got := packets(raw); len(got) != 1 || got[0].Message.(*message.MessageRaw).ID != 163 {
		t.Fatalf("read %+v", got)
	}
	passed, bits := 0, 8*(len(raw)-v2HeaderBytes)
	for bit := range bits {
		bad := slices.Clone(raw)
		bad[v2HeaderBytes+bit/8] ^= 1 << (bit % 8)
		passed += len(packets(bad))
	}
	if passed > bits/50 {
		t.Errorf("%d of %d damaged frames passed", passed, bits)
	}
}

func TestEveryGoodFrameSurvivesDamageAndSplitting(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	e := Encoder{SystemID: 1, ComponentID: 1}
	var stream []byte
	var want, got []uint32
	for i := range uint32(3000) {
		raw := must(e.Encode(&common.MessageGlobalPositionInt{TimeBootMs: i, Lat: random.Int32(), Hdg: 0xFDFE}))
		switch random.IntN(4) {
		case 0:
			raw[random.IntN(len(raw))] ^= 1 << random.IntN(8)
		case 1:
			raw = raw[:random.IntN(len(raw)-2)]
		default:
			want = append(want, i)
		}
		stream = append(stream, raw...)
	}
	var s Scanner
	for stream = append(stream, make([]byte, 300)...); len(stream) > 0; {
		n := min(len(stream), 1+random.IntN(90))
		s.Scan(stream[:n], func(p Packet) {
			if m, ok := p.Message.(*common.MessageGlobalPositionInt); ok {
				got = append(got, m.TimeBootMs)
			}
		})
		stream = stream[n:]
	}
	if !slices.Equal(got, want) {
		t.Errorf("read %d frames, want the %d undamaged ones", len(got), len(want))
	}
}

func TestSigningAgreesWithGomavlib(t *testing.T) {
	key := frame.NewV2Key([]byte("thirty-two bytes of secret key.."))
	s := NewSigner(hex.EncodeToString(key[:]), time.Now)
	if err := s.Verify(packets(byLibrary(t, streamwriter.V2, key, &common.MessageHeartbeat{}))[0]); err != nil {
		t.Errorf("we refuse gomavlib's signature: %v", err)
	}
	r := frame.Reader{ByteReader: bytes.NewReader(must((&Encoder{Signer: s}).Encode(&common.MessageHeartbeat{}))), InKey: key} //nolint:staticcheck // the simplest way in
	_ = r.Initialize()
	if _, err := r.Read(); err != nil {
		t.Errorf("gomavlib refuses our signature: %v", err)
	}
}

func TestVerifyRefusesForgeriesAndReplays(t *testing.T) {
	now := time.Date(2026, 6, 1, 0, 0, 0, 0, time.UTC)
	signed := func(secret string, systemID uint8, age time.Duration) Packet {
		e := Encoder{SystemID: systemID, Signer: NewSigner(secret, func() time.Time { return now.Add(-age) })}
		return packets(must(e.Encode(&common.MessageHeartbeat{})))[0]
	}
	s := NewSigner("key", func() time.Time { return now })
	for i, step := range []struct {
		packet Packet
		want   error
	}{
		{packets(must(new(Encoder).Encode(&common.MessageHeartbeat{})))[0], ErrUnsigned},
		{signed("other", 1, -time.Hour), ErrWrongKey},
		{signed("key", 1, 61*time.Second), ErrReplayed},
		{signed("key", 1, 0), nil},
		{signed("key", 1, 0), ErrRepeated},
		{signed("key", 1, 5*time.Second), ErrReplayed},
		{signed("key", 2, 30*time.Second), nil}, // each vehicle has its own clock
	} {
		if err := s.Verify(step.packet); !errors.Is(err, step.want) {
			t.Errorf("step %d: got %v, want %v", i, err, step.want)
		}
	}
}

func TestSignaturesStayFreshWhenTheClockStepsBack(t *testing.T) {
	now := time.Now()
	station := Encoder{Signer: NewSigner("key", func() time.Time { return now })}
	vehicle := NewSigner("key", time.Now)
	for range 3 {
		if err := vehicle.Verify(packets(must(station.Encode(&common.MessageHeartbeat{})))[0]); err != nil {
			t.Fatal(err)
		}
		now = now.Add(-time.Hour)
	}
}

func FuzzScan(f *testing.F) {
	f.Add(byLibrary(f, streamwriter.V2, frame.NewV2Key(nil), &common.MessageStatustext{Text: "x"}))
	f.Add(byLibrary(f, streamwriter.V1, nil, &common.MessageHeartbeat{}))
	signer := NewSigner("key", time.Now)
	f.Fuzz(func(t *testing.T, data []byte) {
		for _, p := range packets(slices.Clone(data)) {
			if !bytes.Contains(data, p.Raw) || signer.Verify(p) == nil {
				t.Errorf("made up or accepted %x", p.Raw)
			}
		}
	})
}

func BenchmarkScan(b *testing.B) {
	raw := byLibrary(b, streamwriter.V2, nil, &common.MessageGlobalPositionInt{Hdg: 1000})
	for b.Loop() {
		ScanDatagram(raw, func(Packet) {})
	}
}
