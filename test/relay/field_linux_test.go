package relay

import (
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"net"
	"os"
	"path/filepath"
	"sync"
	"testing"
	"time"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/agent/message"
	"github.com/dbsd-project/dbsd/internal/agent/nettest"
	"github.com/dbsd-project/dbsd/internal/mqtt/mqtttest"
)

const (
	stationIP, phonesMAC = "10.45.0.1", "02:00:00:00:01:11"
	// wifiReachM is a little beyond where the config's drone is heard.
	wifiReachM = 300
	// The ports are free, since the namespace is new and the other tests take theirs from a higher range.
	brokerPort  = "11883"
	fieldConfig = `
site: {lat: 47.4, lon: 8.5, alt_msl_m: 400}
drones: [{id: d1, system_id: 1}]
airspace: {radius_m: 1500}
safety: {max_speed_mps: 15, max_step_m: 150}
mavlink: {endpoints: ["udpin://127.0.0.1:14550"]}
mqtt: {broker: "tcp://127.0.0.1:` + brokerPort + `"}
http: {listen: "127.0.0.1:8080"}
terminals: {max_speed_mps: 1000}
planner: {period: 1s}
radio:
  relaying: forward
  station: {modem: lte, bandwidth_mhz: 5, power_w: 0.1}
  drone: {modem: wifi4, power_w: 0.001}
data_dir: ./data
`
)

var site = geo.Site{LatDeg: 47.4, LonDeg: 8.5, AltMSLM: 400}

// field is the network of docs/relay.md with cables for radios, and all of dbsd running in it:
//
//	station ── cell ── drone ── wifi ── far phones
//	             └──── near phones
type field struct {
	*testing.T
	station, drone, wifi, near, far *nettest.Host
	config                          string
	client                          *client

	mu         sync.Mutex
	phones     map[string]phone
	associated bool
}

type phone struct {
	ip                 string
	at                 geo.Point
	targetMbps, weight float64
}

// state is the part of the station's state that the test reads.
type state struct {
	Drones []struct {
		State          string
		Position, Goal *geo.Point
	}
	Terminals []struct {
		ID, Radio    string
		RateMbps     float64  `json:"rate_mbps"`
		MeasuredMbps *float64 `json:"measured_mbps"`
	}
	Alerts []struct{ Code, Text string }
}

func newField(t *testing.T, phones map[string]phone) *field {
	f := &field{T: t, phones: phones, config: filepath.Join(t.TempDir(), "dbsd.yaml")}
	nettest.Program(t, "iperf3")
	f.layCables()
	broker := mqtttest.StartMosquitto(t, mqtttest.Options{Config: "listener " + brokerPort})
	f.client = connect(t, broker.URL, "", "", nil)
	nettest.Must(t, os.WriteFile(f.config, []byte(fieldConfig), 0o600))

	hostapdDir := t.TempDir()
	var socket net.PacketConn
	var err error
	f.drone.Do(func() { socket, err = net.ListenPacket("unixgram", filepath.Join(hostapdDir, "wlan0")) })
	nettest.Must(t, err)
	t.Cleanup(func() { _ = socket.Close() })
	go playHostapd(socket, f.wifiStation)

	startLogged(t, f.station, dbsd("run", "-c", f.config))
	startLogged(t, f.station, dbsd("sim", "-c", f.config, "--no-terminals", "--speed", "8"))
	startLogged(t, f.station, dbsd("agent", "--station", "--interface", "cell0", "--broker", "tcp://127.0.0.1:"+brokerPort, "--hostapd", hostapdDir))
	startLogged(t, f.drone, dbsd("agent", "--drone", "d1", "--interface", "wlan0", "--broker", "tcp://"+stationIP+":"+brokerPort, "--hostapd", hostapdDir))
	repeat(t, f.sendPositions)
	return f
}

func (f *field) layCables() {
	f.station = nettest.Home(f)
	cell := nettest.NewHost(f)
	f.drone, f.wifi, f.near, f.far = nettest.NewHost(f), nettest.NewHost(f), nettest.NewHost(f), nettest.NewHost(f)
	for _, air := range []*nettest.Host{cell, f.wifi} {
		air.Run("ip", "link add air up type bridge")
	}
	join := func(air *nettest.Host, port string, end nettest.End) {
		nettest.Connect(air.End(port), end)
		air.Run("ip", "link set "+port+" master air")
	}
	join(cell, "station", f.station.End("cell0", stationIP+"/24"))
	join(cell, "drone", f.drone.End("wwan0", "10.45.0.2/24"))
	join(cell, "phones", f.near.End("wwan0", "10.45.0.11/24", "10.45.0.12/24"))
	join(f.wifi, "drone", f.drone.End("wlan0", "10.1.1.1/24"))
	join(f.wifi, "phones", f.far.End("wlan0", "10.1.1.11/24", "10.1.1.12/24"))
	f.far.Run("ip", "link set wlan0 address "+phonesMAC)
	f.far.Run("ip", "route add default via 10.1.1.1")
	f.station.Run("ip", "route add 10.1.1.0/24 via 10.45.0.2")
	f.drone.Forward()
	f.wifi.Run("ip", "link set phones down")
}

func (f *field) wifiStation() string {
	f.mu.Lock()
	defer f.mu.Unlock()
	if !f.associated {
		return ""
	}
	return phonesMAC + "\nflags=[AUTHORIZED]\nsignal=-80\n"
}

func (f *field) change(id string, change func(*phone)) {
	f.mu.Lock()
	defer f.mu.Unlock()
	p := f.phones[id]
	change(&p)
	f.phones[id] = p
}

func (f *field) allPhones() map[string]phone {
	f.mu.Lock()
	defer f.mu.Unlock()
	return maps.Clone(f.phones)
}

func (f *field) sendPositions() {
	for id, p := range f.allPhones() {
		at := site.ToGlobal(p.at)
		_ = f.client.Send("dbsd/terminals/"+id+"/position",
			fmt.Appendf(nil, `{"lat":%.7f,"lon":%.7f,"ip":%q,"target_mbps":%g,"weight":%g}`, at.LatDeg, at.LonDeg, p.ip, p.targetMbps, p.weight), false)
	}
}

// until waits for a state. Meanwhile it plays the air: the far phones have Wi-Fi only while the drone is near them.
func (f *field) until(what string, holds func(state) bool) {
	f.Helper()
	var output []byte
	for deadline := time.Now().Add(3 * patience); time.Now().Before(deadline); time.Sleep(250 * time.Millisecond) {
		var s state
		output, _ = dbsd("status", "-c", f.config, "--json").Output() // it fails until the daemon is up
		if json.Unmarshal(output, &s) != nil || len(s.Drones) == 0 || s.Drones[0].Position == nil {
			continue
		}
		f.associate(s.Drones[0].Position.DistanceM(f.allPhones()["a"].at) < wifiReachM)
		for _, alert := range s.Alerts {
			if alert.Code == "link_dropping" || alert.Code == "agent_problem" {
				f.Fatalf("a false alarm, %s: %s", alert.Code, alert.Text)
			}
		}
		if holds(s) {
			return
		}
	}
	f.Fatalf("never: %s\n%s", what, output)
}

func (f *field) associate(inReach bool) {
	f.mu.Lock()
	changed := f.associated != inReach
	f.associated = inReach
	f.mu.Unlock()
	if changed {
		f.wifi.Run("ip", "link set phones "+map[bool]string{true: "up", false: "down"}[inReach])
	}
}

// grantMbps is a terminal's rate in a radio's latest allocation, or NaN if it is not there.
func (f *field) grantMbps(radio, id string) float64 {
	allocation, _ := message.ParseAllocation(f.client.last("dbsd/" + message.AllocationTopic(radio)))
	for _, g := range allocation.Terminals {
		if g.ID == id {
			return g.RateMbps
		}
	}
	return math.NaN()
}

// measured returns a terminal's measured rate, or NaN, and the radio that it was seen on.
func (s state) measured(id string) (mbps float64, radio string) {
	for _, t := range s.Terminals {
		if t.ID == id && t.MeasuredMbps != nil {
			return *t.MeasuredMbps, t.Radio
		}
	}
	return math.NaN(), ""
}
