package sitl

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"math/rand/v2"
	"net"
	"sync"
	"testing"

	"github.com/bluenviron/gomavlib/v3/pkg/dialect"
	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"
	"github.com/bluenviron/gomavlib/v3/pkg/frame"
	"github.com/bluenviron/gomavlib/v3/pkg/message"
	"github.com/bluenviron/gomavlib/v3/pkg/streamwriter"
)

const pilotSystemID = 255

var coders = sync.OnceValue(func() *dialect.ReadWriter {
	rw := &dialect.ReadWriter{Dialect: common.Dialect}
	if err := rw.Initialize(); err != nil {
		panic(err)
	}
	return rw
})

// radio relays datagrams unchanged between the vehicles and the station, or loses them. It shows the
// observer all that the vehicles send, and all that the station tries to.
type radio struct {
	t        *testing.T
	observer *observer
	station  string
	socket   net.PacketConn
	workers  sync.WaitGroup

	mu     sync.Mutex
	random *rand.Rand
	loss   map[uint8]float64
	// unheard is the vehicle whose downlink is cut, or zero.
	unheard  uint8
	channels map[uint8]*channel
}

// channel gives each vehicle its own address at the station, as it would have without the radio.
type channel struct {
	vehicle   net.Addr
	toStation net.Conn
}

func newRadio(t *testing.T, o *observer) *radio {
	return &radio{
		t: t, observer: o, station: freeAddress(t), random: rand.New(rand.NewPCG(1, 1)),
		loss: map[uint8]float64{}, channels: map[uint8]*channel{},
	}
}

// listen opens the vehicles' side, and returns its address.
func (r *radio) listen(address string) string {
	var err error
	r.socket, err = net.ListenPacket("udp", address)
	check(r.t, err)
	_ = r.socket.(*net.UDPConn).SetReadBuffer(4 << 20)
	r.workers.Go(r.relayDown)
	r.t.Cleanup(func() {
		_ = r.socket.Close()
		r.workers.Wait()
	})
	return r.socket.LocalAddr().String()
}

// lose sets the share of a vehicle's datagrams that is lost each way.
func (r *radio) lose(systemID uint8, share float64) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.loss[systemID] = share
}

// cutDownlink loses all that a vehicle sends, while it still hears the station. Zero mends it.
func (r *radio) cutDownlink(systemID uint8) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.unheard = systemID
}

func (r *radio) hears(systemID uint8) bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.unheard != systemID
}

func (r *radio) passes(systemID uint8) bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.random.Float64() >= r.loss[systemID]
}

func (r *radio) relayDown() {
	buffer, reader := make([]byte, 64<<10), bufio.NewReader(nil)
	for {
		n, from, err := r.socket.ReadFrom(buffer)
		if err != nil {
			return
		}
		frames := framesIn(reader, buffer[:n])
		if len(frames) == 0 || frames[0].GetComponentID() != 1 {
			continue // PX4 forwards what its other links hear
		}
		systemID := frames[0].GetSystemID()
		r.observer.fromVehicle(systemID, frames, n)
		if c := r.channel(systemID, from); c != nil && r.hears(systemID) && r.passes(systemID) {
			_, _ = c.toStation.Write(buffer[:n]) // fails while the daemon is down
		}
	}
}

func (r *radio) channel(systemID uint8, vehicle net.Addr) *channel {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.channels[systemID] == nil {
		conn, err := net.Dial("udp", r.station)
		if err != nil {
			r.t.Error(err)
			return nil
		}
		c := &channel{vehicle, conn}
		r.channels[systemID] = c
		context.AfterFunc(r.t.Context(), func() { _ = conn.Close() })
		r.workers.Go(func() { r.relayUp(systemID, c) })
	}
	return r.channels[systemID]
}

func (r *radio) relayUp(systemID uint8, c *channel) {
	buffer, reader := make([]byte, 64<<10), bufio.NewReader(nil)
	for r.t.Context().Err() == nil {
		if n, err := c.toStation.Read(buffer); err == nil {
			r.observer.fromStation(framesIn(reader, buffer[:n]))
			if r.passes(systemID) {
				_, _ = r.socket.WriteTo(buffer[:n], c.vehicle)
			}
		}
	}
}

// asPilot sends a message to a vehicle from a second ground station.
func (r *radio) asPilot(systemID uint8, m message.Message) {
	var out bytes.Buffer
	frames := &frame.Writer{ByteWriter: &out, DialectRW: coders()}
	w := &streamwriter.Writer{FrameWriter: frames, Version: streamwriter.V2, SystemID: pilotSystemID, ComponentID: 190}
	check(r.t, errors.Join(frames.Initialize(), w.Initialize(), w.Write(m)))
	_, err := r.socket.WriteTo(out.Bytes(), r.channel(systemID, nil).vehicle)
	check(r.t, err)
}

func framesIn(buffered *bufio.Reader, datagram []byte) (frames []frame.Frame) {
	buffered.Reset(bytes.NewReader(datagram))
	reader := frame.Reader{BufByteReader: buffered, DialectRW: coders()}
	for {
		f, err := reader.Read()
		if err != nil {
			return frames
		}
		frames = append(frames, f)
	}
}
