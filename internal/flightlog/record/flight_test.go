package record

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// testdata/v1 is a demo flight in version 1. Every later release must read it, so it is never written anew.
func TestVersion1StillOpens(t *testing.T) {
	f, err := Open("testdata/v1")
	if err != nil {
		t.Fatal(err)
	}
	defer f.Close()
	journal, commands, states := slices.Collect(f.Journal.All()), slices.Collect(f.Commands.All()), slices.Collect(f.States.All())
	terminals, plans := slices.Collect(f.Terminals.All()), slices.Collect(f.Plans.All())
	channel, messages := slices.Collect(f.Channel.All()), slices.Collect(f.Messages.All())
	counts := []int{len(journal), len(commands), len(states), len(terminals), len(plans), len(channel), len(messages)}
	if !slices.Equal(counts, []int{11, 56, 51, 51, 13, 2, 449}) || f.Damaged() != nil {
		t.Fatalf("lines %v, damaged %v", counts, f.Damaged())
	}
	endS, closed := f.Extent()
	last, d1, t01 := states[50], states[50].Drones[0], terminals[50].Terminals[0]
	for what, holds := range map[string]bool{
		"end":       endS == 55.7 && closed,
		"action":    journal[4].Action.Verb == "launch" && journal[4].AtS == 6.2,
		"event":     journal[6].Event.Code == "launched" && journal[6].Event.Drone == "d2",
		"command":   commands[55].Drone == "d2" && strings.HasPrefix(commands[55].Text, "DO_REPOSITION lat=47.3974693"),
		"station":   last.Site.AltMSLM == 488 && last.Airspace.Boundary.RadiusM == 1000 && last.Safety.MinSeparationM == 20,
		"service":   last.DemandMbps == 80 && last.Allocation.ServedMbps > 70 && last.Allocation.NoDronesMbps > 70,
		"measures":  *last.SeparationM > 40 && *last.ModelErrorDB > 0 && *last.LearnedErrorDB > 0,
		"drone":     d1.State == "holding" && d1.Airborne && d1.Target.UpM == 34 && int(d1.Position.EastM) == -30 && *d1.BatteryPercent == 97,
		"terminal":  t01.ID == "t01" && t01.LatDeg == 47.403349 && t01.Position.NorthM == 623.4 && t01.RateMbps == 20 && t01.TargetMbps == 20,
		"grant":     terminals[50].Grants[0].BandwidthMHz > 0,
		"plan":      plans[11].Decision.Text != "" && len(plans[11].Plan.Terminals) == 4,
		"channel":   len(channel[1].Layer.DirectDB) == channel[1].Layer.Rows*channel[1].Layer.Columns && channel[1].Layer.CellM > 0,
		"telemetry": messages[0].Topic == "dbsd/terminals/t01/position" && strings.HasPrefix(messages[0].Payload, `{"lat":47.4031228,`),
	} {
		if !holds {
			t.Errorf("the %s reads otherwise than it was written", what)
		}
	}
}

func TestManifests(t *testing.T) {
	const sound = `{"version":1,"program":"v1","started":"2026-05-04T09:30:00Z","later":true}`
	for text, want := range map[string]string{
		sound:                     "",
		"\ufeff" + sound + "\r\n": "",
		`{"started":"soon","version":2,"program":"v9.1"}`: `a version 2 record, written by dbsd "v9.1"`,
		`{"version":1}`: "it should read like",
		sound[:20]:      "is damaged",
		"":              "is damaged",
	} {
		dir := t.TempDir()
		if err := os.WriteFile(filepath.Join(dir, ManifestFile), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		if _, err := Open(dir); (err == nil) != (want == "") || err != nil && !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %v, want %q", text, err, want)
		}
	}
}
