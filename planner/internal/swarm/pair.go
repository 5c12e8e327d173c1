package swarm

import (
	"math"

	"github.com/dbsd-project/dbsd/geo"
)

const maxDrones = 64

// groupAlike lists the sets of two or more drones that could take each other's places.
func (s *search) groupAlike() {
	grouped := make([]bool, len(s.From))
	for at, i := range s.movable {
		if grouped[i] {
			continue
		}
		group := []int{i}
		for _, j := range s.movable[at+1:] {
			if !grouped[j] && s.Network.Alike(i, j) && s.Room.Together(i, j) {
				group, grouped[j] = append(group, j), true
			}
		}
		if len(group) > 1 {
			s.alike = append(s.alike, group)
		}
	}
}

// pair reorders goals among alike drones so that the flights from from are shortest in sum.
// It reports whether the order changed.
func (s *search) pair(from, goals []geo.Point) (changed bool) {
	for _, group := range s.alike {
		var sites [maxDrones]geo.Point
		for i, j := range group {
			sites[i] = goals[j]
		}
		owners := assign(len(group), func(drone, site int) float64 { return from[group[drone]].DistanceM(sites[site]) })
		for site := range group {
			j := group[owners[site]]
			changed = changed || goals[j] != sites[site]
			goals[j] = sites[site]
		}
	}
	return changed
}

// assign returns each column's row in the matching of least cost, by the Hungarian method in O(n³).
func assign(n int, cost func(row, column int) float64) (owners [maxDrones + 1]int) {
	const free = -1
	var rowPrice, columnPrice, slack [maxDrones + 1]float64
	var previous [maxDrones + 1]int
	for column := range n {
		owners[column] = free
	}
	for row := range n {
		// Grow shortest paths from a spare column that holds the new row, until one ends at a free column.
		var reached [maxDrones + 1]bool
		for column := range n {
			slack[column] = math.Inf(1)
		}
		at := n
		for owners[n] = row; owners[at] != free; {
			reached[at] = true
			least, nearest := math.Inf(1), 0
			for column := range n {
				if reached[column] {
					continue
				}
				if c := cost(owners[at], column) - rowPrice[owners[at]] - columnPrice[column]; c < slack[column] {
					slack[column], previous[column] = c, at
				}
				if slack[column] < least {
					least, nearest = slack[column], column
				}
			}
			for column := range n + 1 {
				if reached[column] {
					rowPrice[owners[column]] += least
					columnPrice[column] -= least
				} else {
					slack[column] -= least
				}
			}
			at = nearest
		}
		for ; at != n; at = previous[at] {
			owners[at] = owners[previous[at]]
		}
	}
	return owners
}

func flightM(from, to []geo.Point) (total float64) {
	for j := range from {
		total += from[j].DistanceM(to[j])
	}
	return total
}
