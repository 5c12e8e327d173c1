package main

import (
	"context"
	"fmt"
	"os/signal"
	"syscall"
	"time"

	systemd "github.com/coreos/go-systemd/v22/daemon"
	"github.com/spf13/cobra"

	"github.com/dbsd-project/dbsd/internal/daemon"
)

func newRunCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "run [CONFIG]",
		Short: "Run the station",
		Long: "Run the station: take terminals from MQTT, plan, and fly the fleet. Nothing takes off before `dbsd launch`.\n" +
			"Ctrl-C or SIGTERM brings the fleet to rest in the air and exits; it does not land. Use `dbsd return` first.",
		Example: "  dbsd run -c dbsd.yaml",
		Args:    configArgument,
	}
	load := configFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		cfg, err := load()
		if err != nil {
			return err
		}
		if err := cfg.ReadTerrain(); err != nil {
			return inputError{err}
		}
		// Neither a closed terminal nor a closed log pipe may end a flight.
		signal.Ignore(syscall.SIGHUP, syscall.SIGPIPE)
		for _, warning := range cfg.Warnings() {
			cfg.Logger(cmd.ErrOrStderr()).Warn(warning)
		}
		station, err := daemon.Start(cfg, daemon.Options{Log: cmd.ErrOrStderr(), Program: version(), Reload: load})
		if err != nil {
			return err
		}
		// The link holds the token, so it is for a person at a terminal and never for a log.
		if _, _, ok := terminalSize(cmd.OutOrStdout()); ok {
			fmt.Fprintln(cmd.OutOrStdout(), "Console:", station.ConsoleLink())
		}
		serveSystemd(cmd.Context(), station)
		return station.Close()
	}
	return cmd
}

// serveSystemd feeds the watchdog for as long as the fleet loop runs, until ctx is done. Outside systemd it only waits.
func serveSystemd(ctx context.Context, station *daemon.Daemon) {
	notify := func(state string) { _, _ = systemd.SdNotify(false, state) } // systemd acts on a missing word by itself
	notify(systemd.SdNotifyReady)
	defer notify(systemd.SdNotifyStopping)
	var feed <-chan time.Time
	if limit, _ := systemd.SdWatchdogEnabled(false); limit > 0 {
		feed = time.Tick(limit / 4)
	}
	for {
		select {
		case <-ctx.Done():
			return
		case <-feed:
			if station.Alive() {
				notify(systemd.SdNotifyWatchdog)
			}
		}
	}
}
