package px4

import (
	"math"
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"
	"github.com/bluenviron/gomavlib/v3/pkg/message"
)

type parameter int

const (
	linkLossAction parameter = iota
	batteryAction
	returnHeight
	linkLossExceptions
	fenceAction
	parameterCount
)

var parameterNames = [parameterCount]string{"NAV_DLL_ACT", "COM_LOW_BAT_ACT", "RTL_RETURN_ALT", "COM_DLL_EXCEPT", "GF_ACTION"}

func (p parameter) String() string { return parameterNames[p] }

const (
	// parameterTries unanswered mean that the firmware has no such name: PX4 gives no reply for one.
	// With 30 % lost each way, that is wrong about once in ten million.
	parameterTries = 24
	// refreshEvery one parameter is read again on the ground, since another station may change it.
	refreshEvery = 3 * time.Second
)

// reading is what is known of one parameter.
type reading struct {
	value float64
	known bool
	// fresh is true once the value has been heard since the last reread.
	fresh bool
	tries int
	askAt time.Duration
}

func (r *reading) unanswered(now time.Duration) bool {
	return !r.fresh && r.tries >= parameterTries && now >= r.askAt
}

type parameters struct {
	systemID  uint8
	readings  [parameterCount]reading
	refreshAt time.Duration
	refreshed parameter
}

// reread asks for every value again, and keeps the old ones meanwhile.
func (ps *parameters) reread() {
	for i := range ps.readings {
		r := &ps.readings[i]
		r.fresh, r.tries, r.askAt = false, 0, 0
	}
}

func (ps *parameters) receive(m *common.MessageParamValue) {
	for p, name := range parameterNames {
		if name != m.ParamId {
			continue
		}
		value := float64(m.ParamValue)
		if m.ParamType != common.MAV_PARAM_TYPE_REAL32 {
			value = float64(int32(math.Float32bits(m.ParamValue))) // integers travel as their bytes
		}
		ps.readings[p] = reading{value: value, known: true, fresh: true}
	}
}

func (ps *parameters) tick(now time.Duration, armed bool, send []message.Message) []message.Message {
	for p := range parameterCount {
		if r := &ps.readings[p]; !r.fresh && r.tries < parameterTries && now >= r.askAt {
			r.tries++
			r.askAt, ps.refreshAt = now+retryAfter, now+refreshEvery
			return append(send, ps.read(p))
		}
	}
	if now < ps.refreshAt {
		return send
	}
	ps.refreshAt, ps.refreshed = now+refreshEvery, (ps.refreshed+1)%parameterCount
	if armed && ps.readings[ps.refreshed].known {
		return send
	}
	return append(send, ps.read(ps.refreshed))
}

func (ps *parameters) read(p parameter) message.Message {
	return &common.MessageParamRequestRead{TargetSystem: ps.systemID, TargetComponent: Component, ParamId: p.String(), ParamIndex: -1}
}

func (ps *parameters) write(p parameter, value float64) message.Message {
	m := &common.MessageParamSet{
		TargetSystem: ps.systemID, TargetComponent: Component, ParamId: p.String(),
		ParamType: common.MAV_PARAM_TYPE_INT32, ParamValue: math.Float32frombits(uint32(int32(value))),
	}
	if p == returnHeight {
		m.ParamType, m.ParamValue = common.MAV_PARAM_TYPE_REAL32, float32(value)
	}
	return m
}
