package kriging

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/dbsd-project/dbsd/geo"
)

func randomProcess(n int) *Process {
	random := rand.New(rand.NewPCG(1, 2))
	links, valuesDB := make([]Link, n), make([]float64, n)
	for i := range links {
		l := &links[i]
		l.Base = geo.Point{EastM: 200 * random.Float64(), NorthM: 200 * random.Float64()}
		l.Far = geo.Point{EastM: 400 * random.Float64(), NorthM: 400 * random.Float64(), UpM: 100}
		along := l.Far.Sub(l.Base)
		l.Direction = along.Scale(1 / along.NormM())
		l.Decades = math.Log10(along.NormM())
		l.AllowanceDB = 20 * random.Float64()
		valuesDB[i] = 8*math.Sin(l.Base.EastM/40) + 9*l.Direction.NorthM + 5*math.Cos(l.Far.EastM/90) + 0.3*l.AllowanceDB + random.NormFloat64()
	}
	return New(links, valuesDB, true, Tuning{})
}

func TestTheSurfaceAddsUpToTheTextbookPrediction(t *testing.T) {
	const n = 150
	p := randomProcess(n)
	matrix := mat.NewDense(n, n, nil)
	for i, row := range p.covariance {
		for j, covariance := range row {
			matrix.Set(i, j, covariance)
			matrix.Set(j, i, covariance)
		}
		matrix.Set(i, i, row[i]+p.kernel.variance[noisePart])
	}
	var weights mat.VecDense
	if err := weights.SolveVec(matrix, mat.NewVecDense(n, p.valuesDB)); err != nil {
		t.Fatal(err)
	}
	for i, at := range p.sites[:20] {
		s := p.Surface([]geo.Point{at.Direction})
		wantDB := p.meanDB + mat.Dot(&weights, matrix.RowView(i)) - p.kernel.variance[noisePart]*weights.AtVec(i)
		sharedDB := s.TrendDB(at.Decades+p.meanDecades, at.AllowanceDB+p.meanAllowanceDB) + s.far.exactly(at.Far) + s.base.exactly(at.Base)
		for _, gotDB := range []float64{sharedDB + float64(s.PatternFrom(at.Base)[0]), sharedDB + float64(s.PatternDB[0]) + s.ViewDB(at.Base, at.Direction)} {
			if math.Abs(gotDB-wantDB) > 0.3 {
				t.Errorf("link %d: %.2f dB, want %.2f", i, gotDB, wantDB)
			}
		}
		if gotDB, exactDB := s.FarDB(at.Far), s.far.exactly(at.Far); math.Abs(gotDB-exactDB) > 1 {
			t.Errorf("link %d: the grid has %.2f dB for %.2f", i, gotDB, exactDB)
		}
	}
}

func TestAHiddenLinkHasNoSayInItsOwnPrediction(t *testing.T) {
	p, hidden := randomProcess(60), make([]bool, 60)
	hidden[7] = true
	before := p.HeldOut(hidden)[7]
	p.valuesDB[7] += 50
	if after := p.HeldOut(hidden)[7]; after != before || before == 0 {
		t.Errorf("the prediction went from %v to %v", before, after)
	}
}

func TestTheGradientIsThatOfTheCost(t *testing.T) {
	p := randomProcess(40)
	l := newLikelihood(p.sites, p.valuesDB, true)
	for i := range len(Tuning{}) {
		const step = 0.01
		var low, middle, high Tuning
		low[i], high[i] = -step, step
		want := (l.cost(high[:]) - l.cost(low[:])) / (2 * step)
		l.cost(middle[:])
		if math.Abs(l.gradient[i]-want) > 0.02+0.02*math.Abs(want) {
			t.Errorf("entry %d is %.3f, want %.3f", i, l.gradient[i], want)
		}
	}
}
