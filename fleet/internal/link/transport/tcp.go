package transport

import (
	"context"
	"net"
	"time"
)

const (
	dialTimeout    = 3 * time.Second
	maxConnections = 64
	// idleLimit ends a connection that has gone quiet. TCP alone would retry for many minutes,
	// and then deliver the commands that it still holds.
	idleLimit = 5 * time.Second
)

func (p *Port) listenTCP() error {
	listener, err := net.Listen("tcp", p.Endpoint.address)
	if err != nil {
		return explainListen(err)
	}
	p.addr = listener.Addr().String()
	context.AfterFunc(p.ctx, func() { _ = listener.Close() })
	places := make(chan struct{}, maxConnections)
	p.workers.Go(func() {
		defer listener.Close()
		for {
			socket, err := listener.Accept()
			if err != nil {
				if !p.pause() {
					return
				}
				continue
			}
			select {
			case places <- struct{}{}:
				p.workers.Go(func() {
					_ = p.serve(tcpConnection(socket, socket.RemoteAddr().String())) // the caller calls again
					<-places
				})
			default:
				_ = socket.Close()
			}
		}
	})
	return nil
}

func (p *Port) dialTCP() (connection, error) {
	dialer := net.Dialer{Timeout: dialTimeout}
	socket, err := dialer.DialContext(p.ctx, "tcp", p.Endpoint.address)
	if err != nil {
		return connection{}, err
	}
	return tcpConnection(socket, ""), nil
}

func tcpConnection(socket net.Conn, peerName string) connection {
	return connection{
		ReadWriteCloser: watchedTCP{socket}, peerName: peerName,
		discard: func() { _ = socket.(*net.TCPConn).SetLinger(0) },
	}
}

// watchedTCP applies idleLimit from the first byte on; a router with no vehicle yet may stay silent.
type watchedTCP struct{ net.Conn }

func (c watchedTCP) Read(b []byte) (int, error) {
	n, err := c.Conn.Read(b)
	if err == nil {
		err = c.SetReadDeadline(time.Now().Add(idleLimit))
	}
	return n, err
}
