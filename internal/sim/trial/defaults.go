package trial

import (
	"fmt"
	"time"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/daemon/replan"
	"github.com/dbsd-project/dbsd/planner"
	"github.com/dbsd-project/dbsd/telemetry"
)

// Defaults returns the station of the default configuration, with three drones, in a city of 20 terminals.
func Defaults() Settings {
	scenario := planner.Scenario{
		Environment: planner.Suburban, NoiseDBmPerHz: -174, SNRGapDB: 3, MinSeparationM: 20, MarginDB: 3, HandoverPercent: 25,
		Station:  planner.Station{Position: geo.Point{UpM: 10}, Radio: planner.Radio{BandwidthMHz: 20, PowerW: 20, CarrierMHz: 2000}},
		Airspace: geo.Airspace{Boundary: geo.Area{RadiusM: 1000}, FloorM: 30, CeilingM: 120},
	}
	for j := range 3 {
		scenario.Drones = append(scenario.Drones, planner.Drone{
			ID: fmt.Sprint("d", j+1), Radio: planner.Radio{BandwidthMHz: 20, PowerW: 0.1, CarrierMHz: 2437}, NoiseFigureDB: 5, Airtime: 0.6,
		})
	}
	return Settings{
		City: true, Terminals: 20, TargetMbps: 20, MinMbps: 0.5, Warmup: 2 * time.Minute, Duration: 10 * time.Minute,
		Station: replan.Settings{
			Site: geo.Site{LatDeg: 47.397742, LonDeg: 8.545594, AltMSLM: 488}, Scenario: scenario, TerminalNoiseFigureDB: 7,
			Room:     replan.Room{SeparationM: 37.6, ClearanceM: 6.8, FloorM: 37.8, CeilingM: 112.2},
			SpeedMPS: 8, Period: 5 * time.Second, MinGainPercent: 1,
		},
	}
}

// PortableCell returns the demo's station: a small LTE cell and Wi-Fi drones under the way-home rule, with people at and past its edge.
func PortableCell() Settings {
	s := Defaults()
	s.TargetMbps = 3
	s.MinMbps = 0.1
	s.Station.ReturnSeparationM = 10
	cell := &s.Station.Scenario
	cell.Relaying = planner.Forward
	cell.HeadroomPercent = 10
	cell.Airspace.Boundary.RadiusM = 1250
	cell.Station.PowerW = 0.1
	cell.Station.Modem = planner.ModemNamed("lte")
	for j := range cell.Drones {
		cell.Drones[j].Radio = planner.Radio{
			BandwidthMHz: 20, PowerW: 0.025, AntennaGainDBi: 6, CarrierMHz: 5500 + 20*float64(j), Modem: planner.ModemNamed("wifi4"),
		}
	}
	return s
}

// PortableCellOn returns that station on a roof at the rays' origin, with 2.4 GHz drones that keep to the rays' grid.
func PortableCellOn(rays *Rays) Settings {
	const rimM = 50 // for the pads
	s := PortableCell()
	s.Rays = rays
	east, north, up := rays.axes[0], rays.axes[1], rays.axes[2]
	s.Station.Room.FloorM = up[0]
	s.Station.Room.CeilingM = up[len(up)-1]
	cell := &s.Station.Scenario
	cell.Environment = planner.DenseUrban
	cell.Station.Position = rays.mast()
	cell.Airspace.Boundary = geo.Rectangle(
		geo.Point{EastM: east[0] - rimM, NorthM: north[0] - rimM}, geo.Point{EastM: east[len(east)-1] + rimM, NorthM: north[len(north)-1] + rimM})
	for j := range cell.Drones {
		cell.Drones[j].CarrierMHz = 2412 + 25*float64(j)
	}
	return s
}

func (s Settings) storeSettings() telemetry.StoreSettings {
	transmitters := []telemetry.Transmitter{{ID: "station"}}
	for _, d := range s.Station.Scenario.Drones {
		transmitters = append(transmitters, telemetry.Transmitter{ID: d.ID})
	}
	return telemetry.StoreSettings{
		Site: s.Station.Site, Prefix: prefix, MaxRangeM: 20_000, MaxSpeedMPS: 70, MaxTerminals: 20_000,
		StaleAfter: 15 * time.Second, ExpireAfter: time.Minute,
		TargetMbps: s.TargetMbps, MinMbps: s.MinMbps, Transmitters: transmitters, Terrain: s.Station.Scenario.RadioTerrain(),
	}
}
