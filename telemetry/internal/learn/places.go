package learn

import (
	"math"
	"slices"

	"github.com/dbsd-project/dbsd/geo"
)

const (
	maxPlaces = 1024
	// Reports are merged while both ends stay within a cube, which grows from the finest to the coarsest as places run out.
	finestCubeM   = 8.0
	coarsestCubeM = 60.0
	// placeWindow is how many of its newest reports a place's mean goes by.
	placeWindow = 30
)

// reading is one report's loss beyond the model's.
type reading struct {
	Ground, Air geo.Point
	ExtraDB     float64
}

// place is what one link has reported while its ends were near two points.
type place struct {
	Drone, Terminal uint64
	Mean, Newest    reading
	Count, TimeS    float64
	// AtLeastDB is the least that the loss beyond the model's was, if Unheard says that the newest report was silence.
	Unheard   bool
	AtLeastDB float64
}

// places is a bounded summary of all reports of one kind of link.
type places struct {
	CubeM float64
	ByKey map[uint64]place
}

func (p *place) path(kind Kind, r reading) path {
	return path{kind: kind, drone: p.Drone, terminal: p.Terminal, ground: r.Ground, air: r.Air}
}

func (p *place) key(cubeM float64) uint64 {
	key := mix(mix(p.Drone) ^ p.Terminal)
	for _, m := range [...]float64{p.Mean.Ground.EastM, p.Mean.Ground.NorthM, p.Mean.Air.EastM, p.Mean.Air.NorthM, p.Mean.Air.UpM} {
		key = mix(key ^ uint64(int64(math.Floor(m/cubeM))))
	}
	return key
}

// add takes one report, and says whether its place is new.
func (s *places) add(report place) (isNew bool) {
	if s.ByKey == nil {
		*s = places{CubeM: finestCubeM, ByKey: map[uint64]place{}}
	}
	isNew = s.merge(report)
	for len(s.ByKey) > maxPlaces && s.CubeM < coarsestCubeM {
		finer := s.shuffled()
		*s = places{CubeM: s.CubeM * math.Sqrt2, ByKey: make(map[uint64]place, maxPlaces)}
		for _, p := range finer {
			s.merge(p)
		}
	}
	trim(s.ByKey, maxPlaces, func(p place) float64 { return p.TimeS })
	return isNew
}

func (s *places) merge(p place) (isNew bool) {
	key := p.key(s.CubeM)
	other, known := s.ByKey[key]
	if known {
		if other.TimeS > p.TimeS {
			p, other = other, p
		}
		share := other.Count / (other.Count + p.Count)
		p.Mean.Ground = p.Mean.Ground.Lerp(other.Mean.Ground, share)
		p.Mean.Air = p.Mean.Air.Lerp(other.Mean.Air, share)
		p.Mean.ExtraDB += share * (other.Mean.ExtraDB - p.Mean.ExtraDB)
		p.Count = min(placeWindow, p.Count+other.Count)
	}
	s.ByKey[key] = p
	return !known
}

// shuffled returns the places in an order that is as good as random, and always the same.
func (s *places) shuffled() []place {
	keys := make([]uint64, 0, len(s.ByKey))
	for key := range s.ByKey {
		keys = append(keys, key)
	}
	slices.Sort(keys)
	list := make([]place, len(keys))
	for i, key := range keys {
		list[i] = s.ByKey[key]
	}
	return list
}

// mix spreads every bit of a number over all the others.
func mix(x uint64) uint64 {
	const odd = 0x9e3779b97f4a7c15
	x = (x + 1) * odd
	x = (x ^ x>>32) * odd
	return x ^ x>>29
}
