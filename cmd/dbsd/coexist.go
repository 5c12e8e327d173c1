package main

import (
	"encoding/json"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/dbsd-project/dbsd/planner"
)

func newCoexistCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "coexist --aps M --max-collision C",
		Short: "Find the airtime that a drone may take from Wi-Fi",
		Long: "Find the smallest contention window with which a drone keeps the collision probability of the\n" +
			"Wi-Fi on its band within a limit, and the share of airtime that the drone then gets.",
		Example: "  dbsd coexist --aps 10 --max-collision 0.5",
		Args:    cobra.NoArgs,
	}
	aps := cmd.Flags().Int("aps", 0, "Wi-Fi access points on the drone's band")
	maxCollision := cmd.Flags().Float64("max-collision", 0, "the collision probability that they may bear, between 0 and 1")
	asJSON := cmd.Flags().Bool("json", false, "print JSON")
	_ = cmd.MarkFlagRequired("aps")
	_ = cmd.MarkFlagRequired("max-collision")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		shared, err := planner.Coexist(*aps, *maxCollision)
		if err != nil && !errors.Is(err, planner.ErrBandFull) {
			return inputError{err}
		}
		if *asJSON {
			return json.NewEncoder(cmd.OutOrStdout()).Encode(shared)
		}
		window := fmt.Sprint(shared.Window)
		if *aps == 0 {
			window = "any: the band is free"
		} else if shared.Airtime == 0 {
			window = "none: Wi-Fi alone is over the limit"
		}
		_, err = fmt.Fprintf(cmd.OutOrStdout(), "window     %s\ncollision  %.4f\nairtime    %.4f\n", window, shared.Collision, shared.Airtime)
		return err
	}
	return cmd
}
