package release

import (
	"bytes"
	"path/filepath"
	"testing"

	"go.yaml.in/yaml/v3"

	"github.com/dbsd-project/dbsd/config"
)

// writtenIn is where write-fixtures ran the release.
const writtenIn = "/tmp/dbsd-station"

func (f fixture) config() *config.Config {
	cfg, err := config.Load(f.path("dbsd.yaml"))
	f.must(err)
	return cfg
}

// flightDir is relative to the fixture.
func (f fixture) flightDir() string {
	found, _ := filepath.Glob(f.path("data/flights/*"))
	if len(found) == 0 {
		f.Fatal("the release left no flight record")
	}
	return filepath.Join("data/flights", filepath.Base(found[0]))
}

func TestConfigOpensWhole(t *testing.T) {
	eachRelease(t, func(f fixture) {
		// A record's copy of the config is a config too.
		for _, file := range []string{"dbsd.yaml", filepath.Join(f.flightDir(), "config.yaml")} {
			printed := bytes.ReplaceAll(f.dbsd("check", "--print", "-c", f.path(file)), []byte(f.dir), []byte(writtenIn))
			var stored, today map[string]any
			f.must(yaml.Unmarshal(f.read("answers/config.yaml"), &stored))
			f.must(yaml.Unmarshal(printed, &today))
			f.keeps(file, stored, today, 0)
		}
	})
}

// What `check --print` leaves out, and what the drones' radios come to once their defaults are filled in.
func TestConfigKeepsItsMeaning(t *testing.T) {
	eachRelease(t, func(f fixture) {
		cfg := f.config()
		broker := cfg.BrokerSettings()
		if broker.Listen != "127.0.0.1:21883" || broker.Username != "crew" || broker.Password != "not-a-real-password" {
			f.Errorf("the broker is at %q for %q with %q", broker.Listen, broker.Username, broker.Password)
		}
		if cfg.HTTP.ReadToken != "only-for-watching" {
			f.Errorf("the read token is %q", string(cfg.HTTP.ReadToken))
		}
		today := f.encode(map[string]any{"scenario": cfg.Scenario(), "fleet": cfg.FleetSettings(), "store": cfg.StoreSettings()})
		f.keeps("settings", f.decode(f.answer("settings.json", today)), f.decode(today), rounding)
	})
}
