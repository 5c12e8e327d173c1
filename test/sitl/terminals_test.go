package sitl

import (
	"cmp"
	"fmt"
	"math"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"sync"
	"time"

	mqtt "github.com/eclipse/paho.mqtt.golang"
)

const crowdSize = 6

// broker is Mosquitto, or else the one that the daemon embeds.
type broker struct {
	address   string
	mosquitto bool
}

func newBroker(f *flight, mosquitto bool) broker {
	b := broker{address: freeAddress(f.t)}
	if !mosquitto {
		return b
	}
	onPath, _ := exec.LookPath("mosquitto")
	inSbin, _ := exec.LookPath("/usr/sbin/mosquitto")
	if _, err := exec.LookPath("mosquitto_pub"); err != nil || cmp.Or(onPath, inSbin) == "" {
		f.t.Log("Mosquitto is not installed: using the embedded broker and a Go client")
		return b
	}
	host, port, _ := net.SplitHostPort(b.address)
	config := filepath.Join(f.t.TempDir(), "mosquitto.conf")
	// "user root" only stops it from changing to a user that a namespace does not have.
	check(f.t, os.WriteFile(config, fmt.Appendf(nil, "listener %s %s\nallow_anonymous true\nuser root\nlog_type error\n", port, host), 0o600))
	startProcess(f.t, exec.Command(cmp.Or(onPath, inSbin), "-c", config))
	b.mosquitto = true
	return b
}

func (b broker) config() string {
	if b.mosquitto {
		return fmt.Sprintf("mqtt: {broker: 'tcp://%s'}", b.address)
	}
	return fmt.Sprintf("mqtt: {broker: embedded, listen: '%s'}", b.address)
}

// publish may fail while the broker is down; the next position makes up for it.
func (b broker) publish(messages map[string]string) {
	if b.mosquitto {
		host, port, _ := net.SplitHostPort(b.address)
		for topic, payload := range messages {
			_ = exec.Command("mosquitto_pub", "-h", host, "-p", port, "-t", topic, "-m", payload).Run()
		}
		return
	}
	client := mqtt.NewClient(mqtt.NewClientOptions().AddBroker("tcp://" + b.address).SetAutoReconnect(false).SetConnectTimeout(5 * time.Second))
	if connected := client.Connect(); connected.Wait() && connected.Error() == nil {
		for topic, payload := range messages {
			client.Publish(topic, 1, false, payload).WaitTimeout(time.Second)
		}
		client.Disconnect(100)
	}
}

// crowd is a ring of terminals that report once a second and travel to where they are sent.
type crowd struct {
	mu       sync.Mutex
	at, goal point
}

func (s *station) newCrowd(at point) *crowd {
	c := &crowd{at: at, goal: at}
	var reporting sync.WaitGroup
	reporting.Go(func() {
		for {
			s.broker.publish(c.advance())
			select {
			case <-s.t.Context().Done():
				return
			case <-time.After(time.Second):
			}
		}
	})
	s.t.Cleanup(reporting.Wait)
	s.until("the daemon knows the terminals", func() bool { return len(s.state().Terminals) == crowdSize })
	return c
}

func (c *crowd) sendTo(goal point) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.goal = goal
}

func (c *crowd) advance() map[string]string {
	const strideM, radiusM = 50, 60
	c.mu.Lock()
	defer c.mu.Unlock()
	share := strideM / max(strideM, c.at.groundTo(c.goal))
	c.at = point{east: c.at.east + share*(c.goal.east-c.at.east), north: c.at.north + share*(c.goal.north-c.at.north)}
	messages := map[string]string{}
	for i := range crowdSize {
		sin, cos := math.Sincos(2 * math.Pi * float64(i) / crowdSize)
		latDeg, lonDeg := point{east: c.at.east + radiusM*cos, north: c.at.north + radiusM*sin}.degrees()
		messages[fmt.Sprintf("dbsd/terminals/t%d/position", i+1)] = fmt.Sprintf(`{"lat": %.7f, "lon": %.7f, "target_mbps": 100}`, latDeg, lonDeg)
	}
	return messages
}
