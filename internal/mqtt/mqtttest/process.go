package mqtttest

import (
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

// Program returns the path of an outside program. Without it, it skips the test, or fails it if CI is true.
func Program(t testing.TB, name string) string {
	t.Helper()
	for _, candidate := range []string{name, "/usr/sbin/" + name, "/usr/local/sbin/" + name, "/opt/homebrew/sbin/" + name} {
		if path, err := exec.LookPath(candidate); err == nil {
			return path
		}
	}
	if os.Getenv("CI") == "true" {
		t.Fatalf("%s is not installed, and CI must test against it", name)
	}
	t.Skipf("skipped: %s is not installed", name)
	return ""
}

// server is a broker's process, with its config and its log in a folder of its own.
type server struct {
	program, dir string
	process      *os.Process
	exited       chan struct{}
}

func (s *server) configFile() string { return filepath.Join(s.dir, "broker.conf") }

// launch returns once the log has the words that say that the broker is ready.
func (s *server) launch(ready string) error {
	log, err := os.Create(filepath.Join(s.dir, "log"))
	if err != nil {
		return err
	}
	defer log.Close()
	command := exec.Command(s.program, "-c", s.configFile())
	command.Stdout, command.Stderr = log, log
	if err := command.Start(); err != nil {
		return err
	}
	exited := make(chan struct{})
	s.process, s.exited = command.Process, exited
	go func() {
		_ = command.Wait() // it is always killed
		close(exited)
	}()
	for deadline := time.After(time.Minute); !strings.Contains(s.Log(), ready); {
		select {
		case <-exited:
			return fmt.Errorf("%s exited:\n%s", s.program, s.Log())
		case <-deadline:
			s.Stop()
			return fmt.Errorf("%s did not start:\n%s", s.program, s.Log())
		case <-time.After(5 * time.Millisecond):
		}
	}
	return nil
}

// Log returns what the broker has printed since it last started.
func (s *server) Log() string {
	text, _ := os.ReadFile(filepath.Join(s.dir, "log"))
	return string(text)
}

// Stop kills the broker, as a crash would.
func (s *server) Stop() {
	if s.process != nil {
		_ = s.process.Kill() // it may have exited
		<-s.exited
		s.process = nil
	}
}

// freePorts returns different loopback ports that were free just now.
func freePorts(t testing.TB, count int) []string {
	t.Helper()
	ports := make([]string, count)
	for i := range ports {
		probe, err := net.Listen("tcp", "127.0.0.1:0")
		must(t, err)
		defer probe.Close()
		_, ports[i], _ = net.SplitHostPort(probe.Addr().String())
	}
	return ports
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
