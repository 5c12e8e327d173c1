package trial

import (
	"context"
	"fmt"
	"io"
	"math"
	"slices"
	"text/tabwriter"

	"golang.org/x/sync/errgroup"
	"gonum.org/v1/gonum/stat"
)

// Policies lists every policy, weakest first.
var Policies = []Policy{NoDrones, Static, KMeans, ModelOnly, Learning, Clairvoyant}

// Scores holds each policy's score in each world, in the order of the seeds.
type Scores map[Policy][]Score

// Compare runs the policies through the same worlds, those of seeds s.Seed and onward, a few at a time.
// It calls done after each run, from any goroutine.
func Compare(ctx context.Context, s Settings, policies []Policy, seeds, workers int, done func()) (Scores, error) {
	scores := Scores{}
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(workers)
	for _, policy := range policies {
		row := make([]Score, seeds)
		scores[policy] = row
		for i := range row {
			world := s
			world.Seed += uint64(i)
			group.Go(func() (err error) {
				defer done()
				row[i], err = Run(ctx, world, policy)
				return err
			})
		}
	}
	return scores, group.Wait()
}

func (s Scores) column(policy Policy, of func(Score) float64) []float64 {
	values := make([]float64, len(s[policy]))
	for i, score := range s[policy] {
		values[i] = of(score)
	}
	return values
}

// above returns, for each world, by how much one policy's rate exceeds another's. No policy is a rate of zero.
func (s Scores) above(policy, base Policy) []float64 {
	rates := s.column(policy, func(score Score) float64 { return score.DeliveredMbps })
	for i, score := range s[base] {
		rates[i] -= score.DeliveredMbps
	}
	return rates
}

// Share is a ratio of two means over the same worlds, with its standard error.
type Share struct{ Value, Error float64 }

// Share returns how far a policy's rate goes on the way from one policy's to another's. From may be empty, for a rate of zero.
func (s Scores) Share(policy, from, to Policy) Share {
	return shareOf(s.above(policy, from), s.above(to, from))
}

// shareOf changes part.
func shareOf(part, whole []float64) Share {
	value := stat.Mean(part, nil) / stat.Mean(whole, nil)
	for i := range part {
		part[i] -= value * whole[i]
	}
	return Share{value, stat.StdDev(part, nil) / math.Sqrt(float64(len(part))) / math.Abs(stat.Mean(whole, nil))}
}

func (s Share) String() string {
	if math.IsNaN(s.Value) {
		return "-"
	}
	if math.IsNaN(s.Error) {
		return fmt.Sprintf("%.1f %%", 100*s.Value)
	}
	return fmt.Sprintf("%.1f ± %.1f %%", 100*s.Value, 100*s.Error)
}

// WriteTable writes a row for each policy that was run, against the last of [Policies] that was. It needs NoDrones.
func (s Scores) WriteTable(w io.Writer) error {
	run := slices.DeleteFunc(slices.Clone(Policies), func(p Policy) bool { return s[p] == nil })
	best := run[len(run)-1]
	table := tabwriter.NewWriter(w, 0, 0, 3, ' ', 0)
	fmt.Fprintf(table, "policy\tMbit/s\tof %s\tof its gain\tallocated on the truth\tflown km\tunder a floor in reach from there\tfrom anywhere\n", best)
	for _, p := range run {
		fromThere, fromAnywhere := s.Starved(p)
		fmt.Fprintf(table, "%s\t%.1f\t%v\t%v\t%.1f\t%.1f\t%v\t%v\n", p, stat.Mean(s.above(p, ""), nil), s.Share(p, "", best), s.Share(p, NoDrones, best),
			stat.Mean(s.column(p, func(score Score) float64 { return score.PlacedMbps }), nil),
			stat.Mean(s.column(p, func(score Score) float64 { return score.FlownM / 1000 }), nil), fromThere, fromAnywhere)
	}
	if err := table.Flush(); err != nil || s[Learning] == nil {
		return err
	}
	_, err := fmt.Fprintf(w, "reports miss the model by %.1f dB RMS, and the learned channel by %.1f dB; at unvisited places it expects %.1f dB\n",
		stat.Mean(s.column(Learning, func(score Score) float64 { return score.ModelErrorDB }), nil),
		stat.Mean(s.column(Learning, func(score Score) float64 { return score.LearnedErrorDB }), nil),
		stat.Mean(s.column(Learning, func(score Score) float64 { return score.UnvisitedErrorDB }), nil))
	return err
}
