package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/dbsd-project/dbsd/fleet"
	"github.com/dbsd-project/dbsd/internal/console/statustext"
)

func newStatusCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "status [DRONE...]",
		Short:   "Show a running daemon's service, drones, alerts and preflight",
		Example: "  dbsd status -c dbsd.yaml\n  dbsd status d1 --json -c dbsd.yaml\n  dbsd status --link -c dbsd.yaml",
		Args:    droneNames,
	}
	connect := clientFlags(cmd)
	asJSON := cmd.Flags().Bool("json", false, "print the state as the HTTP API gives it")
	asLink := cmd.Flags().Bool("link", false, "print only the console's link, which holds the token")
	cmd.MarkFlagsMutuallyExclusive("json", "link")
	cmd.RunE = func(cmd *cobra.Command, names []string) error {
		client, err := connect()
		if err != nil {
			return err
		}
		state, err := client.State(cmd.Context())
		if err != nil {
			return explain("status", err)
		}
		if err := checkDroneNames(state.Drones, names); err != nil {
			return err
		}
		switch out := cmd.OutOrStdout(); {
		case *asLink:
			_, err = fmt.Fprintln(out, client.Link())
		case *asJSON:
			state.Drones = slices.DeleteFunc(state.Drones, func(d fleet.DroneStatus) bool { return len(names) > 0 && !slices.Contains(names, d.ID) })
			encoder := json.NewEncoder(out)
			encoder.SetIndent("", "  ")
			err = encoder.Encode(state)
		default:
			_, err = fmt.Fprint(out, statustext.Render(state, statustext.Options{Drones: names, Preflight: true, Events: 5}))
		}
		if err == nil && client.Frozen(cmd.Context()) {
			return errors.New("the daemon's loop has stopped, so this state is old")
		}
		return err
	}
	return cmd
}

func checkDroneNames(drones []fleet.DroneStatus, names []string) error {
	var known []string
	for _, d := range drones {
		known = append(known, d.ID)
	}
	for _, name := range names {
		if !slices.Contains(known, name) {
			return inputError{fmt.Errorf("there is no drone %q; the fleet is %s", name, statustext.Clean(strings.Join(known, ", ")))}
		}
	}
	return nil
}
