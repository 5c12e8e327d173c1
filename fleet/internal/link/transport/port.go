package transport

import (
	"context"
	"fmt"
	"sync"
	"time"

	"github.com/dbsd-project/dbsd/fleet/internal/link/wire"
)

const (
	reopenEvery = 500 * time.Millisecond
	maxPeers    = 512
	// forgetAfter a silent UDP peer gets no more broadcasts.
	forgetAfter = time.Minute
)

// Handler hears from a port's goroutines, several at once. Its functions must not block.
type Handler struct {
	// Packet reports whether the frame is genuine, and so its sender worth talking to.
	Packet  func(from *Peer, p wire.Packet) bool
	Damaged func(on Endpoint, stretches int)
	Dropped func(on Endpoint)
}

// Port is an open endpoint.
type Port struct {
	Endpoint Endpoint
	handler  Handler
	addr     string
	ctx      context.Context
	cancel   context.CancelFunc
	workers  sync.WaitGroup

	mu    sync.Mutex
	peers map[*Peer]struct{}
	down  error
}

// Open fails only if it cannot listen. A device or host that is not there is tried until it is; see Down.
func Open(e Endpoint, h Handler) (*Port, error) {
	p := &Port{Endpoint: e, handler: h, peers: map[*Peer]struct{}{}}
	p.ctx, p.cancel = context.WithCancel(context.Background())
	var err error
	switch e.scheme {
	case udpIn:
		err = p.listenUDP()
	case tcpIn:
		err = p.listenTCP()
	case udpOut:
		p.keepOpen(p.dialUDP)
	case tcpOut:
		p.keepOpen(p.dialTCP)
	case serialPort:
		p.keepOpen(p.openSerial)
	}
	if err != nil {
		p.cancel()
		return nil, fmt.Errorf("%s: %w", e, err)
	}
	return p, nil
}

// Addr is the host:port that a listening port is bound to, and empty for others.
func (p *Port) Addr() string { return p.addr }

// Down returns why the port carries nothing now, or nil.
func (p *Port) Down() error {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.down
}

// Peers returns those that are connected or were heard lately.
func (p *Port) Peers() []*Peer {
	p.mu.Lock()
	defer p.mu.Unlock()
	peers := make([]*Peer, 0, len(p.peers))
	for peer := range p.peers {
		if peer.heardAt.IsZero() || time.Since(peer.heardAt) < forgetAfter {
			peers = append(peers, peer)
		}
	}
	return peers
}

// Close sends what is queued, briefly, and waits for the port's goroutines. It may be called again.
func (p *Port) Close() {
	p.cancel()
	p.workers.Wait()
}

func (p *Port) setDown(err error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.down = err
}

func (p *Port) add(peer *Peer) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.peers[peer] = struct{}{}
}

func (p *Port) remove(peer *Peer) {
	p.mu.Lock()
	defer p.mu.Unlock()
	delete(p.peers, peer)
}

// pause reports whether the port is still open afterwards.
func (p *Port) pause() bool {
	select {
	case <-p.ctx.Done():
		return false
	case <-time.After(reopenEvery):
		return true
	}
}

func (p *Port) keepOpen(open func() (connection, error)) {
	p.workers.Go(func() {
		for again := true; again; again = p.pause() {
			c, err := open()
			if err == nil {
				p.setDown(nil)
				err = p.serve(c)
			}
			p.setDown(err)
		}
	})
}
