package study

import (
	"context"
	"encoding/csv"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"testing"

	"github.com/dbsd-project/dbsd/internal/chart"
)

func TestAStudyShowsThePapersFindings(t *testing.T) {
	var done, total int
	s := Settings{Folder: t.TempDir(), Format: chart.SVG, Trials: 1, Seed: 1, Progress: func(d, n int) { done, total = d, n }}
	paths, err := Run(t.Context(), s)
	if err != nil || len(paths) != 14 || done != total || done == 0 {
		t.Fatalf("wrote %q after %d of %d jobs: %v", paths, done, total, err)
	}
	// column returns one column of the rows that match.
	column := func(name string, index int, match func(row []string) bool) (values []float64) {
		file, err := os.Open(filepath.Join(s.Folder, name+".csv"))
		if err != nil {
			t.Fatal(err)
		}
		defer file.Close()
		rows, _ := csv.NewReader(file).ReadAll()
		for _, row := range rows[1:] {
			if value, err := strconv.ParseFloat(row[index], 64); err == nil && match(row) {
				values = append(values, value)
			}
		}
		return values
	}
	gaps := column("1-gap-against-target", 3, func(row []string) bool { return row[2] == "40" })
	if ours, kMeans, random, none := gaps[0], gaps[1], gaps[2], gaps[3]; ours >= min(kMeans, random) || max(kMeans, random) >= none {
		t.Errorf("gaps of ours, k-means, random and no drones: %v", gaps)
	}
	for what, falling := range map[string][]float64{
		"gap with up to 3 drones": column("2-gap-against-fleet", 3, func(row []string) bool { return row[2] == "35" })[:4],
		"collisions with window":  column("3-wifi-collisions", 2, func(row []string) bool { return row[0] == "10" }),
		"gap with iterations":     column("4-convergence", 2, func(row []string) bool { return row[0] == "paper" }),
	} {
		slices.Reverse(falling)
		if !slices.IsSorted(falling) || falling[0] == falling[len(falling)-1] {
			t.Errorf("%s does not fall: %v, backwards", what, falling)
		}
	}
	if heights := column("5-trajectories", 4, func([]string) bool { return true }); slices.Min(heights) < floorM || slices.Max(heights) > ceilingM {
		t.Errorf("heights leave the airspace: %v", heights)
	}
	served := func(scheme string) []float64 {
		return column("7-rate-against-distance", 2, func(row []string) bool { return row[0] == scheme })
	}
	ideal, cooperative, forward, alone := served("ideal"), served("cooperative"), served("forward"), served("no-drones")
	for i := range crowdDistancesM {
		if !slices.IsSorted([]float64{alone[i], forward[i], 1.01 * cooperative[i], ideal[i]}) || forward[i] > 73.7 {
			t.Errorf("at %v m: ideal %v, cooperative %v, forward %v, alone %v", crowdDistancesM[i], ideal[i], cooperative[i], forward[i], alone[i])
		}
	}
	if rates := column("6-placement", 4, func([]string) bool { return true }); len(rates) != paperTerminals {
		t.Errorf("rates: %v", rates)
	}
}

func TestAnInterruptedStudyWritesNothing(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	s := Settings{Folder: t.TempDir(), Format: chart.SVG, Trials: 1, Progress: func(int, int) { cancel() }}
	_, err := Run(ctx, s)
	if files, _ := os.ReadDir(s.Folder); !errors.Is(err, context.Canceled) || len(files) > 0 {
		t.Errorf("got %v and %v", err, files)
	}
}
