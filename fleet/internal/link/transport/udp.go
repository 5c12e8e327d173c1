package transport

import (
	"errors"
	"fmt"
	"hash/crc32"
	"net"
	"net/netip"
	"syscall"
	"time"

	"github.com/dbsd-project/dbsd/fleet/internal/link/wire"
)

// socketBytes rides out a pause of this process while a large fleet keeps sending.
const socketBytes = 2 << 20

func (p *Port) listenUDP() error {
	packets, err := net.ListenPacket("udp", p.Endpoint.address)
	if err != nil {
		return explainListen(err)
	}
	socket := packets.(*net.UDPConn)
	_ = socket.SetReadBuffer(socketBytes) // the system's limit will do
	p.addr = socket.LocalAddr().String()
	out := p.newOutbox(func(next parcel) error {
		_, err := socket.WriteToUDPAddrPort(next.raw, next.to)
		return err
	}, func(bool) { _ = socket.Close() })
	p.workers.Go(func() {
		defer out.close()
		p.readUDP(socket, out)
	})
	return nil
}

func (p *Port) readUDP(socket *net.UDPConn, out *outbox) {
	known := map[netip.AddrPort]*Peer{}
	buffer := make([]byte, datagramBytes)
	for {
		n, from, err := socket.ReadFromUDPAddrPort(buffer)
		if err != nil {
			if !p.pause() {
				return
			}
			continue
		}
		peer := known[from]
		if peer == nil {
			name := netip.AddrPortFrom(from.Addr().Unmap(), from.Port())
			peer = &Peer{Port: p, Name: fmt.Sprint(p.Endpoint, " ", name), addr: from, out: out}
		}
		genuine := false
		damaged := wire.ScanDatagram(buffer[:n], func(packet wire.Packet) { genuine = p.handler.Packet(peer, packet) || genuine })
		if damaged > 0 {
			p.handler.Damaged(p.Endpoint, damaged)
		}
		if genuine {
			p.remember(known, peer)
		}
	}
}

// remember makes room, if it must, by forgetting the peer that has been silent longest.
func (p *Port) remember(known map[netip.AddrPort]*Peer, peer *Peer) {
	p.mu.Lock()
	defer p.mu.Unlock()
	peer.heardAt, known[peer.addr], p.peers[peer] = time.Now(), peer, struct{}{}
	if len(known) <= maxPeers {
		return
	}
	oldest := peer
	for _, other := range known {
		if other.heardAt.Before(oldest.heardAt) {
			oldest = other
		}
	}
	delete(known, oldest.addr)
	delete(p.peers, oldest)
}

// dialUDP calls from the same local port on every run, since PX4 answers only its first caller's.
func (p *Port) dialUDP() (connection, error) {
	first, tries := p.Endpoint.localPort, 1
	if first == 0 {
		first, tries = 20000+int(crc32.ChecksumIEEE([]byte(p.Endpoint.address))%10000), 8
	}
	for port := first; ; port++ {
		dialer := net.Dialer{Timeout: dialTimeout, LocalAddr: &net.UDPAddr{Port: port}}
		socket, err := dialer.DialContext(p.ctx, "udp", p.Endpoint.address)
		if err == nil {
			return connection{ReadWriteCloser: patientUDP{socket}, datagrams: true}, nil
		}
		if port == first+tries-1 || !addressInUse(err) {
			return connection{}, err
		}
	}
}

// patientUDP ignores the news that nobody listens yet. Any other failed write closes the socket,
// so that it is opened again from whatever address this machine has by then.
type patientUDP struct{ net.Conn }

func (c patientUDP) Read(b []byte) (int, error) {
	n, err := c.Conn.Read(b)
	if errors.Is(err, syscall.ECONNREFUSED) {
		return 0, nil
	}
	return n, err
}

func (c patientUDP) Write(b []byte) (int, error) {
	n, err := c.Conn.Write(b)
	if errors.Is(err, syscall.ECONNREFUSED) {
		return 0, nil
	} else if err != nil {
		_ = c.Close()
	}
	return n, err
}

func addressInUse(err error) bool {
	const onWindows = syscall.Errno(10048)
	return errors.Is(err, syscall.EADDRINUSE) || errors.Is(err, onWindows)
}

func explainListen(err error) error {
	if addressInUse(err) {
		return fmt.Errorf("another program, such as QGroundControl or a second dbsd, has this port: %w", err)
	}
	return err
}
