package mqtttest

import (
	"bytes"
	"context"
	"net"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
)

// Proxy stands before a broker on a free loopback port, to make it seem what it is not. It stops with the test.
type Proxy struct {
	URL string
	// Frozen has it pass nothing on and close nothing, like a computer that has lost its power.
	Frozen atomic.Bool
}

// ProxyOptions say how the broker behind a proxy is to seem.
type ProxyOptions struct {
	// OnlyV3 refuses MQTT 5.
	OnlyV3 bool
	// HangUpOn, if set, ends a connection whose client sends this text.
	HangUpOn string
}

// StartProxy returns a proxy for the broker at a tcp:// address.
func StartProxy(t testing.TB, brokerURL string, o ProxyOptions) *Proxy {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	must(t, err)
	p := &Proxy{URL: "tcp://" + listener.Addr().String()}
	ctx, stop := context.WithCancel(context.Background())
	var running sync.WaitGroup
	t.Cleanup(func() {
		_ = listener.Close()
		stop()
		running.Wait()
	})
	running.Go(func() {
		for {
			client, err := listener.Accept()
			if err != nil {
				return
			}
			broker, err := net.Dial("tcp", strings.TrimPrefix(brokerURL, "tcp://"))
			if err != nil {
				_ = client.Close()
				continue
			}
			context.AfterFunc(ctx, func() { closeAll(client, broker) })
			running.Go(func() { p.pass(client, broker, o) })
			running.Go(func() { p.pass(broker, client, ProxyOptions{}) })
		}
	})
	return p
}

func (p *Proxy) pass(from, to net.Conn, o ProxyOptions) {
	buffer := make([]byte, 32<<10)
	for {
		n, err := from.Read(buffer)
		data := buffer[:n]
		switch {
		case p.Frozen.Load() && err != nil:
			return
		case p.Frozen.Load():
			continue
		case o.OnlyV3 && bytes.Contains(data, []byte("\x00\x04MQTT\x05")):
			_, _ = from.Write([]byte{0x20, 2, 0, 1})
		case err == nil && (o.HangUpOn == "" || !bytes.Contains(data, []byte(o.HangUpOn))):
			_, _ = to.Write(data) // the other direction notices a failure
			continue
		}
		closeAll(from, to)
		return
	}
}

func closeAll(conns ...net.Conn) {
	for _, conn := range conns {
		_ = conn.Close()
	}
}
