package learn

import (
	"math"

	"github.com/dbsd-project/dbsd/geo"
)

const (
	bearings   = 32
	elevations = 16
	// maxSkylines is the most terminals that each get a skyline of their own. With more, the obstacles
	// of each hardly sway a placement, and the site's general curve serves for all.
	maxSkylines = 256
	// A skyline is reused for every place in a square of skylineCellM, for skylineLifeS.
	skylineCellM = 5.0
	skylineLifeS = 4.0
)

// curve is the loss in dB that the line of sight adds to the model's, by elevation.
type curve [elevations + 1]float32

// skyline is a curve for each bearing from one place on the ground. It is never changed once made.
type skyline [bearings]curve

type skylineCache struct {
	madeS   float64
	byPlace map[uint64]*skyline
}

func (c *curve) at(elevation float64) float64 {
	x := elevation * elevations
	i := max(0, min(int(x), elevations-1))
	return float64(c[i]) + (x-float64(i))*float64(c[i+1]-c[i])
}

func (s *skyline) at(elevation, bearing float64) float64 {
	x := bearing * bearings / 4
	i := max(0, int(x))
	before := s[i%bearings].at(elevation)
	return before + (x-float64(i))*(s[(i+1)%bearings].at(elevation)-before)
}

// outlook turns the odds of a blocked line of sight into a curve, for one kind of link.
type outlook struct {
	model, general       [elevations + 1]float64
	modelDB, blockedByDB float64
}

func (m *Model) outlook(kind Kind, coverage, nowS float64) outlook {
	o := outlook{modelDB: m.sight.blockedDB, blockedByDB: m.blockedByDB(kind, coverage, nowS)}
	for i := range o.model {
		elevation := float64(i) / elevations
		o.model[i] = m.sight.blockedOdds(elevation)
		o.general[i] = m.generalOdds(kind, elevation, o.model[i], coverage, nowS)
	}
	return o
}

func (o *outlook) extraDB(i int, blockedOdds float64) float32 {
	return float32(blockedOdds*o.blockedByDB - o.model[i]*o.modelDB)
}

// plainSkyline returns the skyline of a typical place, the same in every bearing.
func (m *Model) plainSkyline(nowS float64) *skyline {
	o, s := m.outlook(Relay, 1, nowS), new(skyline)
	for i, odds := range o.general {
		for b := range s {
			s[b][i] = o.extraDB(i, odds)
		}
	}
	return s
}

// skyline looks through the obstacles from a place. Drones fly above all obstacles, so whether one
// is seen depends on its direction alone.
func (m *Model) skyline(kind Kind, ground geo.Point, nowS float64) *skyline {
	cache := &m.skylines
	if cache.byPlace == nil || math.Abs(nowS-cache.madeS) > skylineLifeS || len(cache.byPlace) > 4*maxSkylines {
		*cache = skylineCache{nowS, map[uint64]*skyline{}}
	}
	key := layer{}.key(kind, cellIndex(int(math.Floor(ground.EastM/skylineCellM)), int(math.Floor(ground.NorthM/skylineCellM))))
	if s, ok := cache.byPlace[key]; ok {
		return s
	}
	o, s := m.outlook(kind, m.coverageAt(kind, ground, nowS), nowS), new(skyline)
	for b := range s {
		level := ray{from: m.eyeOf(kind, ground), heading: headingAt(float64(b) * 4 / bearings), lengthM: maxRayM}
		for i, p := range m.memory.Obstacles.fan(level, nowS) {
			s[b][i] = o.extraDB(i, p.blockedOdds(o.general[i]))
		}
	}
	cache.byPlace[key] = s
	return s
}

var slopes = func() (s [elevations]float64) {
	for i := range s {
		direction := directionAt(float64(i) / elevations)
		s[i] = direction.UpM / direction.EastM
	}
	return s
}()

// fan returns the passage at each elevation above a level ray, reading each cell once.
func (o obstacles) fan(r ray, nowS float64) (fan [elevations + 1]passage) {
	for i := range fan {
		fan[i] = newPassage()
	}
	tilted := r
	for key, distanceM := range r.steps() {
		c := o.get(key, nowS)
		for i, slope := range slopes {
			tilted.slope = slope
			level := tilted.level(distanceM)
			if level == levels {
				break
			}
			fan[i].cross(&c, level)
		}
	}
	return fan
}
