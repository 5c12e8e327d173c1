package wayhome

import (
	"slices"

	"github.com/dbsd-project/dbsd/geo"
)

// LackM is by how much two stands miss Fit. It is zero exactly if they fit, and falls as they move toward that.
func (r Room) LackM(a, b *Stand) float64 {
	return r.SeparationM - r.GapM(&a.way, &b.way) + r.barringM(a, b) + r.barringM(b, a)
}

func (r Room) barringM(hovering, other *Stand) float64 {
	if !hovering.hovers || hovering.way.SharesPadsWith(&other.way) {
		return 0
	}
	p := hovering.at
	at := flat(p)
	spot := prism{polygon: polygon{at}, lowM: p.UpM, highM: p.UpM, southWest: at, northEast: at}
	leastM := r.PassingM
	for i := range other.way.whole {
		leastM = gapM(&other.way.whole[i], &spot, Margin{}, leastM)
	}
	return r.PassingM - leastM
}

// InsideM is how far the stand's way is from failing Inside, up to some metres. It is negative if it fails.
func (r Room) InsideM(s *Stand) float64 { return s.way.ClearanceM(r.Airspace) }

// ClearanceM is the distance that the line from a goal to its home keeps from the boundary and the zones.
func (r Room) ClearanceM() float64 { return r.Margin.plus(goalSlack).LevelM }

// LayerM is the difference in height at which one way passes over another.
func (r Room) LayerM() float64 { return r.SeparationM + 2*r.Margin.plus(goalSlack).UpM }

// DetourM estimates what a change of goals adds to the drones' straight flights. Ways cannot pass through each
// other, so of two that change their order, one drone first flies in to its pad.
func (r Room) DetourM(homes []Return, from, to []geo.Point) (totalM float64) {
	byPadM := func(j int) float64 {
		home := homes[j].Home
		return from[j].GroundDistanceM(home) + to[j].GroundDistanceM(home) - from[j].GroundDistanceM(to[j])
	}
	var fliesIn []int
	for _, pair := range r.reordered(homes, from, to) {
		if slices.Contains(fliesIn, pair[0]) || slices.Contains(fliesIn, pair[1]) {
			continue
		}
		j := pair[0]
		if byPadM(pair[1]) < byPadM(j) {
			j = pair[1]
		}
		fliesIn = append(fliesIn, j)
		totalM += byPadM(j)
	}
	return totalM
}

// reordered returns the pairs whose ways would come to overlap if all drones flew straight, and arrived together.
func (r Room) reordered(homes []Return, from, to []geo.Point) (pairs [][2]int) {
	const strideM, mostStrides = 12, 12
	longestM := 0.0
	for j := range from {
		longestM = max(longestM, from[j].DistanceM(to[j]))
	}
	strides := min(int(longestM/strideM), mostStrides)
	if strides == 0 {
		return nil
	}
	ways := make([]Way, len(from))
	overlapped := make([]bool, len(from)*len(from))
	for stride := range strides + 1 {
		for j := range ways {
			r.Sweep(&ways[j], homes[j], r.Margin, from[j].Lerp(to[j], float64(stride)/float64(strides+1)))
			for i := range j {
				if overlapped[i*len(from)+j] || r.GapM(&ways[i], &ways[j]) >= 0 {
					continue
				}
				overlapped[i*len(from)+j] = true
				if stride > 0 { // ways that overlap from the start have no order to keep
					pairs = append(pairs, [2]int{i, j})
				}
			}
		}
	}
	return pairs
}
