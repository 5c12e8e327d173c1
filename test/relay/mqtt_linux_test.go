package relay

import (
	"crypto/rand"
	"crypto/tls"
	"sync"
	"testing"
	"time"

	"github.com/dbsd-project/dbsd/internal/agent/nettest"
	"github.com/dbsd-project/dbsd/internal/mqtt/mqttconn"
)

// client is the test's own connection to a broker. It keeps the latest payload of each topic.
type client struct {
	*mqttconn.Conn
	mu     sync.Mutex
	latest map[string][]byte
}

func connect(t *testing.T, url, username, password string, security *tls.Config) *client {
	t.Helper()
	address, err := mqttconn.ParseURL(url)
	nettest.Must(t, err)
	c := &client{latest: map[string][]byte{}}
	c.Conn, err = mqttconn.Dial(t.Context(), mqttconn.Settings{
		URL: address, TLS: security, Username: username, Password: password, ClientID: rand.Text()[:12],
		Receive: func(topic string, payload []byte, _ bool) {
			c.mu.Lock()
			defer c.mu.Unlock()
			c.latest[topic] = payload
		},
	})
	nettest.Must(t, err)
	t.Cleanup(c.Abort)
	_, err = c.Subscribe("#")
	nettest.Must(t, err)
	return c
}

func (c *client) last(topic string) []byte {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.latest[topic]
}

// repeat calls a function now and twice a second, until stop is called or the test ends.
func repeat(t *testing.T, do func()) (stop func()) {
	done := make(chan struct{})
	var running sync.WaitGroup
	do()
	running.Go(func() {
		for {
			select {
			case <-done:
				return
			case <-time.After(500 * time.Millisecond):
				do()
			}
		}
	})
	stop = sync.OnceFunc(func() {
		close(done)
		running.Wait()
	})
	t.Cleanup(stop)
	return stop
}
