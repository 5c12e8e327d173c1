// Package modem reads the backhaul's signal from ModemManager, through its program mmcli.
package modem

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"time"
)

// Period is how often ModemManager is told to measure, and so how often it is worth asking.
const Period = 5 * time.Second

// ErrNoSignal means that the modem has no level to give: it has no cell, or has not measured yet.
var ErrNoSignal = errors.New("the modem reports no LTE or 5G signal")

// Modem is one of ModemManager's modems.
type Modem struct{ program, name string }

// Open takes whatever mmcli takes for a modem: "any", a number, a D-Bus path or a device's UID. The modem may come later.
func Open(name string) (*Modem, error) {
	program, err := exec.LookPath("mmcli")
	if err != nil {
		return nil, errors.New("mmcli is not installed, and the modem's signal is read with it; it comes with ModemManager")
	}
	return &Modem{program, name}, nil
}

// RSRP returns the serving cell's reference signal received power, in dBm.
// It switches the measuring on whenever it finds it off, as it is after the modem was plugged in.
func (m *Modem) RSRP(ctx context.Context) (float64, error) {
	output, err := m.mmcli(ctx, "--signal-get", "--output-json")
	if err != nil {
		return 0, err
	}
	r, err := parse(output)
	if err != nil {
		return 0, err
	}
	if !r.measuring {
		if _, err := m.mmcli(ctx, fmt.Sprintf("--signal-setup=%.0f", Period.Seconds())); err != nil {
			return 0, err
		}
	}
	if !r.measuring || r.rsrpDBm == 0 {
		return 0, ErrNoSignal
	}
	return r.rsrpDBm, nil
}

func (m *Modem) mmcli(ctx context.Context, arguments ...string) ([]byte, error) {
	ctx, cancel := context.WithTimeout(ctx, Period)
	defer cancel()
	cmd := exec.CommandContext(ctx, m.program, append([]string{"--modem=" + m.name}, arguments...)...)
	cmd.Env = append(os.Environ(), "LC_ALL=C") // or numbers may have a decimal comma
	cmd.WaitDelay = time.Second
	output, err := cmd.Output()
	if exit, is := errors.AsType[*exec.ExitError](err); is && len(exit.Stderr) > 0 {
		return nil, fmt.Errorf("mmcli %s: %.200s", arguments[0], bytes.TrimSpace(exit.Stderr))
	} else if err != nil {
		return nil, fmt.Errorf("mmcli %s: %w", arguments[0], err)
	}
	return output, nil
}

// reading has an rsrpDBm of 0 if that is unknown.
type reading struct {
	measuring bool
	rsrpDBm   float64
}

// parse reads mmcli's JSON, in which every number is a string, and "--" is unknown.
func parse(output []byte) (reading, error) {
	type level struct{ RSRP string }
	var document struct {
		Modem struct {
			Signal *struct {
				LTE     level
				NR      level `json:"5g"`
				Refresh struct{ Rate string }
			}
		}
	}
	if err := json.Unmarshal(output, &document); err != nil || document.Modem.Signal == nil {
		return reading{}, fmt.Errorf("mmcli gave no signal report, but %.80q", output)
	}
	signal := document.Modem.Signal
	r := reading{measuring: number(signal.Refresh.Rate) > 0}
	// With both, the LTE cell is the anchor, whose power the config gives.
	for _, l := range []level{signal.NR, signal.LTE} {
		if dBm := number(l.RSRP); dBm >= -156 && dBm <= -20 {
			r.rsrpDBm = dBm
		}
	}
	return r, nil
}

func number(text string) float64 {
	value, _ := strconv.ParseFloat(strings.Replace(text, ",", ".", 1), 64) // 0 for unknown
	return value
}
