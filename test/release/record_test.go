package release

import (
	"bytes"
	"compress/gzip"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"io"
	"path/filepath"
	"regexp"
	"slices"
	"testing"

	"github.com/tidwall/gjson"

	"github.com/dbsd-project/dbsd/internal/flightlog/record"
)

func TestRecordOpensWhole(t *testing.T) {
	eachRelease(t, func(f fixture) {
		flight, err := record.Open(f.path(f.flightDir()))
		f.must(err)
		defer flight.Close()
		f.keeps("flight.json", f.decode(f.read(f.flightDir()+"/flight.json")), f.decode(f.encode(flight.Manifest)), 0)
		keepsLines(f, "journal.jsonl.gz", &flight.Journal)
		keepsLines(f, "commands.jsonl.gz", &flight.Commands)
		keepsLines(f, "states.jsonl.gz", &flight.States)
		keepsLines(f, "terminals.jsonl.gz", &flight.Terminals)
		keepsLines(f, "plans.jsonl.gz", &flight.Plans)
		keepsLines(f, "channel.jsonl.gz", &flight.Channel)
		keepsLines(f, "mqtt.jsonl.gz", &flight.Messages)
		if _, closed := flight.Extent(); !closed || flight.Damaged() != nil {
			f.Errorf("closed: %v; damaged: %v", closed, flight.Damaged())
		}
	})
}

// keepsLines holds a stream, as dbsd reads it, to what plain gzip finds in its file.
func keepsLines[T any](f fixture, name string, series *record.Series[T]) {
	zip, err := gzip.NewReader(bytes.NewReader(f.read(filepath.Join(f.flightDir(), name))))
	f.must(err)
	text, err := io.ReadAll(zip)
	f.must(err)
	var stored, today []any
	for line := range bytes.Lines(text) {
		stored = append(stored, f.decode(line))
	}
	for line := range series.All() {
		today = append(today, f.decode(f.encode(line)))
	}
	f.keeps(name, stored, today, 0)
}

func TestReportKeepsItsTables(t *testing.T) {
	eachRelease(t, func(f fixture) {
		f.dbsd("report", "--out", "today", f.flightDir())
		for _, name := range []string{"service.csv", "drones.csv", "terminals.csv", "plans.csv", "commands.csv", "events.csv"} {
			f.keeps(name, f.rows("answers/report/"+name), f.rows("today/"+name), 0)
		}
		features := f.decode(f.read("today/flight.geojson"))["features"].([]any)
		for _, stored := range f.decode(f.read("answers/report/flight.geojson"))["features"].([]any) {
			if !slices.ContainsFunc(features, func(today any) bool { return losses("", stored, today, 1e-6) == nil }) {
				f.Errorf("flight.geojson lacks %.300s", fmt.Sprint(stored))
			}
		}
		page := f.read("today/report.html")
		for _, doubt := range []string{"It cannot be shown", "passed over", "breaks off", "was recorded."} {
			if bytes.Contains(page, []byte(doubt)) {
				f.Errorf("the report says %q", doubt)
			}
		}
	})
}

// rows names each cell by its column, so that columns may be added.
func (f fixture) rows(name string) (rows []any) {
	table, err := csv.NewReader(bytes.NewReader(f.read(name))).ReadAll()
	f.must(err)
	for _, cells := range table[1:] {
		row := map[string]any{}
		for i, column := range table[0] {
			row[column] = cells[i]
		}
		rows = append(rows, row)
	}
	return rows
}

var consoleLink = regexp.MustCompile(`(http://127\.0\.0\.1:\d+)/#token=(\w+)\n`)

func TestReplayShowsTheSame(t *testing.T) {
	eachRelease(t, func(f fixture) {
		f.start(f.command("replay", "--speed", "1000", f.flightDir()))
		f.await("the replay's link", func() bool { return consoleLink.Match(f.read("output")) })
		link := consoleLink.FindStringSubmatch(string(f.read("output")))
		s := station{fixture: f, consoleURL: link[1], token: link[2]}
		f.await("the flight's end", func() bool { return gjson.GetBytes(s.get("/api/v1/state"), "playback.paused").Bool() })
		for _, route := range []string{"state", "channel", "history"} {
			var stored, today any
			f.must(json.Unmarshal(f.read("answers/replay-"+route+".json"), &stored))
			f.must(json.Unmarshal(s.get("/api/v1/"+route), &today))
			f.keeps(route, stored, today, rounding)
		}
	})
}
