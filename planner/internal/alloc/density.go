package alloc

import (
	"math"

	"github.com/dbsd-project/dbsd/planner/internal/radio"
)

// The table of best SNRs is indexed by the leading bits of a float: its exponent, then densityBits more.
const (
	densityBits  = 5
	densityShift = 52 - densityBits
	densityFirst = (1023 - 8) << densityBits // 2^-8
)

var bestSNRs = func() (table [56<<densityBits + 1]float64) {
	for i := range table {
		table[i] = searchSNR(math.Float64frombits(uint64(densityFirst+i) << densityShift))
	}
	return table
}()

// bestSNR returns the x that minimises (y + x) / ln(1 + x), to a relative error under 1e-4. That is the
// cheapest SNR at which to run a link, where y is the SNR at which its power costs as much as its band.
func bestSNR(y float64) float64 {
	bits := math.Float64bits(y)
	i := bits>>densityShift - densityFirst
	if i >= uint64(len(bestSNRs)-1) {
		return searchSNR(y)
	}
	return bestSNRs[i] + (bestSNRs[i+1]-bestSNRs[i])*float64(int(bits%(1<<densityShift)))/(1<<densityShift)
}

// searchSNR is Dinkelbach's method.
func searchSNR(y float64) float64 {
	if y < 1e-6 {
		return math.Sqrt(2*y) + y/3
	}
	x := y/8 + math.Sqrt(2*y)
	for range 5 {
		x = (y+x)/radio.Log1p(x) - 1
	}
	return x
}
