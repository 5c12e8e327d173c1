package config

import (
	"io"
	"log/slog"
	"slices"

	"github.com/dbsd-project/dbsd/fleet"
	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/telemetry"
)

// stationID is how channel reports name the station, so no drone may have it.
const stationID = "station"

// FleetSettings returns the settings for fleet.New. Like the other builders it expects a valid Config.
func (c *Config) FleetSettings() fleet.Settings {
	s := fleet.Settings{
		Site: geo.Site(c.Site), Airspace: c.airspace(),
		MinSeparationM: c.Safety.MinSeparationM, MaxStepM: c.Safety.MaxStepM, MaxSpeedMPS: c.Safety.MaxSpeedMPS,
		ReturnSeparationM: c.Safety.ReturnSeparationM,
		Active:            c.Fleet.Active, Rotate: c.Fleet.Rotate, ReservePercent: c.Fleet.ReservePercent, MaxFlightTime: c.Fleet.MaxFlightTime,
		LowBandwidth: c.MAVLink.LowBandwidth, StationSystemID: uint8(c.MAVLink.SystemID),
	}
	for _, d := range c.Drones {
		s.Vehicles = append(s.Vehicles, fleet.Vehicle{ID: d.ID, SystemID: uint8(d.SystemID)})
	}
	return s
}

// LinkSettings returns the settings for fleet.OpenLink.
func (c *Config) LinkSettings() fleet.LinkSettings {
	return fleet.LinkSettings{
		Endpoints: slices.Clone(c.MAVLink.Endpoints), StationSystemID: uint8(c.MAVLink.SystemID),
		SigningKey: string(c.MAVLink.SigningKey),
	}
}

// BrokerSettings returns the settings for telemetry.Connect.
func (c *Config) BrokerSettings() telemetry.BrokerSettings {
	m := c.MQTT
	return telemetry.BrokerSettings{
		URL: m.Broker, Listen: m.Listen, Prefix: m.Prefix, ClientID: m.ClientID,
		Username: m.Username, Password: string(m.Password), AllowAnonymous: m.AllowAnonymous,
		CAFile: m.CAFile, CertFile: m.CertFile, KeyFile: m.KeyFile,
	}
}

// StoreSettings returns the settings for telemetry.NewStore.
func (c *Config) StoreSettings() telemetry.StoreSettings {
	t := c.Terminals
	s := telemetry.StoreSettings{
		Site: geo.Site(c.Site), Prefix: c.MQTT.Prefix,
		MaxRangeM: t.MaxRangeM, MaxSpeedMPS: t.MaxSpeedMPS, MaxTerminals: t.MaxCount,
		StaleAfter: min(t.StaleAfter, t.ExpireAfter), ExpireAfter: t.ExpireAfter,
		TargetMbps: t.TargetMbps, MinMbps: min(t.MinMbps, t.TargetMbps),
		Transmitters: c.transmitters(), TerminalGainDBi: c.Radio.Terminal.AntennaGainDBi, Terrain: c.radioTerrain,
	}
	for _, source := range c.Sources {
		s.Sources = append(s.Sources, telemetry.Source(source))
	}
	return s
}

// Logger returns a logger that writes to w at the configured level and in the configured format.
func (c *Config) Logger(w io.Writer) *slog.Logger {
	levels := map[string]slog.Level{"debug": slog.LevelDebug, "warn": slog.LevelWarn, "error": slog.LevelError}
	options := &slog.HandlerOptions{Level: levels[c.Log.Level]}
	if c.Log.Format == "json" {
		return slog.New(slog.NewJSONHandler(w, options))
	}
	return slog.New(slog.NewTextHandler(w, options))
}
