// Package meter turns the counters of the queues and of the radio into a report of each terminal's traffic.
package meter

import (
	"math"
	"net/netip"
	"slices"
	"time"

	"github.com/dbsd-project/dbsd/internal/agent/message"
	"github.com/dbsd-project/dbsd/internal/agent/shape"
	"github.com/dbsd-project/dbsd/internal/agent/stations"
)

const (
	// fullPacketBytes is the size taken for a dropped packet if none got through to show the usual one.
	fullPacketBytes = 1500
	// inFlightPackets may be counted by a queue in one reading and by the radio in the next.
	inFlightPackets = 2
	// wifiHeaderBytes is by how much a Wi-Fi frame is longer than the Ethernet frame that it carries.
	wifiHeaderBytes = 20
)

// Reading is what was counted over a span of time.
type Reading struct {
	Span   time.Duration
	Grants []message.Grant
	Usage  shape.Usage
	Census stations.Census
}

// Meter remembers the radio's counters from one reading to the next. Its zero value is ready.
type Meter struct {
	before map[netip.Addr]stations.Station
}

// Report lists the terminals that have a queue, and every other client that is there.
func (m *Meter) Report(r Reading) message.Traffic {
	report := message.Traffic{AllClients: r.Census.Complete, Terminals: make([]message.Flow, 0, len(r.Usage.Terminals))}
	listed := make(map[netip.Addr]bool, len(r.Usage.Terminals))
	for _, g := range r.Grants {
		if counts, queued := r.Usage.Terminals[g.ID]; queued {
			report.Terminals = append(report.Terminals, m.flow(r, g, counts))
			listed[g.IP] = true
		}
	}
	for ip, station := range r.Census.Present {
		if !listed[ip] {
			report.Clients = append(report.Clients, message.Client{IP: ip, Heard: heard(station)})
		}
	}
	slices.SortFunc(report.Clients, func(a, b message.Client) int { return a.IP.Compare(b.IP) })
	m.before = r.Census.Present
	return report
}

func (m *Meter) flow(r Reading, g message.Grant, counts shape.Counts) message.Flow {
	flow := message.Flow{ID: g.ID}
	var lost uint64
	if station, present := r.Census.Present[g.IP]; present {
		flow.Associated = new(true)
		flow.Heard = heard(station)
		lost = lostInRadio(counts, m.before[g.IP], station)
	} else if r.Census.Complete || r.Census.Absent[g.IP] {
		flow.Associated = new(false)
		lost = counts.Packets
	}
	packetBytes := float64(fullPacketBytes)
	if counts.Packets > 0 {
		packetBytes = float64(counts.Bytes) / float64(counts.Packets)
	}
	mbps := func(packets uint64) float64 {
		return math.Round(float64(packets)*packetBytes*8/r.Span.Seconds()/1e3) / 1e3
	}
	flow.Mbps = mbps(counts.Packets - lost)
	flow.DroppedMbps = mbps(counts.Drops + lost)
	if r.Usage.Limited {
		flow.ExcessMbps = mbps(counts.Drops)
	}
	return flow
}

// lostInRadio is how many of the packets that left our queue did not arrive. Linux's Wi-Fi takes every packet
// and drops from a queue of its own, so only its count of what it sent shows that a link is too slow.
func lostInRadio(queued shape.Counts, before, now stations.Station) uint64 {
	frames, bytes, failed := int32(now.Sent-before.Sent), int32(now.SentBytes-before.SentBytes), int32(now.Failed-before.Failed)
	restarted := min(frames, bytes, failed) < 0
	if before.MAC != now.MAC || before.Sent == 0 || restarted || queued.Bytes == 0 {
		return 0
	}
	// A radio may join several packets into one frame, and then only its bytes tell how many there were.
	joined := float64(bytes) - wifiHeaderBytes*float64(frames)
	sent := max(float64(frames), joined*float64(queued.Packets)/float64(queued.Bytes))
	arrived := uint64(math.Round(max(0, sent-float64(failed))))
	if queued.Packets <= arrived+inFlightPackets {
		return 0
	}
	return queued.Packets - arrived
}

func heard(s stations.Station) message.Heard {
	return message.Heard{SignalDBm: s.SignalDBm, IdleS: s.Idle.Round(100 * time.Millisecond).Seconds()}
}
