package demo

import (
	"fmt"

	"github.com/dbsd-project/dbsd/config"
	"github.com/dbsd-project/dbsd/planner"
)

const (
	// peopleRangeM is how far out the demo's people roam. The cell's edge is at about 830 m.
	peopleRangeM = 1000
	// Each drone has one of the 20 MHz channels from 5500 to 5720 MHz, for as long as they last.
	firstCarrierMHz = 5500
	channels        = 12
)

func (s Settings) config() *config.Config {
	cfg := config.Default()
	cfg.Drones = nil
	for i := range s.Drones + s.Spares {
		drone := config.Drone{ID: fmt.Sprint("d", i+1), SystemID: i + 1}
		drone.CarrierMHz = new(firstCarrierMHz + 20*float64(i%channels))
		cfg.Drones = append(cfg.Drones, drone)
	}
	// The zones lie beyond the people, so that a drone among them has a straight way home.
	cfg.Airspace.RadiusM = 1500
	cfg.Airspace.Zones = []config.Area{
		{Name: "mast", Center: []float64{-150, 1320}, RadiusM: 60},
		{Name: "hospital", Ring: [][]float64{{1240, -250}, {1420, -250}, {1420, 20}, {1240, 20}}},
	}
	// At 5 GHz a relay reaches less far than at 2.4 GHz, so the drones go out to the people.
	cfg.Radio.Drone.PowerW = new(0.025)
	cfg.Radio.Drone.AntennaGainDBi = new(6.0)
	if !s.Ideal {
		usePortableCell(cfg)
	}
	cfg.Fleet.Active = s.Drones
	cfg.Fleet.Rotate = true
	cfg.MAVLink.Endpoints = []string{"udpin://127.0.0.1:0"}
	cfg.MQTT.Listen = "127.0.0.1:0"
	cfg.HTTP.Listen = s.Listen
	cfg.Sim.Terminals = s.Terminals
	cfg.Sim.Seed = s.Seed
	cfg.Planner.Seed = s.Seed
	cfg.Recorder.Enabled = s.RecordIn != ""
	if cfg.Recorder.Enabled {
		cfg.DataDir = s.RecordIn
	}
	if s.broker != "" {
		cfg.MQTT.Broker = s.broker
	}
	return cfg
}

// usePortableCell makes the station a small LTE cell, and the drones Wi-Fi access points that are its clients.
func usePortableCell(cfg *config.Config) {
	cfg.Radio.Relaying = new(string(planner.Forward))
	cfg.Radio.HeadroomPercent = 10
	cfg.Radio.Station.PowerW = 0.1
	cfg.Radio.Station.Modem = &config.Modem{Name: new("lte")}
	cfg.Radio.Drone.Modem = &config.Modem{Name: new("wifi4")}
	cfg.Terminals.TargetMbps = 3
	cfg.Terminals.MinMbps = 0.1 // at the very edge, a floor of 0.5 takes a quarter of the band
}
