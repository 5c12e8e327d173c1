package air

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"slices"
	"strings"
	"sync"
	"time"
)

const (
	// maxQueuedSteps bounds the output that waits for the sockets; more is lost.
	maxQueuedSteps = 1024
	maxDatagram    = 1400
)

// Field is a World behind real sockets. It is goroutine-safe, and time passes only in Step.
type Field struct {
	mu    sync.Mutex
	world *World
	// routes holds each port's way out.
	routes map[*port]route
	// shared is the one socket of all vehicles, on every kind of endpoint but udpin.
	shared socket
	addr   string
	// emitted counts the frames queued for the sockets, and taken those received, heartbeats aside.
	emitted, taken uint64

	signed, plain *codec
	out           chan []outbound
	ctx           context.Context
	cancel        context.CancelFunc
	workers       sync.WaitGroup
}

type route struct {
	socket socket
	codec  *codec
}

type outbound struct {
	packet
	route
	batched bool
}

// Open puts a new World at the other end of the daemon's endpoint. For udpin://HOST:PORT each
// vehicle sends there from a socket of its own; for udpout, tcpin and tcpout they share one, as
// behind a router.
func Open(s Settings, endpoint string) (*Field, error) {
	signed, err := newCodec(s.SigningKey)
	if err != nil {
		return nil, err
	}
	f := &Field{
		world: NewWorld(s), routes: map[*port]route{}, signed: signed, plain: &codec{dialect: signed.dialect},
		out: make(chan []outbound, maxQueuedSteps),
	}
	f.ctx, f.cancel = context.WithCancel(context.Background())
	err = f.openEndpoint(endpoint)
	if err == nil {
		err = f.Do(func(*World) {})
	}
	if err != nil {
		return nil, errors.Join(fmt.Errorf("simulated vehicles on %q: %w", endpoint, err), f.Close())
	}
	f.workers.Go(f.write)
	return f, nil
}

func (f *Field) openEndpoint(endpoint string) error {
	scheme, addr, _ := strings.Cut(endpoint, "://")
	var err error
	f.addr = addr
	switch scheme {
	case "udpin":
		return nil
	case "udpout":
		f.shared, err = listenUDP(addr)
	case "tcpin":
		_, _, err = net.SplitHostPort(addr)
		f.shared = &tcpSocket{addr: reachable(addr)}
	case "tcpout":
		var listener net.Listener
		listener, err = net.Listen("tcp", addr)
		f.shared = &tcpSocket{listener: listener}
	default:
		err = errors.New("the simulator takes udpin, udpout, tcpin or tcpout://HOST:PORT")
	}
	if err == nil {
		f.serve(route{f.shared, f.signed})
	}
	return err
}

// Do runs change with the World to itself: this is the way to inject a fault or add a vehicle.
// The error is from opening an added vehicle's sockets.
func (f *Field) Do(change func(*World)) error {
	f.mu.Lock()
	defer f.mu.Unlock()
	change(f.world)
	for _, v := range f.world.vehicles {
		for _, p := range v.ports {
			if err := f.connect(p); err != nil {
				return err
			}
		}
	}
	return nil
}

func (f *Field) connect(p *port) error {
	if _, done := f.routes[p]; done || f.ctx.Err() != nil {
		return nil
	}
	r, addr := route{f.shared, f.signed}, f.addr
	if p.index == observerPort {
		r, addr = route{nil, f.plain}, f.world.settings.Observer
	}
	if r.socket == nil {
		own, err := dialUDP(addr)
		if err != nil {
			return err
		}
		r.socket = own
		f.serve(r)
	}
	f.routes[p] = r
	return nil
}

// serve gives what arrives on a socket to every port behind it.
func (f *Field) serve(r route) {
	take := func(in Frame) {
		f.mu.Lock()
		defer f.mu.Unlock()
		if in.Message.GetID() != 0 {
			f.taken++
		}
		id := f.world.settings.StationSystemID
		for p, own := range f.routes {
			if own == r {
				p.uplink(packet{Frame: in, fromStation: p.index == stationPort && (id == 0 || id == in.SystemID)})
			}
		}
	}
	f.workers.Go(func() { r.socket.serve(f.ctx, func(in io.Reader) { r.codec.decode(in, take) }) })
}

// Step advances simulated time. It never waits for the network.
func (f *Field) Step(dt time.Duration) {
	f.mu.Lock()
	defer f.mu.Unlock()
	arrived := f.world.advance(dt)
	if len(arrived) == 0 {
		return
	}
	step := make([]outbound, len(arrived))
	for i, p := range arrived {
		step[i] = outbound{p, f.routes[p.port], p.port.link.Batch > 0}
	}
	step = slices.DeleteFunc(step, func(o outbound) bool { return o.socket == nil })
	select {
	case f.out <- step:
		f.emitted += uint64(len(step))
	default:
	}
}

func (f *Field) write() {
	var datagram bytes.Buffer
	for {
		select {
		case <-f.ctx.Done():
			return
		case step := <-f.out:
			for i, o := range step {
				_ = o.codec.encode(&datagram, o.packet) // every report is of the dialect
				if !o.batched || i+1 == len(step) || step[i+1].port != o.port || datagram.Len() > maxDatagram {
					o.socket.write(datagram.Bytes())
					datagram.Reset()
				}
			}
		}
	}
}

// Truth returns every vehicle's true state, in the order in which they were given.
func (f *Field) Truth() []Truth {
	f.mu.Lock()
	defer f.mu.Unlock()
	return f.world.Truth()
}

// Carried counts the frames that the vehicles have sent, and those other than heartbeats that have reached them.
func (f *Field) Carried() (sent, received uint64) {
	f.mu.Lock()
	defer f.mu.Unlock()
	return f.emitted, f.taken
}

// Summary returns the flight so far.
func (f *Field) Summary() Summary {
	f.mu.Lock()
	defer f.mu.Unlock()
	return f.world.Summary()
}

// Close closes the sockets and waits for their goroutines. Truth and Summary still answer.
func (f *Field) Close() error {
	f.mu.Lock()
	f.cancel()
	f.mu.Unlock()
	f.workers.Wait()
	return nil
}
