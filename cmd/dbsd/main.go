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

func main() { os.Exit(run()) }

func run() int {
	ctx, stop := untilSignal()
	defer stop()

	// Cobra's own errors are all about usage, and all come before a command starts.
	started := false
	root := newRootCommand()
	root.PersistentPreRunE = func(cmd *cobra.Command, _ []string) error {
		err := errors.Join(cmd.ValidateRequiredFlags(), cmd.ValidateFlagGroups())
		started = err == nil
		return err
	}
	cmd, err := root.ExecuteContextC(ctx)
	if err == nil {
		return 0
	}
	fmt.Fprintln(os.Stderr, "dbsd:", printable(err.Error()))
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
	const debounce = 500 * time.Millisecond
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, func() { time.AfterFunc(debounce, stop) })
	return ctx, stop
}

// inputError is the user's to mend, and exits with 2.
type inputError struct{ error }

func (e inputError) Unwrap() error { return e.error }
