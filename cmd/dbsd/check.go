package main

import (
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/dbsd-project/dbsd/config"
	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/chart"
	"github.com/dbsd-project/dbsd/internal/daemon/view"
	"github.com/dbsd-project/dbsd/internal/ideal"
)

func newCheckCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "check [CONFIG]",
		Short:   "Check a config, and say what it describes",
		Long:    "Check a config as `dbsd run` would, with the DBSD_* variables and the files that it names, and list\nevery problem. No port or device is opened.",
		Example: "  dbsd check -c dbsd.yaml\n  dbsd check field.yaml --plot airspace.png\n  dbsd check -c dbsd.yaml --print",
		Args:    configArgument,
	}
	load := configFlag(cmd)
	printAll := cmd.Flags().Bool("print", false, "print every value in effect as YAML, without secrets and TLS files")
	plot := cmd.Flags().String("plot", "", "draw the boundary, the relief, the no-fly zones and the ground that they close into a png, svg or pdf `FILE`")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		if err := checkPlotFile(*plot); err != nil {
			return inputError{err}
		}
		cfg, err := load()
		if err != nil {
			return err
		}
		if err := cfg.ReadTerrain(); err != nil {
			return inputError{err}
		}
		for _, warning := range cfg.Warnings() {
			warn(cmd, warning)
		}
		if warning := ideal.ConfigWarning(cfg.Scenario()); warning != "" {
			warn(cmd, warning)
		}
		if *plot != "" {
			station := cfg.FleetSettings()
			if err := chart.Airspace("Airspace", station.Site, station.Airspace, closedAreas(station), closedByTerrain(station)).Save(*plot); err != nil {
				return err
			}
		}
		if !*printAll {
			var summary strings.Builder
			describeConfig(&summary, cfg)
			_, err = fmt.Fprint(cmd.OutOrStdout(), printable(summary.String()))
			return err
		}
		text, err := cfg.Redacted()
		if err == nil {
			_, err = cmd.OutOrStdout().Write(text)
		}
		return err
	}
	return cmd
}

func describeConfig(w io.Writer, cfg *config.Config) {
	space := cfg.FleetSettings().Airspace
	var drones []string
	for _, d := range cfg.Drones {
		drones = append(drones, fmt.Sprintf("%s (system %d)", d.ID, d.SystemID))
	}
	broker := cfg.MQTT.Broker
	if cfg.BrokerSettings().Embedded() {
		broker += " on " + cfg.MQTT.Listen
	}
	fmt.Fprintln(w, "The config is valid.")
	fmt.Fprintf(w, "  Site      lat %.6f, lon %.6f, %g m above sea level\n", cfg.Site.LatDeg, cfg.Site.LonDeg, cfg.Site.AltMSLM)
	datum := "site"
	if space.FromGround {
		datum = "ground"
	}
	fmt.Fprintf(w, "  Airspace  %s, %g to %g m above the %s\n", describeArea(space.Boundary), space.FloorM, space.CeilingM, datum)
	for _, zone := range space.Zones {
		fmt.Fprintf(w, "  No-fly    %s, %s\n", describeArea(zone), describePlace(zone, geo.Site(cfg.Site)))
	}
	if ground := describeTerrain(geo.Site(cfg.Site), space); ground != "" {
		fmt.Fprintf(w, "  Terrain   %s\n", ground)
	}
	fmt.Fprintf(w, "  Safety    %g m apart, steps of %g m, at most %g m/s\n", cfg.Safety.MinSeparationM, cfg.Safety.MaxStepM, cfg.Safety.MaxSpeedMPS)
	describeWayHome(w, cfg.FleetSettings())
	fmt.Fprintf(w, "  Drones    %s\n", strings.Join(drones, ", "))
	fmt.Fprintf(w, "  MAVLink   %s\n", strings.Join(cfg.MAVLink.Endpoints, ", "))
	fmt.Fprintf(w, "  MQTT      %s, prefix %s\n", broker, cfg.MQTT.Prefix)
	fmt.Fprintf(w, "  HTTP      %s\n", cfg.HTTP.Listen)
	fmt.Fprintf(w, "  Data      %s\n", cfg.DataDir)
}

func describeArea(area geo.Area) string {
	shape := fmt.Sprintf("a circle of radius %.0f m", area.RadiusM)
	if len(area.Ring) > 0 {
		low, high := geo.Airspace{Boundary: area}.Bounds()
		shape = fmt.Sprintf("%d corners over %.0f × %.0f m", len(area.Ring), high.EastM-low.EastM, high.NorthM-low.NorthM)
	}
	if area.Name == "" {
		return shape
	}
	return fmt.Sprintf("%q: %s", area.Name, shape)
}

// describePlace says where the middle of an area is, both on earth and from the site.
func describePlace(area geo.Area, site geo.Site) string {
	low, high := geo.Airspace{Boundary: area}.Bounds()
	middle := low.Lerp(high, 0.5)
	at := site.ToGlobal(middle)
	place := fmt.Sprintf("around lat %.6f, lon %.6f", at.LatDeg, at.LonDeg)
	if middle.NormM() < 0.5 {
		return place + ", at the site"
	}
	return fmt.Sprintf("%s, %.0f m %s of the site", place, middle.NormM(), view.Compass(middle))
}
