package main

import (
	"context"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"github.com/dbsd-project/dbsd/internal/console"
)

const healthTimeout = 3 * time.Second

func newHealthCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "health",
		Short: "Ask whether a daemon is alive, for a container's health check",
		Long: "Exit with 0 if the daemon answers on /healthz and its loop runs, and with 1 if not. This says nothing\n" +
			"of the drones or the broker: see `dbsd status`. --url needs no token.",
		Example: "  dbsd health -c dbsd.yaml\n  dbsd health --url http://127.0.0.1:8080",
		Args:    cobra.NoArgs,
	}
	connect := clientFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		var client *console.Client
		var err error
		if link := cmd.Flag("url"); !link.Changed {
			client, err = connect()
		} else {
			client, err = console.NewProbeClient(link.Value.String())
			if err != nil {
				err = inputError{err}
			}
		}
		if err != nil {
			return err
		}
		ctx, cancel := context.WithTimeout(cmd.Context(), healthTimeout)
		defer cancel()
		if err := client.Health(ctx); err != nil {
			return explain("health", err)
		}
		_, err = fmt.Fprintln(cmd.OutOrStdout(), "ok")
		return err
	}
	return cmd
}
