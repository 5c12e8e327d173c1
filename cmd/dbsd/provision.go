package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/dbsd-project/dbsd/fleet"
	"github.com/dbsd-project/dbsd/internal/console"
	"github.com/dbsd-project/dbsd/internal/console/statustext"
)

func newProvisionCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "provision [DRONE...]",
		Short: "Write failsafes, return height and fence to drones on the ground",
		Long: "Switch on the link-loss and battery failsafes, give each vehicle its own return height, upload the\n" +
			"boundary and zones as its fence, and read it all back. No name means the whole fleet.",
		Example: "  dbsd provision -c dbsd.yaml\n  dbsd provision d1 -c dbsd.yaml",
		Args:    droneNames,
	}
	connect := clientFlags(cmd)
	timeout := cmd.Flags().Duration("timeout", 3*time.Minute, "how long to wait for the results")
	cmd.RunE = func(cmd *cobra.Command, names []string) error {
		if *timeout <= 0 {
			return inputError{errors.New("--timeout must be above zero, such as 3m")}
		}
		client, err := connect()
		if err != nil {
			return err
		}
		accepted, refused := commandEach(cmd.Context(), client, "provision", names, cmd.ErrOrStderr())
		// When the fleet as a whole is refused, some of its drones may still have started.
		inPart := len(names) == 0 && errors.As(refused, new(refusedError))
		if len(accepted) == 0 && !inPart {
			return refused
		}
		started := func(d fleet.DroneStatus) bool {
			return d.Provision != nil && (slices.Contains(accepted, d.ID) || slices.Contains(accepted, "") || inPart && d.Provision.State == "running")
		}
		return errors.Join(refused, awaitProvision(cmd.Context(), client, started, *timeout, cmd.OutOrStdout()))
	}
	return cmd
}

// awaitProvision prints each started drone's result as it comes.
func awaitProvision(ctx context.Context, client *console.Client, started func(fleet.DroneStatus) bool, timeout time.Duration, out io.Writer) error {
	var running []string
	var failures error
	for deadline, first := time.Now().Add(timeout), true; ; first = false {
		state, err := client.State(ctx)
		if err != nil {
			return errors.Join(failures, explain("provision", err))
		}
		var still []string
		for _, d := range state.Drones {
			if first && !started(d) || !first && !slices.Contains(running, d.ID) {
				continue
			}
			result := cmp.Or(d.Provision, &fleet.Provisioning{State: "failed", Text: "the daemon restarted"})
			if result.State == "running" {
				still = append(still, d.ID)
				continue
			}
			fmt.Fprintln(out, statustext.Clean(d.ID+" "+result.State+": "+result.Text))
			if result.State != "done" {
				failures = errors.Join(failures, fmt.Errorf("%s is not provisioned", statustext.Clean(d.ID)))
			}
		}
		running = still
		if len(running) == 0 {
			return failures
		}
		if time.Now().After(deadline) {
			return errors.Join(failures, fmt.Errorf("no result yet from %s after %v; `dbsd status` will show it", statustext.Clean(strings.Join(running, ", ")), timeout))
		}
		time.Sleep(250 * time.Millisecond)
	}
}
