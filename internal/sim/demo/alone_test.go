package demo

import (
	"context"
	"log/slog"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/dbsd-project/dbsd/config"
	"github.com/dbsd-project/dbsd/internal/daemon"
)

func TestAloneMeetsAStationOnTheWallClock(t *testing.T) {
	cfg := config.Default()
	cfg.DataDir, cfg.MQTT.Username, cfg.MQTT.Password = t.TempDir(), "field", "a-password"
	cfg.MAVLink.Endpoints, cfg.MQTT.Listen, cfg.HTTP.Listen = []string{"tcpin://127.0.0.1:0"}, "127.0.0.1:0", "127.0.0.1:0"
	station, err := daemon.Start(cfg, daemon.Options{})
	if err != nil {
		t.Fatal(err)
	}
	defer station.Close()
	cfg.MAVLink.Endpoints = []string{"udpout://127.0.0.1:9?forward", "tcpin://" + station.LinkAddrs()[0]}
	cfg.MQTT.Listen = strings.TrimPrefix(station.BrokerURL(), "tcp://")

	ctx, stop := context.WithTimeout(t.Context(), time.Minute)
	defer stop()
	ended := make(chan error, 1)
	go func() {
		ended <- Alone{Vehicles: true, Terminals: true, Speed: 8, Log: slog.New(slog.DiscardHandler)}.Run(ctx, cfg)
	}()
	for s := station.State(); slices.ContainsFunc(s.Drones, unready) || len(s.Terminals) != cfg.Sim.Terminals || s.ModelErrorDB == nil; s = station.State() {
		select {
		case err := <-ended:
			t.Fatalf("%v; the station has %d terminals and %+v", err, len(s.Terminals), s.Drones)
		case <-time.After(20 * time.Millisecond):
		}
	}
	stop()
	if err := <-ended; err != nil {
		t.Error(err)
	}
}
