package relay

import (
	"math"
	"testing"
	"time"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/agent/nettest"
)

// The phones a and b are beyond the cell's edge, and c and d are beside the station. d wants all that is left,
// so that there is nothing idle to lend and each phone must get just its grant.
func testWholeLoop(t *testing.T) {
	first, second := geo.Point{EastM: 700, NorthM: -300}, geo.Point{EastM: 700, NorthM: 300}
	f := newField(t, map[string]phone{
		"a": {"10.1.1.11", first, 3, 100}, "b": {"10.1.1.12", first, 1.5, 100},
		"c": {"10.45.0.11", geo.Point{EastM: 40}, 2, 100}, "d": {"10.45.0.12", geo.Point{NorthM: 40}, 100, 1},
	})
	f.until("the drone is launched", func(state) bool { return dbsd("launch", "-c", f.config, "d1").Run() == nil })
	f.until("the drone is near the far phones", func(state) bool { return f.associated })
	// The drone learns a phone's address from its first packets.
	nettest.Pipe(f.station, f.far, "10.1.1.11:0")
	nettest.Pipe(f.station, f.far, "10.1.1.12:0")
	f.until("the drone hovers, and the far phones have their targets", func(s state) bool {
		d := s.Drones[0]
		return d.Goal != nil && d.Position.DistanceM(*d.Goal) < 3 && f.grantMbps("d1", "a") == 3 && f.grantMbps("d1", "b") == 1.5
	})
	f.carryGrants()
	f.walkAway(second)
}

// carryGrants saturates all four phones, and swaps the targets of a and b in mid-download.
func (f *field) carryGrants() {
	const seconds, settleS, judgedS = 18, 2, 4
	radios := map[string]string{"a": "d1", "b": "d1", "c": "station", "d": "station"}
	hosts := map[string]*nettest.Host{"d1": f.far, "station": f.near}
	downloads, started := map[string]iperf{}, map[string]time.Time{}
	for id, p := range f.allPhones() {
		downloads[id] = startIperf(f.T, f.station, stationIP, hosts[radios[id]], p.ip, seconds)
		started[id] = time.Now()
	}
	type span struct {
		from       time.Time
		grantsMbps map[string]float64
	}
	judgeSoon := func() span {
		s := span{time.Now().Add(settleS * time.Second), map[string]float64{}}
		time.Sleep(time.Until(s.from))
		for id, radio := range radios {
			s.grantsMbps[id] = f.grantMbps(radio, id)
		}
		return s
	}

	time.Sleep(2 * time.Second) // TCP's own start overshoots, and what it lost then is delivered late
	before := judgeSoon()
	roundTripsUnder(f.T, "a relayed phone's round trip under load", 150*time.Millisecond, f.station, f.far, "10.1.1.12:0")
	roundTripsUnder(f.T, "a direct phone's round trip under load", 150*time.Millisecond, f.station, f.near, "10.45.0.11:0")
	time.Sleep(time.Until(before.from.Add(judgedS * time.Second)))
	f.change("a", func(p *phone) { p.targetMbps = 1.5 })
	f.change("b", func(p *phone) { p.targetMbps = 3 })
	nettest.Eventually(f, patience, "the grants are swapped", func() bool { return f.grantMbps("d1", "a") == 1.5 && f.grantMbps("d1", "b") == 3 })
	after := judgeSoon()
	roundTripsUnder(f.T, "MAVLink's round trip to the drone", 10*time.Millisecond, f.station, f.drone, "10.45.0.2:14550")
	f.until("the state has each phone's radio, and its measured rate within 10 % of its promise", func(s state) bool {
		for _, terminal := range s.Terminals {
			if mbps, radio := s.measured(terminal.ID); radio != radios[terminal.ID] || !(math.Abs(mbps/terminal.RateMbps-1) < 0.1) {
				return false
			}
		}
		return len(s.Terminals) == len(radios)
	})

	for _, id := range []string{"a", "b", "c", "d"} {
		for i, s := range []span{before, after} {
			fromS := s.from.Sub(started[id]).Seconds()
			within10Percent(f.T, id+[]string{"'s first grant", "'s grant after the swap"}[i], downloads[id].mbps(fromS, fromS+judgedS), s.grantsMbps[id])
		}
	}
}

func (f *field) walkAway(to geo.Point) {
	measures := func(lowMbps float64) func(state) bool {
		return func(s state) bool {
			mbps, radio := s.measured("b")
			return mbps >= lowMbps && radio == "d1"
		}
	}
	download := nettest.StartDownload(f.station, f.far, "10.1.1.12:0")
	f.until("b downloads", measures(2.7))
	for _, id := range []string{"a", "b"} {
		f.change(id, func(p *phone) { p.at = to })
	}
	left := time.Now()
	f.until("b is out of reach, and no longer measured on the drone", func(s state) bool { return !measures(0.1)(s) })
	if mbps := nettest.Mbps(200*time.Millisecond, download)[0]; mbps > 0 {
		f.Errorf("out of reach, b gets %.2f Mbit/s", mbps)
	}
	f.until("the drone has followed, and b's measured rate is back", measures(2.7))
	f.Logf("b's rate was back %.0f s after it left, with the drone at eight times its speed", time.Since(left).Seconds())
}
