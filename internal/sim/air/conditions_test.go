package air

import (
	"math"
	"reflect"
	"slices"
	"testing"
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"

	"github.com/dbsd-project/dbsd/geo"
)

func TestChargeSagsAndRecovers(t *testing.T) {
	sag := func(t Truth) float64 { return t.BatteryPercent - t.ReportedPercent }
	b := hovering(t, Spec{Endurance: time.Hour, Conditions: Conditions{Sag: Sag{HoverPercent: 35}}})
	b.within("sag in a hover", sag(b.v.Truth()), 34.5, 35.5)
	b.move(at(0, 0, 100), 5)
	b.within("sag in a climb", b.most(20, sag), 41, 43)
	b.long(common.MAV_CMD_NAV_LAND)
	b.until(landed)
	b.within("time to recover", b.until(func(t Truth) bool { return sag(t) < 1 }), 30, 40)

	b = hovering(t, Spec{Conditions: Conditions{Sag: Sag{DipPercent: 15}}})
	b.within("deepest dip in an hour", b.most(3600, sag), 12, 15)
}

func TestDriftIsAsReported(t *testing.T) {
	const vehicles, samples = 400, int(13 * time.Minute / driftKnot)
	var level2, up2, spanM float64
	for i := range vehicles {
		r := newReceiver(GNSS{1.3, 1.8, 12}, newRandom(1, i, gnssStream))
		low, high := r.drift.UpM, r.drift.UpM
		for range samples * int(driftKnot/tick) {
			r.step()
			low, high = min(low, r.drift.UpM), max(high, r.drift.UpM)
		}
		level2 += math.Pow(r.drift.AtHeight(0).NormM(), 2) / vehicles
		up2 += r.drift.UpM * r.drift.UpM / vehicles
		spanM += (high - low) / vehicles
	}
	b := &bench{T: t}
	b.within("level error", math.Sqrt(level2), 1.2, 1.4)
	b.within("vertical error", math.Sqrt(up2), 1.65, 1.95)
	b.within("range of altitude in 13 minutes", spanM, 3.2, 4.2)
}

func TestVehicleFliesItsEstimate(t *testing.T) {
	b := newBench(t, Spec{AltitudeErrorM: 14, Conditions: Conditions{GNSS: GNSS{2.9, 4.8, 6}}})
	b.run(5)
	b.launch()
	b.run(600)
	truth := b.v.Truth()
	b.isAt(truth.Target.Sub(truth.Bias))
	b.within("drift", truth.Bias.DistanceM(at(0, 0, 14)), 2, 15)
	b.within("reported height", float64(last[*common.MessageGlobalPositionInt](b).Alt)/1000-testSite.AltMSLM, 39, 41)
	equal(b, "jump", truth.MisledM, 0)

	b = hovering(t, Spec{})
	b.v.RunAway(at(0, 0, 27), 5*time.Second)
	b.within("runaway", b.most(6, func(t Truth) float64 { return t.MisledM }), 26.5, 27)
	b.run(20)
	b.isAt(at(0, 0, 40))
}

func TestWind(t *testing.T) {
	b := hovering(t, Spec{Endurance: 10 * time.Hour})
	b.world.settings.Wind = at(8, 0, 0)
	var errors []float64
	before := b.v.Truth().BatteryPercent
	for range 3600 {
		b.run(1)
		errors = append(errors, b.v.body.estimate().GroundDistanceM(b.v.Truth().Target))
	}
	slices.Sort(errors)
	b.within("95th percentile of the tracking error", errors[len(errors)*95/100], 1.5, 2.1)
	b.within("its greatest", errors[len(errors)-1], 2, 2.8)
	b.within("load", (before-b.v.Truth().BatteryPercent)/10, 1.07, 1.08)

	b.move(at(-900, 0, 40), 10)
	b.run(30)
	b.within("speed upwind", groundSpeed(b.v.Truth()), 6.5, 7.5)
	b.v.LosePosition(true)
	b.run(20)
	b.within("drift without a position", b.v.Truth().Velocity.EastM, 7, 8.5)
}

// roundTripS returns how long a TIMESYNC takes.
func (b *bench) roundTripS() float64 {
	stamp := b.world.Now().Nanoseconds()
	b.send(&common.MessageTimesync{Ts1: stamp})
	return tickS + b.until(func(Truth) bool {
		return slices.ContainsFunc(all[*common.MessageTimesync](b), func(m *common.MessageTimesync) bool { return m.Ts1 == stamp && m.Tc1 > 0 })
	})
}

func TestRoundTrip(t *testing.T) {
	b := newBench(t, Spec{})
	b.run(5)
	b.send(&common.MessageTimesync{Tc1: 1, Ts1: 1})
	equal(b, "answers to an answer", len(all[*common.MessageTimesync](b)), 0)
	b.send(&common.MessagePing{TargetSystem: 1, TargetComponent: 1})
	equal(b, "answers to an addressed ping", len(all[*common.MessagePing](b)), 0)
	b.send(&common.MessagePing{Seq: 7, TimeUsec: 9})
	equal(b, "ping", *last[*common.MessagePing](b), common.MessagePing{Seq: 7, TimeUsec: 9, TargetSystem: DefaultStationID, TargetComponent: 190})
	b.send(&common.MessageTimesync{Ts1: 1, TargetSystem: 99})
	equal(b, "addressee of the answer", last[*common.MessageTimesync](b).TargetSystem, 255)
	b.v.SetLink(Link{Delay: 4 * time.Second})
	b.within("round trip", b.roundTripS(), 8, 8.1)
}

func TestRadioQueues(t *testing.T) {
	b := newBench(t, Spec{Conditions: Conditions{Radio: Radio{BytesPerS: 300}}})
	b.run(30)
	b.run(100)
	var bytes float64
	for _, m := range b.heard {
		bytes += frameBytes(m)
	}
	b.within("bytes a second", bytes/100, 295, 301)
	b.run(0)
	b.until(func(Truth) bool { return len(all[*common.MessageGlobalPositionInt](b)) > 0 })
	ageS := b.world.Now().Seconds() - float64(last[*common.MessageGlobalPositionInt](b).TimeBootMs)/1000
	b.within("age of a position", ageS, 3, 3.35)

	b = newBench(t, Spec{Conditions: Conditions{Radio: Radio{GapEvery: time.Minute}}})
	r := b.v.ports[stationPort].radio
	r.gapFrom, r.gapTo = 10*time.Second, 30*time.Second
	b.run(10)
	b.run(19.9)
	equal(b, "frames in a gap", len(b.heard), 0)
	equal(b, "in a gap", b.v.Truth().InGap, true)
	b.run(0.1)
	b.within("positions that come late", float64(len(all[*common.MessageGlobalPositionInt](b))), 16, 17)
}

func TestRadioGaps(t *testing.T) {
	const gaps = 20000
	r := newRadio(inField(Spec{}, newRandom(1, 0, presetStream)).Conditions.Radio, newRandom(1, 0, radioStream), 0)
	var longestS, silentS, long float64
	for range gaps {
		r.step(r.gapTo)
		lengthS := (r.gapTo - r.gapFrom).Seconds()
		longestS = max(longestS, lengthS)
		silentS += lengthS
		if lengthS > 12 {
			long++
		}
	}
	b := &bench{T: t}
	b.within("longest gap", longestS, 30, 35)
	b.within("percent of the time", 100*silentS/r.gapTo.Seconds(), 1, 1.2)
	b.within("hours between gaps of over 12 s", r.gapTo.Hours()/long, 4, 6)
}

func TestRemoteIDStream(t *testing.T) {
	b := hovering(t, Spec{})
	equal(b, "locations from a plain vehicle", len(all[*common.MessageOpenDroneIdLocation](b)), 0)
	b = hovering(t, exactWith(nil))
	equal(b, "locations in 40 s", len(all[*common.MessageOpenDroneIdLocation](b)), 40)
	b.within("height", float64(last[*common.MessageOpenDroneIdLocation](b).Height), 39, 41)
	b.long(common.MAV_CMD_SET_MESSAGE_INTERVAL, 12901, -1)
	b.run(5)
	equal(b, "locations once stopped", len(all[*common.MessageOpenDroneIdLocation](b)), 0)
}

func TestFieldConditions(t *testing.T) {
	plain := Settings{Seed: 5, Vehicles: make([]Spec, 90)}
	for i := range plain.Vehicles {
		plain.Vehicles[i].Params = FailsafeParams()
	}
	field := FieldConditions(plain)
	b := &bench{T: t}
	equal(b, "the same for a seed", reflect.DeepEqual(field, FieldConditions(plain)), true)
	limited := 0.0
	for i, spec := range field.Vehicles {
		equal(b, "what was given", reflect.DeepEqual(plain.Vehicles[i], Spec{Params: FailsafeParams()}), true)
		equal(b, "a parameter that was given", spec.Params["NAV_DLL_ACT"], 2)
		limited += spec.Params["GF_MAX_VER_DIST"] / 100
	}
	b.within("vehicles with distance limits", limited, 4, 18)
	plain.Seed++
	equal(b, "another seed's wind is the same", FieldConditions(plain).Wind == field.Wind, false)
}

func TestConditionsLeaveOtherLuckAlone(t *testing.T) {
	fly := func(c Conditions) (geo.Point, int) {
		b := hovering(t, Spec{Conditions: c})
		b.v.SetLink(Link{Loss: 0.3})
		b.run(60)
		return b.v.Truth().Position, len(b.heard)
	}
	place, frames := fly(Conditions{})
	otherPlace, otherFrames := fly(Conditions{Sag: Sag{20, 15}, Transmitter: Transmitter{On: true, LostEvery: 1000 * time.Hour}})
	if place != otherPlace || frames != otherFrames {
		t.Errorf("at %v after %d frames, want %v after %d", otherPlace, otherFrames, place, frames)
	}
}

func BenchmarkFieldHour(b *testing.B) {
	w := NewWorld(FieldConditions(Settings{Site: testSite, Airspace: testAirspace, Vehicles: []Spec{{SystemID: 1, Params: params{"NAV_RCL_ACT": 0}}}}))
	w.Step(5 * time.Second)
	w.Vehicle(1).TakeOver(at(400, 0, 50), 5)
	for b.Loop() {
		for range 36000 {
			w.Step(100 * time.Millisecond)
		}
	}
}
