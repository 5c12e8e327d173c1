package radio

import "math"

const logTableBits = 8

var logTable = func() (table [1 << logTableBits]struct{ inverse, log float64 }) {
	for i := range table {
		middle := 1 + (float64(i)+0.5)/float64(len(table))
		table[i].inverse, table[i].log = 1/middle, math.Log(middle)
	}
	return table
}()

// Log1p returns ln(1 + x) for a finite x ≥ 0, to a relative error under 1e-11.
// Planning is mostly logarithms, and this one needs no division.
func Log1p(x float64) float64 {
	whole := 0.0
	if x > 1.0/(2<<logTableBits) {
		bits := math.Float64bits(1 + x)
		entry := &logTable[bits>>(52-logTableBits)%(1<<logTableBits)]
		whole = float64(int(bits>>52)-1023)*math.Ln2 + entry.log
		x = math.Float64frombits(bits&(1<<52-1)|1023<<52)*entry.inverse - 1
	}
	square := x * x
	return whole + x + square*(x*(1.0/3)-0.5-square*0.25)
}

// roughLog returns ln(x) for a finite x > 0, to within 2e-6. For 0 it is about −709.
func roughLog(x float64) float64 {
	bits := math.Float64bits(x)
	entry := &logTable[bits>>(52-logTableBits)%(1<<logTableBits)]
	return float64(int(bits>>52)-1023)*math.Ln2 + entry.log + math.Float64frombits(bits&(1<<52-1)|1023<<52)*entry.inverse - 1
}
