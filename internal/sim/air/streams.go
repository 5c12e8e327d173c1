package air

import (
	"slices"
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"
	"github.com/bluenviron/gomavlib/v3/pkg/message"
)

// streamKind is a message that a vehicle can send unasked.
type streamKind struct {
	id uint32
	// hz is PX4's rate on a port in its normal mode, and bytes the size of a frame.
	hz, bytes float64
	runs      runs
	// build returns nil when there is nothing to report.
	build func(*Vehicle) message.Message
}

// runs says when a stream runs without having been asked for.
type runs int

const (
	always runs = iota
	withFullStreams
	whenExact
)

const (
	heartbeatID = 0
	streamCount = 16
)

var streamKinds = [streamCount]streamKind{
	{heartbeatID, 1, 21, always, (*Vehicle).heartbeat},
	{1, 1, 55, always, (*Vehicle).sysStatus},
	{24, 5, 56, always, (*Vehicle).gpsRaw},
	{33, 5, 40, always, (*Vehicle).globalPosition},
	{87, 1, 63, always, (*Vehicle).positionTarget},
	{147, 0.5, 53, always, (*Vehicle).batteryStatus},
	{242, 0.5, 68, always, (*Vehicle).homePosition},
	{245, 1, 14, always, (*Vehicle).extendedState},
	{30, 15, 40, withFullStreams, (*Vehicle).attitude},
	{31, 10, 44, withFullStreams, (*Vehicle).attitudeQuaternion},
	{32, 1, 40, withFullStreams, (*Vehicle).localPosition},
	{74, 4, 32, withFullStreams, (*Vehicle).hud},
	{141, 1, 44, withFullStreams, (*Vehicle).altitude},
	{4, 0.1, 26, whenExact, (*Vehicle).ping},
	{230, 0.5, 54, whenExact, (*Vehicle).estimatorStatus},
	{12901, 1, 71, whenExact, (*Vehicle).remoteID},
}

// streamSet is one port's schedule. A zero interval is a stream that is off.
type streamSet struct {
	interval, due [streamCount]time.Duration
	// slowdown stretches every interval but the heartbeat's, to fit a radio.
	slowdown float64
	next     time.Duration
}

func (p *port) defaultInterval(k streamKind) time.Duration {
	if k.runs == withFullStreams && !p.vehicle.world.settings.FullStreams || k.runs == whenExact && !p.vehicle.exact() {
		return 0
	}
	return time.Duration(float64(time.Second) / k.hz)
}

func (p *port) resetStreams() {
	p.streams = streamSet{}
	for i, k := range streamKinds {
		p.streams.interval[i] = p.defaultInterval(k)
		if k.runs == whenExact {
			p.streams.due[i] = p.vehicle.bootedAt + time.Duration(i)*tick // leaves the link's luck alone
			continue
		}
		// Streams are not in step, so a station sees the parts of one change at different times.
		p.streams.due[i] = p.vehicle.bootedAt + time.Duration(p.random.Int64N(int64(time.Second)))
	}
	p.fitRadio()
}

func (p *port) fitRadio() {
	p.streams.slowdown = 1
	if most := p.vehicle.spec.RadioBytesPerS; most > 0 && p.index == stationPort {
		var demand float64
		for i, interval := range p.streams.interval {
			if interval > 0 {
				demand += streamKinds[i].bytes / interval.Seconds()
			}
		}
		p.streams.slowdown = max(1, demand/most)
	}
}

func (p *port) stream() {
	s, now := &p.streams, p.vehicle.world.now
	if now < s.next {
		return
	}
	s.next = now + time.Second
	for i, interval := range &s.interval {
		if interval == 0 {
			continue
		}
		if now >= s.due[i] {
			if streamKinds[i].id != heartbeatID {
				interval = time.Duration(float64(interval) * s.slowdown)
			}
			s.due[i] = max(s.due[i]+interval, now)
			if m := streamKinds[i].build(p.vehicle); m != nil {
				p.send(m)
			}
		}
		s.next = min(s.next, s.due[i])
	}
}

func streamIndex(id uint32) int {
	for i := range streamKinds {
		if streamKinds[i].id == id {
			return i
		}
	}
	return -1
}

// unmodelledStreams are further streams of PX4's: their rates can be set, but they are never sent.
var unmodelledStreams = []uint32{
	2, 29, 36, 42, 62, 65, 83, 85, 105, 132, 241, 290, 291, 380, 410, 411, 435, 436, 441, 12904,
}

func (p *port) setInterval(c command) common.MAV_RESULT {
	for _, spare := range []float64{c.p3, c.p4, c.latDeg, c.lonDeg, c.altM} {
		if spare != 0 {
			return common.MAV_RESULT_FAILED
		}
	}
	i := streamIndex(uint32(c.p1))
	switch {
	case i < 0 && slices.Contains(unmodelledStreams, uint32(c.p1)):
		return common.MAV_RESULT_ACCEPTED
	case i < 0 || streamKinds[i].id == heartbeatID:
		return common.MAV_RESULT_FAILED
	case c.p2 < 0:
		p.streams.interval[i] = 0
	case c.p2 > 0:
		p.streams.interval[i] = max(tick, time.Duration(c.p2)*time.Microsecond)
	default:
		p.streams.interval[i] = p.defaultInterval(streamKinds[i])
	}
	p.streams.due[i], p.streams.next = p.vehicle.world.now, 0
	p.fitRadio()
	return common.MAV_RESULT_ACCEPTED
}

func (p *port) sendOnce(id uint32) common.MAV_RESULT {
	if id == versionID {
		p.send(p.vehicle.version())
		return common.MAV_RESULT_ACCEPTED
	}
	if i := streamIndex(id); i >= 0 {
		if m := streamKinds[i].build(p.vehicle); m != nil {
			p.send(m)
			return common.MAV_RESULT_ACCEPTED
		}
	}
	return common.MAV_RESULT_DENIED
}
