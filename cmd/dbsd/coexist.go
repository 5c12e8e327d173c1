package main

import (
	"encoding/json"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/dbsd-project/dbsd/internal/coexist"
	"github.com/dbsd-project/dbsd/planner"
)

// sharing is the paper's figures for a window, and what that window really does.
type sharing struct {
	planner.Coexistence
	coexist.Outcome
}

func newCoexistCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "coexist --aps M [--max-collision C | --window W]",
		Short: "Find the airtime that a drone may take from Wi-Fi",
		Long: "Find a drone's contention window among busy Wi-Fi access points, the share of time that it then gets, and\n" +
			"what the access points keep. The window leaves them as much as one more access point would or, with\n" +
			"--max-collision, is the smallest that keeps their collision probability within that limit, as in the paper.",
		Example: "  dbsd coexist --aps 3\n  dbsd coexist --aps 10 --max-collision 0.5",
		Args:    cobra.NoArgs,
	}
	flags := cmd.Flags()
	aps := flags.Int("aps", 0, "Wi-Fi access points on the drone's band")
	maxCollision := flags.Float64("max-collision", 0, "the collision probability that they may bear, between 0 and 1")
	window := flags.Int("window", 0, "take this contention window, in slots")
	asJSON := flags.Bool("json", false, "print JSON")
	_ = cmd.MarkFlagRequired("aps")
	cmd.MarkFlagsMutuallyExclusive("max-collision", "window")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		const widestWindow = 1 << 20
		paper, err := coexist.Rule{Fair: !flags.Changed("max-collision"), MaxCollision: *maxCollision}.Apply(*aps)
		if err == nil && flags.Changed("window") {
			paper = planner.CoexistAt(*aps, *window)
			err = checkRange("window", *window, 1, widestWindow)
		}
		if err != nil {
			return inputError{err}
		}
		result := sharing{paper, coexist.Share(*aps, paper.Window)}
		if *asJSON {
			return json.NewEncoder(cmd.OutOrStdout()).Encode(result)
		}
		return writeSharing(cmd.OutOrStdout(), *aps, result)
	}
	return cmd
}

func writeSharing(out io.Writer, aps int, s sharing) error {
	window := fmt.Sprint(s.Window)
	neighbours := fmt.Sprintf("keep %.1f of %.1f Mbit/s", s.NeighboursMbps, s.NeighboursAloneMbps)
	if aps == 0 {
		window = "any: the band is free"
		neighbours = "none"
	} else if s.Window == 0 {
		window = "none: Wi-Fi alone is over the limit"
	}
	_, err := fmt.Fprintf(out, "window     %s\ncollision  %.4f\nairtime    %.4f\ntime share %.3f\nneighbours %s\n",
		window, s.Collision, s.Airtime, s.TimeShare, neighbours)
	return err
}
