package ground

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/planner"
)

const (
	// Streets run along every multiple of the pitch, east and north.
	blockPitchM = 100.0
	halfStreetM = 15.0
	// The station stands on open ground.
	clearingM = 100.0
	// handHeightM is how far above a terrain people hold their terminals.
	handHeightM = 1.5
)

// A town is a grid of blocks, each open or built to one height. It never changes.
type town struct {
	rangeM  float64
	terrain planner.Terrain
	// roofsUpM holds side × side blocks, centred on the site. An open one has -Inf.
	side       int
	roofsUpM   []float64
	highestUpM float64

	directShadow, groundShadow, airShadow, backhaulShadow field
	droneOffsetsDB                                        map[string]float64
}

func newTown(s Settings, random *rand.Rand) *town {
	t := &town{
		rangeM:         s.RangeM,
		terrain:        s.Radio.RadioTerrain(),
		highestUpM:     math.Inf(-1),
		side:           2 * int(math.Ceil(min(2*s.RangeM, 20_000)/blockPitchM)+1),
		directShadow:   newField(5, 150, random),
		groundShadow:   newField(3, 80, random),
		airShadow:      newField(2, 200, random),
		backhaulShadow: newField(3, 200, random),
		droneOffsetsDB: map[string]float64{},
	}
	// Districts make tall blocks and parks come in groups.
	district := newField(1, 350, random)
	t.roofsUpM = slices.Repeat([]float64{math.Inf(-1)}, t.side*t.side)
	for i := range t.roofsUpM {
		center := geo.Point{
			EastM:  (float64(i%t.side-t.side/2) + 0.5) * blockPitchM,
			NorthM: (float64(i/t.side-t.side/2) + 0.5) * blockPitchM,
		}
		density := district.at(center)
		built, spread := random.Float64() < 0.55+0.3*density, 0.7+0.6*random.Float64()
		if built && center.NormM() > clearingM {
			groundUpM, _ := t.terrain.GroundUpM(center)
			t.roofsUpM[i] = groundUpM + min(60, 20*math.Exp(0.45*density)*spread)
			t.highestUpM = max(t.highestUpM, t.roofsUpM[i])
		}
	}
	// Drawn last, so that the size of the fleet does not change the town.
	for _, drone := range s.Radio.Drones {
		t.droneOffsetsDB[drone.ID] = droneOffsetDB * random.NormFloat64()
	}
	return t
}

// stand puts a terminal on the terrain, if there is one.
func (t *town) stand(p geo.Point) geo.Point { return t.terrain.Above(p, handHeightM) }

func crossing(near geo.Point) geo.Point {
	return geo.Point{EastM: math.Round(near.EastM/blockPitchM) * blockPitchM, NorthM: math.Round(near.NorthM/blockPitchM) * blockPitchM}
}

func blockOf(m float64) int { return int(math.Floor(m / blockPitchM)) }

func (t *town) roofUpM(column, row int) float64 {
	column, row = column+t.side/2, row+t.side/2
	if column < 0 || row < 0 || column >= t.side || row >= t.side {
		return math.Inf(-1)
	}
	return t.roofsUpM[row*t.side+column]
}

// square picks an open block well away from the station, or a crossing where there is none.
func (t *town) square(random *rand.Rand) geo.Point {
	var at geo.Point
	for range 20 {
		at = crossing(inRing(0.55*t.rangeM, 0.85*t.rangeM, random))
		if math.IsInf(t.roofUpM(blockOf(at.EastM), blockOf(at.NorthM)), -1) {
			return at.Add(geo.Point{EastM: blockPitchM / 2, NorthM: blockPitchM / 2})
		}
	}
	return at
}

// obstruction counts the buildings that cut the line from an antenna on the ground, low, to another. One that the line only
// grazes counts in part. The block around low is a courtyard and does not count.
func (t *town) obstruction(low, high geo.Point) float64 {
	along := high.Sub(low)
	end := high
	if high.UpM > t.highestUpM && along.UpM > 0 {
		end = low.Lerp(high, max(0, t.highestUpM-low.UpM)/along.UpM)
	}
	lengthM, total := along.NormM(), 0.0
	for column := blockOf(min(low.EastM, end.EastM)); column <= blockOf(max(low.EastM, end.EastM)); column++ {
		in, out := slab(low.EastM, along.EastM, column)
		if in >= out {
			continue
		}
		fromM, toM := low.NorthM+in*along.NorthM, low.NorthM+out*along.NorthM
		for row := blockOf(min(fromM, toM)); row <= blockOf(max(fromM, toM)); row++ {
			rowIn, rowOut := slab(low.NorthM, along.NorthM, row)
			enter, leave := max(in, rowIn), min(out, rowOut)
			if enter <= 0 || enter >= leave {
				continue
			}
			belowRoofM := t.roofUpM(column, row) - (low.UpM + min(enter*along.UpM, leave*along.UpM))
			total += min(1, max(0, belowRoofM/6)) * min(1, (leave-enter)*lengthM/15)
		}
	}
	return total
}

// slab returns the shares of a line, from 0 to 1, between which it lies within a block's walls on one axis.
func slab(startM, alongM float64, block int) (in, out float64) {
	nearM, farM := float64(block)*blockPitchM+halfStreetM, float64(block+1)*blockPitchM-halfStreetM
	if alongM == 0 {
		if startM < nearM || startM > farM {
			return 1, 0
		}
		return 0, 1
	}
	a, b := (nearM-startM)/alongM, (farM-startM)/alongM
	return max(0, min(a, b)), min(1, max(a, b))
}

// A field is smooth, nearly Gaussian noise over the ground: a sum of random plane waves.
type field struct {
	amplitude float64
	waves     [16]struct {
		radPerM  geo.Point
		phaseRad float64
	}
}

func newField(deviation, correlationM float64, random *rand.Rand) field {
	var f field
	f.amplitude = deviation * math.Sqrt(2/float64(len(f.waves)))
	for i := range f.waves {
		f.waves[i].radPerM = geo.Point{EastM: random.NormFloat64(), NorthM: random.NormFloat64()}.Scale(math.Sqrt2 / correlationM)
		f.waves[i].phaseRad = 2 * math.Pi * random.Float64()
	}
	return f
}

func (f *field) at(p geo.Point) float64 {
	sum := 0.0
	for _, wave := range f.waves {
		sum += math.Cos(wave.radPerM.Dot(p) + wave.phaseRad)
	}
	return f.amplitude * sum
}
