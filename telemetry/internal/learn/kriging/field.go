package kriging

import (
	"iter"
	"math"
	"sync/atomic"

	"github.com/dbsd-project/dbsd/geo"
)

const (
	cacheBits     = 15
	cellsPerReach = 4
	finestCellM   = 10.0
	coarsestCellM = 40.0
	// layerM is fine whatever the reach, since drones fly at one height and the field has a crease there.
	layerM = 10.0
)

// Odd multipliers that spread the nodes of a grid over the cache.
const (
	eastHash  = 0x9e3779b97f4a7c15
	northHash = 0xc2b2ae3d27d4eb4f
	upHash    = 0x165667b19e3779f9
)

// field is shadowing over space. It is read between the nodes of a grid, each of which is worked out on first use.
// A node's value does not depend on who asks first, so the cache changes no result.
type field struct {
	reachM, cellM float64
	sources       []source
	// cache holds in each slot a node's tag and its value, 32 bits of each.
	cache [1 << cacheBits]atomic.Uint64
}

type source struct {
	at       geo.Point
	weightDB float64
}

func (s *Surface) newField(part, gap int, end func(*site) geo.Point) *field {
	f := &field{reachM: s.kernel.reach[gap], cellM: max(finestCellM, min(coarsestCellM, s.kernel.reach[gap]/cellsPerReach))}
	for i := range s.sites {
		f.sources = append(f.sources, source{end(&s.sites[i]), s.weights[i] * s.kernel.variance[part]})
	}
	return f
}

func (f *field) at(p geo.Point) float64 {
	p = p.Scale(1 / f.cellM).AtHeight(p.UpM / layerM)
	low := geo.Point{EastM: math.Floor(p.EastM), NorthM: math.Floor(p.NorthM), UpM: math.Floor(p.UpM)}
	first := uint64(int64(low.EastM))*eastHash + uint64(int64(low.NorthM))*northHash + uint64(int64(low.UpM))*upHash
	in, corners := p.Sub(low), 8
	if in.UpM == 0 {
		corners = 4
	}
	var v [8]float64
	for corner := range corners {
		east, north, up := uint64(corner&1), uint64(corner>>1&1), uint64(corner>>2)
		hash := first + east*eastHash + north*northHash + up*upHash
		slot, tag := &f.cache[hash>>(64-cacheBits)], uint32(hash>>16)|1
		entry := slot.Load()
		if uint32(entry>>32) != tag {
			node := low.Add(geo.Point{EastM: float64(east), NorthM: float64(north), UpM: float64(up)})
			entry = uint64(tag)<<32 | uint64(math.Float32bits(float32(f.exactly(node.Scale(f.cellM).AtHeight(node.UpM*layerM)))))
			slot.Store(entry)
		}
		v[corner] = float64(math.Float32frombits(uint32(entry)))
	}
	below := lerp(lerp(v[0], v[1], in.EastM), lerp(v[2], v[3], in.EastM), in.NorthM)
	above := lerp(lerp(v[4], v[5], in.EastM), lerp(v[6], v[7], in.EastM), in.NorthM)
	return lerp(below, above, in.UpM)
}

func (f *field) exactly(p geo.Point) (sumDB float64) {
	for _, partDB := range f.around(p) {
		sumDB += partDB
	}
	return sumDB
}

// around yields the sources that reach a place, and what each adds there.
func (f *field) around(p geo.Point) iter.Seq2[int, float64] {
	return func(yield func(int, float64) bool) {
		perM := 1 / f.reachM
		farthestM2 := farthestReaches * f.reachM * farthestReaches * f.reachM
		for i := range f.sources {
			gap := p.Sub(f.sources[i].at)
			if m2 := gap.Dot(gap); m2 < farthestM2 && !yield(i, f.sources[i].weightDB*decay(math.Sqrt(m2)*perM)) {
				return
			}
		}
	}
}

func lerp(from, to, share float64) float64 { return from + share*(to-from) }
