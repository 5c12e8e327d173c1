package config

import (
	"math"
	"reflect"
	"strings"
	"testing"

	"github.com/dbsd-project/dbsd/planner"
)

func TestModemsReachTheScenarioAndTheRecord(t *testing.T) {
	t.Setenv("DBSD_RADIO_STATION_MODEM", "LTE")
	c := mustLoad(t, siteLine+`
radio: {relaying: forward, headroom_percent: 5, drone: {modem: wifi4, wifi: {aps: 3, rule: fair}}}
drones:
  - {id: a, system_id: 1, carrier_mhz: 2412}
  - {id: b, system_id: 2, modem: {curve: [[2, 0.5], [20, 3]]}, wifi: {aps: 10, max_collision: 0.5}}`)
	s := c.Scenario()
	own := &planner.Modem{Curve: []planner.CurvePoint{{SNRDB: 2, BitsPerHz: 0.5}, {SNRDB: 20, BitsPerHz: 3}}}
	got := []*planner.Modem{s.Station.Modem, s.Drones[0].Modem, s.Drones[1].Modem}
	if !reflect.DeepEqual(got, []*planner.Modem{planner.ModemNamed("lte"), planner.ModemNamed("wifi4"), own}) ||
		s.Relaying != planner.Forward || s.HeadroomPercent != 5 || s.MarginDB != 3 || s.HandoverPercent != 25 {
		t.Errorf("%+v", s)
	}
	if math.Abs(s.Drones[0].Airtime-0.14) > 0.01 || math.Abs(s.Drones[1].Airtime-0.25) > 0.01 || len(c.Warnings()) > 0 {
		t.Errorf("the shares of time are %v and %v, with the warnings %q", s.Drones[0].Airtime, s.Drones[1].Airtime, c.Warnings())
	}
	record, err := c.Redacted()
	if err != nil {
		t.Fatal(err)
	}
	t.Setenv("DBSD_RADIO_STATION_MODEM", "")
	if again := mustLoad(t, string(record)); !reflect.DeepEqual(again.Scenario(), s) {
		t.Errorf("the record gives %+v", again.Scenario())
	}
}

func TestRadioMistakesAreNamed(t *testing.T) {
	for radio, want := range map[string]string{
		`{relaying: mesh}`:                                  "radio.relaying",
		`{station: {modem: 5g}}`:                            "lte",
		`{station: {modem: {}}}`:                            "radio.station.modem: give either",
		`{drone: {modem: {name: lte, curve: [[1, 1]]}}}`:    "radio.drone.modem: give either",
		`{drone: {modem: {curve: []}}}`:                     "radio.drone.modem.curve: has 0 points",
		`{drone: {modem: {curve: [[1, 1], [2]]}}}`:          "radio.drone.modem.curve[1]: must be a pair",
		`{drone: {modem: {curve: [1]}}}`:                    "radio.drone.modem.curve[0]",
		`{drone: {modem: {curve: [[9, 1], [2, 3]]}}}`:       "the SNRs must rise",
		`{station: {modem: {curve: [[2, 1], [9, 150.0]]}}}`: "divide a rate",
	} {
		_, err := loadText(t, siteLine+"\ndrones: [{id: a, system_id: 1}]\nradio: "+radio)
		if err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "problems") {
			t.Errorf("%s gives %v, not %q alone", radio, err, want)
		}
	}
}

func TestRadiosThatDoLessThanTheySeemAreWarnedOf(t *testing.T) {
	for text, want := range map[string]string{
		"}]\nradio: {relaying: forward}":                               "a and b are both on 2437 MHz",
		", carrier_mhz: 2442}]\nradio: {station: {modem: lte}}":        "the channels of a and b overlap",
		"}]\nradio: {headroom_percent: 10}":                            "no radio has one",
		"}]\nradio: {drone: {wifi: {rule: fair, max_collision: 0.2}}}": "not used while the rule is fair",
		"}]\nradio: {relaying: forward}\nfleet: {active: 1}":           "",
		"}]": "",
	} {
		got := strings.Join(mustLoad(t, siteLine+"\ndrones: [{id: a, system_id: 1}, {id: b, system_id: 2"+text).Warnings(), "\n")
		if !strings.Contains(got, want) || want == "" && got != "" {
			t.Errorf("%s gives %q, not %q", text, got, want)
		}
	}
}
