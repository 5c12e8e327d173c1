// Package report explains a recorded flight: one HTML page, with its data as CSV and GeoJSON.
// It reads the record line by line, so its memory does not grow with the flight's length.
package report

import (
	"bufio"
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"

	"github.com/dbsd-project/dbsd/internal/record"
)

const pageFile = "report.html"

// output is one file of the report. Writing the tables fills the summary, which the last two files show.
type output struct {
	name  string
	write func(*summary, context.Context, io.Writer) error
}

var outputs = []output{
	{"service.csv", (*summary).writeService},
	{"drones.csv", (*summary).writeDrones},
	{"terminals.csv", (*summary).writeTerminals},
	{"plans.csv", (*summary).writePlans},
	{"commands.csv", (*summary).writeCommands},
	{"events.csv", (*summary).writeEvents},
	{"flight.geojson", (*summary).writeGeoJSON},
	{pageFile, (*summary).writePage},
}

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
	s := newSummary(flight)
	for _, o := range outputs {
		if err := s.writeFile(ctx, o, draft); err != nil {
			return nil, err
		}
	}
	paths := []string{filepath.Join(folder, pageFile)}
	for _, o := range outputs {
		path := filepath.Join(folder, o.name)
		if err := os.Rename(filepath.Join(draft, o.name), path); err != nil {
			return nil, err
		}
		if o.name != pageFile {
			paths = append(paths, path)
		}
	}
	return paths, nil
}

func (s *summary) writeFile(ctx context.Context, o output, folder string) error {
	file, err := os.Create(filepath.Join(folder, o.name))
	if err != nil {
		return err
	}
	buffer := bufio.NewWriter(file)
	return errors.Join(o.write(s, ctx, buffer), ctx.Err(), buffer.Flush(), file.Close())
}
