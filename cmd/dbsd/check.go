package main

import (
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/dbsd-project/dbsd/config"
	"github.com/dbsd-project/dbsd/geo"
)

func newCheckCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "check",
		Short:   "Check a config, and say what it describes",
		Long:    "Check a config as `dbsd run` would, with the DBSD_* variables and the files that it names, and list\nevery problem. No port or device is opened.",
		Example: "  dbsd check -c dbsd.yaml\n  dbsd check -c dbsd.yaml --print",
		Args:    cobra.NoArgs,
	}
	load := configFlag(cmd)
	printAll := cmd.Flags().Bool("print", false, "print every value in effect as YAML, without secrets and TLS files")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		cfg, err := load()
		if err != nil {
			return err
		}
		for _, warning := range cfg.Warnings() {
			fmt.Fprintln(cmd.ErrOrStderr(), "warning:", warning)
		}
		if !*printAll {
			describeConfig(cmd.OutOrStdout(), cfg)
			return nil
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
	fmt.Fprintf(w, "  Airspace  %s, %g to %g m above the site\n", describeArea(space.Boundary), space.FloorM, space.CeilingM)
	for _, zone := range space.Zones {
		fmt.Fprintf(w, "  No-fly    %s\n", describeArea(zone))
	}
	fmt.Fprintf(w, "  Safety    %g m apart, steps of %g m, at most %g m/s\n", cfg.Safety.MinSeparationM, cfg.Safety.MaxStepM, cfg.Safety.MaxSpeedMPS)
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
