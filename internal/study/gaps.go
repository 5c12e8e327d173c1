package study

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/plot/plotter"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/chart"
	"github.com/dbsd-project/dbsd/internal/files/csvout"
	"github.com/dbsd-project/dbsd/internal/study/kmeans"
	"github.com/dbsd-project/dbsd/planner"
)

const gapLabel = "Gap to the targets (Mbit/s)"

// scheme places a scenario's drones its own way, and returns the gap under the best allocation.
type scheme func(ctx context.Context, s planner.Scenario, seed uint64) (gapMbps float64, err error)

func planned(ctx context.Context, s planner.Scenario, seed uint64) (float64, error) {
	plan, err := planner.Place(ctx, s, planner.Settings{Seed: seed, Workers: 1})
	return plan.GapMbps, err
}

// asLaidOut is the random placement, since a layout scatters its drones.
func asLaidOut(ctx context.Context, s planner.Scenario, _ uint64) (float64, error) {
	plan, err := planner.Allocate(ctx, s)
	return plan.GapMbps, err
}

func grounded(ctx context.Context, s planner.Scenario, seed uint64) (float64, error) {
	s.Drones = nil
	return asLaidOut(ctx, s, seed)
}

// clustered puts a drone over each k-means centre. K-means gives no height, so to be fair to it the
// best common height is taken.
func clustered(ctx context.Context, s planner.Scenario, seed uint64) (float64, error) {
	const heightStepM = 50
	points := make([]geo.Point, len(s.Terminals))
	for k, terminal := range s.Terminals {
		points[k] = terminal.Position
	}
	centers := kmeans.Centers(points, len(s.Drones), rand.New(rand.NewPCG(seed, 0)))
	least := math.Inf(1)
	for heightM := s.Airspace.FloorM; heightM <= s.Airspace.CeilingM; heightM += heightStepM {
		for j, center := range centers {
			s.Drones[j].Position = center.AtHeight(heightM)
		}
		gapMbps, err := asLaidOut(ctx, s, seed)
		if err != nil {
			return 0, err
		}
		least = min(least, gapMbps)
	}
	return least, nil
}

// point is one scheme's gaps at one fleet size and target, a gap for each trial.
type point struct {
	drones     int
	targetMbps float64
	gapsMbps   []float64
}

type curve struct {
	label, scheme string
	points        []point
}

// measure adds a point to c and the jobs that will fill it to e.
func (e *evaluation) measure(s Settings, c *curve, place scheme, drones int, targetMbps float64) {
	gapsMbps := make([]float64, s.Trials)
	c.points = append(c.points, point{drones, targetMbps, gapsMbps})
	for trial := range gapsMbps {
		e.jobs = append(e.jobs, func(ctx context.Context) (err error) {
			gapsMbps[trial], err = place(ctx, s.layout(trial, drones, targetMbps), s.Seed)
			return err
		})
	}
}

func gapAgainstTarget(s Settings) (e evaluation) {
	curves := []curve{
		{label: "dbsd", scheme: "dbsd"}, {label: "K-means", scheme: "k-means"},
		{label: "Random placement", scheme: "random"}, {label: "No drones", scheme: "no-drones"},
	}
	for i, place := range []scheme{planned, clustered, asLaidOut, grounded} {
		for targetMbps := 10.0; targetMbps <= 50; targetMbps += 5 {
			e.measure(s, &curves[i], place, paperDrones, targetMbps)
		}
	}
	e.results = func() []result {
		c := chart.New("Gap against target rate", "Each terminal's target (Mbit/s)", gapLabel)
		c.Note = fmt.Sprintf("%d terminals, %d drones; %s", paperTerminals, paperDrones, s.meanNote())
		return []result{gapResult("1-gap-against-target", c, curves, func(p point) float64 { return p.targetMbps })}
	}
	return e
}

func gapAgainstFleet(s Settings) (e evaluation) {
	const largestFleet = 8
	var curves []curve
	for _, targetMbps := range []float64{40, 35, 30, 25} {
		c := curve{label: fmt.Sprintf("Target %g Mbit/s", targetMbps), scheme: "dbsd"}
		for drones := range largestFleet + 1 {
			e.measure(s, &c, planned, drones, targetMbps)
		}
		curves = append(curves, c)
	}
	e.results = func() []result {
		c := chart.New("Gap against fleet size", "Drones", gapLabel)
		c.Note = fmt.Sprintf("%d terminals; %s", paperTerminals, s.meanNote())
		c.X.Tick.Marker = chart.RoundTicks{Whole: true}
		return []result{gapResult("2-gap-against-fleet", c, curves, func(p point) float64 { return float64(p.drones) })}
	}
	return e
}

func (s Settings) meanNote() string { return s.trialsNote() + " Lower is better." }

func (s Settings) trialsNote() string {
	if s.Trials == 1 {
		return "one random layout."
	}
	return fmt.Sprintf("mean of %d random layouts, shaded by its standard error.", s.Trials)
}

func gapResult(name string, c *chart.Chart, curves []curve, x func(point) float64) result {
	r := result{name: name, figure: chart.Single(c), header: []string{"scheme", "drones", "target_mbps", "gap_mbps", "std_error_mbps", "trials"}}
	for _, curve := range curves {
		var line plotter.XYs
		var errorsMbps []float64
		for _, p := range curve.points {
			mean, deviation := stat.MeanStdDev(p.gapsMbps, nil)
			errorMbps := stat.StdErr(deviation, float64(len(p.gapsMbps)))
			line, errorsMbps = append(line, plotter.XY{X: x(p), Y: mean}), append(errorsMbps, errorMbps)
			r.rows = append(r.rows, []csvout.Cell{
				csvout.Text(curve.scheme), csvout.Int(p.drones), csvout.Number(p.targetMbps, 3),
				csvout.Number(mean, 3), csvout.Number(errorMbps, 3), csvout.Int(len(p.gapsMbps)),
			})
		}
		c.Band(line, errorsMbps)
		c.Line(curve.label, line)
	}
	c.Y.Min, c.Y.Max = 0, c.Y.Max*1.05
	return r
}
