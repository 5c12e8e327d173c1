package release

import (
	"encoding/json"
	"testing"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/files/scenario"
	"github.com/dbsd-project/dbsd/planner"
)

func TestScenarioOpensWhole(t *testing.T) {
	eachRelease(t, func(f fixture) {
		file, err := scenario.Load(f.path("scenario.json"))
		f.must(err)
		today := f.encode(file)
		f.keeps("scenario", f.decode(f.answer("scenario.json", today)), f.decode(today), rounding)
	})
}

func TestPlanOpensWhole(t *testing.T) {
	eachRelease(t, func(f fixture) {
		var plan struct {
			planner.Plan
			Drones []struct {
				planner.Placement
				*geo.Position
			} `json:"drones"`
		}
		f.must(json.Unmarshal(f.read("plan.json"), &plan))
		f.keeps("plan", f.decode(f.read("plan.json")), f.decode(f.encode(plan)), 0)
	})
}

func TestScenarioGivesItsPlan(t *testing.T) {
	eachRelease(t, func(f fixture) {
		stored := f.decode(f.read("plan.json"))
		today := f.decode(f.dbsd("plan", "scenario.json", "--fixed", "--json"))
		for key := range stored {
			if today[key] == nil {
				f.Errorf("the plan has no %s", key)
			}
		}
		f.keeps("drones", stored["drones"], today["drones"], 1e-6)
		// The optimum's worth is one number, but several grants may reach it.
		for _, key := range []string{"version", "objective", "served_mbps", "gap_mbps", "no_drones_mbps", "limit"} {
			f.keeps(key, stored[key], today[key], 0.01)
		}
	})
}
