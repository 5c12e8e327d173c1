// Package mqtttest gives tests a Mosquitto broker of their own, and certificates for it.
package mqtttest

import (
	"fmt"
	"net"
	"os"
	"os/exec"
	"os/user"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

// Options change a broker from one that takes anyone over plain TCP.
type Options struct {
	// Username and Password, if set, are the only login that is accepted.
	Username, Password string
	// TLS, if set, is served. ClientCertificates then demands a certificate from the same authority.
	TLS                *Certificates
	ClientCertificates bool
	// Config holds further lines of mosquitto.conf.
	Config string
}

// Mosquitto is a broker on a free loopback port. It keeps nothing across a restart, and stops with the test.
type Mosquitto struct {
	// URL is for mqtt.broker, and Port for mosquitto_pub.
	URL, Port string

	t            testing.TB
	program, dir string
	process      *os.Process
	exited       chan struct{}
}

// StartMosquitto returns a broker that is listening. Without Mosquitto it skips the test, or fails it if CI is true.
func StartMosquitto(t testing.TB, options Options) *Mosquitto {
	t.Helper()
	m := &Mosquitto{t: t, program: Program(t, "mosquitto"), dir: t.TempDir()}
	t.Cleanup(m.Stop)
	var err error
	for range 3 { // another process may take the port first
		m.configure(options)
		err = m.launch()
		if err == nil {
			return m
		}
	}
	t.Fatal(err)
	return nil
}

// Program returns the path of one of Mosquitto's programs. Without it, it skips the test, or fails it if CI is true.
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

func (m *Mosquitto) configure(o Options) {
	m.t.Helper()
	probe, err := net.Listen("tcp", "127.0.0.1:0")
	must(m.t, err)
	_, m.Port, _ = net.SplitHostPort(probe.Addr().String())
	must(m.t, probe.Close())

	m.URL = "tcp://127.0.0.1:" + m.Port
	config := fmt.Sprintf("listener %s 127.0.0.1\nallow_anonymous %t\n", m.Port, o.Username == "")
	if me, err := user.Current(); err == nil {
		config += "user " + me.Username + "\n" // as root it would become a user who cannot read the test's files
	}
	if o.Username != "" {
		passwords := filepath.Join(m.dir, "passwords")
		must(m.t, exec.Command(Program(m.t, "mosquitto_passwd"), "-c", "-b", passwords, o.Username, o.Password).Run())
		config += "password_file " + passwords + "\n"
	}
	if o.TLS != nil {
		m.URL = "ssl://127.0.0.1:" + m.Port
		config += fmt.Sprintf("cafile %s\ncertfile %s\nkeyfile %s\nrequire_certificate %t\n",
			o.TLS.CAFile, o.TLS.CertFile, o.TLS.KeyFile, o.ClientCertificates)
	}
	must(m.t, os.WriteFile(filepath.Join(m.dir, "mosquitto.conf"), []byte(config+o.Config+"\n"), 0o600))
}

func (m *Mosquitto) launch() error {
	log, err := os.Create(filepath.Join(m.dir, "log"))
	if err != nil {
		return err
	}
	defer log.Close()
	command := exec.Command(m.program, "-c", filepath.Join(m.dir, "mosquitto.conf"))
	command.Stdout, command.Stderr = log, log
	if err := command.Start(); err != nil {
		return err
	}
	exited := make(chan struct{})
	m.process, m.exited = command.Process, exited
	go func() {
		_ = command.Wait() // it is always killed
		close(exited)
	}()
	for deadline := time.After(time.Minute); !strings.Contains(m.Log(), " running"); {
		select {
		case <-exited:
			return fmt.Errorf("mosquitto exited:\n%s", m.Log())
		case <-deadline:
			m.Stop()
			return fmt.Errorf("mosquitto did not start:\n%s", m.Log())
		case <-time.After(5 * time.Millisecond):
		}
	}
	return nil
}

// Log returns what the broker has printed since it last started.
func (m *Mosquitto) Log() string {
	text, _ := os.ReadFile(filepath.Join(m.dir, "log"))
	return string(text)
}

// Stop kills the broker, as a crash would.
func (m *Mosquitto) Stop() {
	if m.process != nil {
		_ = m.process.Kill() // it may have exited
		<-m.exited
		m.process = nil
	}
}

// Restart stops the broker if it runs, and starts it on the same port.
func (m *Mosquitto) Restart() {
	m.t.Helper()
	m.Stop()
	must(m.t, m.launch())
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
