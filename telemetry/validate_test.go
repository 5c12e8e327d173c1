package telemetry_test

import (
	"math"
	"strings"
	"testing"

	"github.com/dbsd-project/dbsd/telemetry"
)

func expectFault(t *testing.T, err error, start string) {
	t.Helper()
	if start == "" && err != nil || start != "" && (err == nil || !strings.HasPrefix(err.Error(), start) || strings.Contains(err.Error(), "s3cret")) {
		t.Errorf("got %v, want %q", err, start)
	}
}

func TestBrokerSettingsNameTheKeyAtFault(t *testing.T) {
	type settings = telemetry.BrokerSettings
	for _, c := range []struct {
		settings
		fault string
	}{
		{settings{Listen: "localhost:1883"}, ""},
		{settings{Listen: "[::1]:0"}, ""},
		{settings{Listen: ":1883"}, "mqtt.listen: :1883 is open"},
		{settings{Listen: "0.0.0.0:1883", CertFile: "c", KeyFile: "k"}, "mqtt.listen"},
		{settings{Listen: "0.0.0.0:1883", AllowAnonymous: true}, ""},
		{settings{Listen: "0.0.0.0:1883", Username: "u", Password: "s3cret"}, ""},
		{settings{Listen: "0.0.0.0:1883", CAFile: "a", CertFile: "c", KeyFile: "k"}, ""},
		{settings{Listen: "0.0.0.0:1883", CAFile: "a"}, "mqtt.cert_file"},
		{settings{Listen: "0.0.0.0:1883", Username: "u"}, "mqtt.password"},
		{settings{Listen: "0.0.0.0:1883", Password: "s3cret"}, "mqtt.username"},
		{settings{Listen: "1883"}, "mqtt.listen"},
		{settings{URL: "MQTTS://broker.example"}, ""},
		{settings{URL: "tcp://a.example, wss://b.example/?k=1,2,tcp://c.example"}, ""},
		{settings{URL: "tcp://a.example,b.example"}, "mqtt.broker: address 2"},
		{settings{URL: "tcp://a.example,mqtt://a.example:1883"}, "mqtt.broker: address 2: it is given twice"},
		{settings{URL: "embedded,tcp://a.example"}, "mqtt.broker: address 1: the embedded"},
		{settings{URL: "ssl://a.example,tcp://b.example", CAFile: "a"}, "mqtt.broker: tcp:// is not encrypted"},
		{settings{URL: "broker.example:1883"}, "mqtt.broker"},
		{settings{URL: "http://broker.example"}, "mqtt.broker"},
		{settings{URL: "tcp://broker.example:70000"}, "mqtt.broker"},
		{settings{URL: "tcp://u:s3cret@broker.example"}, "mqtt.broker"},
		{settings{URL: "tcp://broker.example", CAFile: "a"}, "mqtt.broker: tcp:// is not encrypted"},
	} {
		c.Prefix = "site/a"
		expectFault(t, c.Validate(), c.fault)
	}
	for _, prefix := range []string{"", "a/", "a/#", "+", "$SYS", "a\n"} {
		expectFault(t, settings{Listen: "127.0.0.1:0", Prefix: prefix}.Validate(), "mqtt.prefix")
	}
}

func TestStoreSettingsNameTheKeyAtFault(t *testing.T) {
	for fault, source := range map[string]telemetry.Source{
		"sources[1].format":          {Format: "garmin"},
		"sources[1].topic: is need":  {Format: "json"},
		`sources[1].topic: "a/#/b"`:  {Format: "gpsd", Topic: "a/#/b"},
		`sources[1].topic: "nmea/#"`: {Format: "gpsd", Topic: "nmea/#"},
		"sources[1].fields: only":    {Format: "gpsd", Fields: map[string]string{"lat": "y"}},
		"sources[1].fields.speed":    {Format: "json", Topic: "a", Fields: map[string]string{"speed": "v"}},
		"sources[1].fields.lat":      {Format: "json", Topic: "a", Fields: map[string]string{"lat": "a..b"}},
		"sources[1].fields.lon":      {Format: "json", Topic: "a", Fields: map[string]string{"lon": "a * b"}},
	} {
		expectFault(t, storeSettings(telemetry.Source{Format: "nmea"}, source).Validate(), fault)
	}
	s := storeSettings()
	s.MaxRangeM = math.NaN()
	expectFault(t, s.Validate(), "terminals.max_range_m")
}
