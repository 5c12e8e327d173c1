package ns3

import (
	"flag"
	"fmt"
	"math"
	"testing"

	"github.com/dbsd-project/dbsd/internal/files/scenario"
	"github.com/dbsd-project/dbsd/internal/study/cell"
	"github.com/dbsd-project/dbsd/planner"
)

var (
	layouts   = flag.Int("layouts", 2, "how many random layouts to play")
	firstSeed = flag.Uint64("first-seed", 1, "the first layout's seed")
	headroom  = flag.Float64("headroom", 0, "the headroom of the random layouts, in per cent")
)

func place(t *testing.T, s planner.Scenario) planner.Plan {
	t.Helper()
	p, err := planner.Place(t.Context(), s, planner.Settings{Seed: 1})
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func referenceCase(t *testing.T, name string) planner.Scenario {
	t.Helper()
	file, err := scenario.Load("../../planner/testdata/modem-cases/" + name + ".json")
	if err != nil {
		t.Fatal(err)
	}
	return file.Scenario
}

func TestEachReferencePlacementKeepsItsPromise(t *testing.T) {
	for _, name := range []string{"place-01", "place-02", "place-03"} {
		s := referenceCase(t, name)
		v := play(t, s, place(t, s), 1)
		t.Logf("%s: %v", name, v)
		if !v.kept() {
			t.Errorf("%s falls short", name)
		}
	}
}

func TestRandomPlacementsKeepTheirPromise(t *testing.T) {
	var all verdict
	for i := range uint64(*layouts) {
		seed := *firstSeed + i
		size := [][2]int{{12, 2}, {20, 3}, {10, 3}, {40, 4}}[seed%4]
		s := cell.Crowds(seed, size[0], size[1])
		s.HeadroomPercent = *headroom
		for j := range s.Drones {
			if seed%3 == 0 {
				s.Drones[j].Modem = planner.ModemNamed("wifi6")
			}
			if seed%5 == 2 {
				s.Drones[j].CarrierMHz = 2437
			}
		}
		v := play(t, s, place(t, s), 1)
		t.Logf("seed %d: %v", seed, v)
		if !v.nearlyKept() {
			t.Errorf("the plan of seed %d falls far short", seed)
		}
		all.add(v)
	}
	t.Log("in all:", all)
	if !all.kept() {
		t.Error("the plans fall short")
	}
}

// The control: a judge that passed these would pass anything.
func TestPromisesThatRadiosCannotKeepFail(t *testing.T) {
	s := referenceCase(t, "place-01")
	doubled := play(t, s, place(t, s), 2)

	ideal := referenceCase(t, "place-01")
	ideal.Station.Modem = nil
	for j := range ideal.Drones {
		ideal.Drones[j].Modem = nil
	}
	for k := range ideal.Terminals {
		ideal.Terminals[k].TargetMbps *= 2
	}
	shannon := play(t, s, place(t, ideal), 1)

	t.Logf("twice the rates: %v\nShannon's rates: %v", doubled, shannon)
	if doubled.share() > 0.7 || shannon.share() > 0.7 {
		t.Error("the judge lets a false promise through")
	}
}

// Every fourth point stands for the rest, since each is a run of its own.
func TestTheCurvesAreWhatASaturatedLinkCarries(t *testing.T) {
	for _, name := range []string{"lte", "wifi4", "wifi6"} {
		curve := planner.ModemNamed(name).Curve
		for i := len(curve) - 1; i > 0; i -= 4 {
			records := []string{fmt.Sprint("direct t 100 ", curve[i].SNRDB)}
			if name != "lte" {
				records = []string{"drone d 0 " + name + " 5180 1", "relayed t 140 d", fmt.Sprint("hears t d ", curve[i].SNRDB)}
			}
			got := simulate(t, records, fmt.Sprint("--wifiOnly=", name != "lte"), "--warmUp=0.4", "--seconds=0.5")["t"] / 20
			if math.Abs(got-curve[i].BitsPerHz) > 0.02+0.02*got {
				t.Errorf("%s carries %.3f bit/s/Hz at the point %v", name, got, curve[i])
			}
		}
	}
}
