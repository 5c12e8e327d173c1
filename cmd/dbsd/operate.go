package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/spf13/cobra"

	"github.com/dbsd-project/dbsd/internal/console"
	"github.com/dbsd-project/dbsd/internal/console/statustext"
)

func newFlightCommand(verb, short string) *cobra.Command {
	cmd := &cobra.Command{
		Use:   verb + " [DRONE...]",
		Short: short,
		Long: short + ". No name means the whole fleet.\n" +
			"It asks no question, and ends once the running daemon has accepted; `dbsd status` shows the rest.",
		Example: fmt.Sprintf("  dbsd %[1]s -c dbsd.yaml\n  dbsd %[1]s d1 d2 -c dbsd.yaml", verb),
		Args:    droneNames,
	}
	connect := clientFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, names []string) error {
		client, err := connect()
		if err == nil {
			_, err = commandEach(cmd.Context(), client, verb, names, cmd.OutOrStdout())
		}
		return err
	}
	return cmd
}

func newClearCommand() *cobra.Command {
	cmd := newFlightCommand("clear", "Stop avoiding a silent drone that you have seen on the ground")
	cmd.Use = "clear DRONE..."
	cmd.Long = cmd.Short + ".\nThe others may then fly through its place and its way home, so never clear one that may still be in the air."
	cmd.Example = "  dbsd clear d2 -c dbsd.yaml"
	cmd.Args = func(cmd *cobra.Command, names []string) error {
		if len(names) == 0 {
			return errors.New("name the drone that you have seen on the ground")
		}
		return droneNames(cmd, names)
	}
	return cmd
}

// commandEach goes on past a refusal, so that one wrong name does not keep the others from holding.
// It returns the names that were accepted, where "" is the whole fleet.
func commandEach(ctx context.Context, client *console.Client, verb string, names []string, out io.Writer) (accepted []string, err error) {
	if len(names) == 0 {
		names = []string{""}
	}
	for i, name := range names {
		if slices.Contains(names[:i], name) {
			continue
		}
		what := verb + " " + cmp.Or(name, "all")
		failed := client.Command(ctx, verb, name)
		if failed == nil {
			accepted = append(accepted, name)
			fmt.Fprintln(out, statustext.Clean(what)+": accepted")
			continue
		}
		err = errors.Join(err, explain(what, failed))
		if name == "" && errors.As(err, new(refusedError)) {
			err = fmt.Errorf("%w\nDrones that are not named may have taken the command; see `dbsd status`", err)
		}
		if _, answered := errors.AsType[*console.Failure](failed); !answered {
			break
		}
	}
	return accepted, err
}
