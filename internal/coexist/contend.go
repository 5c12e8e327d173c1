package coexist

import (
	"math/rand/v2"
	"slices"
)

// An access point doubles its contention window after each collision, up to backoffStages times.
const (
	minWindow     = 16
	backoffStages = 3
)

// The timing of 802.11a at 54 Mbit/s with frames of 1500 bytes, in microseconds.
const (
	slotUS     = 9
	frameUS    = 248
	difsUS     = 34
	exchangeUS = frameUS + 16 + 28 + difsUS // with the gap and the acknowledgement
	frameBits  = 12_000
	// timeoutSlots is how long the senders of a collision wait for an acknowledgement, while the others count down.
	timeoutSlots = 5
)

// contend plays 802.11's back-off, with a fixed seed, and returns the drone's share of time and the access points'
// summed rate. Bianchi's fixed point misses two things that decide it at small windows: a counter stands still
// while the band is busy, and those who collided start again late.
func contend(aps, window int) (timeShare, neighboursMbps float64) {
	rng := rand.New(rand.NewPCG(1, 1))
	drone := aps
	windows := slices.Repeat([]int{minWindow}, aps)
	if window > 0 {
		windows = append(windows, window)
	}
	// Time is counted in idle slots. A station sends when its wait and then its counter have run out.
	counters := make([]int, len(windows))
	waits := make([]int, len(windows))
	for i, w := range windows {
		counters[i] = rng.IntN(w)
	}
	var elapsedUS, droneFrames, neighbourFrames int
	var senders []int
	for range min(200_000, 2_000_000/len(windows)) {
		idle := counters[0] + waits[0]
		for i, counter := range counters {
			idle = min(idle, counter+waits[i])
		}
		senders = senders[:0]
		for i := range counters {
			if counters[i]+waits[i] == idle {
				senders = append(senders, i)
			}
			counters[i] -= max(idle-waits[i], 0)
			waits[i] = 0
		}
		elapsedUS += idle * slotUS
		switch {
		case len(senders) > 1:
			elapsedUS += frameUS + difsUS
		case senders[0] == drone:
			elapsedUS += exchangeUS
			droneFrames++
		default:
			elapsedUS += exchangeUS
			neighbourFrames++
			windows[senders[0]] = minWindow
		}
		for _, i := range senders {
			if len(senders) > 1 {
				waits[i] = timeoutSlots
				if i != drone {
					windows[i] = min(2*windows[i], minWindow<<backoffStages)
				}
			}
			counters[i] = rng.IntN(windows[i])
		}
	}
	return float64(droneFrames*frameUS) / float64(elapsedUS), float64(neighbourFrames) * frameBits / float64(elapsedUS)
}
