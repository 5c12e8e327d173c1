package report

import (
	"cmp"
	_ "embed"
	"fmt"
	"html/template"
	"io"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/dbsd-project/dbsd/internal/console/statustext"
	"github.com/dbsd-project/dbsd/internal/daemon/view"
	"github.com/dbsd-project/dbsd/internal/files/textfile"
	"github.com/dbsd-project/dbsd/internal/flightlog/record"
)

var (
	//go:embed page.html
	pageHTML string
	//go:embed page.css
	pageCSS string
)

// page is what page.html shows.
type page struct {
	Style     template.CSS
	Started   time.Time
	Simulated bool
	Measured  bool
	Terrain   bool
	Sky       sky
	Facts     []string
	Caveats   []string
	Tiles     []tile
	Figures   figures
	Timeline  timeline
	Drones    []droneRow
	Terminals []terminalRow
	Alerts    []*alert
	Events    []event
	Moves     []move
	// What is left out is only in the CSV files.
	EventsLeftOut, TerminalsLeftOut, MovesLeftOut int
	Messages                                      []view.Outcome
	Totals                                        string
	Config, Program                               string
}

type droneRow struct{ ID, Airborne, Flown, Highest, AboveGround, Battery, State string }

type terminalRow struct {
	ID                               string
	RateMbps, TargetMbps, MetPercent float64
	Measured                         string
}

func (s *summary) writePage(w io.Writer) error {
	const maxTerminals = 8
	figures, err := s.figures()
	if err != nil {
		return err
	}
	config, err := textfile.Read(filepath.Join(s.flight.Dir, record.ConfigFile), 1)
	if err != nil {
		config = "It cannot be shown: " + err.Error()
	}
	terminals := s.terminalRows()
	p := page{
		Style: template.CSS(pageCSS), Started: s.flight.Started.UTC(), Simulated: s.last.Mode == view.Demo, Measured: !s.measured.empty(),
		Facts: s.facts(), Caveats: s.caveats(), Tiles: s.tiles(), Figures: figures, Timeline: s.timeline(),
		Drones: s.droneRows(), Alerts: s.alerts, Messages: s.last.Messages,
		Terminals: terminals[:min(len(terminals), maxTerminals)], TerminalsLeftOut: max(0, len(terminals)-maxTerminals),
		Events: s.events.kept, EventsLeftOut: s.events.total - len(s.events.kept),
		Moves: s.moves, MovesLeftOut: s.plansMoved - len(s.moves),
		Totals: fmt.Sprintf("%s, of which %d moved the fleet. %s sent. %s, %d refused.",
			statustext.Count(s.plans, "plan"), s.plansMoved, statustext.Count(s.commands, "MAVLink command"), statustext.Count(s.actions, "operator action"), s.refused),
		Terrain: s.knowsGround(), Sky: s.sky,
		Config: config, Program: s.flight.Program,
	}
	functions := template.FuncMap{"clock": record.Clock, "span": span, "short": s.shortName,
		"words": func(code string) string { return strings.ReplaceAll(code, "_", " ") }}
	return template.Must(template.New("page").Funcs(functions).Parse(pageHTML)).Execute(w, p)
}

func (s *summary) facts() []string {
	facts := []string{span(s.endS)}
	if s.states > 0 {
		facts = append(facts, statustext.Count(len(s.drones), "drone"), statustext.Count(len(s.terminals), "terminal"),
			fmt.Sprintf("site %.5f, %.5f", s.last.Site.LatDeg, s.last.Site.LonDeg))
	}
	return facts
}

func (s *summary) droneRows() (rows []droneRow) {
	for _, d := range s.drones {
		row := droneRow{d.id, span(d.airborneS), fmt.Sprintf("%.0f m", d.distanceM), "–", "–", "–", string(d.last.State)}
		if len(d.track.fixes) > 0 {
			row.Highest = fmt.Sprintf("%.0f m", d.height.max.Y)
		}
		if !d.aboveGround.empty() {
			row.AboveGround = fmt.Sprintf("%.0f m", d.aboveGround.max.Y)
		}
		if !d.battery.empty() {
			row.Battery = fmt.Sprintf("%.0f %%", d.battery.min.Y)
		}
		rows = append(rows, row)
	}
	return rows
}

// terminalRows puts first those that got the least of their target.
func (s *summary) terminalRows() (rows []terminalRow) {
	for _, t := range s.terminals {
		row := terminalRow{t.id, t.servedMbit / t.seenS, t.targetedMbit / t.seenS, 100 * t.metS / t.seenS, "–"}
		if mbps := t.whileMeasured(t.measuredMbit); mbps != nil {
			row.Measured = fmt.Sprintf("%.1f", *mbps)
		}
		rows = append(rows, row)
	}
	share := func(r terminalRow) float64 {
		if r.TargetMbps <= 0 {
			return 1
		}
		return r.RateMbps / r.TargetMbps
	}
	slices.SortStableFunc(rows, func(a, b terminalRow) int { return cmp.Compare(share(a), share(b)) })
	return rows
}
