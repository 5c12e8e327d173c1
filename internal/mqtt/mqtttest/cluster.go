package mqtttest

import (
	"context"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/dbsd-project/dbsd/internal/mqtt/mqttconn"
)

// Node is one NATS server of a cluster. It stops with the test.
type Node struct {
	// URL is its MQTT address.
	URL string
	server
}

const nodeConfig = `server_name: n%d
listen: 127.0.0.1:-1
jetstream { store_dir: %q }
cluster { name: test, listen: 127.0.0.1:%s, routes: [%s] }
mqtt { listen: 127.0.0.1:%s }
`

// StartCluster returns three nodes that take MQTT clients. The first leads the stream of their sessions,
// so its loss is the worst: until the others have elected a leader, they take no client.
// Without nats-server it skips the test, or fails it if CI is true.
func StartCluster(t testing.TB) []*Node {
	t.Helper()
	const count = 3
	program, ports := Program(t, "nats-server"), freePorts(t, 2*count)
	routes := "nats://127.0.0.1:" + strings.Join(ports[count:], ", nats://127.0.0.1:")
	var nodes []*Node
	for i := range count {
		n := &Node{URL: "tcp://127.0.0.1:" + ports[i], server: server{program: program, dir: t.TempDir()}}
		t.Cleanup(n.Stop)
		must(t, os.WriteFile(n.configFile(), fmt.Appendf(nil, nodeConfig, i, n.dir, ports[count+i], routes, ports[i]), 0o600))
		must(t, n.launch("Server is ready"))
		nodes = append(nodes, n)
	}
	ctx, cancel := context.WithTimeout(t.Context(), 2*time.Minute)
	defer cancel()
	for leaderOf(nodes, "new JetStream cluster metadata leader") < 0 && ctx.Err() == nil {
		time.Sleep(20 * time.Millisecond)
	}
	for _, n := range nodes {
		must(t, n.awaitLogin(ctx))
	}
	leader := leaderOf(nodes, "new stream leader for '$G > $MQTT_sess'")
	if leader < 0 {
		t.Fatalf("no node leads the sessions:\n%s", nodes[0].Log())
	}
	nodes[0], nodes[leader] = nodes[leader], nodes[0]
	return nodes
}

func leaderOf(nodes []*Node, words string) int {
	return slices.IndexFunc(nodes, func(n *Node) bool { return strings.Contains(n.Log(), words) })
}

func (n *Node) awaitLogin(ctx context.Context) error {
	address, err := mqttconn.ParseURL(n.URL)
	if err != nil {
		return err
	}
	for {
		conn, err := mqttconn.Dial(ctx, mqttconn.Settings{URL: address})
		if err == nil {
			conn.Close()
			return nil
		}
		if ctx.Err() != nil {
			return fmt.Errorf("the node takes no client: %w\n%s", err, n.Log())
		}
		time.Sleep(100 * time.Millisecond)
	}
}
