package telemetry

import (
	"errors"
	"fmt"
	"math"
	"net"
	"strconv"
	"strings"

	"github.com/dbsd-project/dbsd/internal/mqtt/mqttconn"
	"github.com/dbsd-project/dbsd/telemetry/internal/topic"
)

// faults collects what is wrong with settings, each under its key in the config.
type faults []error

func (f *faults) unless(ok bool, key, format string, args ...any) {
	if !ok {
		*f = append(*f, fmt.Errorf("%s: %s", key, fmt.Sprintf(format, args...)))
	}
}

func (f *faults) checkPrefix(prefix string) {
	ok := prefix != "" && len(prefix) <= 128 && topic.Plain(prefix) && !strings.ContainsAny(prefix, "+#") &&
		prefix[0] != '$' && !strings.HasSuffix(prefix, "/")
	f.unless(ok, "mqtt.prefix", "%.40q must be 1 to 128 bytes of text without + or #, and not start with $ or end in /", prefix)
}

// Embedded reports whether the station is its own broker.
func (s BrokerSettings) Embedded() bool {
	return s.URL == "" || strings.EqualFold(strings.TrimSpace(s.URL), "embedded")
}

// Validate names each wrong setting by its key in the config. It reads no files.
func (s BrokerSettings) Validate() error {
	var f faults
	f.checkPrefix(s.Prefix)
	f.unless(s.Username != "" || s.Password == "", "mqtt.username", "is needed with a password")
	f.unless(s.CertFile != "" || s.KeyFile == "", "mqtt.cert_file", "is needed with mqtt.key_file")
	f.unless(s.KeyFile != "" || s.CertFile == "", "mqtt.key_file", "is needed with mqtt.cert_file")
	f.unless(len(s.ClientID) <= 256 && topic.Plain(s.ClientID), "mqtt.client_id", "must be at most 256 bytes of plain text")
	if s.Embedded() {
		f.checkEmbedded(s)
	} else {
		f.checkOutside(s)
	}
	return errors.Join(f...)
}

func (f *faults) checkOutside(s BrokerSettings) {
	addresses, err := mqttconn.ParseURLs(s.URL)
	f.unless(err == nil, "mqtt.broker", "%v", err)
	for _, address := range addresses {
		if !mqttconn.Encrypted(address) && s.CAFile+s.CertFile != "" {
			f.unless(false, "mqtt.broker", "%s:// is not encrypted, though TLS files are given: use ssl:// or wss://", address.Scheme)
			return
		}
	}
}

func (f *faults) checkEmbedded(s BrokerSettings) {
	f.unless(s.Password != "" || s.Username == "", "mqtt.password", "is needed with a user name for the embedded broker")
	f.unless(s.CertFile != "" || s.CAFile == "", "mqtt.cert_file", "is needed for the embedded broker to check client certificates against mqtt.ca_file")
	host, port, err := net.SplitHostPort(s.Listen)
	if err == nil {
		_, err = strconv.ParseUint(port, 10, 16)
	}
	if err != nil {
		f.unless(false, "mqtt.listen", "%.80q must be HOST:PORT, such as 127.0.0.1:1883", s.Listen)
		return
	}
	local := strings.EqualFold(host, "localhost") || net.ParseIP(host).IsLoopback()
	f.unless(local || s.Password != "" || s.CAFile != "" || s.AllowAnonymous, "mqtt.listen",
		"%s is open to the network, where anyone could draw the drones away: set mqtt.username and mqtt.password, "+
			"or mqtt.ca_file for client certificates, or mqtt.allow_anonymous: true", s.Listen)
}

// Validate names each wrong setting by its key in the config.
func (s StoreSettings) Validate() error {
	var f faults
	f.checkPrefix(s.Prefix)
	positive := func(key string, v float64) {
		f.unless(v > 0 && !math.IsInf(v, 0), key, "must be above 0, not %g", v)
	}
	f.unless(math.Abs(s.Site.LatDeg) <= 90 && math.Abs(s.Site.LonDeg) <= 180 && math.Abs(s.Site.AltMSLM) < 1e5, "site", "is not a place on the earth")
	positive("terminals.max_range_m", s.MaxRangeM)
	positive("terminals.max_speed_mps", s.MaxSpeedMPS)
	positive("terminals.max_count", float64(s.MaxTerminals))
	positive("terminals.target_mbps", s.TargetMbps)
	positive("terminals.stale_after", s.StaleAfter.Seconds())
	f.unless(s.ExpireAfter >= s.StaleAfter, "terminals.expire_after", "must be at least terminals.stale_after, %v", s.StaleAfter)
	f.unless(s.MinMbps >= 0 && s.MinMbps <= s.TargetMbps, "terminals.min_mbps", "must be from 0 to terminals.target_mbps, not %g", s.MinMbps)
	ids, cells := map[string]bool{}, map[int]bool{}
	for _, t := range s.Transmitters {
		f.unless(t.ID != "" && !ids[t.ID], "drones", "the transmitter's id %q is empty or used twice", t.ID)
		f.unless(math.Abs(t.PowerDBm)+math.Abs(t.ReferenceDBm)+math.Abs(t.AntennaGainDBi)+math.Abs(s.TerminalGainDBi) < 1000,
			"radio", "the powers and gains of %q are not those of a radio", t.ID)
		ids[t.ID] = true
		if t.PCI != nil {
			f.unless(!cells[*t.PCI], "radio", "the pci %d is used twice", *t.PCI)
			cells[*t.PCI] = true
		}
	}
	_, err := s.routing()
	return errors.Join(append(f, err)...)
}
