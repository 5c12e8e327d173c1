package relay

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/dbsd-project/dbsd/internal/agent/message"
	"github.com/dbsd-project/dbsd/internal/agent/nettest"
	"github.com/dbsd-project/dbsd/internal/mqtt/mqttconn"
	"github.com/dbsd-project/dbsd/internal/mqtt/mqtttest"
)

func testRefusals(t *testing.T) {
	r := newRig(t)
	refuses := func(cmd *exec.Cmd, cause string) {
		t.Helper()
		if agent := r.drone.Start(cmd); agent.Wait() != 1 || !strings.Contains(agent.Output(), cause) {
			t.Errorf("%v should fail with %q, and says: %s", cmd.Args, cause, agent.Output())
		}
	}
	refuses(r.command("--interface", "nothing0"), `there is no network interface "nothing0"`)
	refuses(r.command("--uplink", "nothing1", "--uplink-mbps", "1"), `there is no network interface "nothing1"`)
	unprivileged := append([]string{"--bounding-set=-net_admin", "--inh-caps=-net_admin"}, r.command().Args...)
	refuses(exec.Command(nettest.Program(t, "setpriv"), unprivileged...), "CAP_NET_ADMIN")

	r.drone.Run("tc", "qdisc add dev "+r.wlan+" root handle 1: htb")
	refuses(r.command(), "not the agent's")
	r.drone.Run("tc", "qdisc del dev "+r.wlan+" root handle 1:") // which fails unless it is still there

	r.startShaping()
	refuses(r.command(), "another dbsd agent")
	r.awaitShaped(true)
}

func testLogin(t *testing.T) {
	const password = "pass word#1"
	files := mqtttest.NewCertificates(t)
	r := newRigWith(t, mqtttest.Options{Username: "field", Password: password, TLS: files, ClientCertificates: true})
	security, err := mqttconn.LoadTLS(files.CAFile, files.CertFile, files.KeyFile)
	nettest.Must(t, err)
	r.client = connect(t, r.broker.URL, "field", password, security)
	r.grant(1, 1)
	passwordFile := filepath.Join(t.TempDir(), "password")
	nettest.Must(t, os.WriteFile(passwordFile, []byte(password+"\r\n"), 0o600))
	certificates := []string{"--ca-file", files.CAFile, "--cert-file", files.CertFile, "--key-file", files.KeyFile}
	byVariables := r.command()
	byVariables.Env = append(os.Environ(), "DBSD_MQTT_USERNAME=field", "DBSD_MQTT_PASSWORD="+password,
		"DBSD_MQTT_CA_FILE="+files.CAFile, "DBSD_MQTT_CERT_FILE="+files.CertFile, "DBSD_MQTT_KEY_FILE="+files.KeyFile)
	withLogin := strings.Replace(r.broker.URL, "//", "//field:pass%20word%231@", 1)

	for _, c := range []struct {
		cmd  *exec.Cmd
		says string
	}{
		{r.command(), "certificate is not trusted"},
		{r.command(certificates...), "refused the user name or password"},
		{r.command(append(certificates, "--username", "field", "--password-file", passwordFile)...), "shaping traffic"},
		{r.command(append(certificates, "--broker", "ssl://127.0.0.1:1,"+withLogin)...), "shaping traffic"},
		{byVariables, "shaping traffic"},
	} {
		agent := r.start(c.cmd)
		r.awaitLog(agent, c.says)
		agent.Stop(os.Interrupt)
		if strings.Contains(agent.Output(), "word#1") || strings.Contains(agent.Output(), "word%231") {
			t.Errorf("the password is in the log: %s", agent.Output())
		}
	}
	r.start(r.command(append(certificates, "--broker", withLogin)...))
	r.awaitReport("a report comes over TLS", func(report message.Traffic) bool { return len(report.Terminals) == 2 })
}
