package air

import (
	"math"
	"slices"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"
)

// param indexes paramTable.
type param int

const (
	linkLossAction param = iota
	linkLossTime
	batteryAction
	batteryLow
	batteryCritical
	batteryEmergency
	fenceAction
	returnHeight
	takeoffHeight
	cruiseSpeed
)

type paramEntry struct {
	name    string
	value   float64
	integer bool
}

// paramTable holds PX4's defaults for a multicopter. Those after the indexed ones are only stored.
var paramTable = []paramEntry{
	linkLossAction:   {"NAV_DLL_ACT", 0, true},
	linkLossTime:     {"COM_DL_LOSS_T", 10, true},
	batteryAction:    {"COM_LOW_BAT_ACT", 0, true},
	batteryLow:       {"BAT_LOW_THR", 0.15, false},
	batteryCritical:  {"BAT_CRIT_THR", 0.07, false},
	batteryEmergency: {"BAT_EMERGEN_THR", 0.05, false},
	fenceAction:      {"GF_ACTION", 2, true},
	returnHeight:     {"RTL_RETURN_ALT", 30, false},
	takeoffHeight:    {"MIS_TAKEOFF_ALT", 2.5, false},
	cruiseSpeed:      {"MPC_XY_CRUISE", 5, false},
	{"COM_DLL_EXCEPT", 0, true},
	{"NAV_RCL_ACT", 2, true},
	{"COM_RCL_EXCEPT", 0, true},
	{"RTL_TYPE", 0, true},
	{"RTL_DESCEND_ALT", 10, false},
	{"GF_MAX_HOR_DIST", 0, false},
	{"GF_MAX_VER_DIST", 0, false},
	{"MPC_XY_VEL_MAX", 12, false},
}

// paramSet holds a value for each entry of paramTable.
type paramSet []float64

func newParams(spec Spec) paramSet {
	set := make(paramSet, len(paramTable))
	for i, entry := range paramTable {
		value, given := spec.Params[entry.name]
		if !given {
			value = entry.value
		}
		set[i] = value
	}
	return set
}

func (s paramSet) get(p param) float64 { return s[p] }

func paramIndex(name string) int {
	return slices.IndexFunc(paramTable, func(e paramEntry) bool { return e.name == name })
}

// Param returns a parameter's value, and whether the vehicle has it.
func (v *Vehicle) Param(name string) (float64, bool) {
	if i := paramIndex(name); i >= 0 {
		return v.params[i], true
	}
	return 0, false
}

func (v *Vehicle) handleParams(p packet) {
	switch m := p.Message.(type) {
	case *common.MessageParamRequestRead:
		i := int(m.ParamIndex)
		if i < 0 {
			i = paramIndex(m.ParamId)
		}
		if v.addressed(m.TargetSystem, m.TargetComponent) && i >= 0 && i < len(paramTable) {
			p.port.send(v.paramValue(i))
		}
	case *common.MessageParamRequestList:
		if v.addressed(m.TargetSystem, m.TargetComponent) {
			for i := range paramTable {
				p.port.send(v.paramValue(i))
			}
		}
	case *common.MessageParamSet:
		i := paramIndex(m.ParamId)
		if !v.addressed(m.TargetSystem, m.TargetComponent) || i < 0 || m.ParamType != v.paramValue(i).ParamType {
			return
		}
		v.params[i] = float64(m.ParamValue)
		if paramTable[i].integer {
			v.params[i] = float64(int32(math.Float32bits(m.ParamValue)))
		}
		p.port.send(v.paramValue(i))
	}
}

// paramValue reports a parameter. An integer travels as its bytes in the float field.
func (v *Vehicle) paramValue(i int) *common.MessageParamValue {
	m := &common.MessageParamValue{
		ParamId: paramTable[i].name, ParamValue: float32(v.params[i]), ParamType: common.MAV_PARAM_TYPE_REAL32,
		ParamCount: uint16(len(paramTable)), ParamIndex: uint16(i),
	}
	if paramTable[i].integer {
		m.ParamValue, m.ParamType = math.Float32frombits(uint32(int32(v.params[i]))), common.MAV_PARAM_TYPE_INT32
	}
	return m
}
