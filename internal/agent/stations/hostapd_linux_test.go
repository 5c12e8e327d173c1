package stations

import (
	"net"
	"net/netip"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"github.com/dbsd-project/dbsd/internal/agent/nettest"
)

func TestMain(m *testing.M) { os.Exit(nettest.Main(m)) }

const phoneMAC = "02:00:00:00:00:11"

var phoneIP = netip.MustParseAddr("10.1.0.11")

type rig struct {
	*testing.T
	drone, phone *nettest.Host
	dir          string
	reader       *Reader
}

func newRig(t *testing.T) *rig {
	r := &rig{T: t, drone: nettest.NewHost(t), phone: nettest.NewHost(t), dir: t.TempDir()}
	nettest.Connect(r.drone.End("wlan0", "10.1.0.1/24"), r.phone.End("wlan0", "10.1.0.11/24"))
	r.phone.Run("ip", "link set wlan0 address "+phoneMAC)
	r.reader = NewReader("wlan0", r.dir)
	return r
}

func (r *rig) read() (c Census, err error) {
	r.drone.Do(func() { c, err = r.reader.Read() })
	return c, err
}

func (r *rig) await(what string, present, complete bool) {
	r.Helper()
	nettest.Eventually(r, 20*time.Second, what, func() bool {
		c, err := r.read()
		return err == nil && c.Complete == complete && (c.Present[phoneIP].MAC == phoneMAC) == present
	})
}

// logIn plays 802.1X with EAP-GTC's plain password, which is the least that makes a wired hostapd let a station in.
func (r *rig) logIn() {
	const start, packet, request, response, success, identity, gtc = 1, 0, 1, 2, 3, 1, 6
	const eapol = unix.ETH_P_PAE&0xff<<8 | unix.ETH_P_PAE>>8 // in network order
	var socket int
	var link *net.Interface
	var err error
	r.phone.Do(func() { link, err = net.InterfaceByName("wlan0") })
	nettest.Must(r, err)
	r.phone.Do(func() { socket, err = unix.Socket(unix.AF_PACKET, unix.SOCK_DGRAM|unix.SOCK_NONBLOCK, eapol) })
	nettest.Must(r, err)
	defer unix.Close(socket)
	to := &unix.SockaddrLinklayer{Protocol: eapol, Ifindex: link.Index, Halen: 6, Addr: [8]byte{0x01, 0x80, 0xc2, 0, 0, 0x03}}
	send := func(kind byte, body ...byte) {
		nettest.Must(r, unix.Sendto(socket, append([]byte{2, kind, 0, byte(len(body))}, body...), 0, to))
	}
	send(start)
	nettest.Eventually(r, 20*time.Second, "the phone has logged in", func() bool {
		frame := make([]byte, 1500)
		_, _ = unix.Read(socket, frame) // it stays empty if none has come
		code, id, kind := frame[4], frame[5], frame[8]
		if answer := map[byte]string{identity: "phone", gtc: "secret"}[kind]; code == request {
			send(packet, append([]byte{response, id, 0, byte(5 + len(answer)), kind}, answer...)...)
		}
		return code == success
	})
}

// The real hostapd runs on a cable, where it has stations but no signals.
func TestAgainstHostapd(t *testing.T) {
	r := newRig(t)
	program := nettest.Program(t, "hostapd")
	nettest.Pipe(r.drone, r.phone, "10.1.0.11:0")
	r.await("without hostapd, the phone is known as a neighbour", true, false)

	users, config := filepath.Join(r.dir, "users"), filepath.Join(r.dir, "hostapd.conf")
	nettest.Must(t, os.WriteFile(users, []byte(`"phone" GTC "secret"`+"\n"), 0o600))
	nettest.Must(t, os.WriteFile(config, []byte("interface=wlan0\ndriver=wired\nieee8021x=1\neap_server=1\neap_user_file="+users+"\nctrl_interface="+r.dir+"\n"), 0o600))
	hostapd := r.drone.Start(exec.Command(program, config))
	r.await("hostapd has no stations", false, true)
	r.logIn()
	r.await("the phone is associated", true, true)
	r.drone.Run("ip", "neighbour flush dev wlan0")
	r.await("an idle phone keeps its address", true, true)

	hostapd.Stop(os.Kill)
	if _, err := r.read(); err == nil || !strings.Contains(err.Error(), "asking hostapd") {
		t.Errorf("a dead hostapd gives the error %v", err)
	}
	r.drone.Start(exec.Command(program, config))
	r.await("a new hostapd has no stations", false, true)
}

func TestTheDriverIsAskedWithoutHostapd(t *testing.T) {
	r := newRig(t)
	want := Station{MAC: phoneMAC, SignalDBm: -61, Sent: 7, Failed: 1}
	r.reader.driverStations = func(string) ([]Station, error) { return []Station{want}, nil }
	nettest.Pipe(r.drone, r.phone, "10.1.0.11:0")
	if c, err := r.read(); err != nil || !c.Complete || c.Present[phoneIP] != want {
		t.Errorf("the census is %+v, %v", c, err)
	}
}

func TestParseStation(t *testing.T) {
	const wifi = "\naid=1\nsupported_rates=82 84\nrx_packets=12\ntx_packets=345\ntx_bytes=4294967396\ninactive_msec=1500\nsignal=-67\ntx_rate_info=650 mcs 7\n"
	got, authorized, err := parseStation(phoneMAC + "\nflags=[AUTH][ASSOC][AUTHORIZED][WMM]" + wifi)
	if err != nil || !authorized || got != (Station{MAC: phoneMAC, SignalDBm: -67, Idle: 1500 * time.Millisecond, Sent: 345, SentBytes: 100}) {
		t.Errorf("got %+v, %v, %v", got, authorized, err)
	}
	if got, authorized, _ := parseStation(phoneMAC + "\nflags=[AUTH][ASSOC]\nsignal=0\n"); authorized || got.SignalDBm != 0 {
		t.Errorf("a station in mid-handshake is %+v, %v", got, authorized)
	}
	if _, _, err := parseStation("UNKNOWN COMMAND\n"); err == nil {
		t.Error("a refusal is taken for a station")
	}
}
