// Command dbsd places and flies drone base stations from a ground control station.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"syscall"
	"time"

	"github.com/spf13/cobra"
)

var commands []func() *cobra.Command

func main() { os.Exit(run()) }

func run() int {
	ctx, stop := untilSignal()
	defer stop()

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

// untilSignal returns a context that the first signal ends, which asks for a clean stop. A second signal kills.
func untilSignal() (context.Context, context.CancelFunc) {
	// timeout(1) and sudo can deliver one signal twice, which must not cut short bringing the fleet to rest.
	const echo = 500 * time.Millisecond
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, func() { time.AfterFunc(echo, stop) })
	return ctx, stop
}

// inputError is the user's to mend, and exits with 2.
type inputError struct{ error }

func (e inputError) Unwrap() error { return e.error }
