package alloc

import "math"

// The matrices here have a handful of rows and are solved millions of times, so the checks and
// allocations of a general library would cost more than the arithmetic. All are square, by rows.

func dot(a, b []float64) (sum float64) {
	b = b[:len(a)]
	for i, v := range a {
		sum += v * b[i]
	}
	return sum
}

func sum(values []float64) (total float64) {
	for _, v := range values {
		total += v
	}
	return total
}

func addScaled(to, from []float64, factor float64) {
	to = to[:len(from)]
	for i, v := range from {
		to[i] += factor * v
	}
}

func transpose(a []float64, n int) {
	for i := range n {
		for j := range i {
			a[i*n+j], a[j*n+i] = a[j*n+i], a[i*n+j]
		}
	}
}

// invert is Gauss-Jordan elimination. It destroys a, and reports false if a is singular.
func invert(inverse, a []float64, n int) bool {
	clear(inverse)
	for i := range n {
		inverse[i*n+i] = 1
	}
	for c := range n {
		best := c
		for r := c + 1; r < n; r++ {
			if math.Abs(a[r*n+c]) > math.Abs(a[best*n+c]) {
				best = r
			}
		}
		pivot := a[best*n+c]
		if !(math.Abs(pivot) > 0) {
			return false
		}
		for _, m := range [2][]float64{a, inverse} {
			for i := range n {
				m[best*n+i], m[c*n+i] = m[c*n+i], m[best*n+i]
				m[c*n+i] /= pivot
			}
		}
		for r := range n {
			if factor := a[r*n+c]; r != c && factor != 0 {
				addScaled(a[r*n:], a[c*n:(c+1)*n], -factor)
				addScaled(inverse[r*n:], inverse[c*n:(c+1)*n], -factor)
			}
		}
	}
	return true
}

// solvePositive replaces x by the solution of a·y = x, by Cholesky's method. It reads and destroys
// the lower triangle of a.
func solvePositive(a, x []float64) {
	n := len(x)
	for i := range n {
		row := a[i*n : i*n+i+1]
		for j := range i {
			row[j] = (row[j] - dot(row[:j], a[j*n:])) * a[j*n+j]
		}
		// The diagonal is kept inverted. Its lower limit absorbs rounding in a nearly singular matrix.
		row[i] = 1 / math.Sqrt(max(row[i]-dot(row[:i], row), 1e-14*row[i]))
		x[i] = (x[i] - dot(row[:i], x)) * row[i]
	}
	for i := n - 1; i >= 0; i-- {
		x[i] *= a[i*n+i]
		addScaled(x, a[i*n:i*n+i], -x[i])
	}
}
