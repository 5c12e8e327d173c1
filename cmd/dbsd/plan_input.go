package main

import (
	"errors"
	"fmt"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/dbsd-project/dbsd/config"
	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/files/document"
	"github.com/dbsd-project/dbsd/internal/files/scenario"
	"github.com/dbsd-project/dbsd/internal/files/terrain"
	"github.com/dbsd-project/dbsd/planner"
)

// planInput is the flags that say what to plan.
type planInput struct {
	sheet, config, site string
	drones              int
	targetMbps          float64
	// safety is the config's, once one has been read.
	safety *config.Safety
}

// read returns the scenario at path, or for a spreadsheet the config's, changed as the flags say.
func (in *planInput) read(cmd *cobra.Command, path string) (scenario.File, error) {
	defaults := config.Default().Terminals
	template := planner.Terminal{TargetMbps: defaults.TargetMbps}
	site, err := parseSite(in.site)
	if err != nil {
		return scenario.File{}, err
	}
	var file scenario.File
	switch isSheet := scenario.IsSheet(path); {
	case isSheet && in.sheet != "":
		err = errors.New("--terminals goes with a scenario, not with another spreadsheet")
	case isSheet:
		in.sheet = path
		file, template, err = in.fromConfig()
	case in.config != "":
		err = errors.New("-c goes with a spreadsheet of terminals; a scenario has its own radios and airspace")
	default:
		file, err = scenario.Load(path)
	}
	if err != nil {
		return file, err
	}
	for _, note := range file.Notes {
		warn(cmd, note)
	}
	if site != nil && file.Site != nil {
		return file, errors.New("--site cannot move the site that the scenario or config gives")
	} else if site != nil {
		file.Site = site
	}
	if cmd.Flags().Changed("target") {
		if !(in.targetMbps > 0 && in.targetMbps <= 1e6) {
			return file, fmt.Errorf("--target must be above 0 and up to 1000000 Mbit/s, not %g", in.targetMbps)
		}
		template.TargetMbps = in.targetMbps
		for i, t := range file.Terminals {
			file.Terminals[i].TargetMbps = in.targetMbps
			file.Terminals[i].MinMbps = min(t.MinMbps, in.targetMbps)
		}
	}
	if in.sheet != "" {
		if file.Site == nil {
			return file, errors.New("latitudes and longitudes need the station's position: give --site LAT,LON, or a site in the scenario or config")
		}
		sheet, err := scenario.LoadSheet(in.sheet, *file.Site, template)
		if err != nil {
			return file, err
		}
		if len(sheet.Ignored) > 0 {
			warn(cmd, in.sheet+": columns not used: "+strings.Join(sheet.Ignored, ", "))
		}
		if err := file.SetTerminals(sheet.Terminals); err != nil {
			return file, fmt.Errorf("%s: %w", in.sheet, err)
		}
	}
	if cmd.Flags().Changed("drones") {
		file.Drones, err = resizeFleet(file.Scenario, in.drones)
		if err != nil {
			return file, err
		}
	}
	return file, file.Validate()
}

func (in *planInput) fromConfig() (file scenario.File, template planner.Terminal, err error) {
	cfg := config.Default()
	_, absent := os.Stat(defaultConfigFile)
	switch {
	case in.config != "" || absent != nil:
	case in.site != "":
		file.Notes = []string{defaultConfigFile + " is not used with --site; the radios and airspace are the defaults"}
	default:
		in.config = defaultConfigFile
	}
	if in.config != "" {
		cfg, err = config.Load(in.config)
		if err != nil {
			return file, template, err
		}
		if err := cfg.ReadTerrain(); err != nil {
			return file, template, err
		}
		file.Site = new(geo.Site(cfg.Site))
		file.Land = landOf(cfg)
		file.Notes = cfg.Warnings()
		in.safety = &cfg.Safety
	}
	file.Scenario = cfg.Scenario()
	if cfg.Fleet.Active > 0 {
		file.Drones = file.Drones[:cfg.Fleet.Active]
	}
	for j := range file.Drones {
		file.Drones[j].Position = aroundStation(file.Scenario, j)
	}
	return file, planner.Terminal{
		TargetMbps: cfg.Terminals.TargetMbps, MinMbps: cfg.Terminals.MinMbps,
		AntennaGainDBi: cfg.Radio.Terminal.AntennaGainDBi, NoiseFigureDB: cfg.Radio.Terminal.NoiseFigureDB,
	}, nil
}

// landOf returns nil for a config without a terrain.
func landOf(cfg *config.Config) *scenario.Land {
	if len(cfg.Terrain.Ground) == 0 {
		return nil
	}
	land := &scenario.Land{Files: terrain.Files{Ground: cfg.Terrain.Ground, Obstacles: cfg.Terrain.Obstacles}, Site: geo.Site(cfg.Site)}
	land.Site.AltMSLM -= cfg.Terrain.OffsetM
	return land
}

// aroundStation gives the j-th drone without a position of its own a start on a spiral.
func aroundStation(s planner.Scenario, j int) geo.Point {
	const goldenAngle = 2.399963
	sin, cos := math.Sincos(goldenAngle * float64(j))
	radiusM := max(s.MinSeparationM, 10) * math.Sqrt(float64(j)+0.5)
	start := s.Station.Position.Add(geo.Point{EastM: cos, NorthM: sin}.Scale(radiusM)).AtHeight(s.Airspace.CeilingM)
	if s.Airspace.FromGround {
		return s.RadioTerrain().Above(start, start.UpM)
	}
	return start
}

// resizeFleet keeps the first drones, or adds copies of the last.
func resizeFleet(s planner.Scenario, size int) ([]planner.Drone, error) {
	drones := s.Drones
	switch {
	case size < 0 || size > planner.MaxDrones:
		return nil, fmt.Errorf("--drones must be from 0 to %d, not %d", planner.MaxDrones, size)
	case size > 0 && len(drones) == 0:
		return nil, errors.New("--drones needs one drone in the scenario to copy")
	}
	for number := len(drones) + 1; len(drones) < size; number++ {
		added := drones[len(drones)-1]
		added.ID = "d" + strconv.Itoa(number)
		added.Position = aroundStation(s, len(drones))
		added.Pinned = false
		if !slices.ContainsFunc(drones, func(d planner.Drone) bool { return d.ID == added.ID }) {
			drones = append(drones, added)
		}
	}
	return drones[:size], nil
}

func parseSite(text string) (*geo.Site, error) {
	if text == "" {
		return nil, nil
	}
	lat, lon, _ := strings.Cut(text, ",")
	latDeg, latOK := document.Number(lat)
	lonDeg, lonOK := document.Number(lon)
	if !latOK || !lonOK || math.Abs(latDeg) > 80 || math.Abs(lonDeg) > 180 {
		return nil, fmt.Errorf("--site must be LAT,LON in degrees within 80 of the equator, such as 47.3977,8.5456, not %q", text)
	}
	return &geo.Site{LatDeg: latDeg, LonDeg: lonDeg}, nil
}
