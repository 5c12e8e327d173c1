package study

import (
	"context"
	"fmt"
	"math/rand/v2"
	"strconv"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/plot/plotter"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/chart"
	"github.com/dbsd-project/dbsd/internal/files/csvout"
	"github.com/dbsd-project/dbsd/internal/study/cell"
	"github.com/dbsd-project/dbsd/planner"
)

// The crowd of the figure against distance. It asks for more than any of the schemes can give.
const (
	crowdTerminals  = 8
	crowdDrones     = 2
	crowdSpreadM    = 100
	crowdTargetMbps = 100
)

var crowdDistancesM = []float64{300, 600, 900, 1200, 1600, 2000, 2500, 3000}

// radios is one way to equip the portable cell and its drones.
type radios struct {
	label, name string
	equip       func(*planner.Scenario)
	// servedMbps is by distance, then trial.
	servedMbps [][]float64
}

func withoutModems(s *planner.Scenario) {
	s.Relaying = planner.Cooperative
	s.Station.Modem = nil
	for j := range s.Drones {
		s.Drones[j].Modem = nil
	}
}

// rateAgainstDistance sets the paper's ideal beside what real modems make of the same site.
func rateAgainstDistance(s Settings) (e evaluation) {
	all := []*radios{
		{label: "The paper's ideal", name: "ideal", equip: withoutModems},
		{label: "Cooperation on real modems", name: "cooperative", equip: func(s *planner.Scenario) { s.Relaying = planner.Cooperative }},
		{label: "Forwarding", name: "forward", equip: func(*planner.Scenario) {}},
		{label: "LTE without drones", name: "no-drones", equip: func(s *planner.Scenario) { s.Drones = nil }},
	}
	for _, r := range all {
		for _, distanceM := range crowdDistancesM {
			served := make([]float64, s.Trials)
			r.servedMbps = append(r.servedMbps, served)
			for trial := range served {
				e.jobs = append(e.jobs, func(ctx context.Context) error {
					scenario := s.crowdAt(trial, distanceM)
					r.equip(&scenario)
					plan, err := planner.Place(ctx, scenario, planner.Settings{Seed: s.Seed, Workers: 1})
					served[trial] = plan.ServedMbps
					return err
				})
			}
		}
	}
	e.results = func() []result { return []result{s.distanceResult(all)} }
	return e
}

// crowdAt gives a trial the same crowd at every distance.
func (s Settings) crowdAt(trial int, distanceM float64) planner.Scenario {
	scenario := cell.Site(crowdDrones, distanceM+500)
	random := rand.New(rand.NewPCG(s.Seed, uint64(trial)))
	for k := range crowdTerminals {
		at := cell.Near(geo.Point{EastM: distanceM, UpM: 1.5}, crowdSpreadM, random)
		scenario.Terminals = append(scenario.Terminals, planner.Terminal{ID: "t" + strconv.Itoa(k+1), Position: at, TargetMbps: crowdTargetMbps})
	}
	return scenario
}

func (s Settings) distanceResult(all []*radios) result {
	c := chart.New("Real modems against the ideal", "The crowd's distance from the station (m)", "Served (Mbit/s)")
	c.Note = fmt.Sprintf("A 5 W cell, %d Wi-Fi drones, %d terminals; %s", crowdDrones, crowdTerminals, s.trialsNote())
	r := result{name: "7-rate-against-distance", figure: chart.Single(c), header: []string{"scheme", "distance_m", "served_mbps", "std_error_mbps", "trials"}}
	for _, radios := range all {
		var line plotter.XYs
		var errorsMbps []float64
		for i, served := range radios.servedMbps {
			mean, deviation := stat.MeanStdDev(served, nil)
			line = append(line, plotter.XY{X: crowdDistancesM[i], Y: mean})
			errorsMbps = append(errorsMbps, stat.StdErr(deviation, float64(len(served))))
			r.rows = append(r.rows, []csvout.Cell{
				csvout.Text(radios.name), csvout.Number(crowdDistancesM[i], 0), csvout.Number(mean, 3), csvout.Number(errorsMbps[i], 3), csvout.Int(len(served)),
			})
		}
		c.Band(line, errorsMbps)
		c.Line(radios.label, line)
	}
	c.Y.Min = 0
	c.Y.Max *= 1.05
	return r
}
