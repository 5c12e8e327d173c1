package main

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/dbsd-project/dbsd/internal/console/statustext"
	"github.com/dbsd-project/dbsd/internal/daemon/change"
	"github.com/dbsd-project/dbsd/internal/daemon/view"
	"github.com/dbsd-project/dbsd/internal/files/document"
)

func newZoneCommand() *cobra.Command {
	remove := changeCommand(&cobra.Command{
		Use:     "remove NAME",
		Short:   "Open a zone that was added in flight",
		Example: "  dbsd zone remove helicopter -c dbsd.yaml",
		Args:    oneName("zone"),
	}, byName(change.RemoveZone))
	confirm := changeCommand(&cobra.Command{
		Use:   "confirm",
		Short: "Say that no zone is missing, after the file of changes was damaged",
		Args:  cobra.NoArgs,
	}, func([]string) (change.Request, error) { return change.Request{Verb: change.Confirm}, nil })
	return groupCommand("zone", "Add, remove or list no-fly zones in flight",
		newZoneAddCommand(), remove, listCommand("List every no-fly zone, and where it comes from", statustext.Zones), confirm)
}

func newZoneAddCommand() *cobra.Command {
	var zone change.Zone
	var corners []string
	cmd := changeCommand(&cobra.Command{
		Use:   "add NAME (--lat DEGREES --lon DEGREES --radius METRES | --corner LAT,LON ...)",
		Short: "Close a circle or a polygon at every height",
		Long: "Close a circle or a polygon at every height. Drones in it, or whose way home it cuts, leave at once, held ones too.\n" +
			"The vehicles' own fences do not have it.",
		Example: "  dbsd zone add helicopter --lat 47.3991 --lon 8.5482 --radius 80 -c dbsd.yaml\n" +
			"  dbsd zone add fire --corner 47.400,8.547 --corner 47.400,8.549 --corner 47.401,8.548",
		Args: oneName("zone"),
	}, func(args []string) (request change.Request, err error) {
		zone.Name = args[0]
		zone.Ring, err = parseRing(corners)
		return change.Request{Verb: change.AddZone, Zone: zone}, err
	})
	placeFlags(cmd, &zone.LatDeg, &zone.LonDeg)
	cmd.Flags().Var(optionalNumber{&zone.RadiusM}, "radius", "the circle's radius, in `METRES`")
	cmd.Flags().StringArrayVar(&corners, "corner", nil, "a corner of the polygon as `LAT,LON`; give three or more, in order")
	cmd.MarkFlagsRequiredTogether("lat", "radius")
	cmd.MarkFlagsOneRequired("radius", "corner")
	cmd.MarkFlagsMutuallyExclusive("radius", "corner")
	return cmd
}

func parseRing(corners []string) (ring [][]float64, err error) {
	for _, corner := range corners {
		lat, lon, _ := strings.Cut(corner, ",")
		latDeg, latOK := document.Number(lat)
		lonDeg, lonOK := document.Number(lon)
		if !latOK || !lonOK {
			return nil, fmt.Errorf("a corner is LAT,LON in degrees, such as 47.400,8.547, not %q", corner)
		}
		ring = append(ring, []float64{lonDeg, latDeg})
	}
	return ring, nil
}

func listCommand(short string, render func(*view.State) string) *cobra.Command {
	cmd := &cobra.Command{Use: "list", Short: short, Args: cobra.NoArgs}
	connect := clientFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		client, err := connect()
		if err != nil {
			return err
		}
		state, err := client.State(cmd.Context())
		if err != nil {
			return explain("list", err)
		}
		_, err = fmt.Fprint(cmd.OutOrStdout(), render(state))
		return err
	}
	return cmd
}
