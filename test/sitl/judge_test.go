package sitl

import (
	"strings"
	"testing"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"
	"github.com/bluenviron/gomavlib/v3/pkg/frame"
)

func (p point) wire() (latE7, lonE7 int32) {
	latDeg, lonDeg := p.degrees()
	return int32(latDeg * 1e7), int32(lonDeg * 1e7)
}

func TestObserverCatchesEachKindOfFault(t *testing.T) {
	for _, c := range []struct {
		at, target point
		speedCMPS  int16
		want       string
	}{
		{point{21, 0, 50}, point{80, 0, 50}, 800, ""},
		{point{100, 0, 5}, point{100, 0, 35}, 0, ""},
		{point{19, 0, 50}, point{19, 0, 50}, 0, "within 19.0 m"},
		{point{50, 0, 50}, point{111, 0, 50}, 0, "61.0 m from its vehicle"},
		{point{50, 0, 50}, point{50, 0, 50}, 900, "9.0 m/s"},
		{point{50, 0, 29}, point{50, 0, 29}, 0, "left the airspace"},
		{point{50, 0, 121}, point{50, 0, 121}, 0, "left the airspace"},
		{point{0, 1001, 50}, point{0, 1001, 50}, 0, "left the airspace"},
		{point{201, 1, 50}, point{201, 1, 50}, 0, "left the airspace"},
		{point{-300, 0, 69}, point{-300, 0, 69}, 0, "left the airspace"},
		{point{-300, 0, 159}, point{-300, 0, 159}, 0, ""},
	} {
		o := newObserver([]vehicle{{}, {pad: point{east: 100}}}, []zone{{200, 0, 300, 100}})
		o.standOn(hill{top: point{east: -300, up: 40}, radiusM: 100})
		show := func(systemID uint8, at, target point, speedCMPS int16) {
			position := &common.MessageGlobalPositionInt{Alt: int32((siteAltM + at.up) * 1e3), Vy: speedCMPS}
			goal := &common.MessagePositionTargetGlobalInt{Alt: float32(siteAltM + target.up)}
			position.Lat, position.Lon = at.wire()
			goal.LatInt, goal.LonInt = target.wire()
			o.fromVehicle(systemID, []frame.Frame{
				&frame.V2Frame{Message: &common.MessageHeartbeat{CustomMode: modeHold}},
				&frame.V2Frame{Message: &common.MessageExtendedSysState{LandedState: common.MAV_LANDED_STATE_IN_AIR}},
				&frame.V2Frame{Message: position}, &frame.V2Frame{Message: goal},
			}, 0)
		}
		show(1, point{up: 50}, point{up: 50}, 0)
		show(2, c.at, c.target, c.speedCMPS)
		if got := strings.Join(o.faults(), "; "); !strings.Contains(got, c.want) || c.want == "" && got != "" {
			t.Errorf("%+v: got %q", c, got)
		}
	}
}
