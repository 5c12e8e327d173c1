package study

import (
	"context"
	"fmt"
	"slices"

	"gonum.org/v1/plot/plotter"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/chart"
	"github.com/dbsd-project/dbsd/internal/files/csvout"
	"github.com/dbsd-project/dbsd/planner"
)

// search is one algorithm's run on the example layout.
type search struct {
	label, name string
	algorithm   planner.Algorithm
	steps       []planner.Progress
	plan        planner.Plan
}

// oneLayout follows both searches on a single layout, for the last three figures.
func oneLayout(s Settings) (e evaluation) {
	const targetMbps = 35
	scenario := s.layout(0, paperDrones, targetMbps)
	ours, paper := &search{label: "dbsd", name: "dbsd"}, &search{label: "The paper's swarm", name: "paper", algorithm: planner.Paper}
	for _, run := range []*search{ours, paper} {
		e.jobs = append(e.jobs, func(ctx context.Context) (err error) {
			trace := func(step planner.Progress) {
				step.Positions = slices.Clone(step.Positions)
				run.steps = append(run.steps, step)
			}
			run.plan, err = planner.Place(ctx, scenario, planner.Settings{Algorithm: run.algorithm, Seed: s.Seed, Workers: 1, Trace: trace})
			return err
		})
	}
	e.results = func() []result {
		return []result{convergence(targetMbps, ours, paper), trajectories(scenario, paper), placement(scenario, ours.plan)}
	}
	return e
}

func convergence(targetMbps float64, searches ...*search) result {
	c := chart.New("Convergence", "Iteration", gapLabel)
	c.Note = fmt.Sprintf("Best so far on one layout: %d terminals wanting %g Mbit/s, %d drones. An iteration of dbsd includes gradient climbs.", paperTerminals, targetMbps, paperDrones)
	c.X.Tick.Marker = chart.RoundTicks{Whole: true}
	r := result{name: "4-convergence", figure: chart.Single(c), header: []string{"algorithm", "iteration", "gap_mbps"}}
	for _, run := range searches {
		var line plotter.XYs
		for _, step := range run.steps {
			gapMbps := paperTerminals*targetMbps - step.Objective
			line = append(line, plotter.XY{X: float64(step.Iteration), Y: gapMbps})
			r.rows = append(r.rows, []csvout.Cell{csvout.Text(run.name), csvout.Int(step.Iteration), csvout.Number(gapMbps, 3)})
		}
		c.Line(fmt.Sprintf("%s, ending at %.2f", run.label, run.plan.GapMbps), line)
	}
	c.Y.Min, c.Y.Max = 0, c.Y.Max*1.05
	return r
}

func trajectories(s planner.Scenario, run *search) result {
	r := result{name: "5-trajectories", figure: chart.Figure{Width: 960, Height: 330}, header: []string{"iteration", "drone", "east_m", "north_m", "up_m"}}
	// The last step is the finished plan, in which like drones may have traded goals.
	steps := run.steps[:len(run.steps)-1]
	for axis, name := range []string{"East", "North", "Height"} {
		c := chart.New(name+" of each drone", "Iteration", name+" (m)")
		c.Note = "In the best placement so far of the paper's swarm."
		c.X.Tick.Marker = chart.RoundTicks{Whole: true}
		for j, drone := range s.Drones {
			var line plotter.XYs
			for _, step := range steps {
				p := step.Positions[j]
				line = append(line, plotter.XY{X: float64(step.Iteration), Y: []float64{p.EastM, p.NorthM, p.UpM}[axis]})
			}
			c.Line(drone.ID, line)
		}
		c.Y.Min, c.Y.Max = -halfSideM, halfSideM
		if name == "Height" {
			c.Y.Min, c.Y.Max = 0, ceilingM*1.05
		}
		r.figure.Charts = append(r.figure.Charts, c)
	}
	for _, step := range steps {
		for j, drone := range s.Drones {
			r.rows = append(r.rows, append([]csvout.Cell{csvout.Int(step.Iteration), csvout.Text(drone.ID)}, cells(step.Positions[j])...))
		}
	}
	return r
}

func placement(s planner.Scenario, plan planner.Plan) result {
	r := result{
		name: "6-placement", figure: chart.Plan("A placement and its associations", s, plan),
		header: []string{"id", "east_m", "north_m", "up_m", "rate_mbps"},
	}
	for _, drone := range plan.Drones {
		r.header = append(r.header, "airtime_"+drone.ID)
	}
	row := func(id string, at geo.Point, rest []csvout.Cell) {
		whole := make([]csvout.Cell, len(r.header))
		copy(whole, slices.Concat([]csvout.Cell{csvout.Text(id)}, cells(at), rest))
		r.rows = append(r.rows, whole)
	}
	row("station", s.Station.Position, nil)
	for _, drone := range plan.Drones {
		row(drone.ID, drone.Position, nil)
	}
	for k, grant := range plan.Terminals {
		given := []csvout.Cell{csvout.Number(grant.RateMbps, 3)}
		for _, drone := range plan.Drones {
			given = append(given, csvout.Number(grant.Airtime[drone.ID], 4))
		}
		row(grant.ID, s.Terminals[k].Position, given)
	}
	return r
}

func cells(p geo.Point) []csvout.Cell {
	return []csvout.Cell{csvout.Number(p.EastM, 1), csvout.Number(p.NorthM, 1), csvout.Number(p.UpM, 1)}
}
