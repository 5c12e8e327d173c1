package air

import (
	"bytes"
	"context"
	"io"
	"net"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"
)

// peer is a ground station on a real socket.
type peer struct {
	socket socket
	codec  *codec
	mu     sync.Mutex
	heard  map[uint8]int // frames by sender
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func newPeer(t *testing.T, s socket, key string) *peer {
	p := &peer{socket: s, codec: must(newCodec(key)), heard: map[uint8]int{}}
	ctx, cancel := context.WithCancel(context.Background())
	var served sync.WaitGroup
	served.Go(func() {
		s.serve(ctx, func(in io.Reader) {
			p.codec.decode(in, func(f Frame) {
				p.mu.Lock()
				defer p.mu.Unlock()
				p.heard[f.SystemID]++
			})
		})
	})
	t.Cleanup(func() { cancel(); served.Wait() })
	return p
}

func (p *peer) frames(systemID uint8) int {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.heard[systemID]
}

func (p *peer) command(id common.MAV_CMD) {
	var out bytes.Buffer
	m := &common.MessageCommandLong{Command: id, Param1: 1}
	_ = p.codec.encode(&out, packet{Frame: Frame{SystemID: 250, Message: m}})
	p.socket.write(out.Bytes())
}

func openField(t *testing.T, s Settings, endpoint string) *Field {
	s.Site, s.Vehicles = testSite, []Spec{{SystemID: 1}, {SystemID: 2, Pad: at(30, 0, 0)}}
	f := must(Open(s, endpoint))
	t.Cleanup(func() { _ = f.Close() })
	return f
}

func stepUntil(t *testing.T, f *Field, what string, done func() bool) {
	t.Helper()
	for deadline := time.Now().Add(time.Minute); !done(); time.Sleep(time.Millisecond) {
		f.Step(100 * time.Millisecond)
		if time.Now().After(deadline) {
			t.Fatal("timed out waiting for", what)
		}
	}
}

// arms reports whether a vehicle is armed, and asks again.
func (p *peer) arms(f *Field) func() bool {
	return func() bool {
		p.command(common.MAV_CMD_COMPONENT_ARM_DISARM)
		return f.Truth()[0].Armed || f.Truth()[1].Armed
	}
}

func TestEveryEndpointCarriesBothWays(t *testing.T) {
	const anyPort = "127.0.0.1:0"
	for scheme, open := range map[string]func(*testing.T, Settings) (*Field, socket){
		"udpin": func(t *testing.T, s Settings) (*Field, socket) {
			own := must(listenUDP(anyPort))
			return openField(t, s, "udpin://"+own.conn.LocalAddr().String()), own
		},
		"udpout": func(t *testing.T, s Settings) (*Field, socket) {
			f := openField(t, s, "udpout://"+anyPort)
			return f, must(dialUDP(f.shared.(*udpSocket).conn.LocalAddr().String()))
		},
		"tcpin": func(t *testing.T, s Settings) (*Field, socket) {
			listener := must(net.Listen("tcp", anyPort))
			return openField(t, s, "tcpin://"+listener.Addr().String()), &tcpSocket{listener: listener}
		},
		"tcpout": func(t *testing.T, s Settings) (*Field, socket) {
			f := openField(t, s, "tcpout://"+anyPort)
			return f, &tcpSocket{addr: f.shared.(*tcpSocket).listener.Addr().String()}
		},
	} {
		t.Run(scheme, func(t *testing.T) {
			f, own := open(t, Settings{SigningKey: "a passphrase", FullStreams: true, Link: Link{Corrupt: 0.1, Batch: 300 * time.Millisecond}})
			p := newPeer(t, own, "a passphrase")
			stepUntil(t, f, "arming", p.arms(f))
			stepUntil(t, f, "both vehicles", func() bool { return p.frames(1) > 50 && p.frames(2) > 50 })
		})
	}
}

func TestUDPLatchesOnItsFirstPeerAndObeysOthers(t *testing.T) {
	f := openField(t, Settings{}, "udpout://127.0.0.1:0")
	addr := f.shared.(*udpSocket).conn.LocalAddr().String()
	first, second := newPeer(t, must(dialUDP(addr)), ""), newPeer(t, must(dialUDP(addr)), "")
	stepUntil(t, f, "the first peer", func() bool {
		first.command(common.MAV_CMD_USER_1)
		return first.frames(1) > 0
	})
	stepUntil(t, f, "arming by the second", second.arms(f))
	before := first.frames(1)
	stepUntil(t, f, "more frames", func() bool { return first.frames(1) > before+50 })
	if n := second.frames(1); n != 0 {
		t.Errorf("the second peer heard %d frames", n)
	}
}

func TestObserverIsSparedTheLinkFaults(t *testing.T) {
	daemon, watcher := must(listenUDP("127.0.0.1:0")), must(listenUDP("127.0.0.1:0"))
	settings := Settings{Observer: watcher.conn.LocalAddr().String(), Link: Link{DownCut: true}}
	station, observer := newPeer(t, daemon, ""), newPeer(t, watcher, "")
	f := openField(t, settings, "udpin://"+daemon.conn.LocalAddr().String())
	stepUntil(t, f, "arming by the observer", observer.arms(f))
	if err := f.Do(func(w *World) { w.Add(Spec{SystemID: 9}) }); err != nil {
		t.Fatal(err)
	}
	stepUntil(t, f, "an added vehicle", func() bool { return observer.frames(9) > 20 })
	if n := station.frames(1); n != 0 {
		t.Errorf("the station heard %d frames over a cut link", n)
	}
}

func TestCodecDropsWhatIsUnsignedOrCorrupt(t *testing.T) {
	hexKey := strings.Repeat("ab", 32)
	for _, c := range []struct {
		sendKey string
		corrupt bool
		want    int
	}{{hexKey, false, 1}, {"", false, 0}, {"another", false, 0}, {hexKey, true, 0}} {
		for sequence := range uint8(13) {
			var wire bytes.Buffer
			p := packet{Frame: Frame{SystemID: 1, Sequence: sequence, Message: &common.MessageHeartbeat{}}, corrupt: c.corrupt}
			if err := must(newCodec(c.sendKey)).encode(&wire, p); err != nil {
				t.Fatal(err)
			}
			got := 0
			must(newCodec(hexKey)).decode(&wire, func(Frame) { got++ })
			if got != c.want {
				t.Errorf("%+v: %d frames came through", c, got)
			}
		}
	}
}

func TestOpenNamesABadEndpoint(t *testing.T) {
	for _, endpoint := range []string{"serial:///dev/ttyUSB0:57600", "udpin://127.0.0.1", "tcpin://127.0.0.1", ""} {
		if _, err := Open(Settings{Vehicles: []Spec{{SystemID: 1}}}, endpoint); err == nil || !strings.Contains(err.Error(), endpoint) {
			t.Errorf("%q gave %v", endpoint, err)
		}
	}
}
