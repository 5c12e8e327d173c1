package scenario

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/files/document"
	"github.com/dbsd-project/dbsd/internal/files/terrain"
	"github.com/dbsd-project/dbsd/internal/files/textfile"
	"github.com/dbsd-project/dbsd/planner"
)

const (
	// handHeightM stands in for a height of 0, at which the ground itself would shadow an antenna.
	handHeightM = 1.5
	// rimM is read around the boundary and the terminals.
	rimM = 100
	// defaultMarginM is a config's.
	defaultMarginM = 15
	// A terminal above usualHeightM is probably a mistake.
	usualHeightM = 100
)

// Land is the files of a terrain, and the site on their sea level.
type Land struct {
	terrain.Files
	Site geo.Site
}

func (f *file) checkTerrain(problems *document.Problems) {
	switch {
	case f.Terrain == nil && f.Airspace.fromGround():
		problems.Add("terrain", "missing; airspace.heights counts from the ground, so a file of its heights is needed")
	case f.Terrain != nil && f.Site == nil:
		problems.Add("site", "missing; terrain needs the site's lat and lon")
	}
}

func (a airspaceFile) fromGround() bool { return a.Heights != nil && *a.Heights == "ground" }

// land finds the terrain's files. A site without an altitude is given that of their ground.
func (t *terrainFile) land(site *siteFile, folder string) (*Land, error) {
	l := &Land{Site: site.build()}
	for _, path := range t.Ground {
		l.Ground = append(l.Ground, textfile.Resolve(folder, path))
	}
	for _, path := range t.Obstacles {
		l.Obstacles = append(l.Obstacles, textfile.Resolve(folder, path))
	}
	if site.AltMSLM == nil {
		m, err := terrain.Files{Ground: l.Ground}.Path(l.Site, geo.Segment{})
		if err != nil {
			return nil, err
		}
		groundMSLM, known := m.GroundUpM(geo.Point{})
		if !known {
			return nil, fmt.Errorf("site: %w", m.WhyUnknown(geo.Point{}))
		}
		site.AltMSLM = new(groundMSLM + t.OffsetM)
	}
	l.Site.AltMSLM = *site.AltMSLM - t.OffsetM
	return l, nil
}

// addTerrain puts the ground under the airspace, and stands the station on it.
func (f *File) addTerrain(t *terrainFile, fromGround bool) error {
	low, high := f.Airspace.Bounds()
	marginM := *cmp.Or(t.MarginM, new(float64(defaultMarginM)))
	margin := geo.Point{EastM: marginM, NorthM: marginM}
	low, high = boxAround(low.Sub(margin), high.Add(margin), f.Station.Position)
	m, err := f.Land.FineArea(f.Land.Site, low, high)
	if err != nil {
		return err
	}
	f.Notes = append(f.Notes, m.Notes...)
	f.Airspace.Terrain = m.Terrain
	f.Airspace.TerrainMarginM = marginM
	f.Airspace.FromGround = fromGround
	f.Terrain = planner.Terrain{m.Terrain}
	if upM, known := m.GroundUpM(geo.Point{}); known && math.Abs(upM) > terrain.UsualMismatchM {
		f.Notes = append(f.Notes, fmt.Sprintf("site.alt_msl_m: it is %g m, but the terrain has the site's ground at %.0f m; leave it out to use that",
			f.Site.AltMSLM, f.Site.AltMSLM+upM))
	}
	if _, known := m.GroundUpM(f.Station.Position); !known {
		return fmt.Errorf("station: %w", m.WhyUnknown(f.Station.Position))
	}
	f.Station.Position, err = f.stand("the station", f.Station.Position)
	return err
}

// SetTerminals gives the scenario its terminals. With a terrain, their heights count from its ground, which must be known.
func (f *File) SetTerminals(terminals []planner.Terminal) error {
	f.Terminals = slices.Clone(terminals)
	if f.Land == nil {
		return nil
	}
	if err := f.coverTerminals(); err != nil {
		return err
	}
	if i := slices.IndexFunc(terminals, func(t planner.Terminal) bool { return t.Position.UpM > usualHeightM }); i >= 0 {
		f.Notes = append(f.Notes, fmt.Sprintf("terminal %s is %g m above the ground; with a terrain, heights count from there and not from the site",
			document.Quote(terminals[i].ID), terminals[i].Position.UpM))
	}
	for k, t := range terminals {
		var err error
		f.Terminals[k].Position, err = f.stand("terminal "+document.Quote(t.ID), t.Position)
		if err != nil {
			return err
		}
	}
	return nil
}

// coverTerminals reads one more grid, if those at hand leave a terminal out.
func (f *File) coverTerminals() error {
	uncovered := func(t planner.Terminal) bool {
		_, known := f.Terrain.GroundUpM(t.Position)
		return !known
	}
	if !slices.ContainsFunc(f.Terminals, uncovered) {
		return nil
	}
	places := []geo.Point{f.Station.Position}
	for _, t := range f.Terminals {
		places = append(places, t.Position)
	}
	low, high := f.Airspace.Bounds()
	low, high = boxAround(low, high, places...)
	m, err := f.Land.Area(f.Land.Site, low, high)
	if err != nil {
		return err
	}
	f.Terrain = append(slices.Clone(f.Terrain), m.Terrain)
	if k := slices.IndexFunc(f.Terminals, uncovered); k >= 0 {
		return fmt.Errorf("terminal %s: %w", document.Quote(f.Terminals[k].ID), m.WhyUnknown(f.Terminals[k].Position))
	}
	return nil
}

func (f *File) stand(name string, p geo.Point) (geo.Point, error) {
	if p.UpM < 0 {
		return p, fmt.Errorf("%s is %g m under the ground; with a terrain, its height counts from there and not from the site", name, -p.UpM)
	}
	return f.Terrain.Above(p, cmp.Or(p.UpM, handHeightM)), nil
}

// boxAround widens a box to hold some places, and then by the rim.
func boxAround(low, high geo.Point, places ...geo.Point) (widerLow, widerHigh geo.Point) {
	for _, p := range places {
		low = geo.Point{EastM: min(low.EastM, p.EastM), NorthM: min(low.NorthM, p.NorthM)}
		high = geo.Point{EastM: max(high.EastM, p.EastM), NorthM: max(high.NorthM, p.NorthM)}
	}
	rim := geo.Point{EastM: rimM, NorthM: rimM}
	return low.Sub(rim), high.Add(rim)
}
