package traffic

import (
	"cmp"
	"maps"
	"math"
	"net/netip"
	"slices"

	"github.com/dbsd-project/dbsd/internal/agent/message"
	"github.com/dbsd-project/dbsd/internal/daemon/view"
	"github.com/dbsd-project/dbsd/planner"
	"github.com/dbsd-project/dbsd/telemetry"
)

// Split returns each radio's part of an allocation, by radio id, and notes what was promised.
// A terminal goes to the radio that routes names for it, and otherwise to the one that the allocation favours.
func (l *Ledger) Split(allocation *view.Plan, terminals []telemetry.Terminal, routes map[string]string) map[string]message.Allocation {
	addresses := make(map[string]netip.Addr, len(terminals))
	for _, t := range terminals {
		addresses[t.ID] = t.IP
	}
	grants := map[string][]message.Grant{}
	for _, g := range allocation.Terminals {
		id := cmp.Or(routes[g.ID], favouredRadio(g))
		grants[id] = append(grants[id], message.Grant{ID: g.ID, IP: addresses[g.ID], RateMbps: kilobits(g.RateMbps)})
	}
	room := roomIn(l.scenario, allocation)

	l.mu.Lock()
	defer l.mu.Unlock()
	parts := make(map[string]message.Allocation, len(l.radios))
	var relays []message.Relay
	for _, r := range l.radios {
		part := message.Allocation{Version: message.Version, Time: message.Time{Time: allocation.Time}, Terminals: append([]message.Grant{}, grants[r.id]...)}
		r.promisedMbps = make(map[string]float64, len(part.Terminals))
		for _, g := range part.Terminals {
			r.promisedMbps[g.ID] = g.RateMbps
			part.CapacityMbps += g.RateMbps
		}
		part.CapacityMbps = kilobits(part.CapacityMbps * room.usable(r.id))
		r.room = room.own(r.id)
		parts[r.id] = part
		if r.id != message.Station && (len(part.Terminals) > 0 || r.ip.IsValid()) {
			relays = append(relays, message.Relay{ID: r.id, IP: r.ip, CapacityMbps: part.CapacityMbps, Terminals: part.Terminals})
		}
	}
	// Only an agent has a use for the relays, and they may be most of the message.
	if !l.radio(message.Station).heardAt.IsZero() {
		station := parts[message.Station]
		station.Relays = relays
		parts[message.Station] = station
	}
	return parts
}

func kilobits(mbps float64) float64 { return math.Round(mbps*1e3) / 1e3 }

// favouredRadio is the drone that gives a terminal the most airtime, or else the station.
func favouredRadio(g planner.Grant) string {
	favoured, most := message.Station, 0.0
	for _, drone := range slices.Sorted(maps.Keys(g.Airtime)) {
		if g.Airtime[drone] > most {
			favoured = drone
			most = g.Airtime[drone]
		}
	}
	return favoured
}
