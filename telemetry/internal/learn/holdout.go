package learn

import (
	"math"

	"github.com/dbsd-project/dbsd/telemetry/internal/learn/kriging"
)

// The ground is cut into squares, which are dealt to four folds so that no two neighbours share one. Each fold in
// turn is hidden, and predicted from the other three.
const (
	folds   = 4
	squareM = 100.0
	// unvisitedM is how far a hidden place must be from all that are not, to count as a test.
	unvisitedM = 25.0
	minSquares = 4
)

// test is the newest report of a hidden place, and what was predicted for it. All count from the plain model.
type test struct {
	place, fold int
	// An unheard link's loss was reportedDB or more.
	reportedDB float64
	unheard    bool
	// The other two predictions count from devicesDB.
	devicesDB, mappedDB, krigedDB float64
}

type tests struct {
	list []test
	// foldOf is by place. Squares is how many have a test in them.
	foldOf  []int
	squares int
}

// misses are sums over some tests.
type misses struct{ count, modelDB2, learnedDB2 float64 }

func (r *Refit) holdOut(links []kriging.Link) *tests {
	t, squares := &tests{foldOf: make([]int, len(links))}, make([]uint64, len(links))
	for i, l := range links {
		column, _ := split(l.Far.EastM / squareM)
		row, _ := split(l.Far.NorthM / squareM)
		t.foldOf[i] = column&1 + 2*(row&1)
		squares[i] = cellIndex(column, row)
	}
	tested := map[uint64]bool{}
	for i, p := range r.places {
		if !t.unvisited(links, i) {
			continue
		}
		next := test{place: i, fold: t.foldOf[i], reportedDB: p.Newest.ExtraDB, unheard: p.Unheard, devicesDB: r.devicesDB[i]}
		if p.Unheard {
			next.reportedDB = p.AtLeastDB
		}
		t.list = append(t.list, next)
		tested[squares[i]] = true
	}
	t.squares = len(tested)
	return t
}

func (t *tests) unvisited(links []kriging.Link, i int) bool {
	others := false
	for j := range links {
		if t.foldOf[j] == t.foldOf[i] {
			continue
		}
		if gap := links[j].Far.Sub(links[i].Far); gap.Dot(gap) < unvisitedM*unvisitedM {
			return false
		}
		others = true
	}
	return others
}

// predict fills in the tests. The map is learned anew for each fold, from one report of each place.
func (r *Refit) predict(t *tests, process *kriging.Process, links []kriging.Link, nowS float64) {
	m, hidden := New(r.radio, Receiver{}), make([]bool, len(r.places))
	m.memory.Stats[r.kind] = r.noise
	for fold := range folds {
		clear(m.memory.Beliefs)
		clear(m.memory.Obstacles)
		for i, p := range r.places {
			hidden[i] = t.foldOf[i] == fold
			if !hidden[i] {
				path := p.path(r.kind, p.Newest)
				m.learnSite(path, m.expectMapped(path, nowS), p.Newest.ExtraDB, 1, nowS)
			}
		}
		krigedDB := process.HeldOut(hidden)
		for i := range t.list {
			if test := &t.list[i]; test.fold == fold {
				p := &r.places[test.place]
				test.mappedDB = m.expectMapped(p.path(r.kind, p.Newest), nowS).mappedDB() - test.devicesDB
				test.krigedDB = krigedDB[test.place] - links[test.place].AllowanceDB
			}
		}
	}
}

func (t *test) missDB(predictedDB float64) float64 {
	if t.unheard {
		return max(0, t.reportedDB-predictedDB)
	}
	return t.reportedDB - predictedDB
}

func (t *test) predictedDB(b blend) float64 {
	return t.devicesDB + b.mapped*t.mappedDB + b.kriged*t.krigedDB
}

// bestBlend is stacking: the likeliest blend given the tests, with a normal prior.
func (t *tests) bestBlend(prior blend) (best blend) {
	const steps, priorShare = 20, 0.3
	// Tests in one square are neither independent nor one and the same.
	independent := math.Sqrt(float64(t.squares * len(t.list)))
	lowest := math.Inf(1)
	for mapped := range steps + 1 {
		for kriged := range steps + 1 - mapped {
			b, sumDB2 := blend{float64(mapped) / steps, float64(kriged) / steps}, 1e-9
			for i := range t.list {
				sumDB2 += square(t.list[i].missDB(t.list[i].predictedDB(b)))
			}
			cost := independent*math.Log(sumDB2) + (square(b.mapped-prior.mapped)+square(b.kriged-prior.kriged))/square(priorShare)
			if cost < lowest {
				lowest, best = cost, b
			}
		}
	}
	return best
}

// misses leaves out the silences that both models foresaw, which would pass for perfect predictions.
func (t *tests) misses(b blend) (sum misses) {
	for i := range t.list {
		test := &t.list[i]
		modelDB, learnedDB := test.missDB(0), test.missDB(test.predictedDB(b))
		if !test.unheard || modelDB > 0 || learnedDB > 0 {
			sum.count++
			sum.modelDB2 += modelDB * modelDB
			sum.learnedDB2 += learnedDB * learnedDB
		}
	}
	return sum
}
