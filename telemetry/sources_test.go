package telemetry_test

import (
	"fmt"
	"math"
	"strings"
	"testing"
	"time"
	"unicode"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/telemetry"
)

func allSources() telemetry.StoreSettings {
	return storeSettings(
		telemetry.Source{Format: "owntracks"}, telemetry.Source{Format: "network-survey"}, telemetry.Source{Format: "traccar"},
		telemetry.Source{Format: "gpsd"}, telemetry.Source{Format: "nmea"}, telemetry.Source{Format: "geojson"},
		telemetry.Source{Format: "json", Topic: "plain/+"},
		telemetry.Source{Format: "json", Topic: "modem/+", Fields: map[string]string{"lat": "at.1", "lon": "at.0", "pci": "cell.id", "rsrp_dbm": "cell.level"}},
		telemetry.Source{Format: "json", Topic: "msh/#", Fields: map[string]string{
			"id": "from", "lat": "payload.latitude_i * 1e-7", "lon": "payload.longitude_i*1e-7", "time": "payload.time"}},
	)
}

// sentence adds NMEA's frame and checksum.
func sentence(body string) string {
	var sum byte
	for _, c := range []byte(body) {
		sum ^= c
	}
	return fmt.Sprintf("$%s*%02X\r\n", body, sum)
}

func inUTF16(text string) string {
	encoded := []byte{0xff, 0xfe}
	for _, unit := range utf16.Encode([]rune(text)) {
		encoded = append(encoded, byte(unit), byte(unit>>8))
	}
	return string(encoded)
}

func cellRecord(kind, cell string) string {
	return `{"version":"1.0","messageType":"` + kind + `","data":{"deviceSerialNumber":"f3a9","deviceName":"Pixel",
		"deviceTime":"2026-06-01T13:59:57.000+02:00","latitude":47.4,"longitude":8.55,"altitude":540.5,"accuracy":4,` + cell + `}}`
}

var (
	gga = sentence("GNGGA,115957.00,4724.0000,N,00833.0000,E,1,09,0.9,490.1,M,47.3,M,,")
	rmc = sentence("GPRMC,115957.00,A,4724.0000,N,00833.0000,E,0.1,84.4,010626,,,A")
)

// goodMessages all say that a terminal was at 47.4, 8.55 three seconds before noon.
var goodMessages = []struct{ topic, id, outcomes, payload string }{
	{positionTopic, "t1", "accepted", `{"lat":47.4,"lon":8.55,"time":1780315197}`},
	{"owntracks/jane/phone", "jane-phone", "accepted", `{"_type":"location","_id":"9c1","tid":"jp","acc":6,"alt":540,"lat":47.4,"lon":8.55,"tst":1780315197,"vel":0,"created_at":1780315200}`},
	{"lte_message", "f3a9", "accepted accepted", cellRecord("LteRecord", `"pci":100,"rsrp":-91.0,"servingCell":true`)},
	{"lte_message", "f3a9", "accepted unknown_transmitter", cellRecord("LteRecord", `"pci":311,"rsrp":-91.0,"servingCell":true`)},
	{"nr_message", "f3a9", "accepted accepted", cellRecord("NrRecord", `"pci":0,"ssRsrp":-91.0`)},
	{"nr_message", "f3a9", "accepted placeholder_signal", cellRecord("NrRecord", `"pci":0,"ssRsrp":2.14748365E9`)},
	{"positions", "8612", "accepted", `{"position":{"id":9,"attributes":{"rssi":4},"deviceId":3,"deviceTime":"2026-06-01T12:00:00.000+00:00","fixTime":"2026-06-01T11:59:57.000+0000","valid":true,"latitude":47.4,"longitude":8.55,"accuracy":0.0},"device":{"id":3,"name":"Van","uniqueId":"8612"}}`},
	{"positions", "3", "accepted", `{"position":{"deviceId":3,"fixTime":1780315197000,"latitude":47.4,"longitude":8.55}}`},
	{"gpsd/van", "van", "accepted", `{"class":"TPV","device":"/dev/ttyUSB0","mode":3,"time":"2026-06-01T11:59:57.000Z","lat":47.4,"lon":8.55,"epx":7.1,"epy":9.3}`},
	{"gpsd", "gpsd", "accepted", `{"class":"SKY","satellites":[]}` + "\r\n" + `{"class":"TPV","mode":2,"time":1780315197.0,"lat":47.4,"lon":8.55}`},
	{"nmea/boat", "boat", "accepted", gga},
	{"nmea/boat", "boat", "accepted", rmc},
	{"nmea/boat", "boat", "accepted", gga + sentence("GPGSV,1,1,00") + rmc},
	{"nmea/boat", "boat", "accepted", "$GPRMC,115957,A,4724,N,00833,E,,,010626"},
	{"geojson/a", "a", "accepted", `{"type":"Feature","id":17,"geometry":{"type":"Point","coordinates":[8.55,47.4,540]},"properties":{"time":1780315197}}`},
	{"geojson/a", "17", "accepted", `{"type":"FeatureCollection","features":[{"type":"Feature","id":17,"geometry":{"type":"Point","coordinates":[8.55,47.4]},"properties":{"timestamp":1780315197}},{"type":"Feature","geometry":{"type":"LineString"}}]}`},
	{"plain/a", "a", "accepted", `{"id":"message 5","latitude":47.4,"lng":8.55,"ts":1780315197,"rssi":-50,"weight":4000}`},
	{"modem/a", "a", "accepted accepted", `{"At":[8.55,47.4],"time":1780315197,"cell":{"id":100,"level":-80}}`},
	{"msh/EU/2/json/!1", "2130636288", "accepted", `{"from":2130636288,"id":1,"payload":{"latitude_i":474000000,"longitude_i":85500000,"time":1780315197}}`},
}

func expectTheCleanResult(t *testing.T, topic, id, outcomes, payload string) {
	t.Helper()
	expectTheCleanResultOf(t, allSources(), topic, id, outcomes, payload)
}

func expectTheCleanResultOf(t *testing.T, s telemetry.StoreSettings, topic, id, outcomes, payload string) {
	t.Helper()
	r := newRig(t, s)
	r.expect(outcomes, topic, payload)
	want := zurich.ToLocal(geo.Position{LatDeg: 47.4, LonDeg: 8.55})
	if got := r.expectAt(want.EastM, want.NorthM); got.ID != id || got.Age != 3*time.Second || got.Position.UpM != 1.5 || got.Weight != 1 {
		t.Errorf("%s %s: got %+v", topic, payload, got)
	}
}

func TestEverySource(t *testing.T) {
	for _, m := range goodMessages {
		for _, payload := range []string{m.payload, "\ufeff " + m.payload + "\r\n\x00", inUTF16(m.payload)} {
			expectTheCleanResult(t, m.topic, m.id, m.outcomes, payload)
		}
		if m.payload[0] == '{' {
			expectTheCleanResult(t, m.topic, strings.ReplaceAll(m.id, "f3a9", "F3A9"), m.outcomes, strings.ReplaceAll(strings.ToUpper(m.payload), "TRUE", "true"))
		}
	}
}

func TestUntidyPositions(t *testing.T) {
	for _, place := range []string{
		`"lat":"47.4","lon":" 8.55 "`, `"Latitude":47.4,"LNG":8.55`, `"lat":"47,4","long":"+8,55"`, `"lat":4.74e1,"longitude":8.55`,
		`"lat":47.4,"lon":8.55,"alt_msl_m":null,"accuracy_m":-1,"weight":""`, `"lat":47.4,"lon":8.55,"alt_msl_m":NaN,"speed":-Infinity`,
		`"lat":47.4,"lon":8.55,"long":true,"alt_msl_m":0,"extra":{"lat":1}`,
	} {
		expectTheCleanResult(t, positionTopic, "t1", "accepted", "{"+place+`,"time":1780315197}`)
	}
	for _, stamp := range []string{
		`1780315197.0`, `"1780315197"`, `1780315197000`, `1780315197000000`, `1780315197000000000`, `1.780315197e9`,
		`"2026-06-01T11:59:57Z"`, `"2026-06-01t11:59:57z"`, `"2026-06-01T13:59:57.000+0200"`, `"2026-06-01 06:59:57-05"`, `"2026-06-01T11:59:57"`,
		`"2026-06-01 11:59:57,000"`, `"2026/06/01 11:59:57"`, `"2026-06-01 13:59:57 +0200 CEST"`, `"2026-06-01 11:59:57 UTC"`, `"20260601T115957Z"`,
		`"Mon, 01 Jun 2026 11:59:57 GMT"`, `"2026-06-01T13:59:57+02:00[Europe/Zurich]"`, `"20260601115957"`, `20260601115957`,
	} {
		expectTheCleanResult(t, positionTopic, "t1", "accepted", `{"lat":47.4,"lon":8.55,"time":`+stamp+"}")
	}
}

func TestNMEAInTheSouthWestAcrossMidnight(t *testing.T) {
	s := allSources()
	s.Site = geo.Site{LatDeg: -33.5, LonDeg: -70.25}
	r := newRig(t, s)
	r.now = time.Date(2026, 6, 2, 0, 0, 1, 0, time.UTC)
	r.expect("accepted", "nmea/a", sentence("GPGGA,235959,3330.000,S,07015.000,W,2,09,0.9,,,,,,"))
	if got := r.expectAt(0, 0); got.Age != 2*time.Second {
		t.Errorf("got %+v", got)
	}
}

var badMessages = []struct{ outcome, topic, payload string }{
	{"no_fix", positionTopic, `{"lat":0,"lon":0}`},
	{"no_fix", positionTopic, `{"lat":null,"lon":8.55}`},
	{"no_fix", positionTopic, `{"lat":47.4,"lon":8.55,"accuracy_m":2000}`},
	{"no_fix", "gpsd/a", `{"class":"TPV","mode":1,"lat":47.4,"lon":8.55}`},
	{"no_fix", "positions", `{"position":{"deviceId":3,"valid":false,"latitude":47.4,"longitude":8.55}}`},
	{"no_fix", "nmea/a", sentence("GPRMC,115957,V,4724,N,00833,E,,,010626")},
	{"no_fix", "nmea/a", sentence("GPGGA,115957,4724,N,00833,E,6,00,,,,,,,")},
	{"no_fix", "nmea/a", sentence("GPGGA,,,,,,0,00,,,,,,,")},
	{"no_fix", "geojson/a", `{"type":"Feature","geometry":null}`},
	{"no_fix", "lte_message", `{"messageType":"LteRecord","data":{"deviceSerialNumber":"a","pci":100,"rsrp":-90}}`},
	{"no_fix", "msh/a", `{"from":1,"payload":{"latitude_i":0,"longitude_i":0}}`},
	{"lat_lon_swapped", positionTopic, `{"lat":8.55,"lon":47.4}`},
	{"lat_lon_swapped", "geojson/a", `{"type":"Point","coordinates":[47.4,8.55]}`},
	{"outside_site", positionTopic, `{"lat":-47.4,"lon":-171.45}`},
	{"not_a_number", positionTopic, `{"lat":NaN,"lon":8.55}`},
	{"not_a_number", positionTopic, `{"lat":"-nan","lon":8.55}`},
	{"not_a_number", positionTopic, `{"lat":47.4,"lon":1e999}`},
	{"not_a_number", channelTopic, `{"from":"d1","path_loss_db":Infinity}`},
	{"bad_field", positionTopic, `{"lat":474000000,"lon":85500000}`},
	{"bad_field", positionTopic, `{"lat":true,"lon":8.55}`},
	{"bad_field", positionTopic, `{"lat":47.4,"lon":8.55,"target_mbps":-1}`},
	{"bad_field", positionTopic, `{"lat":47.4,"lon":8.55,"target_mbps":"1,000"}`},
	{"bad_field", positionTopic, `{"lat":47.4,"lon":8.55,"time":"01/06/2026 12:00"}`},
	{"bad_field", channelTopic, `{"path_loss_db":90}`},
	{"bad_field", channelTopic, `{"from":"d1"}`},
	{"bad_field", backhaulTopic, `{"wifi_aps":2.5}`},
	{"bad_field", "nmea/a", sentence("GPRMC,115957,A,4774,N,00833,E,,,010626")},
	{"placeholder_signal", channelTopic, `{"from":"d1","rsrp_dbm":0}`},
	{"placeholder_signal", channelTopic, `{"from":"d1","rsrp_dbm":255}`},
	{"placeholder_signal", channelTopic, `{"from":"d1","rsrp_dbm":2147483647}`},
	{"placeholder_signal", channelTopic, `{"from":"d1","rssi_dbm":-127}`},
	{"placeholder_signal", channelTopic, `{"from":"d1","path_loss_db":-90}`},
	{"placeholder_signal", channelTopic, `{"from":"d1","rsrp_dbm":-25}`},
	{"unknown_transmitter", channelTopic, `{"from":"d9","path_loss_db":90}`},
	{"unknown_transmitter", backhaulTopic, `{"from":"d1","path_loss_db":90}`},
	{"unknown_drone", "dbsd/drones/station/channel", `{"wifi_aps":3}`},
	{"too_old", positionTopic, `{"lat":47.4,"lon":8.55,"time":"2026-06-01T11:00:00Z"}`},
	{"malformed", positionTopic, `{"lat":47.4,"lon":8.5`},
	{"malformed", positionTopic, "47.4,8.55"},
	{"malformed", positionTopic, "\x1b[2J\xff<b>\u202e"},
	{"malformed", positionTopic, strings.Repeat("[", 60000)},
	{"malformed", "nmea/a", strings.Replace(gga, "4724", "4725", 1)},
	{"malformed", "nmea/a", "$GPGGA,115957,4724,N,008"},
	{"malformed", "owntracks/a/b", `{"_type":"encrypted","data":"aGk="}`},
	{"malformed", "geojson/a", `{"lat":47.4,"lon":8.55}`},
	{"too_large", positionTopic, fixAt(0, 0) + strings.Repeat(" ", 64<<10)},
	{"bad_id", "dbsd/terminals//position", fixAt(0, 0)},
	{"bad_id", "dbsd/terminals/a\nb/position", fixAt(0, 0)},
	{"bad_id", "dbsd/terminals/" + strings.Repeat("a", 129) + "/position", fixAt(0, 0)},
	{"bad_id", "positions", `{"position":{"latitude":47.4,"longitude":8.55}}`},
	{"ignored", positionTopic, ""},
	{"ignored", "elsewhere", fixAt(0, 0)},
	{"ignored", "owntracks/a/b", `{"_type":"lwt","tst":1780315197}`},
	{"ignored", "owntracks/a/b", `{"_type":"waypoint","lat":47.4,"lon":8.55}`},
	{"ignored", "gpsd/a", `{"class":"SKY"}`},
	{"ignored", "nmea/a", sentence("PGRMC,,,,,,,,,,,") + "!AIVDM,1,1"},
	{"ignored", "lte_message", cellRecord("GsmRecord", `"bsic":1`)},
	{"ignored", "msh/a", `{"from":1,"payload":{"text":"hello"}}`},
	{"ignored", "msh/a", `{"type":"nodeinfo"}`},
}

func printable(text string) bool {
	return utf8.ValidString(text) && len(text) < 2000 && !strings.ContainsFunc(text, func(r rune) bool { return !unicode.IsPrint(r) })
}

func TestBadMessagesAreCountedAndChangeNothing(t *testing.T) {
	for _, m := range badMessages {
		r := newRig(t, allSources())
		r.expect("accepted", positionTopic, fixAt(5, 5))
		r.wait(10)
		r.expect(m.outcome, m.topic, m.payload)
		r.expectAt(5, 5)
		refusal := r.Outcomes()[1]
		if len(r.TakeReports())+len(r.WiFiAPs(r.now)) > 0 || !printable(refusal.Example) || (refusal.Example == "") != (m.outcome == "ignored") {
			t.Errorf("%.80s: got %+v", m.payload, refusal)
		}
	}
}

// FuzzDecoders gives each payload to every decoder.
func FuzzDecoders(f *testing.F) {
	topics := map[string]bool{}
	for _, m := range goodMessages {
		f.Add([]byte(m.payload))
		topics[m.topic] = true
	}
	for _, m := range badMessages {
		f.Add([]byte(m.payload[:min(len(m.payload), 300)]))
		topics[m.topic] = true
	}
	f.Add([]byte(`{"from":"station","rssi_dbm":-70,"wifi_aps":4,"time":1780315197}`))
	f.Add([]byte(chirpUplink(`,"object":{"gps":{` + thePlace + `}}`)))
	f.Add([]byte(thingsUplink(`,"decoded_payload":{` + thePlace + `}`)))
	topics[chirpTopic], topics[thingsTopic] = true, true
	settings := allSources()
	settings.Sources = append(settings.Sources, presets().Sources...)
	f.Fuzz(func(t *testing.T, payload []byte) {
		r := newRig(t, settings)
		r.Ingest(r.now, telemetry.Message{Topic: positionTopic, Payload: []byte(fixAt(0, 0))})
		r.wait(1)
		for topic := range topics {
			r.Ingest(r.now, telemetry.Message{Topic: topic, Payload: payload})
		}
		for _, got := range r.Terminals(r.now) {
			if !(got.Position.NormM() < 21000 && got.VelocityMPS.NormM() < 71 && got.Weight > 0 && got.MinMbps >= 0 &&
				got.MinMbps <= got.TargetMbps && got.TargetMbps < math.MaxFloat32 && got.Age >= 0 && got.ID != "" && utf8.ValidString(got.ID)) {
				t.Errorf("got %+v", got)
			}
		}
		for _, got := range r.TakeReports() {
			if !(got.PathLossDB >= 20 && got.PathLossDB <= 250) || !got.At.Finite() || got.Time.After(r.now) {
				t.Errorf("got %+v", got)
			}
		}
		if text := fmt.Sprint(r.Problems(r.now)); !printable(text) {
			t.Errorf("got %q", text)
		}
		for _, got := range r.Outcomes() {
			if !printable(got.Example) {
				t.Errorf("got %q", got.Example)
			}
		}
	})
}
