package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/dbsd-project/dbsd/internal/chart"
	"github.com/dbsd-project/dbsd/internal/study"
)

func newStudyCommand() *cobra.Command {
	const maxTrials = 10000
	cmd := &cobra.Command{
		Use:   "study",
		Short: "Redraw the paper's six evaluations, and compare them with real modems",
		Long: "Redraw the paper's six evaluations, each with its data as CSV: gap against target rate, gap against\n" +
			"fleet size, Wi-Fi collisions, convergence, trajectories, and a placement with its associations.\n" +
			"Their rates are the paper's ideal. A seventh figure sets that beside real modems, against distance.\n" +
			"The files of an earlier study in the same folder are replaced.",
		Example: "  dbsd study\n  dbsd study --out figures --format pdf --trials 100",
		Args:    cobra.NoArgs,
	}
	var s study.Settings
	cmd.Flags().StringVarP(&s.Folder, "out", "o", "study", "the `FOLDER` to write to")
	cmd.Flags().IntVar(&s.Trials, "trials", 20, "random layouts behind each mean")
	cmd.Flags().Uint64Var(&s.Seed, "seed", 1, "the same seed gives the same study")
	format := cmd.Flags().String("format", "png", "png, svg or pdf")
	cmd.RunE = func(cmd *cobra.Command, _ []string) (err error) {
		s.Format, err = chart.FormatOf(*format)
		if err != nil {
			return inputError{fmt.Errorf("--format %w", err)}
		}
		if s.Trials < 1 || s.Trials > maxTrials {
			return inputError{fmt.Errorf("--trials must be from 1 to %d, not %d", maxTrials, s.Trials)}
		}
		s.Progress = progressBar(os.Stderr)
		paths, err := study.Run(cmd.Context(), s)
		for _, path := range paths {
			fmt.Fprintln(cmd.OutOrStdout(), path)
		}
		if errors.Is(err, context.Canceled) {
			return errors.New("interrupted; nothing was written")
		}
		return err
	}
	return cmd
}

// progressBar redraws one line on a terminal, and elsewhere adds a line at each tenth.
func progressBar(out *os.File) func(done, total int) {
	const width = 40
	live := term.IsTerminal(int(out.Fd()))
	return func(done, total int) {
		filled := width * done / total
		bar := fmt.Sprintf("[%s%s] %3d%%  %d/%d", strings.Repeat("#", filled), strings.Repeat("-", width-filled), 100*done/total, done, total)
		switch {
		case live && done < total:
			fmt.Fprint(out, bar, "\r")
		case live || 10*done/total > 10*(done-1)/total:
			fmt.Fprintln(out, bar)
		}
	}
}
