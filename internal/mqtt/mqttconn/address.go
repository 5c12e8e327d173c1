// Package mqttconn makes one MQTT connection, which ends when it is lost. Trying again is left to
// the caller, since paho's own retries hide why they fail and slow down to one in ten minutes.
package mqttconn

import (
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"net"
	"net/url"
	"os"
	"slices"
	"strconv"
	"strings"
)

var schemes = map[string]struct{ name, port string }{
	"tcp": {"tcp", "1883"}, "mqtt": {"tcp", "1883"},
	"ssl": {"ssl", "8883"}, "tls": {"ssl", "8883"}, "mqtts": {"ssl", "8883"},
	"ws": {"ws", "80"}, "wss": {"wss", "443"},
}

// ParseURL returns a broker's address with a port, and with the scheme tcp, ssl, ws or wss.
// Its errors never repeat the address, which may hold a password.
func ParseURL(address string) (*url.URL, error) {
	const forms = "give embedded, tcp://HOST:1883, ssl://HOST:8883, or a ws:// or wss:// address"
	if strings.Contains(address, "@") {
		return nil, errors.New("take the login out of the URL, and give it as mqtt.username and mqtt.password")
	}
	u, err := url.Parse(strings.TrimSpace(address))
	if err != nil || u.Hostname() == "" {
		return nil, errors.New("not a broker's address: " + forms)
	}
	scheme, known := schemes[u.Scheme]
	if !known {
		return nil, fmt.Errorf("unknown scheme %q: %s", u.Scheme, forms)
	}
	u.Scheme = scheme.name
	if u.Port() == "" {
		u.Host = net.JoinHostPort(u.Hostname(), scheme.port)
	}
	if port, err := strconv.ParseUint(u.Port(), 10, 16); err != nil || port == 0 {
		return nil, fmt.Errorf("the port is %s, but must be from 1 to 65535", u.Port())
	}
	return u, nil
}

// ParseURLs reads one address, or several with commas between them. A comma in an address's query stays there.
func ParseURLs(addresses string) ([]*url.URL, error) {
	var texts []string
	for part := range strings.SplitSeq(addresses, ",") {
		if last := len(texts) - 1; last >= 0 && strings.Contains(texts[last], "?") && !strings.Contains(part, "://") {
			texts[last] += "," + part
		} else {
			texts = append(texts, part)
		}
	}
	var urls []*url.URL
	for i, text := range texts {
		u, err := ParseURL(text)
		if err == nil && slices.ContainsFunc(urls, func(earlier *url.URL) bool { return *earlier == *u }) {
			err = errors.New("it is given twice")
		}
		if len(texts) > 1 && strings.EqualFold(strings.TrimSpace(text), "embedded") {
			err = errors.New("the embedded broker cannot be one of several")
		}
		if err != nil && len(texts) > 1 {
			return nil, fmt.Errorf("address %d: %w", i+1, err)
		} else if err != nil {
			return nil, err
		}
		urls = append(urls, u)
	}
	return urls, nil
}

// Encrypted reports whether an address from ParseURL uses TLS.
func Encrypted(u *url.URL) bool { return u.Scheme == "ssl" || u.Scheme == "wss" }

// LoadTLS reads the authority into RootCAs and our own certificate into Certificates. Either may be left out.
func LoadTLS(caFile, certFile, keyFile string) (*tls.Config, error) {
	config := &tls.Config{MinVersion: tls.VersionTLS12}
	if caFile != "" {
		pem, err := os.ReadFile(caFile)
		if err != nil {
			return nil, fmt.Errorf("mqtt.ca_file: %w", err)
		}
		config.RootCAs = x509.NewCertPool()
		if !config.RootCAs.AppendCertsFromPEM(pem) {
			return nil, fmt.Errorf("mqtt.ca_file: %s holds no PEM certificate", caFile)
		}
	}
	if certFile != "" || keyFile != "" {
		pair, err := tls.LoadX509KeyPair(certFile, keyFile)
		if err != nil {
			return nil, fmt.Errorf("mqtt.cert_file and mqtt.key_file: %w", err)
		}
		config.Certificates = []tls.Certificate{pair}
	}
	return config, nil
}
