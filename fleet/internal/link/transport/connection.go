package transport

import (
	"errors"
	"io"

	"github.com/dbsd-project/dbsd/fleet/internal/link/wire"
)

const (
	datagramBytes = 64 << 10 // routers batch frames, and a short read would cut the batch
	streamBytes   = 4 << 10
)

// connection is a way to exactly one peer.
type connection struct {
	io.ReadWriteCloser
	peerName  string
	datagrams bool
	// discard drops what the system has not sent yet, which also ends a stuck write. It may be nil.
	discard func()
}

// serve reads the connection until it breaks or the port closes.
func (p *Port) serve(c connection) error {
	peer := &Peer{Port: p, Name: p.Endpoint.String()}
	if c.peerName != "" {
		peer.Name += " " + c.peerName
	}
	peer.out = p.newOutbox(func(next parcel) error {
		_, err := c.Write(next.raw)
		return err
	}, func(stuck bool) {
		if broken := p.ctx.Err() == nil; c.discard != nil && (stuck || broken) {
			c.discard()
		}
		_ = c.Close()
	})
	defer peer.out.close()
	p.add(peer)
	defer p.remove(peer)

	scan, size := new(wire.Scanner).Scan, streamBytes
	if c.datagrams {
		scan, size = wire.ScanDatagram, datagramBytes
	}
	buffer := make([]byte, size)
	for {
		n, err := c.Read(buffer)
		if damaged := scan(buffer[:n], func(packet wire.Packet) { p.handler.Packet(peer, packet) }); damaged > 0 {
			p.handler.Damaged(p.Endpoint, damaged)
		}
		if errors.Is(err, io.EOF) {
			return errors.New("the other end closed the connection")
		} else if err != nil {
			return err
		}
	}
}
