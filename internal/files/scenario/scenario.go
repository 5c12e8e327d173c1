// Package scenario reads offline planning problems: the scenario JSON, and terminals from a spreadsheet.
package scenario

import (
	"cmp"
	"fmt"
	"path/filepath"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/coexist"
	"github.com/dbsd-project/dbsd/internal/files/document"
	"github.com/dbsd-project/dbsd/internal/files/textfile"
	"github.com/dbsd-project/dbsd/planner"
)

const (
	version   = 1
	maxFileMB = 32
)

// File is a scenario and, if the file says so, where on earth it lies.
type File struct {
	planner.Scenario
	Site *geo.Site
	// Land is nil on flat ground.
	Land *Land
	// Notes tell of parts of an airspace file that were left out, and of heights that look wrong.
	Notes []string
}

// Load reads a scenario file. Its error lists every problem.
func Load(path string) (File, error) {
	text, err := textfile.Read(path, maxFileMB)
	if err != nil {
		return File{}, err
	}
	loaded, err := parse(text, filepath.Dir(path))
	if err != nil {
		return File{}, fmt.Errorf("%s: %w", path, err)
	}
	return loaded, nil
}

func parse(text, folder string) (File, error) {
	tree, err := document.ParseJSON(text)
	if err != nil {
		return File{}, err
	}
	f := file{Version: version, Environment: string(planner.Urban), NoiseDBmPerHz: -174}
	var problems document.Problems
	document.Decode(tree, &f, &problems)
	if f.Version != version {
		return File{}, fmt.Errorf("version: this dbsd reads scenarios of version %d, not %d", version, f.Version)
	}
	document.Check(&f, &problems)
	f.checkTerrain(&problems)

	var land *Land
	if f.Terrain != nil && problems.Err() == nil {
		land, err = f.Terrain.land(f.Site, folder)
		if err != nil {
			return File{}, err
		}
	}
	var site *geo.Site
	if f.Site != nil {
		site = new(f.Site.build())
	}
	space, notes := f.Airspace.build(site, folder, &problems)
	s := planner.Scenario{
		Environment:    planner.Environment(f.Environment),
		NoiseDBmPerHz:  f.NoiseDBmPerHz,
		SNRGapDB:       f.SNRGapDB,
		Station:        planner.Station{Position: point(f.Station.Position), Radio: f.Station.build("station", &problems)},
		Airspace:       space,
		MinSeparationM: f.MinSeparationM,
		Drones:         buildDrones(f.Drones, &problems),
		Terminals:      buildTerminals(f.Terminals, &problems),

		Relaying: planner.Relaying(*cmp.Or(f.Relaying, new(""))), HeadroomPercent: f.HeadroomPercent, MarginDB: f.MarginDB,
	}
	if err := problems.Err(); err != nil {
		return File{}, err
	}
	loaded := File{s, site, land, notes}
	if err := s.Validate(); err != nil || land == nil {
		return loaded, err
	}
	if err := loaded.addTerrain(f.Terrain, f.Airspace.fromGround()); err != nil {
		return File{}, err
	}
	err = loaded.SetTerminals(s.Terminals)
	return loaded, err
}

func (s *siteFile) build() geo.Site {
	return geo.Site{LatDeg: s.LatDeg, LonDeg: s.LonDeg, AltMSLM: *cmp.Or(s.AltMSLM, new(0.0))}
}

func (r radioFile) build(key string, problems *document.Problems) planner.Radio {
	r.Modem.Check(key+".modem", problems)
	return planner.Radio{
		BandwidthMHz: r.BandwidthMHz, PowerW: r.PowerW, CarrierMHz: r.CarrierMHz, AntennaGainDBi: r.AntennaGainDBi, Modem: r.Modem.Modem(),
	}
}

func buildDrones(entries []droneFile, problems *document.Problems) []planner.Drone {
	drones := make([]planner.Drone, len(entries))
	ids := document.Unique{}
	for i, d := range entries {
		key := document.Item("drones", i)
		ids.Claim(key+".id", d.ID, problems)
		drones[i] = planner.Drone{
			ID: d.ID, Position: point(d.Position), Radio: d.build(key, problems),
			NoiseFigureDB: d.NoiseFigureDB, Pinned: d.Pinned,
		}
		switch {
		case (d.Airtime == nil) == (d.WiFi == nil):
			problems.Add(key+".airtime", "give either airtime (0 to 1) or wifi {aps, max_collision}")
		case d.Airtime != nil:
			drones[i].Airtime = *d.Airtime
		case !problems.Has(key + ".wifi"):
			rule := coexist.Rule{Fair: d.WiFi.MaxCollision == nil, MaxCollision: *cmp.Or(d.WiFi.MaxCollision, new(0.0))}
			shared, err := rule.Apply(d.WiFi.APs)
			if err != nil {
				problems.Add(key+".wifi", "%v", err)
			}
			drones[i].Airtime = coexist.Airtime(drones[i].Radio, d.WiFi.APs, shared)
		}
	}
	return drones
}

func buildTerminals(entries []terminalFile, problems *document.Problems) []planner.Terminal {
	terminals := make([]planner.Terminal, len(entries))
	ids := document.Unique{}
	for i, t := range entries {
		key := document.Item("terminals", i)
		ids.Claim(key+".id", t.ID, problems)
		if t.MinMbps > t.TargetMbps && !problems.Has(key+".target_mbps") {
			problems.Add(key+".min_mbps", "%g is above the terminal's target_mbps, %g", t.MinMbps, t.TargetMbps)
		}
		terminals[i] = planner.Terminal{
			ID: t.ID, Position: point(t.Position), TargetMbps: t.TargetMbps, MinMbps: t.MinMbps,
			AntennaGainDBi: t.AntennaGainDBi, NoiseFigureDB: t.NoiseFigureDB,
		}
		if t.Weight != nil {
			terminals[i].Weight = *t.Weight
		}
	}
	return terminals
}

func point(numbers []float64) geo.Point {
	var v [3]float64
	copy(v[:], numbers)
	return geo.Point{EastM: v[0], NorthM: v[1], UpM: v[2]}
}
