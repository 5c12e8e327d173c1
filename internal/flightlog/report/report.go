// Package report explains a recorded flight: one HTML page, with its data as CSV and GeoJSON.
// It reads the record line by line, so its memory does not grow with the flight's length.
package report

import (
	"bufio"
	"cmp"
	"context"
	"os"
	"path/filepath"

	"github.com/dbsd-project/dbsd/internal/flightlog/record"
)

var fileNames = []string{"report.html", "service.csv", "drones.csv", "terminals.csv", "plans.csv", "commands.csv", "events.csv", "aircraft.csv", "flight.geojson"}

// Write writes the report into folder and returns its files, the page first.
// An earlier report there is replaced only once the new one is whole.
func Write(ctx context.Context, flight *record.Flight, folder string) ([]string, error) {
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return nil, err
	}
	draft, err := os.MkdirTemp(folder, ".draft")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(draft)
	if err := writeDraft(ctx, newSummary(flight), draft); err != nil {
		return nil, err
	}
	var paths []string
	for _, name := range fileNames {
		path := filepath.Join(folder, name)
		if err := os.Rename(filepath.Join(draft, name), path); err != nil {
			return nil, err
		}
		paths = append(paths, path)
	}
	return paths, nil
}

func writeDraft(ctx context.Context, s *summary, folder string) (err error) {
	to := map[string]*bufio.Writer{}
	for _, name := range fileNames {
		file, failure := os.Create(filepath.Join(folder, name))
		if failure != nil {
			return failure
		}
		to[name] = bufio.NewWriter(file)
		defer func() { err = cmp.Or(err, to[name].Flush(), file.Close()) }()
	}
	// Writing the tables fills the summary, which the map and the page then show.
	return cmp.Or(
		s.writeStates(ctx, to["service.csv"], to["drones.csv"]),
		s.writeTerminals(ctx, to["terminals.csv"]),
		s.writePlans(ctx, to["plans.csv"]),
		s.writeCommands(ctx, to["commands.csv"]),
		s.writeEvents(ctx, to["events.csv"]),
		s.writeAircraft(ctx, to["aircraft.csv"]),
		s.writeGeoJSON(to["flight.geojson"]),
		s.writePage(to["report.html"]),
		ctx.Err())
}
