package report

import (
	"cmp"
	"context"
	"io"
	"iter"
	"slices"
	"strconv"
	"time"

	"github.com/dbsd-project/dbsd/fleet"
	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/chart"
	"github.com/dbsd-project/dbsd/internal/files/csvout"
	"github.com/dbsd-project/dbsd/internal/flightlog/record"
)

// timedTable is a CSV whose rows begin with their time.
type timedTable struct{ csvout.Writer }

func newTimedTable(w io.Writer, columns ...string) timedTable {
	return timedTable{csvout.NewWriter(w, append([]string{"t_s", "time_utc"}, columns...)...)}
}

func (t timedTable) row(at record.Stamp, when time.Time, cells ...csvout.Cell) {
	t.Row(append([]csvout.Cell{csvout.Number(at.AtS, 3), csvout.Text(when.UTC().Format("2006-01-02T15:04:05.000Z"))}, cells...)...)
}

func optionalCell(value *float64, decimals int) csvout.Cell {
	if value == nil {
		return csvout.Cell{}
	}
	return csvout.Number(*value, decimals)
}

func boolCell(value bool) csvout.Cell { return csvout.Text(strconv.FormatBool(value)) }

// lines ends early when ctx does.
func lines[T any](ctx context.Context, series *record.Series[T]) iter.Seq[T] {
	return func(yield func(T) bool) {
		for line := range series.All() {
			if ctx.Err() != nil || !yield(line) {
				return
			}
		}
	}
}

func (s *summary) writeStates(ctx context.Context, serviceTo, dronesTo io.Writer) error {
	service := newTimedTable(serviceTo, "served_mbps", "no_drones_mbps", "demand_mbps", "separation_m", "model_error_db", "learned_error_db", "alerts",
		"measured_mbps")
	drones := newTimedTable(dronesTo,
		"drone", "state", "airborne", "lat", "lon", "alt_msl_m", "east_m", "north_m", "up_m", "speed_mps", "battery_percent", "link_age_s", "agl_m")
	for state := range lines(ctx, &s.flight.States) {
		s.addState(state)
		var served, noDrones *float64
		if a := state.Allocation; a != nil {
			served, noDrones = &a.ServedMbps, &a.NoDronesMbps
		}
		service.row(state.Stamp, state.Time, optionalCell(served, 3), optionalCell(noDrones, 3), csvout.Number(state.DemandMbps, 3),
			optionalCell(state.SeparationM, 2), optionalCell(state.ModelErrorDB, 2), optionalCell(state.LearnedErrorDB, 2), csvout.Int(len(state.Alerts)),
			optionalCell(state.MeasuredMbps, 3))
		for _, d := range state.Drones {
			drones.row(state.Stamp, state.Time, droneCells(state.Site, d)...)
		}
	}
	return cmp.Or(service.Flush(), drones.Flush())
}

func droneCells(site geo.Site, d fleet.DroneStatus) []csvout.Cell {
	place := make([]csvout.Cell, 6)
	if p := d.Position; p != nil {
		g := site.ToGlobal(*p)
		place = []csvout.Cell{
			csvout.Number(g.LatDeg, 7), csvout.Number(g.LonDeg, 7), csvout.Number(g.AltMSLM, 2),
			csvout.Number(p.EastM, 2), csvout.Number(p.NorthM, 2), csvout.Number(p.UpM, 2),
		}
	}
	return slices.Concat(
		[]csvout.Cell{csvout.Text(d.ID), csvout.Text(string(d.State)), boolCell(d.Airborne)}, place,
		[]csvout.Cell{csvout.Number(d.SpeedMPS, 2), optionalCell(d.BatteryPercent, 1), optionalCell(d.LinkAgeS, 2), optionalCell(d.AGLM, 2)})
}

func (s *summary) writeTerminals(ctx context.Context, w io.Writer) error {
	byID := map[string]*terminal{}
	lastS := 0.0
	first := true
	for snapshot := range lines(ctx, &s.flight.Terminals) {
		weightS := s.after(lastS, snapshot.AtS, first).weightS
		lastS = snapshot.AtS
		first = false
		for _, now := range snapshot.Terminals {
			if now.Stale {
				continue
			}
			t := byID[now.ID]
			if t == nil {
				t = &terminal{id: now.ID, firstS: snapshot.AtS}
				byID[now.ID] = t
				s.terminals = append(s.terminals, t)
			}
			t.lastS = snapshot.AtS
			t.last = now
			t.seenS += weightS
			t.servedMbit += now.RateMbps * weightS
			t.targetedMbit += now.TargetMbps * weightS
			if now.MeasuredMbps != nil {
				t.measuredS += weightS
				t.measuredMbit += *now.MeasuredMbps * weightS
				t.droppedMbit += now.DroppedMbps * weightS
			}
			if now.RateMbps >= chart.MetShare*now.TargetMbps {
				t.metS += weightS
			}
		}
	}
	table := csvout.NewWriter(w, "terminal", "first_t_s", "last_t_s", "mean_rate_mbps", "mean_target_mbps", "target_met_share", "last_lat", "last_lon",
		"mean_measured_mbps", "mean_dropped_mbps")
	for _, t := range s.terminals {
		table.Row(csvout.Text(t.id), csvout.Number(t.firstS, 3), csvout.Number(t.lastS, 3), csvout.Number(t.servedMbit/t.seenS, 3),
			csvout.Number(t.targetedMbit/t.seenS, 3), csvout.Number(t.metS/t.seenS, 3),
			csvout.Number(t.last.LatDeg, 6), csvout.Number(t.last.LonDeg, 6),
			optionalCell(t.whileMeasured(t.measuredMbit), 3), optionalCell(t.whileMeasured(t.droppedMbit), 3))
	}
	return table.Flush()
}

func (s *summary) writePlans(ctx context.Context, w io.Writer) error {
	t := newTimedTable(w, "moved", "gain_mbps", "flight_m", "plan_ms", "served_mbps", "limit", "text")
	for line := range lines(ctx, &s.flight.Plans) {
		d := line.Decision
		s.plans++
		if d.Moved {
			s.addMove(line)
		}
		var served, limit csvout.Cell
		if line.Plan != nil {
			served = csvout.Number(line.Plan.ServedMbps, 3)
			limit = csvout.Text(line.Plan.Limit.Resource)
		}
		t.row(line.Stamp, d.Time, boolCell(d.Moved), csvout.Number(d.GainMbps, 3), csvout.Number(d.FlightM, 1), csvout.Number(d.PlanMs, 1),
			served, limit, csvout.Text(d.Text))
	}
	return t.Flush()
}

func (s *summary) writeCommands(ctx context.Context, w io.Writer) error {
	t := newTimedTable(w, "drone", "system_id", "command")
	for c := range lines(ctx, &s.flight.Commands) {
		s.commands++
		t.row(c.Stamp, c.Time, csvout.Text(c.Drone), csvout.Int(int(c.SystemID)), csvout.Text(c.Text))
	}
	return t.Flush()
}

func (s *summary) writeEvents(ctx context.Context, w io.Writer) error {
	t := newTimedTable(w, "severity", "code", "drone", "text")
	for entry := range lines(ctx, &s.flight.Journal) {
		if gap := entry.Gap; gap != nil {
			s.gaps = append(slices.DeleteFunc(s.gaps, func(g record.Gap) bool { return !g.Over && g.FromS == gap.FromS }), *gap)
		}
		if entry.Action != nil {
			s.actions++
			if entry.Action.Refusal != "" {
				s.refused++
			}
		}
		if e, ok := entry.AsEvent(); ok {
			s.countEvent(e.Notice)
			s.events.add(event{e, entry.AtS}, s.slot(entry.AtS))
			t.row(entry.Stamp, e.Time, csvout.Text(string(e.Severity)), csvout.Text(e.Code), csvout.Text(e.Drone), csvout.Text(e.Text))
		}
	}
	return t.Flush()
}
