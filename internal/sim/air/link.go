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
	up, down []packet
}

func (p *port) unplugged() bool { return p.index == stationPort && p.vehicle.world.unplugged }

func (p *port) uplink(pk packet) {
	if !p.link.UpCut && !p.unplugged() {
		p.up = p.carry(p.up, pk)
	}
}

func (p *port) send(m message.Message) {
	v := p.vehicle
	f := Frame{SystemID: v.spec.SystemID, ComponentID: autopilotID, Sequence: p.sequence, Origin: v.spec.Origin, Message: m}
	p.sequence++
	if !p.link.DownCut && !p.unplugged() {
		p.down = p.carry(p.down, packet{Frame: f})
	}
}

func (p *port) carry(queue []packet, pk packet) []packet {
	if p.chance(p.link.Loss) {
		return queue
	}
	copies := 1
	if p.chance(p.link.Duplicate) {
		copies = 2
	}
	for ; copies > 0 && len(queue) < maxInFlight; copies-- {
		pk.port, pk.corrupt, pk.due = p, p.chance(p.link.Corrupt), p.vehicle.world.now+p.link.Delay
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
	return queue
}

func (p *port) chance(share float64) bool { return share > 0 && p.random.Float64() < share }

// receive hands the vehicle what has reached it.
func (p *port) receive() {
	v := p.vehicle
	p.up = drain(p.up, v.world.now, func(pk packet) {
		if !pk.corrupt && v.running() {
			v.handle(pk)
		}
	})
}

// deliver hands the world what has reached the ground.
func (p *port) deliver() {
	w := p.vehicle.world
	p.down = drain(p.down, w.now, func(pk packet) { w.arrived = append(w.arrived, pk) })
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
