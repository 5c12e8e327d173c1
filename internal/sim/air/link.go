package air

import (
	"math/rand/v2"
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/message"
)

// Link says what happens to frames between a vehicle and the station, in each direction.
type Link struct {
	// Loss, Duplicate and Corrupt are chances for each frame, from 0 to 1.
	Loss, Duplicate, Corrupt float64
	// A frame takes Delay, and up to Jitter more, so jitter reorders.
	Delay, Jitter time.Duration
	// Batch holds frames back and releases them together at this period, in one datagram.
	Batch time.Duration
	// UpCut loses all that the station sends, DownCut all that the vehicle sends. Both make silence.
	UpCut, DownCut bool
}

// A vehicle's MAVLink ports.
const (
	stationPort = iota
	observerPort
)

// maxInFlight bounds the frames on their way in one direction; more are lost.
const maxInFlight = 2048

// packet is a frame on its way. SystemID is always the sender.
type packet struct {
	Frame
	port        *port
	due         time.Duration
	fromStation bool
	corrupt     bool
}

// port is one MAVLink instance of a vehicle, with its own streams, sequence and link.
type port struct {
	vehicle  *Vehicle
	index    int
	link     Link
	random   *rand.Rand
	sequence uint8
	streams  streamSet
	up, down lane
	// radio is nil unless frames queue for one.
	radio *radio
	// stationAt is the last heartbeat of a station on this port, or zero.
	stationAt time.Duration
}

// lane holds the frames on their way in one direction, in order of arrival.
type lane struct {
	packets []packet
	// busyUntil is when the radio will have sent them all.
	busyUntil time.Duration
}

func (p *port) unplugged() bool { return p.index == stationPort && p.vehicle.world.unplugged }

func (p *port) uplink(pk packet) {
	if !p.link.UpCut && !p.unplugged() {
		p.carry(&p.up, pk)
	}
}

func (p *port) send(m message.Message) {
	v := p.vehicle
	f := Frame{SystemID: v.spec.SystemID, ComponentID: autopilotID, Sequence: p.sequence, Origin: v.spec.Origin, Message: m}
	p.sequence++
	if !p.link.DownCut && !p.unplugged() {
		p.carry(&p.down, packet{Frame: f})
	}
}

func (p *port) carry(l *lane, pk packet) {
	sentAt := p.vehicle.world.now
	if p.radio != nil {
		at, sent := p.radio.sentAt(pk.Message, sentAt, l.busyUntil)
		if !sent {
			return
		}
		sentAt, l.busyUntil = at, at
	}
	if p.chance(p.link.Loss) {
		return
	}
	queue, copies := l.packets, 1
	if p.chance(p.link.Duplicate) {
		copies = 2
	}
	for ; copies > 0 && len(queue) < maxInFlight; copies-- {
		pk.port, pk.corrupt, pk.due = p, p.chance(p.link.Corrupt), sentAt+p.link.Delay
		if p.link.Jitter > 0 {
			pk.due += time.Duration(p.random.Int64N(int64(p.link.Jitter)))
		}
		if p.link.Batch > 0 {
			pk.due += p.link.Batch - pk.due%p.link.Batch
		}
		// The queue stays in order of arrival.
		queue = append(queue, pk)
		for i := len(queue) - 1; i > 0 && queue[i-1].due > pk.due; i-- {
			queue[i], queue[i-1] = queue[i-1], queue[i]
		}
	}
	l.packets = queue
}

func (p *port) chance(share float64) bool { return share > 0 && p.random.Float64() < share }

// receive hands the vehicle what has reached it.
func (p *port) receive() {
	v := p.vehicle
	p.up.packets = drain(p.up.packets, v.world.now, func(pk packet) {
		if !pk.corrupt && v.running() {
			v.handle(pk)
		}
	})
}

// deliver hands the world what has reached the ground.
func (p *port) deliver() {
	w := p.vehicle.world
	p.down.packets = drain(p.down.packets, w.now, func(pk packet) { w.arrived = append(w.arrived, pk) })
}

func drain(queue []packet, now time.Duration, take func(packet)) []packet {
	n := 0
	for ; n < len(queue) && queue[n].due <= now; n++ {
		take(queue[n])
	}
	if n == 0 {
		return queue
	}
	return queue[:copy(queue, queue[n:])]
}
