package main

import (
	"github.com/spf13/cobra"

	"github.com/dbsd-project/dbsd/internal/daemon/change"
)

func newPinCommand() *cobra.Command {
	var place change.Place
	cmd := changeCommand(&cobra.Command{
		Use:   "pin DRONE --lat DEGREES --lon DEGREES (--up METRES | --agl METRES)",
		Short: "Keep a drone at a place, and let the planner arrange the others round it",
		Long: "Keep a drone at a place, and let the planner arrange the others round it. A place that is not safe is refused\n" +
			"with the reason. The pin passes to the spare that relieves the drone.",
		Example: "  dbsd pin d1 --lat 47.3991 --lon 8.5482 --agl 80 -c dbsd.yaml",
		Args:    oneName("drone"),
	}, func(args []string) (change.Request, error) {
		return change.Request{Verb: change.Pin, Name: args[0], Place: place}, nil
	})
	placeFlags(cmd, &place.LatDeg, &place.LonDeg)
	cmd.Flags().Var(optionalNumber{&place.UpM}, "up", "the height above the site, in `METRES`")
	cmd.Flags().Var(optionalNumber{&place.AGLM}, "agl", "the height above the ground below, in `METRES`")
	_ = cmd.MarkFlagRequired("lat")
	cmd.MarkFlagsOneRequired("up", "agl")
	cmd.MarkFlagsMutuallyExclusive("up", "agl")
	return cmd
}

func newUnpinCommand() *cobra.Command {
	return changeCommand(&cobra.Command{
		Use:     "unpin DRONE",
		Short:   "Give a pinned drone back to the planner",
		Example: "  dbsd unpin d1 -c dbsd.yaml",
		Args:    oneName("drone"),
	}, byName(change.Unpin))
}
