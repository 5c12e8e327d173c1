package config

import (
	_ "embed"
	"time"
)

const version = 1

//go:embed dbsd.yaml
var reference string

// Reference returns a config file that explains every key and equals Default.
func Reference() string { return reference }

// Default returns the defaults, with three drones at the home position of PX4's simulator.
// A file must name its own site and drones.
func Default() *Config {
	return &Config{
		Version:  version,
		Site:     Site{LatDeg: 47.397742, LonDeg: 8.545594, AltMSLM: 488},
		Airspace: Airspace{RadiusM: 1000, FloorM: 30, CeilingM: 120},
		Terrain:  Terrain{MarginM: 15},
		Safety:   Safety{MinSeparationM: 20, MaxStepM: 60, MaxSpeedMPS: 8, ReturnSeparationM: 10},
		Drones:   []Drone{{ID: "d1", SystemID: 1}, {ID: "d2", SystemID: 2}, {ID: "d3", SystemID: 3}},
		Fleet:    Fleet{ReservePercent: 20, MaxFlightTime: 30 * time.Minute},
		MAVLink:  MAVLink{Endpoints: []string{"udpin://127.0.0.1:14550"}, SystemID: 252},
		MQTT:     MQTT{Broker: "embedded", Listen: "127.0.0.1:1883", Prefix: "dbsd"},
		Terminals: Terminals{
			TargetMbps: 20, MinMbps: 0.5, StaleAfter: 15 * time.Second, ExpireAfter: time.Minute,
			MaxRangeM: 20000, MaxSpeedMPS: 70, MaxCount: 20000,
		},
		Radio: Radio{
			Environment: "suburban", NoiseDBmPerHz: -174, SNRGapDB: 3, MarginDB: 3, HandoverPercent: 25,
			Station: StationRadio{BandwidthMHz: 20, PowerW: 20, CarrierMHz: 2000, HeightM: 10},
			Drone: DroneRadio{
				BandwidthMHz: new(20.0), PowerW: new(0.1), CarrierMHz: new(2437.0), AntennaGainDBi: new(0.0),
				NoiseFigureDB: new(5.0), WiFi: WiFi{MaxCollision: new(0.5)},
			},
			Terminal: TerminalRadio{NoiseFigureDB: 7},
		},
		Planner:  Planner{Period: 5 * time.Second, Deadline: 2 * time.Second, Seed: 1, Learn: true, MinGainPercent: 1},
		HTTP:     HTTP{Listen: "127.0.0.1:8080"},
		Recorder: Recorder{Enabled: true, MaxSizeMB: 2048},
		Log:      Log{Level: "info", Format: "text"},
		Sim:      Sim{Terminals: 20, Seed: 1, Endurance: 25 * time.Minute, PadSpacingM: 40, Channel: "city"},
		DataDir:  "./dbsd-data",
	}
}
