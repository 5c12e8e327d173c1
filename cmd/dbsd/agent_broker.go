package main

import (
	"cmp"
	"errors"
	"fmt"
	"net/url"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/dbsd-project/dbsd/internal/agent"
	"github.com/dbsd-project/dbsd/internal/agent/message"
	"github.com/dbsd-project/dbsd/internal/files/textfile"
	"github.com/dbsd-project/dbsd/internal/mqtt/mqttconn"
)

// brokerFlags are the keys of a config's mqtt section that a client needs. A password has no flag, since others can read those.
type brokerFlags struct {
	broker, prefix, username, passwordFile string
	caFile, certFile, keyFile              string
}

func (f *brokerFlags) add(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringVar(&f.broker, "broker", "", "the MQTT broker's `URL`, or several with commas between")
	flags.StringVar(&f.prefix, "prefix", "", "the `PREFIX` of all topics, as mqtt.prefix (default \"dbsd\")")
	flags.StringVar(&f.username, "username", "", "the `NAME` to log in with")
	flags.StringVar(&f.passwordFile, "password-file", "", "a `FILE` that holds the password")
	flags.StringVar(&f.caFile, "ca-file", "", "a `FILE` with the authority that vouches for the broker")
	flags.StringVar(&f.certFile, "cert-file", "", "a `FILE` with the agent's own certificate")
	flags.StringVar(&f.keyFile, "key-file", "", "a `FILE` with that certificate's key")
}

// orVariable falls back on the variable that sets the same key for the daemon.
func orVariable(flag, key string) string { return cmp.Or(flag, os.Getenv("DBSD_MQTT_"+key)) }

func (f *brokerFlags) settings() (b agent.Broker, err error) {
	b.Prefix = cmp.Or(orVariable(f.prefix, "PREFIX"), "dbsd")
	if slices.ContainsFunc(strings.Split(b.Prefix, "/"), func(level string) bool { return !message.TopicLevel(level) }) {
		return b, fmt.Errorf("--prefix must be the station's mqtt.prefix, without + or # and with no / at either end, not %q", b.Prefix)
	}
	b.Username = orVariable(f.username, "USERNAME")
	b.Password, err = f.password()
	if err != nil {
		return b, err
	}
	caFile, certFile := orVariable(f.caFile, "CA_FILE"), orVariable(f.certFile, "CERT_FILE")
	b.TLS, err = mqttconn.LoadTLS(caFile, certFile, orVariable(f.keyFile, "KEY_FILE"))
	if err != nil {
		return b, err
	}
	addresses := orVariable(f.broker, "BROKER")
	if addresses == "" || addresses == "embedded" {
		return b, errors.New("--broker must give the broker's address, such as tcp://10.45.0.1:1883; the embedded one is at the station's mqtt.listen")
	}
	list := strings.Split(addresses, ",")
	for i, address := range list {
		list[i] = takeLogin(strings.TrimSpace(address), &b)
	}
	b.URLs, err = mqttconn.ParseURLs(strings.Join(list, ","))
	if err != nil {
		return b, fmt.Errorf("--broker: %w", err)
	}
	if (caFile != "" || certFile != "") && !slices.ContainsFunc(b.URLs, mqttconn.Encrypted) {
		return b, errors.New("--broker must begin with ssl:// or wss:// for the certificates to be used")
	}
	if b.Password != "" && b.Username == "" {
		return b, errors.New("a password needs --username")
	}
	return b, nil
}

func (f *brokerFlags) password() (string, error) {
	path, given := orVariable(f.passwordFile, "PASSWORD_FILE"), os.Getenv("DBSD_MQTT_PASSWORD")
	if path == "" {
		return given, nil
	}
	if f.passwordFile == "" && given != "" {
		return "", errors.New("set either DBSD_MQTT_PASSWORD or DBSD_MQTT_PASSWORD_FILE")
	}
	text, err := textfile.Read(path, 1)
	if err != nil {
		return "", fmt.Errorf("--password-file: %w", err)
	}
	text = strings.TrimRight(text, "\n")
	if text == "" || strings.Contains(text, "\n") {
		return "", fmt.Errorf("--password-file: %s must hold one line: the password", path)
	}
	return text, nil
}

// takeLogin moves user:password@ out of an address, which is logged. What it cannot take is left to be refused.
func takeLogin(address string, b *agent.Broker) string {
	parsed, err := url.Parse(address)
	if err != nil || parsed.User == nil || b.Username != "" && b.Username != parsed.User.Username() {
		return address
	}
	password, _ := parsed.User.Password()
	b.Username = parsed.User.Username()
	b.Password = cmp.Or(b.Password, password)
	parsed.User = nil
	return parsed.String()
}
