package air

import (
	"bytes"
	"context"
	"errors"
	"io"
	"net"
	"sync/atomic"
	"time"
)

// socket is the field's end of a connection.
type socket interface {
	// write sends a datagram, or loses it.
	write([]byte)
	// serve hands on each datagram or stream that arrives, until ctx ends. It then closes the socket.
	serve(ctx context.Context, read func(io.Reader))
}

// udpSocket talks to its first peer for good, as PX4 does, and still obeys any other.
type udpSocket struct {
	conn    *net.UDPConn
	peer    atomic.Pointer[net.UDPAddr]
	latched bool
}

// dialUDP opens a socket on a free port that sends to addr until a peer answers.
func dialUDP(addr string) (*udpSocket, error) {
	peer, err := net.ResolveUDPAddr("udp", reachable(addr))
	if err != nil {
		return nil, err
	}
	local := &net.UDPAddr{}
	if peer.IP.IsLoopback() {
		local.IP = peer.IP
	}
	conn, err := net.ListenUDP("udp", local)
	s := &udpSocket{conn: conn}
	s.peer.Store(peer)
	return s, err
}

func listenUDP(addr string) (*udpSocket, error) {
	local, err := net.ResolveUDPAddr("udp", addr)
	if err != nil {
		return nil, err
	}
	conn, err := net.ListenUDP("udp", local)
	return &udpSocket{conn: conn}, err
}

// reachable turns an address that means every interface into loopback.
func reachable(addr string) string {
	if host, port, err := net.SplitHostPort(addr); err == nil && (host == "" || net.ParseIP(host).IsUnspecified()) {
		return net.JoinHostPort("127.0.0.1", port)
	}
	return addr
}

func (s *udpSocket) write(datagram []byte) {
	if peer := s.peer.Load(); peer != nil {
		_, _ = s.conn.WriteToUDP(datagram, peer) // nobody listening is a lost frame
	}
}

func (s *udpSocket) serve(ctx context.Context, read func(io.Reader)) {
	context.AfterFunc(ctx, func() { _ = s.conn.Close() })
	buffer := make([]byte, 1<<16)
	for {
		n, from, err := s.conn.ReadFromUDP(buffer)
		if errors.Is(err, net.ErrClosed) {
			_ = s.conn.Close() // waits for the port to be free
			return
		}
		if err != nil {
			continue // Windows reports an earlier send's failure here
		}
		if !s.latched {
			s.latched = true
			s.peer.Store(from)
		}
		read(bytes.NewReader(buffer[:n]))
	}
}

// tcpSocket keeps one connection at a time, and makes another when it ends.
type tcpSocket struct {
	addr     string
	listener net.Listener // or nil, to dial addr
	conn     atomic.Pointer[net.Conn]
}

func (s *tcpSocket) write(data []byte) {
	if c := s.conn.Load(); c != nil {
		conn := *c
		_ = conn.SetWriteDeadline(time.Now().Add(time.Second))
		if _, err := conn.Write(data); err != nil {
			_ = conn.Close()
		}
	}
}

func (s *tcpSocket) connect(ctx context.Context) (net.Conn, error) {
	if s.listener != nil {
		return s.listener.Accept()
	}
	return new(net.Dialer).DialContext(ctx, "tcp", s.addr)
}

func (s *tcpSocket) serve(ctx context.Context, read func(io.Reader)) {
	if s.listener != nil {
		context.AfterFunc(ctx, func() { _ = s.listener.Close() })
		defer s.listener.Close()
	}
	for {
		if conn, err := s.connect(ctx); err == nil {
			release := context.AfterFunc(ctx, func() { _ = conn.Close() })
			s.conn.Store(&conn)
			read(conn)
			s.conn.Store(nil)
			release()
			_ = conn.Close()
		}
		select {
		case <-ctx.Done():
			return
		case <-time.After(100 * time.Millisecond):
		}
	}
}
