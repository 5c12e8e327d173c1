package main

import (
	"fmt"
	"log/slog"
	"time"

	"github.com/spf13/cobra"

	"github.com/dbsd-project/dbsd/internal/console"
	"github.com/dbsd-project/dbsd/internal/flightlog/record"
	"github.com/dbsd-project/dbsd/internal/flightlog/replay"
)

func newReplayCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "replay FLIGHT_DIR",
		Short: "Play a recorded flight in the console",
		Long: "Play a recorded flight in the console, with pause, seek and speed, until interrupted. It prints the link to open.\n" +
			"A replay opens no MAVLink or MQTT connection and cannot command anything, so it is safe beside a running daemon.",
		Example: "  dbsd replay dbsd-data/flights/2026-05-04T093000Z\n  dbsd replay --speed 10 --paused dbsd-data/flights/2026-05-04T093000Z",
		Args:    oneFlight,
	}
	var s console.Settings
	cmd.Flags().StringVar(&s.Listen, "listen", "127.0.0.1:0", "the console's `HOST:PORT`; port 0 picks a free one")
	cmd.Flags().StringVar(&s.Tiles, "tiles", "", "map tiles: a `URL` with {z}, {x} and {y}, or a folder")
	speed := cmd.Flags().Float64("speed", 1, "recorded seconds per second, from 0.1 to 1000")
	paused := cmd.Flags().Bool("paused", false, "wait at the start for Play")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if !(*speed >= 0.1 && *speed <= 1000) {
			return inputError{fmt.Errorf("--speed must be from 0.1 to 1000, not %v", *speed)}
		}
		if err := s.Validate(); err != nil {
			return inputError{err}
		}
		flight, err := record.Open(args[0])
		if err != nil {
			return inputError{err}
		}
		defer flight.Close()
		player, err := replay.New(flight, time.Now)
		if err != nil {
			return inputError{err}
		}
		warnOfDamage(cmd, flight)
		player.SetSpeed(*speed)
		player.SetPaused(*paused)
		s.Player = player
		s.Relief = player.Relief()
		s.Log = slog.New(slog.NewTextHandler(cmd.ErrOrStderr(), nil))
		server, err := console.Listen(s, player)
		if err != nil {
			return err
		}
		fmt.Fprintln(cmd.OutOrStdout(), server.URL())
		fmt.Fprintln(cmd.ErrOrStderr(), "Open this link to watch the flight. Ctrl+C ends the replay.")
		<-cmd.Context().Done()
		return server.Close()
	}
	return cmd
}
