package daemon

import (
	"fmt"
	"log/slog"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/dbsd-project/dbsd/config"
	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/daemon/change"
	"github.com/dbsd-project/dbsd/internal/daemon/view"
	"github.com/dbsd-project/dbsd/internal/files/document"
)

const (
	fileSite = "site: {lat: 47.4, lon: 8.5, alt_msl_m: 488}\n"
	fileRest = `drones: [{id: d1, system_id: 1}, {id: d2, system_id: 2}]
mavlink: {endpoints: ["udpin://127.0.0.1:0"]}
mqtt: {listen: "127.0.0.1:0"}
http: {listen: "127.0.0.1:0"}
`
	mast  = "{name: mast, center: [-300, 0], radius_m: 40}"
	crane = "{name: crane, center: [300, 300], radius_m: 40}"
)

func TestReload(t *testing.T) {
	path := filepath.Join(t.TempDir(), "dbsd.yaml")
	load := func() (*config.Config, error) { return config.Load(path) }
	write := func(text string) { check(t, os.WriteFile(path, []byte(text+"\n"+fileRest), 0o600)) }
	write(fileSite + "airspace: {zones: [" + mast + "]}")
	cfg, err := load()
	check(t, err)
	r := newRig(t, cfg, Options{Reload: load})
	r.terminals = map[string]geo.Point{"a": {EastM: 700}}
	r.mustChange(r.zoneAt("helicopter", geo.Point{NorthM: -400}, 50))

	reload := func(text, applied, needsRestart, zones string) {
		t.Helper()
		write(text)
		reply := r.mustChange(change.Request{Verb: change.Reload})
		got := []string{strings.Join(reply.Applied, " "), strings.Join(reply.NeedsRestart, " "), strings.Join(zoneNames(r.State().Airspace.Zones), " ")}
		if want := []string{applied, needsRestart, zones}; !slices.Equal(got, want) {
			t.Errorf("%s:\ngot  %q\nwant %q", text, got, want)
		}
	}
	reload(fileSite+"airspace: {zones: ["+mast+"]}\nsim: {seed: 9}", "", "", "mast helicopter")
	reload(fileSite+"airspace: {zones: ["+crane+"]}", "airspace.zones", "airspace.zones", "mast crane helicopter")
	if _, err := r.change(r.pinAt("d1", geo.Point{EastM: 300, NorthM: 300, UpM: 80})); !strings.Contains(fmt.Sprint(err), "crane") {
		t.Errorf("the fleet does not have the new zone: %v", err)
	}
	reload(fileSite+"airspace: {ceiling_m: 60, zones: ["+mast+"]}", "", "airspace.ceiling_m airspace.zones", "mast crane helicopter")
	reload(fileSite+"airspace: {zones: ["+mast+"]}", "airspace.zones", "", "mast helicopter")
	reload("site: {lat: 47.5, lon: 8.5, alt_msl_m: 488}\nairspace: {zones: ["+mast+", "+crane+"]}", "", "site.lat airspace.zones", "mast helicopter")

	same := fileSite + "airspace: {zones: [" + mast + "]}\n"
	reload(same+"planner: {period: 100ms}", "", "planner.period", "mast helicopter")
	reload(same+"planner: {period: 1m}\nlog: {level: debug}\nsafety: {max_speed_mps: 12}", "planner.period log.level", "safety.max_speed_mps", "mast helicopter")
	r.pass(5 * time.Second)
	plans := r.State().Plans
	r.pass(30 * time.Second)
	if s := r.State(); s.Plans != plans || !r.log.Enabled(t.Context(), slog.LevelDebug) || s.Safety.MaxSpeedMPS != 8 {
		t.Errorf("%d more plans were made, and the limits are %+v", s.Plans-plans, s.Safety)
	}

	reload(same+"sources: [{format: json, topic: gps/+}]\nterminals: {target_mbps: 7}\nlog: {level: debug}",
		"sources terminals.target_mbps planner.period", "", "mast helicopter")
	r.until("the new source is read, and the new target holds", func(s *view.State) bool {
		check(t, r.mqtt.Send("gps/b", []byte(`{"lat": 47.401, "lon": 8.5, "target_mbps": 20}`), false))
		return len(s.Terminals) == 2 && s.Terminals[0].TargetMbps == 7 && s.Terminals[1].TargetMbps == 20
	})

	before := r.stateStore.latest().inForce
	write(fileSite + "airspace: {zones: [" + crane + "]}\nlog: {level: warn}\nplanner: {period: soon}")
	_, err = r.change(change.Request{Verb: change.Reload})
	if !strings.Contains(fmt.Sprint(err), "planner.period") || r.stateStore.latest().inForce != before || r.logLevel.Level() != slog.LevelDebug {
		t.Errorf("a bad file: %v", err)
	}
}

func TestReloadableKeysExist(t *testing.T) {
	leaves := document.Leaves(config.Default())
	for _, key := range reloadable {
		if !slices.ContainsFunc(leaves, func(l document.Leaf) bool { return l.Key == key && !l.Secret }) {
			t.Errorf("%s is no key, or is one whose value must not be recorded", key)
		}
	}
}
