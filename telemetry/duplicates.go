package telemetry

import (
	"hash/maphash"
	"sync"
	"time"
)

// duplicates lets through one of the two copies of each message that two links bring.
// A message that a device really sends twice passes twice.
type duplicates struct {
	seed maphash.Seed

	mu sync.Mutex
	// leads holds, in two generations, by how many copies of a message the first link is ahead of the second.
	leads [2]map[uint64]int32
	began time.Time
}

func newDuplicates() *duplicates {
	return &duplicates{seed: maphash.MakeSeed(), leads: [2]map[uint64]int32{{}, {}}}
}

// seen notes a message from link 0 or 1, and reports whether the other has brought it in the last five seconds or so.
func (d *duplicates) seen(link int, name string, payload []byte, now time.Time) bool {
	const generation, maxEntries = 5 * time.Second, 1 << 17
	key := 31*maphash.String(d.seed, name) + maphash.Bytes(d.seed, payload)
	d.mu.Lock()
	defer d.mu.Unlock()
	if age := now.Sub(d.began); age > 2*generation {
		d.leads, d.began = [2]map[uint64]int32{{}, {}}, now
	} else if age > generation || len(d.leads[0]) >= maxEntries {
		d.leads, d.began = [2]map[uint64]int32{{}, d.leads[0]}, now
	}
	step := int32(1 - 2*link)
	for _, leads := range []map[uint64]int32{d.leads[1], d.leads[0]} {
		if leads[key]*step < 0 {
			leads[key] += step
			if leads[key] == 0 {
				delete(leads, key)
			}
			return true
		}
	}
	d.leads[0][key] += step
	return false
}

// reset is for when a link is lost, since the copies that it owes will then never come.
func (d *duplicates) reset() {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.leads = [2]map[uint64]int32{{}, {}}
}
