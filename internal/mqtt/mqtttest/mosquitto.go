// Package mqtttest gives tests brokers of their own, and certificates for them.
package mqtttest

import (
	"fmt"
	"os"
	"os/exec"
	"os/user"
	"path/filepath"
	"testing"
)

const mosquittoReady = " running"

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

	t testing.TB
	server
}

// StartMosquitto returns a broker that is listening. Without Mosquitto it skips the test, or fails it if CI is true.
func StartMosquitto(t testing.TB, options Options) *Mosquitto {
	t.Helper()
	m := &Mosquitto{t: t, server: server{program: Program(t, "mosquitto"), dir: t.TempDir()}}
	t.Cleanup(m.Stop)
	var err error
	for range 3 { // another process may take the port first
		m.configure(options)
		err = m.launch(mosquittoReady)
		if err == nil {
			return m
		}
	}
	t.Fatal(err)
	return nil
}

func (m *Mosquitto) configure(o Options) {
	m.t.Helper()
	m.Port = freePorts(m.t, 1)[0]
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
	must(m.t, os.WriteFile(m.configFile(), []byte(config+o.Config+"\n"), 0o600))
}

// Restart stops the broker if it runs, and starts it on the same port.
func (m *Mosquitto) Restart() {
	m.t.Helper()
	m.Stop()
	must(m.t, m.launch(mosquittoReady))
}
