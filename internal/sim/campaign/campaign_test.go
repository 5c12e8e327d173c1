package campaign

import (
	"reflect"
	"slices"
	"strings"
	"testing"
)

func TestSliceOfTheCampaign(t *testing.T) {
	report := Run(t.Context(), Settings{FirstSeed: 1, Hours: 40, MaxFailures: 3})
	var text strings.Builder
	if err := report.WriteText(&text); err != nil {
		t.Fatal(err)
	}
	t.Log("\n" + text.String())
	if len(report.Failures) > 0 {
		t.FailNow()
	}

	// A pass means little unless the fleet was busy, beset and mostly judged.
	for _, f := range faults {
		if report.Faults[f.name] == 0 {
			t.Errorf("the fault %q never struck", f.name)
		}
	}
	var excused float64
	for _, hours := range report.ExcusedHours {
		excused += hours
	}
	if excused > 0.15*report.FlightHours || float64(report.GoalsReached) < 3*report.FlightHours {
		t.Errorf("%.1f of %.1f hours were excused, and %d goals reached", excused, report.FlightHours, report.GoalsReached)
	}
}

// smallHillySeeds returns the first hilly seeds whose fleets are small, and so quick to fly.
func smallHillySeeds(n int) (seeds []uint64) {
	for seed := uint64(FirstFullSeed); len(seeds) < n; seed++ {
		if s := newScenario(seed); len(s.fleet.Vehicles) <= 4 && s.land != nil {
			seeds = append(seeds, seed)
		}
	}
	return seeds
}

func TestSliceWithHillsAndChanges(t *testing.T) {
	const leastSeeds, mostSeeds = 14, 28
	var total Figures
	unmade := []string{
		"zone over a drone", "zone across a way home", "zone over a goal", "zone while held", "restart with a zone",
		"restart after its removal", "pin kept", "unsafe pin refused", "descend",
	}
	for i, seed := range smallHillySeeds(mostSeeds) {
		if i >= leastSeeds && len(unmade) == 0 {
			break
		}
		outcome := Settings{}.Fly(t.Context(), seed, nil)
		if outcome.Failure != nil {
			t.Error(outcome.Failure)
		}
		total.add(outcome.Figures)
		unmade = slices.DeleteFunc(unmade, func(name string) bool { return total.Changes[name] > 0 })
	}
	if len(unmade) > 0 {
		t.Errorf("the changes %q were never made", unmade)
	}
	if 10*total.GoalsOverHills < total.GoalsReached || total.ReturnHours == 0 {
		t.Errorf("%d of %d goals were over a hill, and %.2f hours on a return", total.GoalsOverHills, total.GoalsReached, total.ReturnHours)
	}
}

func TestResultDoesNotDependOnWorkers(t *testing.T) {
	one, three := Run(t.Context(), Settings{Hours: 2, Workers: 1}), Run(t.Context(), Settings{Hours: 2, Workers: 3})
	if !reflect.DeepEqual(one, three) {
		t.Errorf("one worker: %+v\nthree: %+v", one, three)
	}
}

func TestScenariosAreValidAndVaried(t *testing.T) {
	sizes := map[int]bool{}
	for seed := range uint64(500) {
		s := newScenario(seed)
		sizes[len(s.fleet.Vehicles)] = true
		if err := s.fleet.Validate(); err != nil {
			t.Fatalf("seed %d (%s): %v", seed, s, err)
		}
		for _, v := range s.world.Vehicles {
			if clearanceM := s.fleet.Airspace.ClearanceM(v.Pad); clearanceM < 30 {
				t.Errorf("seed %d has a pad %.0f m from an edge", seed, clearanceM)
			}
		}
	}
	if !sizes[2] || !sizes[32] || len(sizes) < 16 {
		t.Errorf("fleet sizes: %v", sizes)
	}
}

func TestTheCampaignFailsWithoutTheWayHomeRule(t *testing.T) {
	report := Run(t.Context(), Settings{FirstSeed: 1, Hours: 40, MaxFailures: 2, WithoutWayHome: true})
	if len(report.Failures) < 2 {
		t.Fatalf("only %d of %d seeds failed", len(report.Failures), report.Seeds)
	}
	for _, failure := range report.Failures {
		if failure.Rule != WayHome {
			t.Error(failure)
		}
	}
}
