package px4

import (
	"math"
	"strconv"
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"
	"github.com/bluenviron/gomavlib/v3/pkg/message"
)

const (
	// maxTries unanswered, while the vehicle answers others, mean that the firmware has no such thing: PX4
	// gives no reply for one. With 30 % lost each way, that is wrong about once in ten million.
	maxTries = 24
	// readWindow is how many reads may be unanswered at once, so that a slow radio sets the pace.
	readWindow = 6
	// refreshEvery one parameter is read again on the ground, since another station may change it.
	refreshEvery = 500 * time.Millisecond
)

// question is something that is asked until it is answered, or surely never will be.
type question struct {
	// settled is true once it is answered or given up.
	settled bool
	tries   int
	askedAt time.Duration
	asked   bool
}

func (q *question) pending(now time.Duration, l *link) bool {
	return q.asked && !q.settled && now-q.askedAt < l.retryAfter()
}

// ask notes a try, and reports whether to send it. A dead link proves nothing, so its tries do not count.
func (q *question) ask(now time.Duration, l *link) bool {
	if q.asked && l.answeredSince(q.askedAt) {
		q.tries++
	}
	q.asked = true
	q.askedAt = now
	q.settled = q.tries >= maxTries
	return !q.settled
}

// reading is what is known of one parameter. One that is settled and not known is absent.
type reading struct {
	question
	value float64
	known bool
}

type parameters struct {
	systemID  uint8
	readings  [parameterCount]reading
	refreshAt time.Duration
	refreshed parameter
}

// get returns PX4's default for a parameter that is not known.
func (ps *parameters) get(p parameter) float64 {
	if r := &ps.readings[p]; r.known {
		return r.value
	}
	return paramTable[p].usual
}

func (ps *parameters) known(p parameter) bool { return ps.readings[p].known }

// describe names a parameter with its value.
func (ps *parameters) describe(p parameter) string { return p.String() + " is " + number(ps.get(p)) }

func number(value float64) string { return strconv.FormatFloat(value, 'f', -1, 64) }

// unsettled counts those that are still being asked for.
func (ps *parameters) unsettled() (n int) {
	for i := range ps.readings {
		if !ps.readings[i].settled {
			n++
		}
	}
	return n
}

// reread asks for every value again, and keeps the old ones meanwhile.
func (ps *parameters) reread() {
	for i := range ps.readings {
		ps.readings[i].question = question{}
	}
}

// receive reports whether the message is news, and whether it answers a read of ours.
func (ps *parameters) receive(m *common.MessageParamValue) (news, answer bool) {
	value := float64(int32(math.Float32bits(m.ParamValue))) // integers travel as their bytes
	if m.ParamType == common.MAV_PARAM_TYPE_REAL32 {
		value = shortest(m.ParamValue)
	}
	for p := range parameterCount {
		if p.String() != m.ParamId || math.IsNaN(value) || math.IsInf(value, 0) {
			continue
		}
		r := &ps.readings[p]
		news = !r.settled || !r.known || r.value != value
		answer = r.asked
		*r = reading{question: question{settled: true}, value: value, known: true}
	}
	return news, answer
}

// shortest returns the decimal that was typed in, such as 0.8 and not 0.800000012.
func shortest(value float32) float64 {
	typed, _ := strconv.ParseFloat(strconv.FormatFloat(float64(value), 'g', -1, 32), 64)
	return typed
}

// tick asks for what is not settled. It also reports whether it has given up on something.
func (ps *parameters) tick(now time.Duration, l *link, v *version, send []message.Message) (_ []message.Message, gaveUp bool) {
	room := readWindow
	if l.oneWay(now) {
		room = 1
	}
	for i := range ps.readings {
		if ps.readings[i].pending(now, l) {
			room--
		}
	}
	for ; room > 0; room-- {
		p, found := ps.longestWaiting(now, l)
		if !found {
			break
		}
		r := &ps.readings[p]
		worthAsking := !v.before(paramTable[p].since) && r.ask(now, l)
		if worthAsking {
			send = append(send, ps.read(p))
			continue
		}
		r.settled = true // a value that it once gave stands
		gaveUp = true
	}
	return send, gaveUp
}

func (ps *parameters) longestWaiting(now time.Duration, l *link) (oldest parameter, found bool) {
	for p := range parameterCount {
		r := &ps.readings[p]
		switch {
		case r.settled || r.pending(now, l):
		case !r.asked:
			return p, true
		case !found || r.askedAt < ps.readings[oldest].askedAt:
			oldest = p
			found = true
		}
	}
	return oldest, found
}

// refresh reads one parameter after another.
func (ps *parameters) refresh(now time.Duration, send []message.Message) []message.Message {
	if now < ps.refreshAt {
		return send
	}
	ps.refreshAt = now + refreshEvery
	ps.refreshed = (ps.refreshed + 1) % parameterCount
	r := &ps.readings[ps.refreshed]
	if !r.settled {
		return send
	}
	r.asked = true
	return append(send, ps.read(ps.refreshed))
}

func (ps *parameters) read(p parameter) message.Message {
	return &common.MessageParamRequestRead{TargetSystem: ps.systemID, TargetComponent: Component, ParamId: p.String(), ParamIndex: -1}
}

func (ps *parameters) write(p parameter, value float64) message.Message {
	m := &common.MessageParamSet{
		TargetSystem: ps.systemID, TargetComponent: Component, ParamId: p.String(),
		ParamType: common.MAV_PARAM_TYPE_REAL32, ParamValue: float32(value),
	}
	if paramTable[p].integer {
		m.ParamType = common.MAV_PARAM_TYPE_INT32
		m.ParamValue = math.Float32frombits(uint32(int32(value)))
	}
	return m
}
