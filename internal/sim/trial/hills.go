package trial

import (
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/files/terrain"
	"github.com/dbsd-project/dbsd/internal/study/cell"
	"github.com/dbsd-project/dbsd/planner"
)

// landReachM is how far from the site the ground must be known: past the airspace, and past a crowd that has dispersed.
const landReachM = 1500

// PortableCellIn returns the demo's station and town on the ground of a terrain file, with heights that count from it.
// The site's altitude is taken from the file.
func PortableCellIn(path string, latDeg, lonDeg float64) (Settings, error) {
	const marginM = 15
	s := PortableCell()
	files, corner := terrain.Files{Ground: []string{path}}, geo.Point{EastM: landReachM, NorthM: landReachM}
	s.Station.Site = geo.Site{LatDeg: latDeg, LonDeg: lonDeg}
	land, err := files.FineArea(s.Station.Site, corner.Scale(-1), corner)
	if err != nil {
		return s, err
	}
	if !(land.HighestUpM(geo.Segment{}, landReachM-2*land.CellM) < math.Inf(1)) {
		return s, fmt.Errorf("%s does not have all the ground within %d m of %g, %g", path, landReachM, latDeg, lonDeg)
	}
	s.Station.Site.AltMSLM, _ = land.GroundUpM(geo.Point{})
	land, err = files.FineArea(s.Station.Site, corner.Scale(-1), corner)
	if err != nil {
		return s, err
	}
	airspace := &s.Station.Scenario.Airspace
	airspace.Terrain = land.Terrain
	airspace.TerrainMarginM = marginM
	airspace.FromGround = true
	return s, nil
}

// trueGround returns the station's terrain with errors like those of SRTM, which grow from nothing at the site.
// It is empty on flat ground.
func (s Settings) trueGround() planner.Terrain {
	const errorM, errorCellM, cellM = 5, 100, 20
	file := s.Station.Scenario.Airspace.Terrain
	if file == nil {
		return nil
	}
	random := rand.New(rand.NewPCG(s.Seed, 4))
	wrongBy := cell.Grid(func(p geo.Point) float64 { return errorM * random.NormFloat64() * min(1, p.NormM()/errorCellM) }, landReachM, errorCellM)
	return planner.Terrain{cell.Grid(func(p geo.Point) float64 {
		upM, _ := file.GroundUpM(p)
		moreM, _ := wrongBy.GroundUpM(p)
		return upM + moreM
	}, landReachM, cellM)}
}
