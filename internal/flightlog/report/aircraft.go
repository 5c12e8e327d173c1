package report

import (
	"cmp"
	"context"
	"io"
	"slices"

	"github.com/dbsd-project/dbsd/internal/daemon/view"
	"github.com/dbsd-project/dbsd/internal/files/csvout"
)

// maxPasses bounds the page's table.
const maxPasses = 10

// pass is a low aircraft at the moment when it was nearest to the fleet.
type pass struct {
	view.Aircraft
	AtS     float64
	Alerted bool
}

// Distance is for the page.
func (p pass) Distance() string { return view.Distance(*p.DistanceM) }

// sky is what the page says of other aircraft.
type sky struct {
	// Watched says that the station had a receiver.
	Watched bool
	// Passes has those with an alert first, then the nearest.
	Passes []pass
}

func (s *sky) add(atS float64, a view.Aircraft) {
	if a.DistanceM == nil || !a.Low && a.NearInS == nil {
		return
	}
	i := slices.IndexFunc(s.Passes, func(p pass) bool { return p.ID == a.ID })
	if i < 0 {
		i = len(s.Passes)
		s.Passes = append(s.Passes, pass{Aircraft: a, AtS: atS})
	}
	p := &s.Passes[i]
	p.Alerted = p.Alerted || a.NearInS != nil
	if *a.DistanceM < *p.DistanceM {
		p.Aircraft = a
		p.AtS = atS
	}
	rank := map[bool]int{true: 0, false: 1}
	slices.SortStableFunc(s.Passes, func(a, b pass) int {
		return cmp.Or(cmp.Compare(rank[a.Alerted], rank[b.Alerted]), cmp.Compare(*a.DistanceM, *b.DistanceM))
	})
	s.Passes = s.Passes[:min(len(s.Passes), maxPasses)]
}

func (s *summary) writeAircraft(ctx context.Context, w io.Writer) error {
	t := newTimedTable(w, "aircraft", "callsign", "lat", "lon", "altitude_m", "up_m", "speed_mps", "course_deg", "climb_mps",
		"on_ground", "low", "distance_m", "near_in_s", "age_s")
	if !s.sky.Watched {
		return t.Flush()
	}
	for state := range lines(ctx, &s.flight.States) {
		for _, a := range state.Aircraft {
			s.sky.add(state.AtS, a)
			t.row(state.Stamp, state.Time, csvout.Text(a.ID), csvout.Text(a.Callsign), optionalCell(a.LatDeg, 5), optionalCell(a.LonDeg, 5),
				optionalCell(a.AltitudeM, 0), optionalCell(a.UpM, 0), optionalCell(a.SpeedMPS, 0), optionalCell(a.CourseDeg, 0), optionalCell(a.ClimbMPS, 0),
				boolCell(a.OnGround), boolCell(a.Low), optionalCell(a.DistanceM, 0), optionalCell(a.NearInS, 0), csvout.Number(a.AgeS, 0))
		}
	}
	return t.Flush()
}
