package air

import (
	"hash/fnv"
	"slices"
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"
)

// Check is one of PX4's pre-arm checks, as it is reported when it fails.
type Check struct {
	// Event is the event's name in PX4's source. Only its hash is sent.
	Event string
	// Text is the STATUSTEXT that goes with it. Some checks have none.
	Text string
}

// CompassUncalibrated is a check to give to Vehicle.FailPrearm.
var CompassUncalibrated = Check{"check_mag_not_calibrated", "Preflight Fail: Compass 0 uncalibrated"}

// ownCheck is a check that follows from the vehicle's state.
type ownCheck struct {
	Check
	fails func(*Vehicle) bool
}

var ownChecks = []ownCheck{
	{Check{Event: "check_modes_global_pos"}, func(v *Vehicle) bool { return v.uptime() < readyAfter || !v.hasFix() }},
	{Check{"check_rc_dl_no_dllink", "Preflight Fail: No connection to the GCS"}, func(v *Vehicle) bool {
		return v.params.get(linkLossAction) != 0 && !v.hearsStation()
	}},
	{Check{"check_battery_critical", "Critical battery\t"}, func(v *Vehicle) bool {
		return v.checksBattery() && v.params.get(armingCharge) < 0 && v.charge() <= 100*v.params.get(batteryCritical)
	}},
	{Check{"check_battery_low", "Low battery\t"}, func(v *Vehicle) bool {
		return v.checksBattery() && v.charge() < 100*v.params.get(armingCharge)
	}},
	{Check{"check_armable_configuration", "Preflight Fail: Vehicle is in safety configuration"}, func(v *Vehicle) bool {
		return v.params.get(armable) == 0
	}},
	{Check{"check_system_flight_term_active", "Preflight Fail: Flight termination active"}, func(v *Vehicle) bool {
		return v.mode == Termination
	}},
	{Check{"check_estimator_gps_num_sats_too_low", "Preflight: not enough GPS Satellites"}, func(v *Vehicle) bool {
		return float64(v.receiver.accuracy().Satellites) < v.params.get(neededSatellites)
	}},
	{Check{"check_estimator_gps_hor_pos_err_too_high", "Preflight: GPS Horizontal Pos Error too high"}, func(v *Vehicle) bool {
		return v.receiver.accuracy().HorizontalM > v.params.get(neededHorizontal)
	}},
	{Check{"check_estimator_gps_vert_pos_err_too_high", "Preflight: GPS Vertical Pos Error too high"}, func(v *Vehicle) bool {
		return v.receiver.accuracy().VerticalM > v.params.get(neededVertical)
	}},
}

// checkReport is the last report of the checks.
type checkReport struct {
	failing    []Check
	hadStation bool
	at         time.Duration
}

func (v *Vehicle) failingChecks() []Check {
	var failing []Check
	if v.failedCheck != (Check{}) {
		failing = append(failing, v.failedCheck)
	}
	for _, c := range ownChecks {
		if c.fails(v) {
			failing = append(failing, c.Check)
		}
	}
	return failing
}

func (v *Vehicle) canArm() bool { return !v.body.airborne && len(v.failingChecks()) == 0 }

// explains reports whether the vehicle says unasked why it will not arm.
func (v *Vehicle) explains() bool { return v.exact() || v.failedCheck != Check{} }

// watchChecks reports the checks when their results have changed, and only then.
func (v *Vehicle) watchChecks() {
	const lookEvery, leastInterval = 10 * tick, 2 * time.Second
	last := &v.checkReport
	if v.world.now%lookEvery != 0 || !v.explains() || v.world.now < last.at+leastInterval {
		return
	}
	if v.hearsStation() != last.hadStation || !slices.Equal(v.failingChecks(), last.failing) {
		v.reportChecks()
	}
}

func (v *Vehicle) reportChecks() {
	const allModes, missionMode = 1<<32 - 1, 1 << 3
	v.checkReport = checkReport{failing: v.failingChecks(), hadStation: v.hearsStation(), at: v.world.now}
	if len(v.mission.items) == 0 {
		v.sendEvent("check_modes_mission", missionMode) // a healthy vehicle has this one too
	}
	for _, c := range v.checkReport.failing {
		v.sendEvent(c.Event, allModes)
		v.say(c.Text)
	}
}

// sendEvent sends a failed check, with the modes in which it prevents arming.
func (v *Vehicle) sendEvent(name string, modes uint32) {
	const errorLevels = 3<<4 | 3
	hash := fnv.New32a()
	hash.Write([]byte(name))
	v.eventSequence++
	for _, p := range v.ports {
		p.send(&common.MessageEvent{
			Id: autopilotID<<24 | hash.Sum32()&0xffffff, EventTimeBootMs: v.bootMS(), Sequence: v.eventSequence, LogLevels: errorLevels,
			Arguments: [40]uint8{uint8(modes), uint8(modes >> 8), uint8(modes >> 16), uint8(modes >> 24)},
		})
	}
}

// say sends a STATUSTEXT, in chunks if it is long. An exact vehicle tells only links that have a station.
func (v *Vehicle) say(text string) {
	const chunkBytes, stationLasts = 50, 2500 * time.Millisecond
	for _, p := range v.ports {
		if v.exact() && (p.stationAt == 0 || v.world.now-p.stationAt > stationLasts) {
			continue
		}
		for at := 0; at < len(text); at += chunkBytes {
			p.send(&common.MessageStatustext{
				Severity: common.MAV_SEVERITY_CRITICAL, Text: text[at:min(len(text), at+chunkBytes)],
				Id: v.textID, ChunkSeq: uint8(at / chunkBytes),
			})
		}
	}
	v.textID++
}
