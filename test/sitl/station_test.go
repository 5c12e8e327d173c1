package sitl

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

const token = "a-token-for-the-test-flights"

// station is `dbsd run` for one flight, known only through its commands and its API.
type station struct {
	*flight
	config, api string
	broker      broker
	daemon      *process
}

// state is the part of /api/v1/state that the flights read.
type state struct {
	Drones []struct {
		ID, State, Detail string
		Preflight         []notice
	}
	Terminals []struct{ ID string }
	Alerts    []notice
}

type notice struct{ Code, Severity, Drone, Text string }

// farEdgeReserve leaves room for a battery failsafe that gets a vehicle home from the edge of the airspace.
const farEdgeReserve = "reserve_percent: 35"

type stationOptions struct {
	mosquitto    bool
	lowBandwidth bool
	wayHomeOff   bool
	fleet        string // the inside of the config's fleet section
	terrain      string // a file of the ground, from which heights then count
}

func (f *flight) newStation(o stationOptions) *station {
	s := &station{flight: f, config: filepath.Join(f.t.TempDir(), "dbsd.yaml"), api: freeAddress(f.t), broker: newBroker(f, o.mosquitto)}
	var drones, zones []string
	for i := range f.vehicles {
		drones = append(drones, fmt.Sprintf("{id: d%d, system_id: %[1]d}", i+1))
	}
	for _, z := range f.zones {
		zones = append(zones, fmt.Sprintf("{ring: [[%v, %v], [%v, %[2]v], [%[3]v, %v], [%[1]v, %[4]v]]}", z.west, z.south, z.east, z.north))
	}
	wayHome := ""
	if o.wayHomeOff {
		wayHome = ", return_separation_m: 0"
	}
	heights, ground := "site", ""
	if o.terrain != "" {
		heights = "ground"
		ground = fmt.Sprintf("terrain: {ground: [%q]}", o.terrain)
	}
	check(f.t, os.WriteFile(s.config, []byte(strings.Join([]string{
		fmt.Sprintf("site: {lat: %v, lon: %v, alt_msl_m: %v}", siteLatDeg, siteLonDeg, siteAltM),
		fmt.Sprintf("airspace: {radius_m: %v, floor_m: %v, ceiling_m: %v, heights: %s, zones: [%s]}", boundaryM, floorM, ceilingM, heights, strings.Join(zones, ", ")),
		ground,
		fmt.Sprintf("safety: {min_separation_m: %v, max_step_m: %v, max_speed_mps: %v%s}", separationM, stepM, speedMPS, wayHome),
		fmt.Sprintf("drones: [%s]", strings.Join(drones, ", ")),
		fmt.Sprintf("fleet: {%s}", o.fleet),
		fmt.Sprintf("mavlink: {endpoints: ['udpin://%s'], low_bandwidth: %v}", f.radio.station, o.lowBandwidth),
		fmt.Sprintf("http: {listen: '%s', token: %s}", s.api, token),
		s.broker.config(),
		"terminals: {max_speed_mps: 1000}", // they walk on the vehicles' fast clock
		"planner: {period: 1s}",
		"data_dir: ./data",
	}, "\n")), 0o600))
	s.start()
	return s
}

func (s *station) start() {
	s.t.Helper()
	s.daemon = startProcess(s.t, exec.Command(dbsdPath, "run", "-c", s.config))
	s.t.Cleanup(func() {
		if s.t.Failed() && !s.daemon.hasEnded() {
			status, _ := s.try("status")
			s.t.Log(status)
		}
	})
	s.until("the daemon answers", func() bool {
		if s.daemon.hasEnded() {
			s.t.Fatal("the daemon ended:", s.daemon.ProcessState)
		}
		code, _ := s.request(http.MethodGet, "/healthz")
		return code == http.StatusOK
	})
}

func (s *station) request(method, path string) (code int, body []byte) {
	return s.send(method, path, "")
}

func (s *station) send(method, path, content string) (code int, body []byte) {
	request, err := http.NewRequest(method, "http://"+s.api+path, strings.NewReader(content))
	check(s.t, err)
	request.Header.Set("Content-Type", "application/json")
	request.Header.Set("Authorization", "Bearer "+token)
	response, err := (&http.Client{Timeout: patience}).Do(request)
	if err != nil {
		return 0, []byte(err.Error())
	}
	defer response.Body.Close()
	body, _ = io.ReadAll(response.Body)
	return response.StatusCode, body
}

func (s *station) state() (now state) {
	s.t.Helper()
	time.Sleep(80 * time.Millisecond) // callers poll
	if code, body := s.request(http.MethodGet, "/api/v1/state"); code != http.StatusOK || json.Unmarshal(body, &now) != nil {
		s.t.Fatalf("state: %d %s", code, body)
	}
	return now
}

// untilStates waits for the daemon to report these states, in the order of the drones.
func (s *station) untilStates(want ...string) {
	s.t.Helper()
	s.until(fmt.Sprint("the daemon reports ", want), func() bool {
		var got []string
		for _, d := range s.state().Drones {
			got = append(got, d.State)
		}
		return slices.Equal(got, want)
	})
}

func (s *station) untilAllAre(want string) {
	s.t.Helper()
	s.untilStates(slices.Repeat([]string{want}, len(s.vehicles))...)
}

func (s *station) untilAlert(code, drone string) {
	s.t.Helper()
	s.until(code+" is raised for "+drone, func() bool {
		return slices.ContainsFunc(s.state().Alerts, func(n notice) bool { return n.Code == code && n.Drone == drone })
	})
}

// untilPreflight waits until no check has one of these severities.
func (s *station) untilPreflight(without ...string) {
	s.t.Helper()
	s.untilAllAre("grounded")
	s.until(fmt.Sprint("preflight has nothing ", without), func() bool {
		for _, d := range s.state().Drones {
			if slices.ContainsFunc(d.Preflight, func(n notice) bool { return slices.Contains(without, n.Severity) }) {
				return false
			}
		}
		return true
	})
}

func (s *station) try(command ...string) (string, error) {
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	defer cancel()
	out, err := exec.CommandContext(ctx, dbsdPath, append(command, "-c", s.config)...).CombinedOutput()
	return string(out), err
}

// do runs an operator's command, which must succeed.
func (s *station) do(command ...string) {
	s.t.Helper()
	if out, err := s.try(command...); err != nil {
		s.t.Fatalf("dbsd %s: %v\n%s", strings.Join(command, " "), err, out)
	}
}

func (s *station) provision() {
	s.t.Helper()
	s.untilPreflight("critical")
	s.do("provision")
}

func (s *station) launch() {
	s.t.Helper()
	s.untilPreflight("critical")
	s.do("launch")
}

func (s *station) bringHome() {
	s.t.Helper()
	s.do("return")
	s.untilHome()
	s.untilAllAre("grounded")
}
