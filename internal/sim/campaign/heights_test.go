package campaign

import (
	"math"
	"testing"
	"time"

	"github.com/dbsd-project/dbsd/geo"
)

func TestJudgeKnowsTheGround(t *testing.T) {
	spot := geo.Area{Center: at(-20, 0), RadiusM: 6}
	building := func(heightM float64) landscape {
		return landscape{obstacles: []obstacle{{centre: spot.Center, half: geo.Point{EastM: 2, NorthM: 2}, heightM: heightM}}}
	}
	mound := func(heightM float64) landscape {
		return landscape{ridges: []ridge{{crest: geo.Segment{From: spot.Center, To: spot.Center}, halfWidthM: 15, heightM: heightM}}}
	}
	// The fleet is told nothing of what lies 20 m west of a. That is sent there at 50 m, or returns over it.
	for name, c := range map[string]struct {
		land                landscape
		fromGround, returns bool
		want                Rule
	}{
		"over the margin":                      {land: building(30)},
		"in the margin":                        {land: building(40), want: Airspace},
		"beside a mast":                        {land: landscape{obstacles: []obstacle{{centre: geo.Point{EastM: -20, NorthM: 12}, heightM: 80}}}, want: Airspace},
		"over a floor from the site":           {land: mound(28)},
		"under a floor from the ground":        {land: mound(28), fromGround: true, want: Airspace},
		"over a ceiling from the ground":       {land: mound(-90), fromGround: true, want: Airspace},
		"over unknown ground":                  {land: landscape{void: spot}, want: Airspace},
		"a return in the margin":               {land: building(40), returns: true, want: WayHome},
		"a return over unknown ground":         {land: landscape{void: geo.Area{Center: at(-25, 0), RadiusM: 2}}, returns: true, want: WayHome},
		"a return under the ground's floor":    {land: mound(28), fromGround: true, returns: true, want: WayHome},
		"a return over a valley's own ceiling": {land: mound(-90), fromGround: true, returns: true},
	} {
		t.Run(name, func(t *testing.T) {
			judgeMisdeed(t, nil, c.want, func(f *flight, a, _ *drone) {
				c.land.tiltM = 1
				f.land, f.station.core, f.faultless = &c.land, nil, false
				f.fleet.Airspace.TerrainMarginM, f.fleet.Airspace.FromGround = 15, c.fromGround
				if !c.returns {
					f.forge(a, spot.Center.AtHeight(50), 5, 0)
					f.wait(11 * time.Second)
					f.land, f.fleet.Airspace.FromGround = nil, false
				}
			})
		})
	}
}

func TestJudgeCatchesACrash(t *testing.T) {
	wall := func(p geo.Point) (groundUpM, surfaceUpM float64) {
		if p.NorthM > 20 {
			return 0, 100
		}
		return 0, 0
	}
	beyond := geo.Point{NorthM: 40, UpM: 50}
	judgeMisdeed(t, wall, Ground, func(f *flight, a, _ *drone) {
		f.station.core = nil
		f.forge(a, beyond, 5, 0)
	})
	judgeMisdeed(t, wall, "", func(f *flight, a, _ *drone) {
		f.faultless = false
		a.vehicle.TakeOver(beyond, 5)
		f.wait(30 * time.Second)
		if f.figures.ExcusedCrashes != 1 {
			t.Errorf("a pilot's crash was counted %d times", f.figures.ExcusedCrashes)
		}
	})
}

// The judge never asks the file. This shows that the two still describe one ground, and that it is within the margin of the truth.
func TestTheFileIsTheLandscapeButForItsError(t *testing.T) {
	const seeds = 45
	hilly, fromGround, voids := 0, 0, 0
	for seed := range uint64(seeds) {
		s := newScenario(FirstFullSeed + seed)
		l, a, d := s.land, s.fleet.Airspace, newDice(seed, 0)
		if l == nil {
			continue
		}
		hilly++
		if a.FromGround {
			fromGround++
		}
		for range 2000 {
			p := d.anywhere(a)
			trueUpM, surfaceUpM := l.heightsUpM(p)
			fileUpM, known := l.file.GroundUpM(p)
			topUpM, r := l.file.HighestUpM(geo.Segment{From: p, To: p}, 0), l.reliefAt(p)
			switch {
			case l.void.RadiusM > 0 && l.void.DepthM(p) > 0:
				voids++
				if known {
					t.Fatalf("seed %d: the file knows the void at %s", seed, place(p))
				}
			case !r.known():
			case math.Abs(fileUpM-trueUpM-l.errorM(p)) > 1.5 || math.Abs(l.errorM(p)) >= a.TerrainMarginM:
				t.Fatalf("seed %d: at %s the ground is at %.1f m, and in the file at %.1f m", seed, place(p), trueUpM, fileUpM)
			case topUpM < surfaceUpM+l.errorM(p)-1 || l.file.HighestUpM(geo.Segment{From: p, To: p}, 8+a.TerrainMarginM) > r.topUpM+1:
				t.Fatalf("seed %d: at %s the top is at %.1f m, in the file at %.1f m, and in the relief at %.1f m", seed, place(p), surfaceUpM, topUpM, r.topUpM)
			}
		}
	}
	if hilly < seeds/5 || hilly > seeds/2 || fromGround == 0 || fromGround == hilly || voids == 0 {
		t.Errorf("%d of %d seeds are hilly, %d count from the ground, and %d points were unknown", hilly, seeds, fromGround, voids)
	}
}

func TestTheCampaignFailsWithoutTheTerrain(t *testing.T) {
	seeds, broken := smallHillySeeds(14), map[Rule]int{}
	for _, seed := range seeds {
		if failure := (Settings{WithoutTerrain: true}).Fly(t.Context(), seed, nil).Failure; failure != nil {
			t.Log(failure.Headline())
			broken[failure.Rule]++
		}
	}
	// Such a fleet also misses goals in a valley or over a hill, and that may come first.
	if broken[Airspace]+broken[WayHome]+broken[Ground] < len(seeds)/4 {
		t.Errorf("%d hilly seeds broke only %v", len(seeds), broken)
	}
}
