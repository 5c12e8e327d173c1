package demo

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/dbsd-project/dbsd/config"
	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/sim"
	"github.com/dbsd-project/dbsd/internal/sim/air"
	"github.com/dbsd-project/dbsd/internal/sim/ground"
	"github.com/dbsd-project/dbsd/internal/wayhome"
)

const (
	// batterySwap is how long the simulated crew takes over a battery.
	batterySwap = 2 * time.Minute
	// roamShare keeps most terminals under the airspace.
	roamShare = 0.8
	// padClearanceM is from a pad to the edge of the airspace, and to the station.
	padClearanceM = 15
)

// worldOf describes the world in which a config's station can fly. Its terrain must have been read.
func worldOf(cfg *config.Config) (sim.Settings, error) {
	station := cfg.FleetSettings()
	low, high := station.Airspace.Bounds()
	reachM := min(high.EastM-low.EastM, high.NorthM-low.NorthM) / 2
	s := sim.Settings{
		Air: air.Settings{
			Site: station.Site, Airspace: station.Airspace, Seed: cfg.Sim.Seed, BatterySwapAfter: batterySwap,
			StationSystemID: station.StationSystemID, SigningKey: string(cfg.MAVLink.SigningKey),
			Ground: air.GroundOf(station.Airspace.Terrain),
		},
		Ground: ground.Settings{
			Seed: cfg.Sim.Seed, Site: station.Site, Prefix: cfg.MQTT.Prefix, Terminals: cfg.Sim.Terminals,
			RangeM: roamShare * min(reachM, cfg.Terminals.MaxRangeM/2), Radio: cfg.Scenario(), City: cfg.Sim.Channel == "city",
			TerminalGainDBi: cfg.Radio.Terminal.AntennaGainDBi, TerminalNoiseFigureDB: cfg.Radio.Terminal.NoiseFigureDB, SaysUnheard: true,
		},
	}
	pads := padRing(len(cfg.Drones), cfg.Sim.PadSpacingM)
	if slices.ContainsFunc(pads, func(pad geo.Point) bool { return station.Airspace.ClearanceM(pad) < padClearanceM }) {
		pads = padsIn(station.Airspace, cfg.Sim.PadSpacingM)
	}
	if len(pads) < len(cfg.Drones) {
		return s, fmt.Errorf("sim.pad_spacing_m: the airspace has room for %d pads %g m apart, not %d", len(pads), cfg.Sim.PadSpacingM, len(cfg.Drones))
	}
	for j, v := range station.Vehicles {
		s.Air.Vehicles = append(s.Air.Vehicles, air.Spec{SystemID: v.SystemID, Pad: pads[j], Endurance: cfg.Sim.Endurance, Params: air.FailsafeParams()})
	}
	return s, nil
}

// padRing returns pads around the station, from which ways home fan out and do not pass over each other.
func padRing(count int, spacingM float64) []geo.Point {
	const roundingM = 0.01
	return wayhome.Ring(count, max(padClearanceM, wayhome.RingRadiusM(count, spacingM))+roundingM)
}

// padsIn is for an airspace without room for the ring. It returns the points of a grid that lie well inside the airspace, nearest the station first.
func padsIn(space geo.Airspace, spacingM float64) []geo.Point {
	const cells = 50
	var origin geo.Point
	if low, high := space.Bounds(); space.Boundary.DepthM(origin) < 0 {
		origin = low.Lerp(high, 0.5).AtHeight(0)
	}
	var pads []geo.Point
	for east := -cells; east <= cells; east++ {
		for north := -cells; north <= cells; north++ {
			pad := origin.Add(geo.Point{EastM: float64(east), NorthM: float64(north)}.Scale(spacingM))
			if pad.NormM() >= padClearanceM && space.ClearanceM(pad) >= padClearanceM {
				pads = append(pads, pad)
			}
		}
	}
	slices.SortStableFunc(pads, func(a, b geo.Point) int { return cmp.Compare(a.NormM(), b.NormM()) })
	return pads
}
