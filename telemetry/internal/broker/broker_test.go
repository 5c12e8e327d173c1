package broker_test

import (
	"fmt"
	"io"
	"net"
	"strings"
	"testing"

	"github.com/dbsd-project/dbsd/telemetry/internal/broker"
)

func TestEveryRefusalHasACause(t *testing.T) {
	for words, script := range map[string]string{
		"limit of 2 clients":     `a 3; b 3; c closed; a quiet`,
		"limit of 256 KiB":       `a 5; a > 30 't {} =` + strings.Repeat("x", 256<<10) + `; a < e0 95 ...; a closed`,
		"at level 6":             `a > 10 'MQTT 06 02 003c 'a`,
		"without a user name":    `a > 10 'MQTT 04 42 003c 'a 'token`,
		"without a client id":    `a > 10 'MQTT 04 00 003c '`,
		`topic "t/+"`:            `a 3; a > 30 't/+ =x`,
		"malformed":              `a 5; a > 82 0001 {} 't`,
		"first byte is 0x30":     `a > 30 't =x`,
		`publish on "plan"`:      `a 3; a > 32 'plan 0001 =x; a < 40 0001; b 5; b > 34 'plan 0001 {} =x; b < 50 0001 87 ...; a quiet`,
		`will on "plan"`:         `a > 10 'MQTT 04 06 003c 'a 'plan 'x; a < 20 00 05`,
		`subscribe to "t/#/u"`:   `a 3; a > 82 0001 't/#/u 00 't 00; a < 90 0001 80 00`,
		"not retained":           `a 3; a > 31 't =x; a > 31 't =` + strings.Repeat("x", 3<<10) + `; a > 82 0001 't 00; a < 90 0001 00; a quiet`,
		"over its own limit":     `a > 10 'MQTT 05 02 003c {2700000020} 'a; a < 20 00 00 ...; a > 82 0001 {} 't 00; b 3; a < 90 0001 {} 00; b > 30 't =` + strings.Repeat("x", 40),
		"with the same client i": `a 5; b > 10 'MQTT 04 02 003c 'a; a < e0 8e ...`,
	} {
		t.Run(words, func(t *testing.T) {
			r := start(t, 2)
			play(t, r.Addr(), script)
			if refusal := r.awaitRefusal(t, words); refusal.Host != "127.0.0.1" {
				t.Errorf("got %+v", refusal)
			}
		})
	}
}

func TestOrdinaryComingAndGoingIsNoRefusal(t *testing.T) {
	r := start(t, 10)
	play(t, r.Addr(), `a drop; b 3; b > e0; b closed; b drop; b 5; b quiet; c 5; c drop`)
	if err := r.Close(); err != nil || len(r.refused()) > 0 {
		t.Errorf("got %v and %v", err, r.refused())
	}
}

func TestAllRetainedPositionsOfACrowdReachANewSubscriber(t *testing.T) {
	const crowd = 5000
	r := start(t, 10)
	for i := range crowd {
		r.Publish(fmt.Sprint("t/", i), []byte("here"), true)
	}
	play(t, r.Addr(), `a 3; a > 82 0001 't/+ 00; a < 90 0001 00;`+strings.Repeat("a < 31 ...;", crowd)+"a quiet")
}

func TestASubscriberThatDoesNotReadHoldsUpNobody(t *testing.T) {
	r := start(t, 10)
	play(t, r.Addr(), `a 3; a > 82 0001 'plan 00; a < 90 0001 00`)
	large := make([]byte, 1<<20)
	for range 100 {
		r.Publish("plan", large, false)
	}
	if refusal := r.awaitRefusal(t, "missed messages"); refusal.Kind != broker.Minor || refusal.ClientID != "a" {
		t.Errorf("got %+v", refusal)
	}
	play(t, r.Addr(), `b 3; b quiet`)
}

func TestOnlySoManySessionsAreKept(t *testing.T) {
	var script string
	for _, id := range []string{"a", "b", "c", "d"} {
		script += fmt.Sprintf("%[1]s > 10 'MQTT 04 00 003c '%[1]s; %[1]s < 20 00 00; %[1]s > e0; %[1]s closed; %[1]s drop;", id)
	}
	play(t, start(t, 3).Addr(), script+`d > 10 'MQTT 04 00 003c 'd; d < 20 01 00; a > 10 'MQTT 04 00 003c 'a; a < 20 00 00`)
}

// FuzzPackets sends any bytes after a login of each version, or in its place.
func FuzzPackets(f *testing.F) {
	for _, script := range agreed {
		var sent []byte
		for line := range strings.FieldsFuncSeq(script, func(r rune) bool { return r == '\n' || r == ';' }) {
			if words := strings.Fields(line); words[0] == "a" && words[1] == ">" {
				sent = append(sent, assemble(words[2:])...)
			}
		}
		f.Add(sent)
	}
	f.Fuzz(func(t *testing.T, sent []byte) {
		r := start(t, 10)
		for _, login := range [][]byte{nil, assemble(strings.Fields("10 'MQTT 04 00 003c 'a")), assemble(strings.Fields("10 'MQTT 05 02 003c {} 'a"))} {
			conn, err := net.Dial("tcp", r.Addr())
			if err != nil {
				t.Fatal(err)
			}
			_, _ = conn.Write(append(login, sent...))
			_ = conn.(*net.TCPConn).CloseWrite()
			_, _ = io.Copy(io.Discard, conn)
			_ = conn.Close()
		}
		if text := fmt.Sprint(r.refused()); strings.Contains(text, "cannot be handled") {
			t.Error(text)
		}
	})
}
