package learn

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/telemetry/internal/learn/kriging"
)

// fit is a Gaussian process over the places of one kind of link, and how far it is to be believed. It never changes.
type fit struct {
	surface *kriging.Surface
	tuning  kriging.Tuning
	pattern *skyline
	blend   blend
	misses  misses
	// timeS is that of its newest report.
	timeS float64
}

// blend says how much the map of the site and the Gaussian process each count. The rest goes to the plain model.
type blend struct{ mapped, kriged float64 }

// mapOnly is the blend before there is a fit.
var mapOnly = blend{mapped: 1}

// blendAt returns the blend where trends apply by a share, as it has faded by now. A nil fit leaves all to the map.
func (f *fit) blendAt(coverage, nowS float64) blend {
	if f == nil {
		return mapOnly
	}
	const fullCoverage = 0.8 // coverage only ever nears 1
	share := min(1, coverage/fullCoverage) * fade(nowS-f.timeS, siteMemoryS)
	return blend{mapped: 1 + share*(f.blend.mapped-1), kriged: share * f.blend.kriged}
}

// Run makes the fit. It takes some tenths of a second at most.
func (r *Refit) Run() {
	if len(r.places) < minPlaces {
		return
	}
	blank := New(r.radio, Receiver{})
	links, valuesDB := make([]kriging.Link, len(r.places)), make([]float64, len(r.places))
	f := &fit{}
	for i, p := range r.places {
		links[i] = blank.linkOf(p.path(r.kind, p.Mean))
		// The process starts from a clear path, so that it does not share the model's guess about obstacles.
		valuesDB[i] = p.Mean.ExtraDB + links[i].AllowanceDB - r.devicesDB[i]
		f.timeS = max(f.timeS, p.TimeS)
	}
	tame(valuesDB)
	tests := r.holdOut(links)
	process := kriging.New(links, valuesDB, r.kind == Relay, r.tuning)
	f.tuning = process.Tuning
	r.predict(tests, process, links, f.timeS)
	f.blend = tests.bestBlend(priorBlend(links))
	if tests.squares >= minSquares {
		f.misses = tests.misses(f.blend)
	}
	f.surface = process.Surface(skylineDirections)
	f.pattern = skylineOf(f.surface.PatternDB)
	r.result = f
}

// priorBlend leaves all to the process where links share one base, since obstacles are found only by rays that cross.
// With many bases the two count alike.
func priorBlend(links []kriging.Link) blend {
	bases := map[uint64]bool{}
	for _, l := range links {
		bases[cellIndex(int(math.Floor(l.Base.EastM/groundReachM)), int(math.Floor(l.Base.NorthM/groundReachM)))] = true
	}
	mapped := (1 - 1/float64(len(bases))) / 2
	return blend{mapped, 1 - mapped}
}

// tame draws wild values in, since each would spoil the predictions all round it.
func tame(valuesDB []float64) {
	const sigmasPerQuartileRange, mostSigmas, leastDB = 1 / 1.349, 5, 30
	sorted := slices.Sorted(slices.Values(valuesDB))
	at := func(share float64) float64 { return stat.Quantile(share, stat.Empirical, sorted, nil) }
	medianDB, widestDB := at(0.5), max(leastDB, mostSigmas*sigmasPerQuartileRange*(at(0.75)-at(0.25)))
	for i, valueDB := range valuesDB {
		valuesDB[i] = medianDB + clip(valueDB-medianDB, widestDB)
	}
}

// linkOf returns a path as the process sees it. The station's antenna is the base of a direct link, which is taken as level.
func (m *Model) linkOf(p path) kriging.Link {
	l := kriging.Link{Base: p.ground.AtHeight(0), Far: p.air}
	along := p.air.Sub(p.ground)
	if p.kind == Direct {
		l = kriging.Link{Far: p.ground.AtHeight(0)}
		along = p.ground.Sub(m.station.Position).AtHeight(0)
	} else {
		l.AllowanceDB = m.sight.blockedOdds(elevationOf(along)) * m.sight.blockedDB
	}
	l.Decades = decadesOf(along)
	l.Direction = geo.Point{UpM: 1}
	if above := along.AtHeight(max(0, along.UpM)); above.NormM() > 0 {
		l.Direction = above.Scale(1 / above.NormM())
	}
	return l
}

func decadesOf(along geo.Point) float64 {
	const nearestM = 10
	return math.Log10(max(nearestM*nearestM, along.Dot(along))) / 2
}

// krigedDB returns the process's loss beyond the model's, without the devices' offsets.
func (f *fit) krigedDB(l kriging.Link) float64 {
	s := f.surface
	sumDB := s.TrendDB(l.Decades, l.AllowanceDB) - l.AllowanceDB + s.FarDB(l.Far) + s.BaseDB(l.Base)
	return sumDB + s.ViewDB(l.Base, l.Direction) + f.pattern.at(elevationOf(l.Direction), bearingOf(l.Direction))
}

// skylineDirections are those of a skyline's entries, in their order.
var skylineDirections = func() (directions []geo.Point) {
	for b := range bearings {
		heading := headingAt(float64(b) * 4 / bearings)
		for i := range elevations + 1 {
			tilt := directionAt(float64(i) / elevations)
			directions = append(directions, heading.Scale(tilt.EastM).AtHeight(tilt.UpM))
		}
	}
	return directions
}()

func skylineOf(valuesDB []float32) *skyline {
	s := new(skyline)
	for b := range s {
		copy(s[b][:], valuesDB[b*(elevations+1):])
	}
	return s
}
