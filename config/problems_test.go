package config

import (
	"fmt"
	"maps"
	"strings"
	"testing"
)

// mistake sets one key of a valid config, so that it has exactly one problem.
type mistake struct{ section, key, value, want string }

var mistakes = []mistake{
	{"site", "lat", "100", "site.lat"},
	{"site", "alt_msl_m", "high", "site.alt_msl_m"},
	{"", "drones", "[{id: a, system_id: 300}]", "drones[0].system_id"},
	{"airspace", "floor_m", "119.5", "ceiling_m must be at least"},
	{"airspace", "geojson", "absent.geojson", "absent.geojson"},
	{"airspace", "zones", "[{center: [1, 2]}]", "airspace.zones[0]"},
	{"safety", "max_step_m", "5", "safety.max_step_m"},
	{"safety", "min_separaton_m", "30", "did you mean min_separation_m?"},
	{"fleet", "reserve_percent", "99", "fleet.reserve_percent"},
	{"fleet", "max_flight_time", "1m", "fleet.max_flight_time: must be 0s or at least"},
	{"mavlink", "system_id", "300", "mavlink.system_id"},
	{"mavlink", "endpoints", "[pigeon]", "pigeon"},
	{"mavlink", "signing_key_file", "absent", "mavlink.signing_key_file"},
	{"mqtt", "password_file", "absent", "mqtt.password_file"},
	{"mqtt", "prefix", "'#'", "mqtt.prefix"},
	{"mqtt", "listen", "nowhere", "mqtt.listen"},
	{"mqtt", "key_file", "key.pem", "mqtt.cert_file"},
	{"", "sources", "[json]", "sources[0]"},
	{"", "sources", "[owntrack]", "sources[0].format"},
	{"terminals", "expire_after", "0s", "terminals.expire_after"},
	{"terminals", "target_mbps", "-1", "terminals.target_mbps"},
	{"radio", "environment", "moon", "radio.environment"},
	{"planner", "period", "5", "planner.period"},
	{"http", "listen", "nowhere", "http.listen"},
	{"http", "token_file", "dbsd.yaml", "http.token_file"},
	{"http", "tiles", "'https://tiles.example/'", "http.tiles"},
	{"http", "cert_file", "cert.pem", "TLS needs both"},
}

func configWith(mistakes ...mistake) string {
	sections := map[string]map[string]string{
		"":     {"drones": "[{id: a, system_id: 1}]"},
		"site": {"lat": "47.4", "lon": "8.5", "alt_msl_m": "488"},
		"mqtt": {"username": "me", "password_file": "password"},
	}
	for _, m := range mistakes {
		keys := map[string]string{}
		maps.Copy(keys, sections[m.section])
		keys[m.key] = m.value
		sections[m.section] = keys
	}
	var text strings.Builder
	for section, keys := range sections {
		indent := ""
		if section != "" {
			indent = "  "
			fmt.Fprintf(&text, "%s:\n", section)
		}
		for key, value := range keys {
			fmt.Fprintf(&text, "%s%s: %s\n", indent, key, value)
		}
	}
	return text.String()
}

func TestNoMistakeHidesAnotherOrCountsTwice(t *testing.T) {
	for i, a := range mistakes {
		for _, b := range mistakes[:i] {
			if a.section == b.section && a.key == b.key {
				continue
			}
			_, err := loadText(t, configWith(a, b), "password", "sesame")
			if got := fmt.Sprint(err); !strings.Contains(got, ": 2 problems") || !strings.Contains(got, a.want) || !strings.Contains(got, b.want) {
				t.Errorf("%v with %v: %s", a, b, got)
			}
		}
	}
}

func TestAMisspeltSectionIsStillChecked(t *testing.T) {
	_, err := loadText(t, siteLine+"drons: [{id: a, system_id: 300}]\nsafeyt: {max_step_m: 5}")
	for _, want := range []string{"4 problems", "did you mean drones?", "drones[0].system_id", "did you mean safety?", "safety.max_step_m"} {
		if !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("no %q in %v", want, err)
		}
	}
}

func TestLikelySlipsAreWarnedOf(t *testing.T) {
	for text, want := range map[string]string{
		"airspace: {radius_m: 1}":                       "[airspace: the boundary is 2 m across",
		"http: {listen: ':8080', token: 1234}":          "[http.token:",
		"http: {listen: 'localhost:8080', token: 1234}": "[]",
		"http: {listen: ':8080'}":                       "[]",
	} {
		if got := fmt.Sprint(mustLoad(t, minimal+text).Warnings()); !strings.HasPrefix(got, want) {
			t.Errorf("%s: got %s, want %s", text, got, want)
		}
	}
}
