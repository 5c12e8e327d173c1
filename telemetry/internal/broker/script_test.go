package broker_test

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/dbsd-project/dbsd/telemetry/internal/broker"
)

// rig is a broker and what it has reported.
type rig struct {
	*broker.Broker
	mu       sync.Mutex
	refusals []broker.Refusal
}

func start(t testing.TB, maxClients int) *rig {
	t.Helper()
	r := new(rig)
	var err error
	r.Broker, err = broker.Start(broker.Settings{
		Listen: "127.0.0.1:0", MaxClients: maxClients,
		Reserved: func(topic string) bool { return topic == "plan" },
		Receive:  func(string, []byte) {},
		Refused: func(refusal broker.Refusal) {
			r.mu.Lock()
			defer r.mu.Unlock()
			r.refusals = append(r.refusals, refusal)
		},
	})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = r.Close() })
	return r
}

func (r *rig) refused() []broker.Refusal {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.refusals
}

func (r *rig) awaitRefusal(t *testing.T, words string) broker.Refusal {
	t.Helper()
	for deadline := time.Now().Add(30 * time.Second); time.Now().Before(deadline); time.Sleep(time.Millisecond) {
		for _, refusal := range r.refused() {
			if strings.Contains(refusal.Cause, words) {
				return refusal
			}
		}
	}
	t.Fatalf("no refusal has %q: %v", words, r.refused())
	return broker.Refusal{}
}

// assemble makes a packet without the codecs under test. Its first word is the first byte, and the length is added.
// Other words are hex, 'text with its length, =text without it, or {properties} with commas for spaces.
func assemble(words []string) []byte {
	first, _ := hex.DecodeString(words[0])
	body := assembleBody(words[1:])
	return append(binary.AppendUvarint(first, uint64(len(body))), body...)
}

func assembleBody(words []string) (body []byte) {
	for _, word := range words {
		switch word[0] {
		case '\'':
			body = append(binary.BigEndian.AppendUint16(body, uint16(len(word)-1)), word[1:]...)
		case '=':
			body = append(body, word[1:]...)
		case '{':
			properties := assembleBody(strings.FieldsFunc(word[1:len(word)-1], func(r rune) bool { return r == ',' }))
			body = append(binary.AppendUvarint(body, uint64(len(properties))), properties...)
		default:
			raw, err := hex.DecodeString(word)
			if err != nil {
				panic(word)
			}
			body = append(body, raw...)
		}
	}
	return body
}

type peer struct {
	net.Conn
	in *bufio.Reader
}

func (p peer) read() (first byte, body []byte, err error) {
	_ = p.SetReadDeadline(time.Now().Add(20 * time.Second))
	first, err = p.in.ReadByte()
	if err != nil {
		return 0, nil, err
	}
	length, _ := binary.ReadUvarint(p.in)
	body = make([]byte, length)
	_, err = io.ReadFull(p.in, body)
	return first, body, err
}

// matches takes a last word "..." for any further bytes.
func matches(first byte, body []byte, want string) bool {
	want, open := strings.CutSuffix(want, "...")
	words := strings.Fields(want)
	start := assembleBody(words[1:])
	return fmt.Sprintf("%02x", first) == words[0] && (bytes.Equal(body, start) || open && bytes.HasPrefix(body, start))
}

// play runs a script, whose lines each start with a client's name and a verb:
//
//	> PACKET   sends           < PACKET   expects          3, 5   logs in with that version, and the name as its id
//	quiet      has no packet   closed     is hung up on    drop   breaks the connection    wait MS
func play(t *testing.T, address, script string) {
	t.Helper()
	peers := map[string]peer{}
	var run func(name, verb, rest string)
	run = func(name, verb, rest string) {
		p, known := peers[name]
		if !known {
			conn, err := net.Dial("tcp", address)
			if err != nil {
				t.Fatal(err)
			}
			t.Cleanup(func() { _ = conn.Close() })
			p = peer{conn, bufio.NewReader(conn)}
			peers[name] = p
		}
		switch verb {
		case "3":
			run(name, ">", "10 'MQTT 04 02 003c '"+name)
			run(name, "<", "20 00 00")
		case "5":
			run(name, ">", "10 'MQTT 05 02 003c {} '"+name)
			run(name, "<", "20 00 00 ...")
		case ">":
			_, _ = p.Write(assemble(strings.Fields(rest))) // the next line shows what came of it
		case "<":
			if first, body, err := p.read(); err != nil || !matches(first, body, rest) {
				t.Fatalf("%s got %02x %x (%v), want %s", name, first, body, err, rest)
			}
		case "quiet":
			time.Sleep(50 * time.Millisecond)
			run(name, ">", "c0")
			run(name, "<", "d0")
		case "closed":
			first, body, err := p.read()
			if err == nil && (first == 0xe0 || first == 0x20) && givesFault(first, body) { // MQTT 5 may say why
				first, body, err = p.read()
			}
			if err == nil || errors.Is(err, os.ErrDeadlineExceeded) {
				t.Fatalf("%s got %02x %x (%v), want the end", name, first, body, err)
			}
		case "drop":
			_ = p.Close()
			delete(peers, name)
		case "wait":
			ms, _ := strconv.Atoi(rest)
			time.Sleep(time.Duration(ms) * time.Millisecond)
		default:
			t.Fatalf("no verb %q", verb)
		}
	}
	for line := range strings.FieldsFuncSeq(script, func(r rune) bool { return r == '\n' || r == ';' }) {
		if words := strings.Fields(line); len(words) > 0 {
			run(words[0], words[1], strings.Join(words[2:], " "))
		}
	}
}

// givesFault reports whether a DISCONNECT or a CONNACK has a reason code of failure.
func givesFault(first byte, body []byte) bool {
	if first == 0x20 {
		body = body[1:]
	}
	return len(body) > 0 && body[0] >= 0x80
}
