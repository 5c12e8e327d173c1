package radio

import (
	"math"
	"sync"

	"github.com/dbsd-project/dbsd/geo"
)

const (
	// profileSamples are spread over a link, more closely toward the ground end, where the line is low.
	profileSamples = 26
	// radioEarthDiameterM allows for the bending of rays in a standard atmosphere.
	radioEarthDiameterM = 2 * 6371e3 * 4 / 3
	// harmlessNu is the diffraction parameter below which an edge takes nothing.
	harmlessNu = -0.78
	// The table of gains is even in x / (x + nuScale), where x is the parameter's excess over harmlessNu.
	nuScale, nuSteps = 4, 1024
)

// Edges is a quick stand-in for a link's diffraction during a search. Bullington's construction rests on two
// points of the profile at most, and while the drone moves a little they stay about as far from the ground end.
type Edges struct {
	grid *geo.Terrain
	// groundUpM is the height of the ground end on that grid, and shiftM what the other end's gains there.
	groundUpM, shiftM float64
	distancesM        [2]float64
}

// line is a link over one grid.
type line struct {
	grid        *geo.Terrain
	from, along geo.Point
	lengthM     float64
}

// aboveM is how far the surface rises above the line, a share of the way along. It is NaN over a gap.
func (l *line) aboveM(share float64) float64 {
	p := l.from.Add(l.along.Scale(share))
	upM, _ := l.grid.SurfaceUpM(p)
	return upM + l.lengthM*l.lengthM*share*(1-share)/radioEarthDiameterM - p.UpM
}

// The ways in which a point of the profile can count most.
const (
	seenFromGround = iota
	seenFromAir
	nearestInZones
)

// peak is the best point so far by one of those ways.
type peak struct{ share, score float64 }

func (p *peak) offer(share, score float64) {
	if score > p.score {
		*p = peak{share, score}
	}
}

func (l *line) sample(share float64, peaks *[3]peak) {
	aboveM := l.aboveM(share)
	perSpread := aboveM / (share * (1 - share))
	peaks[seenFromGround].offer(share, perSpread*(1-share))
	peaks[seenFromAir].offer(share, perSpread*share)
	peaks[nearestInZones].offer(share, perSpread*math.Abs(aboveM))
}

// Edges finds those of the link between an antenna on the ground and one in the air.
func (t Terrain) Edges(ground, air geo.Point) Edges {
	grid, from, to := t.Link(ground, air)
	if grid == nil {
		return Edges{}
	}
	l := line{grid, from, to.Sub(from), from.GroundDistanceM(to)}
	peaks := [3]peak{{0.5, math.Inf(-1)}, {0.5, math.Inf(-1)}, {0.5, math.Inf(-1)}}
	for i := 1.0; i < profileSamples; i++ {
		l.sample(i*i/(profileSamples*profileSamples), &peaks)
	}
	other := nearestInZones
	if peaks[seenFromGround].score > 0 {
		other = seenFromAir
	}
	for _, kind := range [...]int{seenFromGround, other} {
		for step := 0.5 / profileSamples; step > 0.2/profileSamples; step /= 2 {
			root := math.Sqrt(peaks[kind].share)
			l.sample((root-step)*(root-step), &peaks)
			l.sample((root+step)*(root+step), &peaks)
		}
	}
	return Edges{grid, from.UpM, to.UpM - air.UpM, [2]float64{peaks[seenFromGround].share * l.lengthM, peaks[other].share * l.lengthM}}
}

// Gain is about the power ratio that diffraction leaves the link, with its drone near where the edges were found.
func (e *Edges) Gain(ground, air geo.Point, carrierMHz float64) float64 {
	if e.grid == nil {
		return 1
	}
	ground.UpM = e.groundUpM
	air.UpM += e.shiftM
	l := line{e.grid, ground, air.Sub(ground), ground.GroundDistanceM(air)}
	riseFromM, riseToM, clearanceM2 := 0.0, 0.0, math.Inf(1)
	for _, distanceM := range e.distancesM {
		share := distanceM / l.lengthM
		if !(share > 0 && share < 1) {
			continue
		}
		aboveM := l.aboveM(share)
		if aboveM > 0 {
			riseFromM = max(riseFromM, aboveM/share)
			riseToM = max(riseToM, aboveM/(1-share))
		} else if aboveM <= 0 {
			clearanceM2 = min(clearanceM2, aboveM*aboveM/(share*(1-share)))
		}
	}
	nu2PerM2 := 2e6 * carrierMHz / (lightSpeedMPS * l.lengthM)
	if riseFromM > 0 {
		return edgeGain(math.Sqrt(nu2PerM2 * riseFromM * riseToM))
	}
	return edgeGain(-math.Sqrt(nu2PerM2 * clearanceM2))
}

func edgeGain(nu float64) float64 {
	excess := nu - harmlessNu
	if !(excess > 0) {
		return 1
	}
	at := min(nuSteps*excess/(excess+nuScale), nuSteps-1)
	gains := edgeGains()
	i := int(at)
	return gains[i] + (at-float64(i))*(gains[i+1]-gains[i])
}

// edgeGains follows ITU-R P.1812 section 4.3.1, for a short path.
var edgeGains = sync.OnceValue(func() *[nuSteps + 1]float64 {
	var gains [nuSteps + 1]float64
	for i := range nuSteps {
		x := harmlessNu + nuScale*float64(i)/float64(nuSteps-i) - 0.1
		edgeDB := 6.9 + 20*math.Log10(math.Hypot(x, 1)+x)
		gains[i] = math.Exp(-NepersPerDB * (edgeDB + 10*(1-math.Exp(-edgeDB/6))))
	}
	return &gains
})
