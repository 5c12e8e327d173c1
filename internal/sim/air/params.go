package air

import (
	"math"
	"slices"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"
)

// paramSet holds a value for each entry of paramTable.
type paramSet []float64

func newParams(spec Spec) paramSet {
	set := make(paramSet, len(paramTable))
	for i, entry := range paramTable {
		value, given := spec.Params[entry.name]
		if !given {
			value = entry.value
		}
		if !given && param(i) == littleTimeAction && spec.MinorVersion < 17 {
			value = 3 // older versions return by default
		}
		set[i] = value
	}
	return set
}

func (s paramSet) get(p param) float64 { return s[p] }

// paramIndexes lists the entries of paramTable that the vehicle's version has.
func (v *Vehicle) paramIndexes() []int {
	var known []int
	for i, entry := range paramTable {
		if entry.since <= v.spec.MinorVersion {
			known = append(known, i)
		}
	}
	return known
}

func (v *Vehicle) paramIndex(name string) int {
	return slices.IndexFunc(paramTable, func(e paramEntry) bool { return e.name == name && e.since <= v.spec.MinorVersion })
}

// Param returns a parameter's value, and whether the vehicle has it.
func (v *Vehicle) Param(name string) (float64, bool) {
	if i := v.paramIndex(name); i >= 0 {
		return v.params[i], true
	}
	return 0, false
}

// SetParam changes a parameter behind the station's back, and reports whether the vehicle has it.
func (v *Vehicle) SetParam(name string, value float64) bool {
	i := v.paramIndex(name)
	if i >= 0 {
		v.params[i] = value
	}
	return i >= 0
}

func (v *Vehicle) handleParams(p packet) {
	switch m := p.Message.(type) {
	case *common.MessageParamRequestRead:
		i := -1
		if m.ParamIndex < 0 {
			i = v.paramIndex(m.ParamId)
		} else if known := v.paramIndexes(); int(m.ParamIndex) < len(known) {
			i = known[m.ParamIndex]
		}
		if v.addressed(m.TargetSystem, m.TargetComponent) && i >= 0 {
			p.port.send(v.paramValue(i))
		}
	case *common.MessageParamRequestList:
		if v.addressed(m.TargetSystem, m.TargetComponent) {
			for _, i := range v.paramIndexes() {
				p.port.send(v.paramValue(i))
			}
		}
	case *common.MessageParamSet:
		i := v.paramIndex(m.ParamId)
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
	known := v.paramIndexes()
	m := &common.MessageParamValue{
		ParamId: paramTable[i].name, ParamValue: float32(v.params[i]), ParamType: common.MAV_PARAM_TYPE_REAL32,
		ParamCount: uint16(len(known)), ParamIndex: uint16(slices.Index(known, i)),
	}
	if paramTable[i].integer {
		m.ParamValue, m.ParamType = math.Float32frombits(uint32(int32(v.params[i]))), common.MAV_PARAM_TYPE_INT32
	}
	return m
}
