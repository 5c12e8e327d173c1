package study

import (
	"fmt"

	"gonum.org/v1/plot/plotter"

	"github.com/dbsd-project/dbsd/internal/chart"
	"github.com/dbsd-project/dbsd/internal/files/csvout"
	"github.com/dbsd-project/dbsd/planner"
)

// collisions needs no jobs: each point is one small system of equations.
func collisions() evaluation {
	const widestWindow, paperLimit = 20, 0.5
	return evaluation{results: func() []result {
		c := chart.New("Wi-Fi collisions against the drone's window", "The drone's contention window (slots)", "Wi-Fi collision probability")
		c.Note = "A smaller window gives the drone more airtime, so it takes the smallest that keeps under the limit."
		c.X.Tick.Marker = chart.RoundTicks{Whole: true}
		r := result{name: "3-wifi-collisions", figure: chart.Single(c), header: []string{"aps", "window", "collision", "airtime"}}
		for _, aps := range []int{15, 10, 5, 2} {
			var line plotter.XYs
			for window := 2; window <= widestWindow; window++ {
				shared := planner.CoexistAt(aps, window)
				line = append(line, plotter.XY{X: float64(window), Y: shared.Collision})
				r.rows = append(r.rows, []csvout.Cell{
					csvout.Int(aps), csvout.Int(window), csvout.Number(shared.Collision, 4), csvout.Number(shared.Airtime, 4),
				})
			}
			c.Line(fmt.Sprintf("%d access points", aps), line)
		}
		c.Limit("Limit", paperLimit)
		c.Y.Min, c.Y.Max = 0, 0.8
		return []result{r}
	}}
}
