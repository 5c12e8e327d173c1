package air

import (
	"encoding/json"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"
)

func under(c Control) func(Truth) bool { return func(t Truth) bool { return t.Control == c } }

func TestByDefaultNothingHappensOnLinkLossOrLowBattery(t *testing.T) {
	b := hovering(t, Spec{})
	b.quiet = true
	b.v.SetBattery(3)
	b.run(120)
	b.isAt(at(0, 0, 40))
	equal(b, "status", last[*common.MessageHeartbeat](b).SystemStatus, common.MAV_STATE_ACTIVE)
}

func TestLinkLossHoldsThenReturns(t *testing.T) {
	b := hovering(t, Spec{Params: FailsafeParams()})
	b.move(at(200, 0, 40), 8)
	b.run(40)
	b.quiet = true
	b.within("time to the failsafe", b.until(under(Failsafe)), 11, 12)
	b.quiet = false // the link's return does not end it
	b.run(2)
	beat := last[*common.MessageHeartbeat](b)
	equal(b, "mode", Mode(beat.CustomMode), Hold)
	equal(b, "status", beat.SystemStatus, common.MAV_STATE_CRITICAL)
	b.within("time in Hold", 2+b.until(inMode(Return)), 4.9, 5.1)

	b.run(10)
	b.long(common.MAV_CMD_DO_SET_MODE, 1, 4, 3)
	b.run(10)
	equal(b, "control after Hold", b.v.Truth().Control, Station)
	b.within("speed after Hold", groundSpeed(b.v.Truth()), 0, 0.5)
}

func TestWillNotArmWithoutAStation(t *testing.T) {
	b := newBench(t, Spec{Params: FailsafeParams()})
	b.quiet = true
	b.run(10)
	equal(b, "arming unheard", b.long(common.MAV_CMD_COMPONENT_ARM_DISARM, 1), common.MAV_RESULT_TEMPORARILY_REJECTED)
	b.quiet = false
	b.run(2)
	equal(b, "arming", b.long(common.MAV_CMD_COMPONENT_ARM_DISARM, 1), common.MAV_RESULT_ACCEPTED)
}

func TestBattery(t *testing.T) {
	b := hovering(t, Spec{Endurance: 10 * time.Minute})
	b.within("flight time", 40+b.until(disarmed), 595, 602)
	b.within("fall", b.until(landed), 2, 5)

	b = hovering(t, Spec{Endurance: 25 * time.Minute, Params: FailsafeParams()})
	b.world.settings.BatterySwapAfter = time.Minute
	b.until(under(Failsafe))
	b.within("charge at the failsafe", b.v.Truth().BatteryPercent, 6.9, 7)
	b.until(disarmed)
	b.within("time to the swap", b.until(func(t Truth) bool { return t.BatteryPercent == 100 }), 59, 61)
}

func TestPilotAndOtherStation(t *testing.T) {
	b := hovering(t, Spec{})
	b.v.TakeOver(at(0, 50, 20), 5)
	b.move(at(60, 0, 40), 8)
	b.run(30)
	b.isAt(at(0, 50, 20))
	equal(b, "mode", Mode(last[*common.MessageHeartbeat](b).CustomMode), Position)
	equal(b, "targets", len(all[*common.MessagePositionTargetGlobalInt](b)), 0)
	b.v.HandBack()
	equal(b, "control", b.v.Truth().Control, Station)

	b.v.GoTo(at(-40, 0, 60), 5)
	b.run(30)
	b.isAt(at(-40, 0, 60))
	equal(b, "control", b.v.Truth().Control, OtherStation)
	equal(b, "target altitude", last[*common.MessagePositionTargetGlobalInt](b).Alt, 548)
	equal(b, "moves of the station", b.world.Summary().Moves, 0)
}

func TestPositionFaults(t *testing.T) {
	b := hovering(t, Spec{})
	b.v.Gust(at(3, 0, 0), 5*time.Second)
	b.within("blown", b.most(20, east), 14, 16)
	b.isAt(at(0, 0, 40))

	b.v.Jump(at(20, 0, 5))
	b.run(20)
	b.isAt(at(-20, 0, 35))
	report := last[*common.MessageGlobalPositionInt](b)
	b.within("reported height", float64(report.Alt)/1000-testSite.AltMSLM, 39, 41)

	b.v.LosePosition(true)
	b.run(6)
	equal(b, "positions", len(all[*common.MessageGlobalPositionInt](b)), 0)
	b.within("height", height(b.v.Truth()), 25, 29)
	b.v.LosePosition(false)
	b.run(1)
	equal(b, "mode", b.v.Truth().Mode, Hold)

	b.v.MoveHome(at(70, 0, 0))
	b.v.SwitchMode(Return)
	b.until(disarmed)
	b.isAt(at(50, 0, 0))
}

func TestTwinsObeyTheSameCommand(t *testing.T) {
	b := newBench(t, Spec{})
	twin := b.world.Add(Spec{SystemID: 1, Pad: at(50, 0, 0)})
	b.run(5)
	b.launch()
	b.run(10)
	equal(b, "both airborne", b.v.Truth().Airborne && twin.Truth().Airborne, true)
	b.within("heartbeats", float64(len(all[*common.MessageHeartbeat](b))), 20, 20)
	b.within("separation", *b.world.Summary().MinSeparationM, 48, 51)
}

func TestLinkFaults(t *testing.T) {
	// listen returns the share of positions that arrive, that arrive out of order, and of ticks that bring any.
	listen := func(l Link) (arrived, reordered, busy float64) {
		w := NewWorld(Settings{Site: testSite, Vehicles: []Spec{{SystemID: 1}}, Link: l})
		var newest uint32
		for range 10000 {
			frames := w.Step(100 * time.Millisecond)
			busy += min(1, float64(len(frames)))
			for _, f := range frames {
				if m, ok := f.Message.(*common.MessageGlobalPositionInt); ok {
					arrived++
					if m.TimeBootMs < newest {
						reordered++
					}
					newest = max(newest, m.TimeBootMs)
				}
			}
		}
		return arrived / 5000, reordered / 5000, busy / 10000
	}
	b := hovering(t, Spec{})
	for l, want := range map[Link]float64{{}: 1, {Loss: 0.3}: 0.7, {Corrupt: 0.2}: 0.8, {Duplicate: 0.5}: 1.5, {DownCut: true}: 0, {UpCut: true}: 1} {
		arrived, reordered, _ := listen(l)
		b.within("share that arrives", arrived, want-0.03, want+0.03)
		b.within("share reordered", reordered, 0, 0)
	}
	_, reordered, _ := listen(Link{Jitter: time.Second})
	b.within("share reordered by jitter", reordered, 0.2, 0.6)
	_, _, busy := listen(Link{Batch: time.Second})
	b.within("share of ticks with a batch", busy, 0.09, 0.11)

	b.v.SetLink(Link{UpCut: true})
	b.move(at(60, 0, 40), 8)
	b.v.SetLink(Link{Delay: 10 * time.Second})
	b.move(at(0, 60, 40), 8)
	b.within("way made before the delay", b.most(9, func(t Truth) float64 { return t.Position.AtHeight(0).NormM() }), 0, 2)
	b.run(20)
	b.isAt(at(0, 60, 40))
}

func TestFlightDoesNotDependOnHowTimeIsSliced(t *testing.T) {
	fly := func(dt time.Duration) (frames []Frame) {
		w := NewWorld(Settings{Site: testSite, Vehicles: []Spec{{SystemID: 1}}, Seed: 7, Link: Link{Loss: 0.3, Jitter: time.Second}})
		w.Vehicle(1).TakeOver(at(50, 0, 40), 5)
		for range 21 * time.Second / dt {
			frames = append(frames, w.Step(dt)...)
		}
		return frames
	}
	if fine, coarse := fly(7*time.Millisecond), fly(3*time.Second); len(fine) == 0 || !reflect.DeepEqual(fine, coarse) {
		t.Errorf("%d frames in short steps differ from %d in long ones", len(fine), len(coarse))
	}
}

func TestSummary(t *testing.T) {
	b := hovering(t, Spec{})
	for _, to := range []struct{ eastM, upM float64 }{{60, 40}, {60, 40}, {60, 20}, {60, 40}, {60, 125}, {60, 100}} {
		b.move(at(to.eastM, 0, to.upM), 8)
		b.run(40)
	}
	s := b.world.Summary()
	equal(b, "moves", s.Moves, 5)
	equal(b, "breaches", s.AirspaceBreaches, 2)
	b.within("step", s.MaxStepM, 84, 86)
	b.within("speed", s.MaxSpeedMPS, 7.4, 8)
	b.within("distance", s.DistanceFlownM, 248, 254)
	if text, err := json.Marshal(s); err != nil || !strings.Contains(string(text), `"min_separation_m":null`) {
		t.Errorf("a lone vehicle's summary is %s, %v", text, err)
	}
}
