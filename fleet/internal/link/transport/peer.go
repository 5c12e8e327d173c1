package transport

import (
	"context"
	"net/netip"
	"sync"
	"time"
)

const (
	queueFrames = 512
	// staleAfter a frame is dropped unsent: a late command is worse than a lost one, which is sent again.
	staleAfter = time.Second
	flushFor   = 500 * time.Millisecond
)

// Peer is the other end of a connection, or one sender to a UDP port.
type Peer struct {
	Port *Port
	// Name is the endpoint, followed for a listener by the peer's address.
	Name string

	addr    netip.AddrPort
	out     *outbox
	heardAt time.Time // zero for a connection; guarded by Port.mu
}

// Send queues a frame, which must not change afterwards. It never blocks.
func (p *Peer) Send(raw []byte) {
	if p.Gone() {
		return
	}
	select {
	case p.out.queue <- parcel{raw, p.addr, time.Now()}:
	default:
		p.Port.handler.Dropped(p.Port.Endpoint)
	}
}

// Gone reports whether the peer's connection has ended.
func (p *Peer) Gone() bool { return p.out.ctx.Err() != nil }

type parcel struct {
	raw      []byte
	to       netip.AddrPort
	queuedAt time.Time
}

// outbox is the queue of one socket or device. It ends with it, so nothing waits for a reconnection.
type outbox struct {
	queue   chan parcel
	ctx     context.Context
	cancel  context.CancelFunc
	workers sync.WaitGroup
}

// newOutbox writes until the port or the outbox is closed, then flushes and calls release.
// Release must end a write that is stuck, and the reader.
func (p *Port) newOutbox(write func(parcel) error, release func(stuck bool)) *outbox {
	o := &outbox{queue: make(chan parcel, queueFrames)}
	o.ctx, o.cancel = context.WithCancel(p.ctx)
	flushed := make(chan struct{})
	o.workers.Go(func() {
		defer close(flushed)
		for o.ctx.Err() == nil || len(o.queue) > 0 {
			select {
			case next := <-o.queue:
				if time.Since(next.queuedAt) > staleAfter || write(next) != nil {
					p.handler.Dropped(p.Endpoint)
				}
			case <-o.ctx.Done():
			}
		}
	})
	o.workers.Go(func() {
		<-o.ctx.Done()
		select {
		case <-flushed:
			release(false)
		case <-time.After(flushFor):
			release(true)
		}
	})
	return o
}

func (o *outbox) close() {
	o.cancel()
	o.workers.Wait()
}
