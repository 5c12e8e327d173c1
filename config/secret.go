package config

import (
	"fmt"
	"io"
	"net/url"
	"regexp"
	"strings"

	"github.com/dbsd-project/dbsd/internal/files/document"
	"github.com/dbsd-project/dbsd/internal/files/textfile"
)

// Secret is text that hides from fmt, slog and JSON. Convert it to a string to use it.
// Each has a File field beside it, which Load reads and then empties.
type Secret string

const hidden = "[hidden]"

var loginOrQuery = regexp.MustCompile(`^(\w+://)?.*@|\?.*$`)

// Format hides the secret from every verb.
func (Secret) Format(f fmt.State, _ rune) { _, _ = io.WriteString(f, hidden) }

// MarshalText hides the secret from encoders.
func (Secret) MarshalText() ([]byte, error) { return []byte(hidden), nil }

type secretKey struct {
	key   string
	value *Secret
	file  *string
}

func (c *Config) secrets() []secretKey {
	return []secretKey{
		{"mavlink.signing_key", &c.MAVLink.SigningKey, &c.MAVLink.SigningKeyFile},
		{"mqtt.password", &c.MQTT.Password, &c.MQTT.PasswordFile},
		{"http.token", &c.HTTP.Token, &c.HTTP.TokenFile},
		{"http.read_token", &c.HTTP.ReadToken, &c.HTTP.ReadTokenFile},
	}
}

func (c *Config) readSecrets(from origins, problems *document.Problems) {
	for _, s := range c.secrets() {
		fileKey := s.key + "_file"
		path := *s.file
		*s.file = ""
		valueOverrides, fileOverrides := from[s.key] != "", from[fileKey] != ""
		switch {
		case path == "" || valueOverrides && !fileOverrides:
		case *s.value != "" && valueOverrides == fileOverrides:
			problems.Add(fileKey, "give either this or %s", s.key)
		default:
			text, err := textfile.Read(path, 1)
			text = strings.TrimRight(text, "\n")
			if err != nil {
				problems.Add(fileKey, "%v", err)
			} else if text == "" || strings.Contains(text, "\n") {
				problems.Add(fileKey, "%s must hold one line: the secret", path)
			} else {
				*s.value = Secret(text)
			}
		}
	}
	c.MQTT.takeLoginFromURL(problems)
}

// takeLoginFromURL moves user:password@ out of the broker's URL, which is shown and logged.
func (m *MQTT) takeLoginFromURL(problems *document.Problems) {
	if !strings.Contains(m.Broker, "@") {
		return
	}
	broker, err := url.Parse(m.Broker)
	if err != nil || broker.User == nil || m.Username != "" || strings.Contains(broker.Path+broker.RawQuery+broker.Fragment, "@") {
		problems.Add("mqtt.broker", "take the login out of the URL, and give it as mqtt.username and mqtt.password")
		return
	}
	m.Username = broker.User.Username()
	if password, given := broker.User.Password(); given && m.Password == "" {
		m.Password = Secret(password)
	}
	broker.User = nil
	m.Broker = broker.String()
}

// Redacted returns the config as YAML that Load reads on any machine, for a flight's record. The
// airspace is written out in full. Secrets are left out, and so is what cannot work without them:
// the MQTT login, TLS files, the embedded broker's address and a tile URL that may hold a key.
func (c *Config) Redacted() ([]byte, error) {
	r := *c
	r.MQTT = Default().MQTT
	r.MQTT.Prefix = c.MQTT.Prefix
	r.MQTT.ClientID = c.MQTT.ClientID
	r.MQTT.Broker = loginOrQuery.ReplaceAllString(c.MQTT.Broker, "$1")
	r.HTTP.CertFile, r.HTTP.KeyFile = "", ""
	if strings.ContainsAny(r.HTTP.Tiles, "?@") {
		r.HTTP.Tiles = ""
	}
	if r.Airspace.Boundary != nil {
		r.Airspace.RadiusM = 0
	}
	return document.EncodeYAML(&r)
}
