package report

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats/scalar"

	"github.com/dbsd-project/dbsd/fleet"
	"github.com/dbsd-project/dbsd/internal/console/statustext"
	"github.com/dbsd-project/dbsd/internal/flightlog/record"
)

// The grades of a tile, beside fleet's severities.
const (
	plain fleet.Severity = ""
	good  fleet.Severity = "good"
)

// tile is one headline figure.
type tile struct {
	Label, Value, Unit, Note string
	Grade                    fleet.Severity
}

// tiles give no tick to a flight of which a part is unknown.
func (s *summary) tiles() []tile {
	tiles := []tile{s.serviceTile(), s.gainTile(), s.separationTile(), s.airspaceTile(), s.batteryTile(), s.alertsTile()}
	for i, t := range tiles {
		if t.Grade == good && len(s.caveats()) > 0 {
			tiles[i].Grade = plain
		}
	}
	return tiles
}

func (s *summary) serviceTile() tile {
	if s.served.empty() {
		return tile{"Mean served", "–", "", "No allocation", plain}
	}
	note := "No demand"
	if s.demand.mean() > 0 {
		note = fmt.Sprintf("%.0f %% of the demand", 100*s.served.mean()/s.demand.mean())
	}
	if !s.measured.empty() {
		note += fmt.Sprintf("; %.1f measured", s.measured.mean())
	}
	return tile{"Mean served", fmt.Sprintf("%.1f", s.served.mean()), "Mbit/s", note, plain}
}

func (s *summary) gainTile() tile {
	if s.served.empty() {
		return tile{"Gain by drones", "–", "", "No allocation", plain}
	}
	gain := scalar.Round(s.served.mean()-s.noDrones.mean(), 1)
	return tile{"Gain by drones", fmt.Sprintf("%+.1f", gain), "Mbit/s", fmt.Sprintf("%.1f with no drones", s.noDrones.mean()), plain}
}

func (s *summary) separationTile() tile {
	if s.separation.empty() {
		return tile{"Least separation", "–", "", "No two seen in the air", plain}
	}
	least := s.separation.min
	limitM := s.last.Safety.MinSeparationM
	// Rounding down never shows a breach as the limit itself.
	t := tile{"Least separation", fmt.Sprintf("%.1f", math.Floor(least.Y*10)/10), "m", fmt.Sprintf("At %s; limit %g m", record.Clock(least.X), limitM), good}
	if least.Y < limitM {
		t.Grade = fleet.Critical
	}
	return t
}

func (s *summary) airspaceTile() tile {
	switch {
	case s.outsideS > 0:
		return tile{"Airspace", "Left", "", "For " + span(s.outsideS), fleet.Critical}
	case !slices.ContainsFunc(s.drones, func(d *drone) bool { return len(d.track.fixes) > 0 }):
		return tile{"Airspace", "–", "", "No flight seen", plain}
	case s.zones.caughtS > 0:
		return tile{"Airspace", "Kept", "", "But " + span(s.zones.caughtS) + " in a zone that was closed over a drone", plain}
	case len(s.caveats()) > 0:
		return tile{"Airspace", "Kept", "", "As far as recorded", plain}
	}
	return tile{"Airspace", "Kept", "", "Boundary, zones, ceiling", good}
}

func (s *summary) batteryTile() tile {
	t := tile{"Lowest battery", "–", "", "None reported", plain}
	lowest := math.Inf(1)
	for _, d := range s.drones {
		if low := d.battery.min; !d.battery.empty() && low.Y < lowest {
			lowest = low.Y
			t.Value = fmt.Sprintf("%.0f", low.Y)
			t.Unit = "%"
			t.Note = fmt.Sprintf("%s at %s", s.shortName(d.id), record.Clock(low.X))
		}
	}
	return t
}

func (s *summary) alertsTile() tile {
	times := s.timesBySeverity()
	critical, warnings := times[fleet.Critical], times[fleet.Warning]
	total := fmt.Sprint(critical + warnings)
	switch {
	case critical > 0 && warnings > 0:
		return tile{"Alerts", total, "", fmt.Sprintf("%d critical, %s", critical, statustext.Count(warnings, "warning")), fleet.Critical}
	case critical > 0:
		return tile{"Alerts", total, "", fmt.Sprintf("%d critical", critical), fleet.Critical}
	case warnings > 0:
		return tile{"Alerts", total, "", statustext.Count(warnings, "warning") + ", none critical", fleet.Warning}
	case s.states == 0:
		return tile{"Alerts", "–", "", "Not known", plain}
	case len(s.caveats()) > 0:
		return tile{"Alerts", total, "", "As far as recorded", plain}
	}
	return tile{"Alerts", total, "", "None raised", good}
}

// caveats say where the record is not whole, since the figures then cover only a part of the flight.
func (s *summary) caveats() (texts []string) {
	const maxGaps = 5
	if s.states == 0 {
		texts = append(texts, "The record holds no state of the station, so there is nothing to plot.")
	}
	if !s.closed {
		texts = append(texts, fmt.Sprintf("The record breaks off at %s: dbsd was killed, lost its power or its disk, or is still running. "+
			"The flight may have gone on.", record.Clock(s.endS)))
	}
	if unknownS := s.unknownS + max(0, s.endS-s.last.AtS); unknownS > record.BreakS {
		texts = append(texts, "No state was recorded for "+span(unknownS)+" in all. The figures leave that time out.")
	}
	for _, gap := range s.gaps[:min(len(s.gaps), maxGaps)] {
		event, _ := record.Entry{Gap: &gap}.AsEvent()
		texts = append(texts, event.Text+".")
	}
	if more := len(s.gaps) - maxGaps; more > 0 {
		texts = append(texts, fmt.Sprintf("events.csv lists %s.", statustext.Count(more, "more gap")))
	}
	if damaged := s.flight.Damaged(); len(damaged) > 0 {
		texts = append(texts, "What is cut off or damaged in "+strings.Join(damaged, ", ")+" was passed over.")
	}
	return texts
}

// span writes a length of time.
func span(seconds float64) string {
	switch s := int(math.Round(seconds)); {
	case s == 0 && seconds > 0:
		return "under 1 s"
	case s < 60:
		return fmt.Sprintf("%d s", s)
	case s < 3600:
		return strings.TrimSuffix(fmt.Sprintf("%d min %d s", s/60, s%60), " 0 s")
	default:
		return strings.TrimSuffix(fmt.Sprintf("%d h %d min", s/3600, s/60%60), " 0 min")
	}
}
