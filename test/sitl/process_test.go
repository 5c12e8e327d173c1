package sitl

import (
	"math/rand/v2"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
)

// process is a program that ends with the test, and whose last words are shown if the test fails.
type process struct {
	*exec.Cmd
	ended   chan struct{}
	logPath string
}

func startProcess(t *testing.T, cmd *exec.Cmd) *process {
	t.Helper()
	name := filepath.Base(cmd.Path)
	log, err := os.CreateTemp(t.ArtifactDir(), name+"-*.log")
	check(t, err)
	defer log.Close()
	cmd.Stdout, cmd.Stderr = log, log
	tieToTest(cmd)
	check(t, cmd.Start())
	p := &process{cmd, make(chan struct{}), log.Name()}
	go func() {
		_ = cmd.Wait() // ProcessState has the outcome
		close(p.ended)
	}()
	t.Cleanup(func() {
		p.kill()
		if t.Failed() {
			lines := slices.Compact(strings.Split(p.output(), "\n"))
			t.Logf("%s said last:\n%s", name, strings.Join(lines[max(0, len(lines)-25):], "\n"))
		}
	})
	return p
}

func (p *process) output() string {
	text, _ := os.ReadFile(p.logPath) // empty will do for a diagnosis
	return string(text)
}

func (p *process) kill() {
	_ = p.Process.Kill()
	<-p.ended
}

func (p *process) hasEnded() bool {
	select {
	case <-p.ended:
		return true
	default:
		return false
	}
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

var givenPorts sync.Map

// freeAddress returns a loopback address that is free for TCP and UDP. It lies below the ports that
// the system hands out, so that no other socket takes it while a daemon restarts.
func freeAddress(t *testing.T) string {
	for range 1000 {
		address := &net.TCPAddr{IP: net.IPv4(127, 0, 0, 1), Port: 20000 + rand.IntN(12000)}
		if _, given := givenPorts.LoadOrStore(address.Port, true); given {
			continue
		}
		if isFree(address.String()) {
			return address.String()
		}
	}
	t.Fatal("no free port")
	return ""
}

func isFree(address string) bool {
	tcp, err := net.Listen("tcp", address)
	if err != nil {
		return false
	}
	defer tcp.Close()
	udp, err := net.ListenPacket("udp", address)
	return err == nil && udp.Close() == nil
}
