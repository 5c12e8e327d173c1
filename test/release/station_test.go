package release

import (
	"bytes"
	"encoding/json"
	"io"
	"net/http"
	"strings"
	"time"
)

// station is today's daemon or replay, running on a release's files.
type station struct {
	fixture
	consoleURL, token, brokerURL string
}

// run starts the daemon on the stored config and data directory, but on free ports.
func (f fixture) run() station {
	cmd := f.command("run")
	cmd.Env = append(cmd.Env, "DBSD_MAVLINK_ENDPOINTS=udpin://127.0.0.1:0", "DBSD_MQTT_LISTEN=127.0.0.1:0",
		"DBSD_HTTP_LISTEN=127.0.0.1:0", "DBSD_LOG_LEVEL=info", "DBSD_LOG_FORMAT=json")
	token := strings.TrimSpace(string(f.read("data/token")))
	f.start(cmd)
	var up struct{ Console, MQTT string }
	f.await("the station to log its addresses", func() bool {
		for line := range bytes.Lines(f.read("output")) {
			if json.Unmarshal(line, &up) == nil && up.Console != "" {
				return true
			}
		}
		return false
	})
	return station{f, up.Console, token, up.MQTT}
}

func (s station) get(path string) []byte {
	s.Helper()
	request, err := http.NewRequest(http.MethodGet, s.consoleURL+path, nil)
	s.must(err)
	request.Header.Set("Authorization", "Bearer "+s.token)
	client := http.Client{Timeout: time.Minute}
	response, err := client.Do(request)
	s.must(err)
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	s.must(err)
	if response.StatusCode != http.StatusOK {
		s.Fatalf("GET %s: %s: %s", path, response.Status, body)
	}
	return body
}
