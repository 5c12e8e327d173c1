package main

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/dbsd-project/dbsd/internal/flightlog/record"
	"github.com/dbsd-project/dbsd/internal/flightlog/report"
)

func newReportCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "report FLIGHT_DIR",
		Short: "Write a recorded flight's report, with CSV and GeoJSON",
		Long: "Write one self-contained HTML page about a recorded flight: service, tracks, separation, battery, model error,\n" +
			"events and the operator's actions. The data go beside it as CSV and GeoJSON. It prints each file's path, the\n" +
			"page's first. The files of an earlier report in the same folder are replaced.",
		Example: "  dbsd report dbsd-data/flights/2026-05-04T093000Z\n  dbsd report --out trial-3 dbsd-data/flights/2026-05-04T093000Z",
		Args:    oneFlight,
	}
	out := cmd.Flags().StringP("out", "o", "", "the `FOLDER` to write to (default FLIGHT_DIR/report)")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		flight, err := record.Open(args[0])
		if err != nil {
			return inputError{err}
		}
		defer flight.Close()
		if *out == "" {
			*out = filepath.Join(args[0], "report")
		}
		paths, err := report.Write(cmd.Context(), flight, *out)
		if errors.Is(err, context.Canceled) {
			return errors.New("interrupted; nothing was written")
		} else if err != nil {
			return fmt.Errorf("the report cannot be written (--out names another folder): %w", err)
		}
		warnOfDamage(cmd, flight)
		for _, path := range paths {
			fmt.Fprintln(cmd.OutOrStdout(), path)
		}
		return nil
	}
	return cmd
}

func oneFlight(_ *cobra.Command, args []string) error {
	if len(args) != 1 {
		return fmt.Errorf("give one flight's directory, from flights in the data directory; got %d arguments", len(args))
	}
	return nil
}

func warnOfDamage(cmd *cobra.Command, flight *record.Flight) {
	for _, name := range flight.Damaged() {
		fmt.Fprintf(cmd.ErrOrStderr(), "dbsd: part of %s is cut off or damaged, and is passed over\n", name)
	}
}
