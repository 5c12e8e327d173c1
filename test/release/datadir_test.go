package release

import (
	"bytes"
	"encoding/json"
	"path/filepath"
	"testing"

	"github.com/tidwall/gjson"

	"github.com/dbsd-project/dbsd/fleet"
	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/telemetry"
)

func TestDaemonStartsOnTheDataDirectory(t *testing.T) {
	eachRelease(t, func(f fixture) {
		var memory struct {
			Vehicles []struct {
				SystemID uint8 `json:"system_id"`
				Pad      geo.Position
				Airborne string
			}
		}
		f.must(json.Unmarshal(f.read("data/fleet.json"), &memory))
		s := f.run()
		var state struct {
			Site   geo.Site
			Drones []fleet.DroneStatus
		}
		f.must(json.Unmarshal(s.get("/api/v1/state"), &state))
		if aside, _ := filepath.Glob(f.path("data/*.unused-*")); aside != nil || bytes.Contains(f.read("output"), []byte("file_set_aside")) {
			f.Errorf("files were set aside: %v", aside)
		}

		airborne := 0
		for i, stored := range memory.Vehicles {
			d := state.Drones[i]
			if d.SystemID != stored.SystemID {
				f.Fatalf("%s is system %d, not %d", d.ID, d.SystemID, stored.SystemID)
			}
			// One on the ground may have been carried elsewhere, so its pad is found anew.
			if stored.Airborne == "" {
				continue
			}
			airborne++
			if want := state.Site.ToLocal(stored.Pad); d.Pad == nil || d.Pad.DistanceM(want) > 0.001 {
				f.Errorf("the pad of %s is %v, not %v", d.ID, d.Pad, want)
			}
		}
		if airborne == 0 {
			f.Error("the release stored no airborne drone")
		}
	})
}

// A drone that was ours in the air must not come back as one in other hands, nor the other way round.
func TestFleetKeepsWhoseTheDronesWere(t *testing.T) {
	eachRelease(t, func(f fixture) {
		stored := f.read("data/fleet.json")
		restarted, err := fleet.New(f.config().FleetSettings(), stored)
		f.must(err)
		const whose = "vehicles.#.[system_id,airborne]"
		if got, want := gjson.GetBytes(restarted.Memory(), whose).Raw, gjson.GetBytes(stored, whose).Raw; got != want {
			f.Errorf("the fleet remembers %s, not %s", got, want)
		}
	})
}

func TestLearnedChannelOpensWhole(t *testing.T) {
	eachRelease(t, func(f fixture) {
		cfg := f.config()
		learner, err := telemetry.NewLearner(telemetry.LearnerSettings{Site: geo.Site(cfg.Site), Radio: cfg.Scenario()}, f.read("data/channel.dat"))
		f.must(err)
		var places []geo.Point
		for eastM := -300.0; eastM <= 300; eastM += 100 {
			for northM := -300.0; northM <= 300; northM += 100 {
				places = append(places, geo.Point{EastM: eastM, NorthM: northM, UpM: 20})
			}
		}
		// What was learned fades with time, so it is asked for as of the flight's end.
		end := gjson.GetBytes(f.read("answers/replay-state.json"), "time").Time()
		directDB, backhaulDB := learner.Survey(end, places)
		today := f.encode(map[string][]float64{"direct_db": directDB, "backhaul_db": backhaulDB})
		const toleranceDB = 0.01
		f.keeps("channel", f.decode(f.answer("learned.json", today)), f.decode(today), toleranceDB)
	})
}
