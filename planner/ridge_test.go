package planner_test

import (
	"cmp"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/files/terrain"
	"github.com/dbsd-project/dbsd/internal/study/cell"
	"github.com/dbsd-project/dbsd/planner"
)

// firstLayout is the seed of the first layout of people.
const firstLayout = 100

// sample is a place on outside data.
type sample struct {
	name   string
	site   geo.Site
	files  terrain.Files
	reachM float64
}

var samples = []sample{
	{"andorra", geo.Site{LatDeg: 42.507, LonDeg: 1.521, AltMSLM: 1032}, terrain.Files{Ground: []string{"N42E001.hgt.zip"}}, 2000},
	{"ordino", geo.Site{LatDeg: 42.556, LonDeg: 1.533, AltMSLM: 1300}, terrain.Files{Ground: []string{"N42E001.hgt.zip"}}, 1500},
	{"bilbao", geo.Site{LatDeg: 43.3123, LonDeg: -2.9864, AltMSLM: 20}, terrain.Files{Ground: []string{"bilbao_dtm_5m.tif"}}, 1500},
	{"bilbao-town", geo.Site{LatDeg: 43.3123, LonDeg: -2.9864, AltMSLM: 20},
		terrain.Files{Ground: []string{"bilbao_dtm_5m.tif"}, Obstacles: []string{"bilbao_buildings_2m5.tif"}}, 1000},
}

// read returns the grid that a station with such an airspace would have.
func (s sample) read(t testing.TB) *geo.Terrain {
	t.Helper()
	outside := os.Getenv("DBSD_OUTSIDE_DATA")
	if outside == "" {
		t.Skip("DBSD_OUTSIDE_DATA is not set, so the real samples are not at hand")
	}
	inFolder := func(names []string) (paths []string) {
		for _, name := range names {
			paths = append(paths, filepath.Join(outside, "terrain", name))
		}
		return paths
	}
	corner := point(s.reachM+100, s.reachM+100, 0)
	m, err := terrain.Files{Ground: inFolder(s.files.Ground), Obstacles: inFolder(s.files.Obstacles)}.FineArea(s.site, corner.Scale(-1), corner)
	if err != nil {
		t.Fatal(err)
	}
	return m.Terrain
}

// inShadow is a portable cell whose people stand in the open, in three groups that the terrain hides from it.
func inShadow(seed uint64, grid *geo.Terrain, reachM float64, terminals, drones int) planner.Scenario {
	s, rng := cell.On(cell.Site(drones, reachM), grid), seeded(seed)
	s.Station.Position.UpM += 20
	hidden := func(draw func() geo.Point) geo.Point {
		for {
			at := s.RadioTerrain().Above(draw(), 1.5)
			roofUpM, _ := grid.SurfaceUpM(at)
			if lossDB, _ := grid.DiffractionDB(s.Station.Position, at, 2000); lossDB > 20 && roofUpM < at.UpM && s.Airspace.ClearanceM(at) > 0 {
				return at
			}
		}
	}
	var groups [3]geo.Point
	for i := range groups {
		groups[i] = hidden(func() geo.Point { return point(between(rng, -reachM, reachM), between(rng, -reachM, reachM), 0) })
	}
	for k := range terminals {
		at := hidden(func() geo.Point { return cell.Near(groups[k%len(groups)], 100, rng) })
		s.Terminals = append(s.Terminals, planner.Terminal{ID: fmt.Sprint("t", k+1), Position: at, TargetMbps: 75 / float64(terminals)})
	}
	return s
}

// gridSite is a place for a drone, with each terminal's efficiency on the station's band and its rate through there.
type gridSite struct {
	at        geo.Point
	bitsPerHz float64
	relayMbps []float64
	// airMbps is the most that its air can carry.
	airMbps float64
}

// fill is the most that one resource carries, given each terminal's rate with all of it and its limit.
func fill(offers [][2]float64) (mbps float64) {
	slices.SortFunc(offers, func(a, b [2]float64) int { return cmp.Compare(b[0], a[0]) })
	left := 1.0
	for _, offer := range offers {
		share := min(left, offer[1]/max(offer[0], 1e-9))
		mbps, left = mbps+share*offer[0], left-share
	}
	return mbps
}

// gridSites returns the legal points of a grid from which a drone can relay at all. Shares are of the way from floor to ceiling.
func gridSites(s planner.Scenario, drone int, stepM float64, shares ...float64) (sites []gridSite) {
	s.Drones = slices.Clone(s.Drones[drone : drone+1])
	low, high := s.Airspace.Bounds()
	for east := low.EastM + stepM/2; east < high.EastM; east += stepM {
		for north := low.NorthM + stepM/2; north < high.NorthM; north += stepM {
			p := point(east, north, 0)
			lowUpM, highUpM := s.Airspace.HeightsUpM(geo.Segment{From: p, To: p}, 0)
			for i := 0; i < len(shares) && lowUpM <= highUpM; i++ {
				s.Drones[0].Position = p.AtHeight(lowUpM + shares[i]*(highUpM-lowUpM))
				c := channelOf(s)
				site := gridSite{at: s.Drones[0].Position, bitsPerHz: efficiency(s, s.Station.Radio, c.backhaul[0])}
				var offers [][2]float64
				for k, t := range s.Terminals {
					site.relayMbps = append(site.relayMbps, c.relayMbps[k][0]*s.Drones[0].Airtime)
					offers = append(offers, [2]float64{site.relayMbps[k], t.TargetMbps})
				}
				site.airMbps = fill(offers)
				if site.bitsPerHz > 0 && site.airMbps > 0 {
					sites = append(sites, site)
				}
			}
		}
	}
	slices.SortFunc(sites, func(a, b gridSite) int { return cmp.Compare(b.airMbps, a.airMbps) })
	return sites
}

// bestOnGrid allocates at every site, or pair of sites, that two simple bounds do not rule out.
func bestOnGrid(t testing.TB, s planner.Scenario, stepM float64) (bestMbps float64) {
	s.Drones = slices.Clone(s.Drones)
	alone := s
	alone.Drones = nil
	aloneMbps, direct := allocate(t, alone).ServedMbps, channelOf(alone).direct
	for k, snr := range direct {
		direct[k] = efficiency(s, s.Station.Radio, snr)
	}
	offers := make([][2]float64, len(s.Terminals))
	try := func(sites ...*gridSite) {
		for k, terminal := range s.Terminals {
			bitsPerHz, mbps := direct[k], direct[k]*s.Station.BandwidthMHz
			for _, site := range sites {
				if site.relayMbps[k] > 0 {
					bitsPerHz, mbps = max(bitsPerHz, site.bitsPerHz), max(mbps, site.relayMbps[k])
				}
			}
			offers[k] = [2]float64{bitsPerHz * s.Station.BandwidthMHz, min(mbps, terminal.TargetMbps)}
		}
		if fill(offers) <= bestMbps+1e-3 {
			return
		}
		for j, site := range sites {
			s.Drones[j].Position = site.at
		}
		p, _ := planner.Allocate(t.Context(), s)
		bestMbps = max(bestMbps, p.ServedMbps)
	}
	bestMbps = aloneMbps
	if len(s.Drones) == 1 {
		for _, site := range gridSites(s, 0, stepM/2, 1, 0.6, 0.2) {
			try(&site)
		}
		return bestMbps
	}
	firsts, seconds := gridSites(s, 0, stepM, 1), gridSites(s, 1, stepM, 1)
	for i := range firsts {
		for j := 0; j < len(seconds) && aloneMbps+firsts[i].airMbps+seconds[j].airMbps > bestMbps+1e-3; j++ {
			if firsts[i].at != seconds[j].at {
				try(&firsts[i], &seconds[j])
			}
		}
	}
	return bestMbps
}

// checkAgainstGrid searches each layout with as many seeds as there are layouts.
func checkAgainstGrid(t *testing.T, grid *geo.Terrain, reachM, stepM float64, layouts uint64) {
	for drones := 1; drones <= 2; drones++ {
		for seed := range layouts {
			s := inShadow(firstLayout+seed, grid, reachM, 12, drones)
			gridMbps := bestOnGrid(t, s, stepM)
			var shares []float64
			var p planner.Plan
			for search := range layouts {
				p = place(t, s, planner.Settings{Seed: search, Workers: 1})
				shares = append(shares, share(p, gridMbps))
			}
			t.Logf("%d drones, layout %d: %.1f Mbit/s alone, %.1f on the grid, and shares %.3f in %.0f ms", drones, seed, p.NoDronesMbps, gridMbps, shares, p.ElapsedMs)
			if gridMbps > p.NoDronesMbps+0.01 && !(slices.Min(shares) >= 0.99) {
				t.Errorf("%d drones, layout %d: only %.3f of the grid's gain", drones, seed, slices.Min(shares))
			}
		}
	}
}

func TestTheSwarmFindsThePlaceOverARidge(t *testing.T) {
	checkAgainstGrid(t, cell.Grid(cell.RidgeUpM, 1600, 10), 1500, 100, 1)
}

func TestTheSwarmMatchesAGridSearchOnRealTerrain(t *testing.T) {
	layouts, places := uint64(1), samples[:1]
	if *allSeeds {
		layouts, places = 3, samples
	}
	for _, sample := range places {
		t.Run(sample.name, func(t *testing.T) {
			checkAgainstGrid(t, sample.read(t), sample.reachM, math.Round(sample.reachM/25), layouts)
		})
	}
}

// A station only ever plans warm, and under the way-home rule.
func TestWarmPlansLeadFromThePadsToThePlaceOverARidge(t *testing.T) {
	check := func(t *testing.T, grid *geo.Terrain, reachM float64, layouts uint64) {
		for seed := range layouts {
			hidden := inShadow(firstLayout+seed, grid, reachM, 12, 2)
			s := onPads(cell.Site(2, reachM), ring(2, 0)).overGround(grid, true)
			s.Station, s.Terminals = hidden.Station, hidden.Terminals
			cold := s.place(t, planner.Settings{Workers: 1})
			var shares []float64
			for plan := range uint64(3) {
				p := s.place(t, planner.Settings{Warm: true, Seed: plan, Workers: 1})
				s.Scenario, shares = flown(s.Scenario, p), append(shares, share(p, cold.ServedMbps))
			}
			t.Logf("layout %d: shares %.3f of %.1f Mbit/s", seed, shares, cold.ServedMbps)
			if shares[2] < 0.95 {
				t.Errorf("layout %d: only %.3f of a cold plan's gain", seed, shares[2])
			}
		}
	}
	check(t, cell.Grid(cell.RidgeUpM, 1600, 10), 1500, 1)
	for i := 0; i < len(samples) && *allSeeds; i++ {
		t.Run(samples[i].name, func(t *testing.T) { check(t, samples[i].read(t), samples[i].reachM, 3) })
	}
}
