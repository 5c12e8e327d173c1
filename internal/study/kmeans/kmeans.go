// Package kmeans clusters points on the ground. It is the customary baseline for placing drones.
package kmeans

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/dbsd-project/dbsd/geo"
)

const (
	restarts      = 8
	maxIterations = 100
)

// Centers returns k centres at height 0: the best of several runs of Lloyd's algorithm from
// k-means++ starts. With fewer than k distinct points some centres coincide; with none it returns nil.
func Centers(points []geo.Point, k int, random *rand.Rand) []geo.Point {
	if len(points) == 0 || k <= 0 {
		return nil
	}
	var best []geo.Point
	least := math.Inf(1)
	for range restarts {
		centers := Refine(points, spread(points, k, random))
		var spreadM2 float64
		for _, p := range points {
			_, gapM2 := nearest(centers, p)
			spreadM2 += gapM2
		}
		if best == nil || spreadM2 < least {
			best, least = centers, spreadM2
		}
	}
	return best
}

// Refine runs Lloyd's algorithm from the given centres and returns new ones in the same order,
// which suits following points that move. Each keeps its height, and one that attracts no point stays put.
func Refine(points, start []geo.Point) []geo.Point {
	centers := slices.Clone(start)
	for i, moved := 0, len(centers) > 0; moved && i < maxIterations; i++ {
		sums, counts := make([]geo.Point, len(centers)), make([]float64, len(centers))
		for _, p := range points {
			j, _ := nearest(centers, p)
			sums[j] = sums[j].Add(p)
			counts[j]++
		}
		moved = false
		for j, center := range centers {
			if counts[j] > 0 {
				centers[j] = sums[j].Scale(1 / counts[j]).AtHeight(center.UpM)
				moved = moved || centers[j] != center
			}
		}
	}
	return centers
}

// spread draws each start with a chance in proportion to its squared distance from those before.
func spread(points []geo.Point, k int, random *rand.Rand) []geo.Point {
	centers := []geo.Point{points[random.IntN(len(points))].AtHeight(0)}
	for len(centers) < k {
		pick, total := points[0], 0.0
		for _, p := range points {
			_, gapM2 := nearest(centers, p)
			total += gapM2
			if random.Float64()*total < gapM2 {
				pick = p
			}
		}
		centers = append(centers, pick.AtHeight(0))
	}
	return centers
}

func nearest(centers []geo.Point, p geo.Point) (index int, gapM2 float64) {
	gapM2 = math.Inf(1)
	for j, center := range centers {
		if d := center.Sub(p).AtHeight(0); d.Dot(d) < gapM2 {
			index, gapM2 = j, d.Dot(d)
		}
	}
	return index, gapM2
}
