package config

import (
	"fmt"
	"math"
	"slices"

	"github.com/dbsd-project/dbsd/planner"
)

// radioWarnings tells of radio settings that do not do what they seem to.
func (c *Config) radioWarnings() (warnings []string) {
	s := c.Scenario()
	anyModem := s.Station.Modem != nil || slices.ContainsFunc(s.Drones, func(d planner.Drone) bool { return d.Modem != nil })
	if c.Radio.HeadroomPercent > 0 && !anyModem {
		warnings = append(warnings, "radio.headroom_percent: it applies to modems, and no radio has one")
	}
	wifi := c.radioOf(Drone{}).WiFi
	if wifi.rule().Fair && *wifi.MaxCollision != *Default().Radio.Drone.WiFi.MaxCollision {
		warnings = append(warnings, "radio.drone.wifi.max_collision: it is not used while the rule is fair; set rule: collision")
	}
	if anyModem || s.Relaying == planner.Forward {
		warnings = append(warnings, channelWarnings(s.Drones, c.Fleet.Active)...)
	}
	return append(warnings, c.antennaWarnings()...)
}

// channelWarnings names the first drones that share a channel, and the first whose channels overlap. A spare may have
// the channel of the drone that it relieves.
func channelWarnings(drones []planner.Drone, active int) (warnings []string) {
	if active > 0 {
		drones = drones[:min(active, len(drones))]
	}
	var shared, overlap bool
	for i, d := range drones {
		for _, other := range drones[:i] {
			apartMHz := math.Abs(d.CarrierMHz - other.CarrierMHz)
			switch {
			case apartMHz == 0 && !shared:
				shared = true
				warnings = append(warnings, fmt.Sprintf(
					"drones: %s and %s are both on %g MHz, so they share its air; give each drone a carrier_mhz of its own", other.ID, d.ID, d.CarrierMHz))
			case apartMHz > 0 && apartMHz < (d.BandwidthMHz+other.BandwidthMHz)/2 && !overlap:
				overlap = true
				warnings = append(warnings, fmt.Sprintf(
					"drones: the channels of %s and %s overlap, which plans do not allow for; move them apart, or give both one carrier_mhz", other.ID, d.ID))
			}
		}
	}
	return warnings
}
