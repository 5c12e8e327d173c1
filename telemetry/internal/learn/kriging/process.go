package kriging

import (
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Process is a tuned Gaussian process with its data. Its size is the square of the number of links.
type Process struct {
	Tuning Tuning
	kernel kernel
	sites  []site
	// The values count from meanDB, and the sites from the other two means.
	valuesDB                             []float64
	meanDB, meanDecades, meanAllowanceDB float64
	// covariance is the lower triangle, with a row for each link, and without the noise.
	covariance [][]float64
}

// New tunes a process to some measured links, which must come in random order. Without manyBases all share one base.
// It is quicker from the tuning of much the same links.
func New(links []Link, valuesDB []float64, manyBases bool, from Tuning) *Process {
	n := len(links)
	p := &Process{valuesDB: slices.Clone(valuesDB), meanDB: floats.Sum(valuesDB) / float64(n)}
	floats.AddConst(-p.meanDB, p.valuesDB)
	for _, l := range links {
		p.meanDecades += l.Decades / float64(n)
		p.meanAllowanceDB += l.AllowanceDB / float64(n)
	}
	for _, l := range links {
		l.Decades -= p.meanDecades
		l.AllowanceDB -= p.meanAllowanceDB
		p.sites = append(p.sites, site{l, elevationOf(l.Direction)})
	}
	p.kernel, p.Tuning = tune(p.sites, p.valuesDB, manyBases, from)
	p.covariance = make([][]float64, n)
	for i := range n {
		p.covariance[i] = make([]float64, i+1)
		for j := range i + 1 {
			pair := pairOf(&p.sites[i], &p.sites[j])
			c := p.kernel.covariances(&pair)
			p.covariance[i][j] = total(&c)
		}
	}
	return p
}

// HeldOut predicts each hidden link from those that are not. The other entries are no predictions.
func (p *Process) HeldOut(hidden []bool) []float64 {
	predictedDB := make([]float64, len(hidden))
	p.multiply(predictedDB, p.solve(hidden))
	floats.AddConst(p.meanDB, predictedDB)
	return predictedDB
}

// multiply sets product to the covariance times x.
func (p *Process) multiply(product, x []float64) {
	for i, row := range p.covariance {
		product[i] = floats.Dot(row, x[:i+1])
		if x[i] != 0 {
			floats.AddScaled(product[:i], x[i], row[:i])
		}
	}
}

// solve returns each link's weight in a prediction, by conjugate gradients. A hidden link has none.
func (p *Process) solve(hidden []bool) []float64 {
	// The search ends when the residual is this share of the noise, which takes a few dozen steps.
	const mostSteps, tolerance = 100, 0.1
	n, noiseDB2 := len(hidden), p.kernel.variance[noisePart]
	weights, product, residual := make([]float64, n), make([]float64, n), slices.Clone(p.valuesDB)
	hide(residual, hidden)
	direction, size := slices.Clone(residual), floats.Dot(residual, residual)
	for step := 0; step < mostSteps && size > tolerance*tolerance*noiseDB2*float64(n); step++ {
		p.multiply(product, direction)
		floats.AddScaled(product, noiseDB2, direction)
		hide(product, hidden)
		length := size / floats.Dot(direction, product)
		floats.AddScaled(weights, length, direction)
		floats.AddScaled(residual, -length, product)
		before := size
		size = floats.Dot(residual, residual)
		floats.AddScaledTo(direction, residual, size/before, direction)
	}
	return weights
}

func hide(values []float64, hidden []bool) {
	for i := range values {
		if hidden[i] {
			values[i] = 0
		}
	}
}
