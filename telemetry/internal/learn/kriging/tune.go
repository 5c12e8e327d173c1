package kriging

import (
	"math"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/optimize"
	"gonum.org/v1/gonum/stat"
)

const (
	// The kernel is tuned on at most tuningLinks links, in so many evaluations from the first guess or from an earlier tuning.
	tuningLinks = 256
	coldSteps   = 10
	warmSteps   = 3
	// widestLog is how far a tuned value may lie from its first guess, as a natural logarithm.
	widestLog = 3.0
)

// firstGuess shares the values' variance evenly among the parts. Its reaches are orders of magnitude: a block of
// houses in the air, a street on the ground, and a sixth of a half turn.
func firstGuess(valuesDB []float64, manyBases bool) kernel {
	varianceDB2 := max(1, stat.PopVariance(valuesDB, nil))
	k := kernel{reach: [gaps]float64{farGap: 100, elevationGap: 0.5, directionGap: 0.5, baseGap: 50}}
	shared := basePart
	if manyBases {
		shared = slopePart
	}
	for part := range shared {
		k.variance[part] = varianceDB2 / float64(shared)
	}
	k.variance[slopePart] = 5 * 5
	k.variance[allowancePart] = 0.25 * 0.25
	k.variance[noisePart] = varianceDB2 / 6
	return k
}

// Tuning is how far a tuned kernel lies from the first guess. The zero value is that guess.
type Tuning [parts + gaps]float64

// scaled multiplies each variance and then each reach by the exponential of its entry in x.
func (k kernel) scaled(x []float64) kernel {
	factor := func(log float64) float64 { return math.Exp(max(-widestLog, min(widestLog, log))) }
	for part := range k.variance {
		k.variance[part] *= factor(x[part])
	}
	for kind := range k.reach {
		k.reach[kind] *= factor(x[parts+kind])
	}
	return k
}

// likelihood is the marginal likelihood of some links, with a log-normal prior round the first guess.
type likelihood struct {
	guess    kernel
	valuesDB *mat.VecDense
	// pairs and covariances run through the upper triangle, row by row.
	pairs       []pair
	covariances [][noisePart]float64
	matrix      *mat.SymDense
	factor      mat.Cholesky
	// best is the lowest cost so far, at bestX. The gradient is that of the last cost.
	best     float64
	bestX    Tuning
	gradient []float64
}

func newLikelihood(sites []site, valuesDB []float64, manyBases bool) *likelihood {
	n := min(len(sites), tuningLinks)
	t := &likelihood{
		guess: firstGuess(valuesDB, manyBases), valuesDB: mat.NewVecDense(n, valuesDB[:n]), matrix: mat.NewSymDense(n, nil),
		pairs: make([]pair, 0, n*(n+1)/2), covariances: make([][noisePart]float64, n*(n+1)/2),
		best: math.Inf(1), gradient: make([]float64, parts+gaps),
	}
	for i := range n {
		for j := i; j < n; j++ {
			t.pairs = append(t.pairs, pairOf(&sites[i], &sites[j]))
		}
	}
	return t
}

// tune returns the likeliest kernel for the first links. Their values must count from their mean.
func tune(sites []site, valuesDB []float64, manyBases bool, from Tuning) (kernel, Tuning) {
	t := newLikelihood(sites, valuesDB, manyBases)
	problem := optimize.Problem{Func: t.cost, Grad: func(gradient, _ []float64) { copy(gradient, t.gradient) }}
	steps := warmSteps
	if from == (Tuning{}) {
		steps = coldSteps
	}
	// However the search ends, its best point is no worse than its start.
	_, _ = optimize.Minimize(problem, from[:], &optimize.Settings{FuncEvaluations: steps}, &optimize.LBFGS{})
	return t.guess.scaled(t.bestX[:]), t.bestX
}

// cost is minus twice the logarithm of the posterior, but for a constant.
func (t *likelihood) cost(x []float64) float64 {
	k := t.guess.scaled(x)
	var weights mat.VecDense
	if !t.factorize(&k) || t.factor.SolveVecTo(&weights, t.valuesDB) != nil || t.factor.InverseTo(t.matrix) != nil {
		return math.Inf(1)
	}
	t.differentiate(&k, weights.RawVector().Data)
	cost := mat.Dot(&weights, t.valuesDB) + t.factor.LogDet()
	for i, log := range x {
		cost += log * log
		if math.Abs(log) > widestLog {
			t.gradient[i] = 0
		}
		t.gradient[i] += 2 * log
	}
	if cost < t.best {
		t.best = cost
		t.bestX = Tuning(x)
	}
	return cost
}

func (t *likelihood) factorize(k *kernel) bool {
	n, next := t.valuesDB.Len(), 0
	for i := range n {
		for j := i; j < n; j++ {
			t.covariances[next] = k.covariances(&t.pairs[next])
			t.matrix.SetSym(i, j, total(&t.covariances[next]))
			next++
		}
		t.matrix.SetSym(i, i, t.matrix.At(i, i)+k.variance[noisePart])
	}
	return t.factor.Factorize(t.matrix)
}

// differentiate sets the gradient of the likelihood's part of the cost. The matrix must hold the inverse covariance.
func (t *likelihood) differentiate(k *kernel, weights []float64) {
	clear(t.gradient)
	byReach, next := t.gradient[parts:], 0
	for i := range weights {
		for j := i; j < len(weights); j++ {
			w := t.matrix.At(i, j) - weights[i]*weights[j]
			if i == j {
				t.gradient[noisePart] += w * k.variance[noisePart]
			} else {
				w *= 2
			}
			c, gap := &t.covariances[next], &t.pairs[next].gap
			for part := range c {
				t.gradient[part] += w * c[part]
			}
			byReach[farGap] += w * gap[farGap] * c[farPart]
			byReach[elevationGap] += w * gap[elevationGap] * c[elevationPart]
			byReach[directionGap] += w * gap[directionGap] * (c[directionPart] + c[viewPart])
			byReach[baseGap] += w * gap[baseGap] * (c[basePart] + c[viewPart])
			next++
		}
	}
	for kind := range byReach {
		byReach[kind] /= k.reach[kind]
	}
}
