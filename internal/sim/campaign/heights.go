package campaign

import (
	"fmt"
	"math"

	"github.com/dbsd-project/dbsd/fleet"
	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/sim/air"
)

// The part of the judge that knows the ground. Floor, ceiling and margin count from the ground as the file has it,
// since no fleet can know better. Contact is with the true ground.

// bounds are the limits at one place.
type bounds struct {
	// terrainUpM is the terrain's margin above all that is within that margin, or a floor that counts from the ground.
	// floorUpM is never under it.
	terrainUpM, floorUpM, ceilingUpM float64
	// clearM is the distance to the boundary, the config's zones and the margin round unknown ground.
	clearM float64
}

func (f *flight) boundsAt(p geo.Point) bounds {
	a, l := &f.fleet.Airspace, f.land
	b := bounds{terrainUpM: math.Inf(-1), floorUpM: a.FloorM, ceilingUpM: a.CeilingM, clearM: a.ClearanceM(p)}
	if l == nil {
		return b
	}
	if a.FromGround {
		groundUpM := l.fileUpM(p)
		b.floorUpM += groundUpM
		b.ceilingUpM += groundUpM
		b.terrainUpM = b.floorUpM
	}
	if p.UpM < l.reliefAt(p).topUpM+a.TerrainMarginM+driftM { // higher up it cannot matter, and it is slow to find
		b.terrainUpM = max(b.terrainUpM, l.topUpM(p, a.TerrainMarginM)+a.TerrainMarginM)
	}
	b.floorUpM = max(b.floorUpM, b.terrainUpM)
	if l.void.RadiusM > 0 {
		b.clearM = min(b.clearM, -l.void.DepthM(p)-a.TerrainMarginM)
	}
	return b
}

func (b bounds) String() string {
	return fmt.Sprintf("%.1f m from an edge, where %.1f to %.1f m are allowed", b.clearM, b.floorUpM, b.ceilingUpM)
}

// lifted returns p with its height counted as floor and ceiling are.
func (f *flight) lifted(p geo.Point) geo.Point {
	if f.fleet.Airspace.FromGround {
		p.UpM += f.land.groundUpM(p)
	}
	return p
}

// anywhere returns a point in the box around the airspace, allowed or not.
func (f *flight) anywhere() geo.Point { return f.lifted(f.dice.anywhere(f.fleet.Airspace)) }

// mayPassCeiling reports whether a vehicle may be above a ceiling that counts from the ground. The fleet may send
// it home along its level way, and it may be stopped there. It may not climb.
func (f *flight) mayPassCeiling(d *drone, b bounds) bool {
	upM := d.estimate().UpM
	switch {
	case !f.fleet.Airspace.FromGround || d.truth.Position.UpM < b.ceilingUpM-driftM:
		d.levelHome = false
	case !d.levelHome && f.shownOf(d).State == fleet.Returning:
		d.levelHome = true
		d.levelUpM = upM
	}
	if returnUpM := f.shownOf(d).ReturnUpM; returnUpM != nil {
		d.levelUpM = max(d.levelUpM, *returnUpM)
	}
	return d.levelHome && upM <= d.levelUpM+driftM
}

// judgeContact is for a vehicle that has just flown into something. It is called before its excuse is updated.
func (f *flight) judgeContact(d *drone, was air.Truth) {
	at := d.truth.Position
	f.note(d, "CRASHES at %s", place(at))
	leftThere := d.strayed && at.DistanceM(d.leftAt) < 2*driftM
	landsOnWhatIsBelow := was.Mode == air.Land && d.mayLandOut
	if d.covered || d.excuse == "" && !leftThere && !landsOnWhatIsBelow {
		f.fail(Ground, []*drone{d}, "%s flew into the ground or an obstacle at %s", d.id, place(at))
	}
	f.figures.ExcusedCrashes++
}
