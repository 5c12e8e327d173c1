package link_test

import (
	"bytes"
	"net"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"
	"github.com/bluenviron/gomavlib/v3/pkg/message"

	"github.com/dbsd-project/dbsd/fleet"
	"github.com/dbsd-project/dbsd/fleet/internal/link/wire"
)

const linkPatience = 30 * time.Second

func linkMust[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func openTestLink(t *testing.T, s fleet.LinkSettings, endpoints ...string) *fleet.Link {
	t.Helper()
	s.Endpoints, s.StationSystemID = endpoints, 250
	l, err := fleet.OpenLink(s)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = l.Close() })
	return l
}

// linkMark is a message that carries a number to know it by.
func linkMark(n uint32) message.Message { return &common.MessageHeartbeat{CustomMode: n} }

func linkBytes(systemID uint8, mark uint32) []byte {
	return linkMust((&wire.Encoder{SystemID: systemID, ComponentID: 1}).Encode(linkMark(mark)))
}

func linkDial(t *testing.T, network, addr string) net.Conn {
	c := linkMust(net.Dial(network, addr))
	t.Cleanup(func() { _ = c.Close() })
	return c
}

func linkWantFrame(t *testing.T, l *fleet.Link, systemID uint8, mark uint32) fleet.Frame {
	t.Helper()
	select {
	case f := <-l.Frames():
		if beat, ok := f.Message.(*common.MessageHeartbeat); !ok || f.SystemID != systemID || beat.CustomMode != mark {
			t.Fatalf("got %+v from system %d, want mark %d from %d", f.Message, f.SystemID, mark, systemID)
		}
		return f
	case <-time.After(linkPatience):
		t.Fatalf("mark %d from system %d never came; alerts: %v", mark, systemID, l.Alerts())
		return fleet.Frame{}
	}
}

type linkReader interface {
	Read([]byte) (int, error)
	SetReadDeadline(time.Time) error
}

// linkWantMarks checks that the next frames to reach a peer are exactly these.
func linkWantMarks(t *testing.T, c linkReader, want ...uint32) {
	t.Helper()
	var got []uint32
	var scanner wire.Scanner
	buffer := make([]byte, 4096)
	_ = c.SetReadDeadline(time.Now().Add(linkPatience))
	for len(got) < len(want) {
		n, err := c.Read(buffer)
		if err != nil {
			t.Fatalf("got marks %v, want %v: %v", got, want, err)
		}
		scanner.Scan(buffer[:n], func(p wire.Packet) { got = append(got, p.Message.(*common.MessageHeartbeat).CustomMode) })
	}
	if !slices.Equal(got, want) {
		t.Fatalf("got marks %v, want %v", got, want)
	}
}

// linkWantAlert waits for an alert of this code that holds text, or with no text for there to be none.
func linkWantAlert(t *testing.T, l *fleet.Link, code, text string) {
	t.Helper()
	for end := time.Now().Add(linkPatience); time.Now().Before(end); time.Sleep(10 * time.Millisecond) {
		shown := slices.ContainsFunc(l.Alerts(), func(n fleet.Notice) bool { return n.Code == code && strings.Contains(n.Text, text) })
		if shown == (text != "") {
			return
		}
	}
	t.Fatalf("want %s with %q, got %v", code, text, l.Alerts())
}

func TestLinkRoutesRepliesToWhereEachVehicleWasHeard(t *testing.T) {
	for _, network := range []string{"udp", "tcp"} {
		t.Run(network, func(t *testing.T) {
			l := openTestLink(t, fleet.LinkSettings{}, network+"in://127.0.0.1:0")
			one, two := linkDial(t, network, l.Addrs()[0]), linkDial(t, network, l.Addrs()[0])
			linkMust(one.Write(linkBytes(1, 10)))
			first := linkWantFrame(t, l, 1, 10)
			linkMust(two.Write(linkBytes(2, 20)))
			if second := linkWantFrame(t, l, 2, 20); first.Origin == second.Origin {
				t.Errorf("both origins are %q", first.Origin)
			}
			l.Send(fleet.Frame{SystemID: 1, Message: linkMark(1)})
			l.Send(fleet.Frame{SystemID: 2, Message: linkMark(2)})
			l.Send(fleet.Frame{Message: linkMark(3)})
			linkWantMarks(t, one, 1, 3)
			linkWantMarks(t, two, 2, 3)
		})
	}
}

func TestLinkPrefersTheFirstEndpointAndFailsOver(t *testing.T) {
	t.Parallel()
	l := openTestLink(t, fleet.LinkSettings{}, "udpin://127.0.0.1:0", "udpin://127.0.0.1:0")
	primary, backup := linkDial(t, "udp", l.Addrs()[0]), linkDial(t, "udp", l.Addrs()[1])
	for i, c := range []net.Conn{backup, primary} {
		linkMust(c.Write(linkBytes(1, uint32(i))))
		linkWantFrame(t, l, 1, uint32(i))
	}
	l.Send(fleet.Frame{SystemID: 1, Message: linkMark(5)})
	linkWantMarks(t, primary, 5)
	time.Sleep(1600 * time.Millisecond)
	linkMust(backup.Write(linkBytes(1, 2)))
	linkWantFrame(t, l, 1, 2)
	l.Send(fleet.Frame{SystemID: 1, Message: linkMark(6)})
	linkWantMarks(t, backup, 6)
}

func TestLinkReadsABatchAroundDamageAndTapsItUnchanged(t *testing.T) {
	var mu sync.Mutex
	var tapped, good, batch []byte
	l := openTestLink(t, fleet.LinkSettings{Tap: func(raw []byte) {
		mu.Lock()
		defer mu.Unlock()
		tapped = append(tapped, raw...)
	}}, "udpin://127.0.0.1:0")
	for i := range uint32(100) {
		bad := linkBytes(1, 999)
		bad[1] = 200
		good = append(good, linkBytes(1, i)...)
		batch = slices.Concat(batch, bad, linkBytes(1, i))
	}
	linkMust(linkDial(t, "udp", l.Addrs()[0]).Write(batch))
	for i := range uint32(100) {
		linkWantFrame(t, l, 1, i)
	}
	linkWantAlert(t, l, "frames_corrupt", "100 MAVLink frames")
	l.Send(fleet.Frame{Message: linkMark(7)})
	sent := linkMust((&wire.Encoder{SystemID: 250, ComponentID: 190}).Encode(linkMark(7)))
	mu.Lock()
	defer mu.Unlock()
	if !bytes.Equal(tapped, append(good, sent...)) {
		t.Error("the tap did not get exactly the good frames and the one sent")
	}
}

func TestLinkCallsFromTheSamePortAfterARestart(t *testing.T) {
	vehicle := linkMust(net.ListenPacket("udp", "127.0.0.1:0"))
	defer vehicle.Close()
	var callers []string
	for run := range uint32(2) {
		l := openTestLink(t, fleet.LinkSettings{}, "udpout://"+vehicle.LocalAddr().String())
		var from net.Addr
		for end := time.Now().Add(linkPatience); from == nil && time.Now().Before(end); {
			l.Send(fleet.Frame{Message: linkMark(0)})
			_ = vehicle.SetReadDeadline(time.Now().Add(time.Second / 4))
			_, from, _ = vehicle.ReadFrom(make([]byte, 300))
		}
		linkMust(vehicle.WriteTo(linkBytes(1, run), from))
		linkWantFrame(t, l, 1, run)
		callers = append(callers, from.String())
		_ = l.Close()
		for from != nil {
			_ = vehicle.SetReadDeadline(time.Now().Add(20 * time.Millisecond))
			_, from, _ = vehicle.ReadFrom(make([]byte, 300))
		}
	}
	if callers[0] != callers[1] {
		t.Errorf("called from %v", callers)
	}
}

func TestLinkReconnectsOverTCP(t *testing.T) {
	t.Parallel()
	router := linkMust(net.Listen("tcp", "127.0.0.1:0"))
	defer router.Close()
	l := openTestLink(t, fleet.LinkSettings{}, "tcpout://"+router.Addr().String())
	c := linkMust(router.Accept())
	linkMust(c.Write(linkBytes(1, 1)))
	linkWantFrame(t, l, 1, 1)
	_ = c.Close()
	linkWantAlert(t, l, "endpoint_down", "closed the connection")
	c = linkMust(router.Accept())
	defer c.Close()
	linkMust(c.Write(linkBytes(1, 2)))
	linkWantFrame(t, l, 1, 2)
	linkWantAlert(t, l, "endpoint_down", "")
	l.Send(fleet.Frame{SystemID: 1, Message: linkMark(3)})
	linkWantMarks(t, c, 3)
}

func TestLinkSharesVehiclesWithAnotherStation(t *testing.T) {
	l := openTestLink(t, fleet.LinkSettings{}, "udpin://127.0.0.1:0", "tcpin://127.0.0.1:0?forward")
	vehicle, station := linkDial(t, "udp", l.Addrs()[0]), linkDial(t, "tcp", l.Addrs()[1])
	linkMust(station.Write(linkBytes(255, 1)))
	linkWantFrame(t, l, 255, 1)
	for mark := uint32(2); mark <= 3; mark++ {
		linkMust(vehicle.Write(linkBytes(1, mark)))
		linkWantFrame(t, l, 1, mark)
	}
	linkWantMarks(t, station, 2, 3)
	echo := linkBytes(1, 2)
	linkMust(station.Write(append(echo, linkBytes(255, 4)...)))
	linkWantFrame(t, l, 255, 4)
	linkWantMarks(t, vehicle, 4)
}

func TestLinkWithAKeyTakesOnlyFreshSignedFrames(t *testing.T) {
	l := openTestLink(t, fleet.LinkSettings{SigningKey: "field day"}, "udpin://127.0.0.1:0")
	c := linkDial(t, "udp", l.Addrs()[0])
	signer := wire.NewSigner("field day", time.Now)
	vehicle := wire.Encoder{SystemID: 1, ComponentID: 1, Signer: signer}
	linkMust(c.Write(linkBytes(1, 1)))
	linkWantAlert(t, l, "frames_refused", "system 1, and it is not signed")
	signed := linkMust(vehicle.Encode(linkMark(2)))
	linkMust(c.Write(slices.Concat(signed, signed, linkMust(vehicle.Encode(linkMark(3))))))
	linkWantFrame(t, l, 1, 2)
	linkWantFrame(t, l, 1, 3)

	l.Send(fleet.Frame{SystemID: 1, Message: linkMark(4)})
	buffer := make([]byte, 300)
	_ = c.SetReadDeadline(time.Now().Add(linkPatience))
	verdict := wire.ErrUnsigned
	wire.ScanDatagram(buffer[:linkMust(c.Read(buffer))], func(p wire.Packet) { verdict = signer.Verify(p) })
	if verdict != nil {
		t.Errorf("our own frame is refused: %v", verdict)
	}
}

func TestLinkKeepsTheNewestFramesForASlowReader(t *testing.T) {
	l := openTestLink(t, fleet.LinkSettings{}, "tcpin://127.0.0.1:0")
	var burst []byte
	for i := range uint32(cap(l.Frames()) + 25) {
		burst = append(burst, linkBytes(1, i)...)
	}
	linkMust(linkDial(t, "tcp", l.Addrs()[0]).Write(burst))
	linkWantAlert(t, l, "frames_unread", "25 MAVLink frames")
	linkWantFrame(t, l, 1, 25)
}

func TestLinkCloseFlushesAndMayBeRepeated(t *testing.T) {
	l := openTestLink(t, fleet.LinkSettings{}, "udpin://127.0.0.1:0")
	c := linkDial(t, "udp", l.Addrs()[0])
	linkMust(c.Write(linkBytes(1, 1)))
	linkWantFrame(t, l, 1, 1)
	l.Send(fleet.Frame{SystemID: 1, Message: linkMark(2)})
	_, _ = l.Close(), l.Close()
	l.Send(fleet.Frame{Message: linkMark(3)})
	linkWantMarks(t, c, 2)
	if _, open := <-l.Frames(); open {
		t.Error("Frames is still open")
	}
}

func TestLinkNamesWhatIsWrong(t *testing.T) {
	taken := "udpin://" + openTestLink(t, fleet.LinkSettings{}, "udpin://127.0.0.1:0").Addrs()[0]
	for endpoints, want := range map[string]string{
		"":                                 "at least one endpoint",
		"udpout://127.0.0.1:14551?forward": "at least one endpoint",
		"udp://127.0.0.1:14550":            "must start with udpin://",
		"udpin://14550":                    "needs a host and a port",
		"tcpin://127.0.0.1:70000":          "from 1 to 65535",
		"udpout://0.0.0.0:14550":           "to listen, use udpin://",
		"serial://dev/ttyUSB0:57600":       "three slashes",
		"serial:///dev/ttyUSB0:fast":       "baud rate",
		"udpin://127.0.0.1:14550?local=1":  "the options are",
		"serial://COM3 serial://COM3:9600": "listed twice",
	} {
		err := fleet.LinkSettings{Endpoints: strings.Fields(endpoints), StationSystemID: 250}.Validate()
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", endpoints, err, want)
		}
	}
	_, err := fleet.OpenLink(fleet.LinkSettings{Endpoints: []string{"tcpin://127.0.0.1:0", taken}, StationSystemID: 250})
	if err == nil || !strings.Contains(err.Error(), "another program") {
		t.Errorf("a port in use: got %v", err)
	}
}
