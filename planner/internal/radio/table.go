package radio

import (
	"math"
	"sync"

	"github.com/dbsd-project/dbsd/geo"
)

const tableSteps = 2048 // from level to straight up

// Table is a quick stand-in for Air during a search. It interpolates the excess gain in
// up / (|up| + flat), which follows the elevation angle and needs no arctangent.
type Table struct {
	excess [2*tableSteps + 2]float64
}

var tables sync.Map // Air to *Table

// Table returns the model's table, which is built once.
func (a Air) Table() *Table {
	if t, ok := tables.Load(a); ok {
		return t.(*Table)
	}
	t := new(Table)
	for i := range t.excess {
		up := min(float64(i)/tableSteps-1, 1)
		t.excess[i] = a.excessGain(1-math.Abs(up), up)
	}
	tables.Store(a, t)
	return t
}

// Gain is close to [Air.Gain].
func (t *Table) Gain(offset geo.Point) float64 {
	flat2 := offset.EastM*offset.EastM + offset.NorthM*offset.NorthM + nearestM*nearestM
	excess, _ := t.lookUp(offset.UpM / (math.Abs(offset.UpM) + math.Sqrt(flat2)))
	return excess / (flat2 + offset.UpM*offset.UpM)
}

// Slope is the gradient of the natural logarithm of Gain in the drone's position, per metre.
func (t *Table) Slope(offset geo.Point) geo.Point {
	flat2 := offset.EastM*offset.EastM + offset.NorthM*offset.NorthM + nearestM*nearestM
	flat := math.Sqrt(flat2)
	perSpan := 1 / (math.Abs(offset.UpM) + flat)
	excess, rise := t.lookUp(offset.UpM * perSpan)
	steep, spread := rise*tableSteps/excess*perSpan*perSpan, 2/(flat2+offset.UpM*offset.UpM)
	outward := -steep*offset.UpM/flat - spread
	return geo.Point{EastM: outward * offset.EastM, NorthM: outward * offset.NorthM, UpM: steep*flat - spread*offset.UpM}
}

func (t *Table) lookUp(steepness float64) (excess, rise float64) {
	at := (steepness + 1) * tableSteps
	i := int(at)
	rise = t.excess[i+1] - t.excess[i]
	return t.excess[i] + (at-float64(i))*rise, rise
}
