package trial

import (
	"math"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/dbsd-project/dbsd/config" //nolint:depguard // only to hold the trial's defaults equal to the config's
	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/daemon/replan"
)

func TestTheDefaultsAreThoseOfTheDefaultConfig(t *testing.T) {
	c, got := config.Default(), Defaults()
	want := Settings{
		City: c.Sim.Channel == "city", Terminals: c.Sim.Terminals, TargetMbps: c.Terminals.TargetMbps, MinMbps: c.Terminals.MinMbps,
		Warmup: got.Warmup, Duration: got.Duration,
		Station: replan.Settings{
			Site: geo.Site(c.Site), Scenario: c.Scenario(), Room: replan.Room(c.FleetSettings().GoalRoom()),
			TerminalGainDBi: c.Radio.Terminal.AntennaGainDBi, TerminalNoiseFigureDB: c.Radio.Terminal.NoiseFigureDB,
			SpeedMPS: c.Safety.MaxSpeedMPS, Period: c.Planner.Period, MinGainPercent: c.Planner.MinGainPercent,
		},
	}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got  %+v\nwant %+v", got, want)
	}
	store, wantStore := got.storeSettings(), c.StoreSettings()
	store.Transmitters, wantStore.Transmitters = nil, nil // their powers do not matter to reports of path loss
	if !reflect.DeepEqual(store, wantStore) {
		t.Errorf("got  %+v\nwant %+v", store, wantStore)
	}
}

// slice is a short trial with fewer terminals and the same demand.
func slice() Settings {
	s := Defaults()
	s.Seed, s.Terminals, s.TargetMbps, s.Warmup, s.Duration = 1, 10, 40, 90*time.Second, time.Minute
	return s
}

func compared(t *testing.T, s Settings, policies ...Policy) Scores {
	t.Helper()
	scores, err := Compare(t.Context(), s, policies, 2, 2, func() {})
	if err != nil {
		t.Fatal(err)
	}
	return scores
}

func TestInACityLearningClosesMuchOfTheGap(t *testing.T) {
	scores := compared(t, slice(), Policies...)
	for _, p := range []Policy{Static, KMeans, ModelOnly} {
		if share := scores.Share(p, NoDrones, Learning).Value; !(share > 0 && share < 1) {
			t.Errorf("%s has %.2f of learning's gain", p, share)
		}
	}
	if share := scores.Share(Learning, ModelOnly, Clairvoyant).Value; !(share > 0.4 && share < 1) {
		t.Errorf("learning closes %.2f of the gap", share)
	}
	var table strings.Builder
	if err := scores.WriteTable(&table); err != nil {
		t.Fatal(err)
	}
	for _, p := range Policies {
		if !strings.Contains(table.String(), "\n"+string(p)+"  ") {
			t.Errorf("%s has no row in\n%s", p, &table)
		}
	}
}

func TestWhereTheModelIsRightLearningLosesUnderOnePercent(t *testing.T) {
	s := slice()
	s.City = false
	if share := compared(t, s, ModelOnly, Learning).Share(Learning, "", ModelOnly).Value; !(share > 0.99) {
		t.Errorf("learning delivers %.4f of model only", share)
	}
}

func TestTheSameSeedGivesTheSameScore(t *testing.T) {
	s := slice()
	s.Warmup, s.Duration = 0, 30*time.Second
	first, err := Run(t.Context(), s, Learning)
	if again, _ := Run(t.Context(), s, Learning); err != nil || !reflect.DeepEqual(first, again) || first.FlownM == 0 {
		t.Errorf("got %+v, %v and then %+v", first, err, again)
	}
}

func TestAShareIsARatioOfMeansWithItsError(t *testing.T) {
	rates := func(a, b float64) []Score { return []Score{{DeliveredMbps: a}, {DeliveredMbps: b}} }
	got := Scores{NoDrones: rates(10, 20), Learning: rates(14, 28), Clairvoyant: rates(20, 30)}.Share(Learning, NoDrones, Clairvoyant)
	if math.Abs(got.Value-0.6) > 1e-12 || math.Abs(got.Error-0.2) > 1e-12 {
		t.Errorf("got %v, want 60 ± 20 %%", got)
	}
}
