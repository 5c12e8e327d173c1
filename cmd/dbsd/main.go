// Command dbsd places and flies drone base stations from a ground control station.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"
)

var commands []func() *cobra.Command

func main() { os.Exit(run()) }

func run() int {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	// The first signal asks for a clean stop. Giving up the handler then lets a second one kill.
	context.AfterFunc(ctx, stop)

	// Cobra's own errors are all about usage, and all come before a command starts.
	started := false
	root := &cobra.Command{
		Use:           "dbsd",
		Short:         "Place and fly drone base stations",
		Example:       "  dbsd demo\n  dbsd init dbsd.yaml && dbsd run -c dbsd.yaml",
		Version:       version(),
		SilenceErrors: true,
		SilenceUsage:  true,
		PersistentPreRunE: func(cmd *cobra.Command, _ []string) error {
			err := errors.Join(cmd.ValidateRequiredFlags(), cmd.ValidateFlagGroups())
			started = err == nil
			return err
		},
	}
	for _, command := range commands {
		root.AddCommand(command())
	}
	cmd, err := root.ExecuteContextC(ctx)
	if err == nil {
		return 0
	}
	fmt.Fprintln(os.Stderr, "dbsd:", err)
	if !started {
		fmt.Fprintf(os.Stderr, "See '%s --help'.\n", cmd.CommandPath())
		return 2
	}
	if errors.As(err, new(inputError)) {
		return 2
	}
	return 1
}

// inputError is the user's to mend, and exits with 2.
type inputError struct{ error }

func (e inputError) Unwrap() error { return e.error }
