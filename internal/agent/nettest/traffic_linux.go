package nettest

import (
	"errors"
	"io"
	"net"
	"slices"
	"sync"
	"sync/atomic"
	"time"
	"unsafe"

	"golang.org/x/sys/unix"
)

// longestFlow bounds all traffic, should a test forget to.
const longestFlow = 3 * time.Minute

// Pipe returns the two ends of a TCP connection from one host to an address, such as 10.0.0.2:0, of another.
func Pipe(from, to *Host, address string) (near, far net.Conn) {
	t := from.t
	t.Helper()
	var listener net.Listener
	var err error
	to.Do(func() { listener, err = net.Listen("tcp", address) })
	Must(t, err)
	defer listener.Close()
	from.Do(func() { near, err = net.DialTimeout("tcp", listener.Addr().String(), 20*time.Second) })
	Must(t, err)
	far, err = listener.Accept()
	Must(t, err)
	for _, conn := range []net.Conn{near, far} {
		Must(t, conn.SetDeadline(time.Now().Add(longestFlow)))
		Must(t, conn.(*net.TCPConn).SetLinger(0)) // what is still unsent at the close is no load on the next test
		t.Cleanup(func() { _ = conn.Close() })
	}
	return near, far
}

// Download is a TCP flow that takes all that it can get.
type Download struct {
	bytes atomic.Int64
	// Stop ends it before the test does.
	Stop func()
}

// StartDownload sends from one host to an address of another.
func StartDownload(from, to *Host, address string) *Download {
	from.t.Helper()
	near, far := Pipe(from, to, address)
	var running sync.WaitGroup
	d := &Download{Stop: func() {
		_ = near.Close()
		_ = far.Close()
		running.Wait()
	}}
	running.Go(func() {
		for block := make([]byte, 64<<10); ; {
			if _, err := near.Write(block); err != nil {
				return
			}
		}
	})
	running.Go(func() { _, _ = io.Copy(d, far) })
	from.t.Cleanup(d.Stop)
	return d
}

func (d *Download) Write(block []byte) (int, error) {
	d.bytes.Add(int64(len(block)))
	return len(block), nil
}

// Mbps returns what each download delivers over the coming span.
func Mbps(span time.Duration, downloads ...*Download) []float64 {
	start := time.Now()
	rates := make([]float64, len(downloads))
	for i, d := range downloads {
		rates[i] = -float64(d.bytes.Load())
	}
	time.Sleep(span)
	for i, d := range downloads {
		rates[i] = (rates[i] + float64(d.bytes.Load())) * 8 / 1e6 / time.Since(start).Seconds()
	}
	return rates
}

// RoundTrips sends UDP packets to an address of another host, which sends them back, and returns the sorted times
// of those that came back within a second. The kernel stamps the arrivals, so a busy machine adds nothing.
func RoundTrips(from, to *Host, address string, count int) []time.Duration {
	t := from.t
	t.Helper()
	var near net.Conn
	var far net.PacketConn
	var err error
	to.Do(func() { far, err = net.ListenPacket("udp", address) })
	Must(t, err)
	defer far.Close()
	from.Do(func() { near, err = net.Dial("udp", far.LocalAddr().String()) })
	Must(t, err)
	defer near.Close()
	lastArrival(near.(*net.UDPConn)) // the first call switches the stamping on
	lastArrival(far.(*net.UDPConn))

	var times []time.Duration
	packet := make([]byte, 64)
	for range count {
		time.Sleep(20 * time.Millisecond)
		deadline := time.Now().Add(time.Second)
		Must(t, errors.Join(near.SetDeadline(deadline), far.SetDeadline(deadline)))
		_, _ = near.Write(packet) // a loss shows in the count
		sent := time.Now()
		_, sender, err := far.ReadFrom(packet)
		if err != nil {
			continue
		}
		there := lastArrival(far.(*net.UDPConn)).Sub(sent)
		_, _ = far.WriteTo(packet, sender)
		sent = time.Now()
		if _, err := near.Read(packet); err == nil {
			times = append(times, max(0, there)+max(0, lastArrival(near.(*net.UDPConn)).Sub(sent)))
		}
	}
	slices.Sort(times)
	return times
}

// lastArrival is when the packet that was last read reached the socket.
func lastArrival(conn *net.UDPConn) time.Time {
	var stamp unix.Timeval
	raw, _ := conn.SyscallConn()
	_ = raw.Control(func(fd uintptr) {
		_, _, _ = unix.Syscall(unix.SYS_IOCTL, fd, unix.SIOCGSTAMP, uintptr(unsafe.Pointer(&stamp)))
	})
	return time.Unix(stamp.Unix())
}
