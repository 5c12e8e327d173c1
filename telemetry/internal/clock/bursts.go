package clock

import "time"

// pause is the least silence between two bursts.
const pause = 500 * time.Millisecond

// bursts finds a wrong clock in a device that saves up its fixes and sends each in a message of its own.
// Only the newest fix of each burst keeps pace. Three bursts must agree, since a backlog
// that is sent in spells passes through the lag at which its last spell ended.
type bursts struct {
	// newest holds the least delayed reading of the last three bursts, the present one first.
	newest   [3]Reading
	count    int
	lastSeen time.Duration
}

func (b *bursts) keepPace(r Reading) bool {
	switch {
	case b.count == 0 || r.Arrived-b.newest[0].Arrived >= proof && r.Arrived-b.lastSeen >= pause:
		b.newest = [3]Reading{r, b.newest[0], b.newest[1]}
		b.count++
	case r.gap() < b.newest[0].gap():
		b.newest[0] = r
	}
	b.lastSeen = r.Arrived
	agree := func(earlier, later Reading) bool {
		return (later.gap() - earlier.gap()).Abs() <= allowedSlip(later.Arrived-earlier.Arrived)+pause
	}
	return b.count >= 3 && b.newest[0] == r && agree(b.newest[2], b.newest[1]) && agree(b.newest[1], r) && agree(b.newest[2], r)
}
