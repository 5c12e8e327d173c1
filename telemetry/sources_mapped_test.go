package telemetry_test

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/dbsd-project/dbsd/telemetry"
)

func presets() telemetry.StoreSettings {
	return storeSettings(telemetry.Source{Format: "meshtastic"}, telemetry.Source{Format: "chirpstack"}, telemetry.Source{Format: "things-stack"})
}

func meshPacket(kind, more string) string {
	return `{"channel":0,"from":2130636288,"id":77,"payload":{"latitude_i":474000000,"longitude_i":85500000` + more +
		`},"rssi":-60,"sender":"!1234abcd","timestamp":1780315199,"to":4294967295,"type":"` + kind + `"}`
}

func chirpUplink(more string) string {
	return `{"time":"2026-06-01T11:59:57.000+00:00","deviceInfo":{"deviceName":"dog","devEui":"0101010101010101"},"fPort":1,` +
		`"rxInfo":[{"rssi":-60,"location":{"latitude":47.39,"longitude":8.54}}]` + more + "}"
}

func thingsUplink(more string) string {
	return `{"end_device_ids":{"device_id":"dog","application_ids":{"application_id":"app"}},"received_at":"2026-06-01T11:59:57.000000000Z",` +
		`"uplink_message":{"rx_metadata":[{"location":{"latitude":47.39,"longitude":8.54}}],` +
		`"locations":{"frm-payload":{"latitude":47.39,"longitude":8.54}}` + more + "}}"
}

const (
	meshTopic   = "msh/EU_868/2/json/LongFast/!1234abcd"
	chirpTopic  = "application/17c8/device/0101010101010101/event/up"
	thingsTopic = "v3/app@ttn/devices/dog/up"
	thePlace    = `"latitude":47.4,"longitude":8.55`
)

func TestPresets(t *testing.T) {
	for _, m := range []struct{ topic, id, payload string }{
		{meshTopic, "2130636288", meshPacket("position", `,"time":1780315197,"precision_bits":32,"PDOP":180`)},
		{"msh/EU_868/CH/2/json/Team/!1234abcd", "2130636288", meshPacket("position", `,"timestamp":1780315197,"time":1780315199`)},
		{chirpTopic, "0101010101010101", chirpUplink(`,"object":{` + thePlace + `,"time":4711,"hdop":1.2}`)},
		{chirpTopic, "0101010101010101", chirpUplink(`,"object":{"gpsLocation":{"1":{` + thePlace + `,"altitude":540}}}`)},
		{strings.TrimSuffix(chirpTopic, "up") + "location", "0101010101010101", chirpUplink(`,"location":{` + thePlace + `,"accuracy":40}`)},
		{thingsTopic, "dog", thingsUplink(`,"decoded_payload":{"lat":47.4,"lng":8.55}`)},
		{thingsTopic, "dog", thingsUplink(`,"decoded_payload":{"analog_in_2":3.3,"gps_1":{` + thePlace + `}}`)},
		{"v3/app@ttn/devices/dog/location/solved", "dog",
			`{"end_device_ids":{"device_id":"dog"},"received_at":"2026-06-01T11:59:57Z","location_solved":{"service":"solver","location":{` + thePlace + `}}}`},
	} {
		expectTheCleanResultOf(t, presets(), m.topic, m.id, "accepted", m.payload)
	}
	for _, m := range []struct{ outcome, topic, payload string }{
		{"bad_id", meshTopic, strings.Replace(meshPacket("position", ""), `"from"`, `"by"`, 1)},
		{"missing_field", chirpTopic, chirpUplink("")},
		{"no_fix", chirpTopic, chirpUplink(`,"object":{"latitude":0,"longitude":0}`)},
		{"no_fix", chirpTopic, chirpUplink(`,"object":{` + thePlace + `,"hdop":25.5}`)},
		{"too_old", chirpTopic, chirpUplink(`,"object":{` + thePlace + `,"timestamp":1780215197}`)},
		{"missing_field", thingsTopic, thingsUplink(`,"decoded_payload":{"battery":3.3}`)},
		{"no_fix", thingsTopic, `{"simulated":true,` + thingsUplink(`,"decoded_payload":{` + thePlace + `}`)[1:]},
	} {
		newRig(t, presets()).expect(m.outcome, m.topic, m.payload)
	}
}

func TestMeshtasticByPresetOrByPaths(t *testing.T) {
	for _, settings := range []telemetry.StoreSettings{presets(), allSources()} {
		r := newRig(t, settings)
		r.expect("ignored", meshTopic, meshPacket("waypoint", ""))
		r.expect("ignored", meshTopic, meshPacket("position", `,"id":5,"name":"Camp","expire":0`))
		r.expect("ignored", meshTopic, meshPacket("text", ""))
		r.expect("no_fix", meshTopic, meshPacket("position", `,"precision_bits":13`))
		r.expect("no_fix", meshTopic, meshPacket("position", `,"HDOP":9999`))
		r.expect("accepted", meshTopic, meshPacket("position", `,"precision_bits":19,"time":1780315197`))
		r.expect("ignored", meshTopic+"2", meshPacket("position", `,"precision_bits":19,"time":1780315197`))
	}
}

func TestConditions(t *testing.T) {
	const message = `{"lat":47.4,"lon":8.55,"type":"Position","ok":true,"off":false,"fix":{"mode":"3","note":"a and b"},"zero":0}`
	for condition, holds := range map[string]bool{
		"type == position": true, "type=position": true, `type == "waypoint"`: false, "type == fix | position": true, "type != position": false,
		"ok": true, "off": false, "zero": false, "absent": false, "off == false": true, "absent != 1": true, "absent == null": true,
		"fix.mode >= 3": true, "fix.mode > 3": false, "fix.mode<4": true, "fix.mode <= 2.5": false, "absent < 1": false, "fix.mode == 3.0": true,
		"ok and fix.mode > 1 && type == position": true, "ok and off": false, "fix.note == 'a and b'": true,
	} {
		when, valid := "ignored", "no_fix"
		if holds {
			when, valid = "accepted", "accepted"
		}
		t.Log(condition)
		newRig(t, storeSettings(telemetry.Source{Format: "json", Topic: "a", When: condition})).expect(when, "a", message)
		newRig(t, storeSettings(telemetry.Source{Format: "json", Topic: "a", Valid: condition})).expect(valid, "a", message)
	}
	for _, condition := range []string{"a ==", "a > b", "a or b", "a and ", "a..b", "== 1", "a === 1", "a > 1|2", `a == "b`} {
		expectFault(t, storeSettings(telemetry.Source{Format: "json", Topic: "a", When: condition}).Validate(), "sources[0].when: ")
		expectFault(t, storeSettings(telemetry.Source{Format: "gpsd", Valid: condition}).Validate(), "sources[0].valid: ")
	}
}

func TestConditionsShareATopicBetweenSources(t *testing.T) {
	r := newRig(t, storeSettings(
		telemetry.Source{Format: "json", Topic: "gps/+", When: "v == 2", Fields: map[string]string{"lat": "y", "lon": "x"}},
		telemetry.Source{Format: "json", Topic: "gps/+"},
	))
	r.expect("accepted", "gps/a", `{"v":2,"y":47.4,"x":8.55}`)
	r.expect("accepted", "gps/b", `{"v":1,"lat":47.4,"lon":8.55}`)
	if len(r.Filters()) != 4 {
		t.Errorf("got %v", r.Filters())
	}
}

func TestAMistypedPathIsShown(t *testing.T) {
	const message = `{"type":"fix","fix":{"y":47.4,"x":8.55,"at":1780315197}}`
	for _, c := range []struct{ lat, lon, at, when, outcome, words string }{
		{"fx.y", "fx.x", "fix.at", "", "missing_field", `sources[0].fields.lat: "fx.y" has matched 0 of 1 messages, such as {"type"`},
		{"fix.y", "fix.z", "fix.at", "", "no_fix", `sources[0].fields.lon: "fix.z"`},
		{"fix.y", "fix.x", "fix.att", "", "accepted", `sources[0].fields.time: "fix.att"`},
		{"fix.y", "fix.x", "fix.at", "type == fx", "ignored", `sources[0].when: "type == fx"`},
	} {
		r := newRig(t, storeSettings(telemetry.Source{Format: "json", Topic: "a", When: c.when, Fields: map[string]string{"lat": c.lat, "lon": c.lon, "time": c.at}}))
		r.expect(c.outcome, "a", message)
		if got := r.Problems(r.now); len(got) != 1 || got[0].Code != "unmatched_path" || !strings.Contains(got[0].Text, c.words) {
			t.Errorf("got %v, want %s", got, c.words)
		}
	}

	r := newRig(t, storeSettings(telemetry.Source{Format: "json", Topic: "a", Fields: map[string]string{"lat": "fix.y", "lon": "fix.x"}}))
	r.expect("missing_field", "a", `{"battery":3}`)
	r.expect("accepted", "a", message)
	r.expect("ignored", "a", `{"battery":3}`)
	if got := r.Problems(r.now); len(got) > 0 {
		t.Errorf("paths that have matched once are right, got %v", got)
	}
}

func TestASharedSubscriptionIsRead(t *testing.T) {
	r := newRig(t, storeSettings(telemetry.Source{Format: "json", Topic: "$share/g/gps/+"}))
	r.expect("accepted", "gps/a", fixAt(0, 0))
	if r.expectAt(0, 0).ID != "a" || !slices.Contains(r.Filters(), "gps/+") {
		t.Errorf("got %v from %v", r.Terminals(r.now), r.Filters())
	}
	for _, filter := range []string{"$share/g", "$share//a", "$share/+/a"} {
		expectFault(t, storeSettings(telemetry.Source{Format: "gpsd", Topic: filter}).Validate(), "sources[0].topic")
	}
}

func TestEachSourceHasItsOwnExpiry(t *testing.T) {
	r := newRig(t, storeSettings(
		telemetry.Source{Format: "json", Topic: "slow/+", StaleAfter: 2 * time.Minute, ExpireAfter: 10 * time.Minute},
		telemetry.Source{Format: "json", Topic: "brief/+", ExpireAfter: 5 * time.Second},
		telemetry.Source{Format: "meshtastic"},
	))
	r.expect("accepted", positionTopic, fixAt(0, 0))
	r.expect("accepted", "slow/slow", fixAt(0, 0))
	r.expect("accepted", "brief/brief", fixAt(0, 0))
	r.expect("accepted", meshTopic, meshPacket("position", ""))
	for _, c := range []struct {
		waitS float64
		want  string
	}{{4, "2130636288 brief slow t1"}, {20, "2130636288 slow (t1)"}, {100, "2130636288 (slow)"}, {600, "2130636288"}, {600, "(2130636288)"}, {3000, ""}} {
		r.wait(c.waitS)
		r.expect("ignored", positionTopic, "")
		var shown []string
		for _, terminal := range r.Terminals(r.now) {
			if terminal.Stale {
				terminal.ID = "(" + terminal.ID + ")"
			}
			shown = append(shown, terminal.ID)
		}
		if got := strings.Join(shown, " "); got != c.want {
			t.Errorf("after %v: got %q, want %q", r.now.Sub(noon), got, c.want)
		}
	}
	r.expect("accepted", "slow/slow", fixAt(0, 0, stamped(r.now.Add(-5*time.Minute))))
	expectFault(t, storeSettings(telemetry.Source{Format: "gpsd", StaleAfter: time.Hour, ExpireAfter: time.Minute}).Validate(), "sources[0].expire_after")
}
