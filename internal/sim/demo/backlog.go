package demo

import "time"

// carrier is one end of the MAVLink link.
type carrier interface{ Carried() (uint64, uint64) }

// backlog keeps simulated time from running away from the frames that are still in the sockets.
// Without it a busy computer would look like a lost link.
type backlog struct {
	// down and up count the frames sent each way by the step before, and lost those that never came.
	down, up, lostDown, lostUp uint64
}

func (b *backlog) await(vehicles, station carrier) {
	const poll, givenUp = 50 * time.Microsecond, 2 * time.Second
	for began := time.Now(); ; time.Sleep(poll) {
		down, gotUp := vehicles.Carried()
		gotDown, up := station.Carried()
		if time.Since(began) > givenUp {
			b.lostDown, b.lostUp = b.down-min(b.down, gotDown), b.up-min(b.up, gotUp)
		}
		if gotDown+b.lostDown >= b.down && gotUp+b.lostUp >= b.up {
			b.down, b.up = down, up
			return
		}
	}
}
