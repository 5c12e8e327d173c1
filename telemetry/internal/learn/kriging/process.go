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
	// covariance has a row for each link, without the noise.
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
	p.covariance = slices.Collect(slices.Chunk(make([]float64, n*n), n))
	for i := range n {
		for j := i; j < n; j++ {
			pair := pairOf(&p.sites[i], &p.sites[j])
			c := p.kernel.covariances(&pair)
			p.covariance[i][j] = total(&c)
			p.covariance[j][i] = p.covariance[i][j]
		}
	}
	return p
}

// HeldOut predicts each hidden link from those that are not. The other entries are zero.
func (p *Process) HeldOut(hidden []bool) []float64 {
	weights := p.solve(hidden)
	predictedDB := make([]float64, len(hidden))
	for i, row := range p.covariance {
		if hidden[i] {
			predictedDB[i] = p.meanDB + floats.Dot(row, weights)
		}
	}
	return predictedDB
}

// solve returns each link's weight in a prediction, by conjugate gradients. A hidden link has none.
func (p *Process) solve(hidden []bool) []float64 {
	// The search ends when the residual is this share of the noise, which takes a few dozen steps.
	const mostSteps, tolerance = 100, 0.1
	n, noiseDB2 := len(hidden), p.kernel.variance[noisePart]
	weights, product, residual := make([]float64, n), make([]float64, n), slices.Clone(p.valuesDB)
	for i := range residual {
		if hidden[i] {
			residual[i] = 0
		}
	}
	direction, size := slices.Clone(residual), floats.Dot(residual, residual)
	for step := 0; step < mostSteps && size > tolerance*tolerance*noiseDB2*float64(n); step++ {
		for i, row := range p.covariance {
			if !hidden[i] {
				product[i] = floats.Dot(row, direction) + noiseDB2*direction[i]
			}
		}
		length := size / floats.Dot(direction, product)
		floats.AddScaled(weights, length, direction)
		floats.AddScaled(residual, -length, product)
		before := size
		size = floats.Dot(residual, residual)
		floats.AddScaledTo(direction, residual, size/before, direction)
	}
	return weights
}
