package alloc

import "math"

const slack = -1 // in place of a set's index

// column is one way to serve the whole of a part of a demand. The zero column leaves it unserved.
type column struct {
	band, power, airtime float64
	rate, value          float64
	noise                float64 // of the backhaul that it counts on
	resource             int32   // whose airtime it takes; 0 for none
	drone                int32   // that sends it, if it takes airtime
}

func (c *column) profit(prices []float64) float64 {
	return c.value - c.band*prices[Band] - c.power*prices[Power] - c.airtime*prices[c.resource]
}

func (c *column) addTo(use []float64, share float64) {
	use[Band] += share * c.band
	use[Power] += share * c.power
	use[c.resource] += share * c.airtime
}

// basic is a column that shares its set with the set's key, or the unused rest of a resource.
type basic struct {
	column
	set   int
	share float64
}

// simplex is the primal simplex method with generalised upper bounds (Dantzig and Van Slyke). Each
// set's shares sum to 1, so one key column a set stays out of the matrix, which has a row for each
// resource only. A pivot costs O(resources²) however many terminals there are, and every state is feasible.
type simplex struct {
	keys    []column
	basics  []basic
	inverse []float64 // of the matrix whose columns are the basics less their keys
	duals   []float64
	step    []float64 // how fast each basic's share falls as the entering column's grows
	scratch []float64
	pivots  int // since the inverse was rebuilt
}

func (s *simplex) reset(sets, resources int) {
	s.keys = zeroed(s.keys, sets)
	s.basics = zeroed(s.basics, resources)
	s.inverse = zeroed(s.inverse, resources*resources)
	s.scratch = zeroed(s.scratch, resources*resources)
	s.duals = zeroed(s.duals, resources)
	s.step = zeroed(s.step, resources)
	s.pivots = 0
	for i := range s.basics {
		s.basics[i] = basic{column{airtime: 1, resource: int32(i)}, slack, 1}
		s.row(i)[i] = 1
	}
}

func (s *simplex) row(i int) []float64 {
	n := len(s.basics)
	return s.inverse[i*n : (i+1)*n]
}

func (s *simplex) key(set int) column {
	if set == slack {
		return column{}
	}
	return s.keys[set]
}

// enter brings a column into a set as far as it can go, and reports whether the duals changed.
func (s *simplex) enter(set int, c *column) bool {
	key := s.key(set)
	gain := c.profit(s.duals) - key.profit(s.duals)
	band, power := c.band-key.band, c.power-key.power
	for i := range s.step {
		row := s.row(i)
		s.step[i] = row[Band]*band + row[Power]*power + row[c.resource]*c.airtime - row[key.resource]*key.airtime
	}
	leaving, isKey, share := s.ratioTest(set)
	if math.IsInf(share, 1) {
		return false
	}
	if isKey {
		s.swapKey(leaving, set)
	}
	for i, step := range s.step {
		s.basics[i].share -= share * step
	}
	if leaving < 0 {
		s.keys[set] = *c
		return false
	}
	s.basics[leaving] = basic{*c, set, share}
	pivot, perStep := s.row(leaving), 1/s.step[leaving]
	for i := range pivot {
		pivot[i] *= perStep
	}
	for i, step := range s.step {
		if i != leaving && step != 0 {
			addScaled(s.row(i), pivot, -step)
		}
	}
	addScaled(s.duals, pivot, gain)
	s.pivots++
	if s.pivots > 200+len(s.keys)/8 {
		s.rebuild()
	}
	return true
}

// ratioTest finds what reaches zero first: a basic, the key of a basic's set, or (-1) the key of an
// entering set that has no basics.
func (s *simplex) ratioTest(entering int) (leaving int, isKey bool, share float64) {
	const tiny = 1e-11
	leaving, share = -1, math.Inf(1)
	alone := entering != slack
	for i := range s.basics {
		b := &s.basics[i]
		if step := s.step[i]; step > tiny && b.share < share*step {
			leaving, isKey, share = i, false, max(b.share, 0)/step
		}
		alone = alone && b.set != entering
		if b.set == slack || b.set != entering && s.step[i] >= 0 {
			continue
		}
		if left, step := s.keyShare(b.set, entering); step > tiny && left < share*step {
			leaving, isKey, share = i, true, max(left, 0)/step
		}
	}
	if alone && share >= 1 {
		return -1, false, 1
	}
	return leaving, isKey, share
}

// keyShare returns the share of a set's key, and how fast it falls.
func (s *simplex) keyShare(set, entering int) (share, step float64) {
	share = 1
	if set == entering {
		step = 1
	}
	for i := range s.basics {
		if s.basics[i].set == set {
			share, step = share-s.basics[i].share, step-s.step[i]
		}
	}
	return share, step
}

// swapKey makes basic i the key of its set, and the old key a basic, so that it can leave.
func (s *simplex) swapKey(i, entering int) {
	b, row := &s.basics[i], s.row(i)
	b.share, s.step[i] = s.keyShare(b.set, entering)
	b.column, s.keys[b.set] = s.keys[b.set], b.column
	for r := range row {
		row[r] = -row[r]
	}
	for other := range s.basics {
		if other != i && s.basics[other].set == b.set {
			addScaled(row, s.row(other), -1)
		}
	}
}

// release lets go of resources whose price is negative, and reports whether there were any.
func (s *simplex) release(tolerance float64) (changed bool) {
	for range 8 * len(s.duals) {
		worst := 0
		for i, price := range s.duals {
			if price < s.duals[worst] {
				worst = i
			}
		}
		if s.duals[worst] >= -tolerance || !s.enter(slack, &column{airtime: 1, resource: int32(worst)}) {
			break
		}
		changed = true
	}
	return changed
}

func (s *simplex) value() (total float64) {
	for i := range s.keys {
		total += s.keys[i].value
	}
	for _, b := range s.basics {
		total += b.share * (b.value - s.key(b.set).value)
	}
	return total
}

// revalue must follow a change of any column's value.
func (s *simplex) revalue() {
	clear(s.duals)
	for i := range s.basics {
		addScaled(s.duals, s.row(i), s.basics[i].value-s.key(s.basics[i].set).value)
	}
}

// rebuild clears the rounding errors that pivots leave. If they have ruined the basis it starts afresh.
func (s *simplex) rebuild() {
	n := len(s.basics)
	clear(s.scratch)
	for i := range s.basics {
		key := s.key(s.basics[i].set)
		s.basics[i].addTo(s.scratch[i*n:], 1)
		key.addTo(s.scratch[i*n:], -1)
	}
	transpose(s.scratch, n)
	sound := invert(s.inverse, s.scratch, n)
	left := s.step
	for i := range left {
		left[i] = 1
	}
	for i := range s.keys {
		s.keys[i].addTo(left, -1)
	}
	for i := range s.basics {
		s.basics[i].share = dot(s.row(i), left)
		sound = sound && s.basics[i].share > -1e-5
	}
	s.pivots = 0
	if !sound {
		s.reset(len(s.keys), n)
	}
	s.revalue()
}
