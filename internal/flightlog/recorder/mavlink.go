package recorder

import (
	"fmt"
	"math"
	"reflect"
	"strings"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"
	"github.com/bluenviron/gomavlib/v3/pkg/message"
)

// loggable refuses what is no frame, and the messages in which another station sends a key or password.
func loggable(raw []byte) bool {
	var id uint32
	switch {
	case len(raw) >= 12 && raw[0] == 0xfd:
		id = uint32(raw[7]) | uint32(raw[8])<<8 | uint32(raw[9])<<16
	case len(raw) >= 8 && raw[0] == 0xfe:
		id = uint32(raw[5])
	default:
		return false
	}
	switch id {
	case (*common.MessageSetupSigning)(nil).GetID(), (*common.MessageAuthKey)(nil).GetID(),
		(*common.MessageChangeOperatorControl)(nil).GetID(), (*common.MessageWifiConfigAp)(nil).GetID(),
		(*common.MessageCellularConfig)(nil).GetID():
		return false
	}
	return true
}

// describe puts a message into words. The .tlog has its exact bytes.
func describe(m message.Message) string {
	switch m := m.(type) {
	case *common.MessageCommandInt:
		return fmt.Sprintf("%s lat=%.7f lon=%.7f alt=%v%s", commandName(m.Command), float64(m.X)/1e7, float64(m.Y)/1e7, m.Z,
			parameters(m.Command, m.Param1, m.Param2, m.Param3, m.Param4))
	case *common.MessageCommandLong:
		return commandName(m.Command) + parameters(m.Command, m.Param1, m.Param2, m.Param3, m.Param4, m.Param5, m.Param6, m.Param7)
	case *common.MessageParamSet:
		if m.ParamType == common.MAV_PARAM_TYPE_INT32 { // PX4 takes an integer's bytes in the float's place
			return fmt.Sprintf("PARAM_SET %s=%d", m.ParamId, int32(math.Float32bits(m.ParamValue)))
		}
		return fmt.Sprintf("PARAM_SET %s=%v", m.ParamId, m.ParamValue)
	}
	value := reflect.Indirect(reflect.ValueOf(m))
	words := []string{strings.ToUpper(snakeCase(strings.TrimPrefix(value.Type().Name(), "Message")))}
	for field, content := range value.Fields() {
		if field.IsExported() && !strings.HasPrefix(field.Name, "Target") {
			words = append(words, fmt.Sprintf("%s=%v", snakeCase(field.Name), content))
		}
	}
	return strings.Join(words, " ")
}

func commandName(command common.MAV_CMD) string {
	return strings.TrimPrefix(command.String(), "MAV_CMD_")
}

var parameterNames = map[common.MAV_CMD][]string{
	common.MAV_CMD_DO_REPOSITION:        {"speed_mps", "flags"},
	common.MAV_CMD_DO_CHANGE_SPEED:      {"type", "speed_mps", "throttle"},
	common.MAV_CMD_COMPONENT_ARM_DISARM: {"arm", "force"},
	common.MAV_CMD_DO_SET_MODE:          {"base_mode", "main_mode", "sub_mode"},
	common.MAV_CMD_SET_MESSAGE_INTERVAL: {"message", "interval_us"},
	common.MAV_CMD_REQUEST_MESSAGE:      {"message"},
	common.MAV_CMD_NAV_TAKEOFF:          {4: "lat", "lon", "alt"},
	common.MAV_CMD_NAV_LAND:             {4: "lat", "lon", "alt"},
}

// parameters leaves out NaN, which means "as it is", and zeros that have no name.
func parameters(command common.MAV_CMD, values ...float32) string {
	var text strings.Builder
	names := parameterNames[command]
	for i, value := range values {
		switch {
		case math.IsNaN(float64(value)):
		case i < len(names) && names[i] != "":
			fmt.Fprintf(&text, " %s=%.7g", names[i], value)
		case value != 0:
			fmt.Fprintf(&text, " param%d=%.7g", i+1, value)
		}
	}
	return text.String()
}

func snakeCase(name string) string {
	var text strings.Builder
	for i, r := range name {
		if i > 0 && r >= 'A' && r <= 'Z' {
			text.WriteByte('_')
		}
		text.WriteRune(r)
	}
	return strings.ToLower(text.String())
}
