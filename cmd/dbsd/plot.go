package main

import (
	"fmt"
	"os"
	"path/filepath"

	"github.com/dbsd-project/dbsd/internal/chart"
)

// checkPlotFile finds out before the work is done whether --plot, if given, can be written.
func checkPlotFile(path string) error {
	if path == "" {
		return nil
	}
	if _, err := chart.FormatOf(path); err != nil {
		return fmt.Errorf("--plot %w", err)
	}
	if _, err := os.Stat(filepath.Dir(path)); err != nil {
		return fmt.Errorf("--plot: %w", err)
	}
	return nil
}
