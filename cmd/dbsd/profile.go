package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"strings"

	"github.com/spf13/cobra"

	"github.com/dbsd-project/dbsd/internal/chart"
	"github.com/dbsd-project/dbsd/internal/files/document"
	"github.com/dbsd-project/dbsd/internal/files/terrain"
)

var southernPlace = regexp.MustCompile(`^-[\d.]`)

func newProfileCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "profile LAT,LON,HEIGHT LAT,LON,HEIGHT",
		Short: "Show the ground between two antennas, and what it costs their link",
		Long: "Show the ground and obstacles between two antennas, from the config's terrain files, and the diffraction loss\n" +
			"at the station's carrier. Each HEIGHT is in metres above the ground.",
		Example: "  dbsd profile -c dbsd.yaml 42.507,1.521,10 42.520,1.540,100 --plot path.png",
		// The flag parser would take a southern latitude for a flag.
		DisableFlagParsing: true,
	}
	load := configFlag(cmd)
	asJSON := cmd.Flags().Bool("json", false, "print the profile as JSON")
	plot := cmd.Flags().String("plot", "", "draw the profile into a png, svg or pdf `FILE`")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		for i, arg := range args {
			if southernPlace.MatchString(arg) {
				args[i] = " " + arg
			}
		}
		if err := cmd.Flags().Parse(args); err != nil {
			return inputError{err}
		}
		if help, _ := cmd.Flags().GetBool("help"); help {
			return cmd.Help()
		}
		ends, err := parseEnds(cmd.Flags().Args())
		if err := errors.Join(err, checkPlotFile(*plot)); err != nil {
			return inputError{err}
		}
		cfg, err := load()
		if err != nil {
			return err
		}
		profile, err := terrain.Files{Ground: cfg.Terrain.Ground, Obstacles: cfg.Terrain.Obstacles}.Profile(ends[0], ends[1], cfg.Radio.Station.CarrierMHz)
		if err != nil {
			return inputError{err}
		}
		for _, note := range profile.Notes {
			warn(cmd, note)
		}
		if *plot != "" {
			title := fmt.Sprintf("From %.5f, %.5f to %.5f, %.5f", ends[0].LatDeg, ends[0].LonDeg, ends[1].LatDeg, ends[1].LonDeg)
			if err := chart.Profile(title, profile).Save(*plot); err != nil {
				return err
			}
		}
		if *asJSON {
			return json.NewEncoder(cmd.OutOrStdout()).Encode(profile)
		}
		describeProfile(cmd.OutOrStdout(), profile)
		return nil
	}
	return cmd
}

func parseEnds(args []string) (ends [2]terrain.End, err error) {
	if len(args) != len(ends) {
		return ends, fmt.Errorf("give two places as LAT,LON,HEIGHT, without spaces in them, not %d", len(args))
	}
	for i, arg := range args {
		lat, rest, _ := strings.Cut(arg, ",")
		lon, height, _ := strings.Cut(rest, ",")
		latDeg, latOK := document.Number(lat)
		lonDeg, lonOK := document.Number(lon)
		heightM, heightOK := document.Number(height)
		if !latOK || !lonOK || !heightOK || math.Abs(latDeg) > 80 || math.Abs(lonDeg) > 180 || heightM < 0 || heightM > 20000 {
			return ends, fmt.Errorf("a place is LAT,LON,HEIGHT, in degrees within 80 of the equator and from 0 to 20000 m above the ground, "+
				"such as 42.507,1.521,10, not %q", strings.TrimSpace(arg))
		}
		ends[i] = terrain.End{LatDeg: latDeg, LonDeg: lonDeg, HeightM: heightM}
	}
	return ends, nil
}

func describeProfile(w io.Writer, p terrain.Profile) {
	fmt.Fprintf(w, "Distance     %.0f m\n", p.DistanceM)
	fmt.Fprintf(w, "Ground       %.1f and %.1f m above sea level\n", p.GroundMSLM[0], p.GroundMSLM[1])
	fmt.Fprintf(w, "Antennas     %.1f and %.1f m above sea level\n", p.AntennaMSLM[0], p.AntennaMSLM[1])
	if p.ClearanceM < 0 {
		fmt.Fprintf(w, "Direct line  blocked, by up to %.1f m at %.0f m along the path\n", -p.ClearanceM, p.ClearanceAtM)
	} else {
		fmt.Fprintf(w, "Direct line  clear, by %.1f m or more\n", p.ClearanceM)
	}
	fmt.Fprintf(w, "Diffraction  %.1f dB at %g MHz, on top of the loss in free space\n", p.DiffractionDB, p.CarrierMHz)
}
