package telemetry_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/dbsd-project/dbsd/telemetry"
)

func surveyRecord(kind string, at time.Time, more string) string {
	return fmt.Sprintf(`{"messageType":%q,"data":{"deviceSerialNumber":"f3a9","deviceTime":%q,"latitude":47.4,"longitude":8.55%s}}`,
		kind, at.Format(time.RFC3339Nano), more)
}

func TestAMessagesTimeIsNotItsFixs(t *testing.T) {
	for _, c := range []struct {
		topic   string
		payload func(sent time.Time, age time.Duration) string
	}{
		{"lte_message", func(sent time.Time, age time.Duration) string {
			return surveyRecord("LteRecord", sent, fmt.Sprintf(`,"locationAge":%d`, age.Milliseconds()))
		}},
		{"owntracks/a/b", func(sent time.Time, age time.Duration) string {
			return fmt.Sprintf(`{"_type":"location","lat":47.4,"lon":8.55,"tst":%d,"created_at":%d}`, sent.Add(-age).Unix(), sent.Unix())
		}},
		{"positions", func(sent time.Time, age time.Duration) string {
			return fmt.Sprintf(`{"position":{"deviceId":3,"latitude":47.4,"longitude":8.55,"fixTime":%d,"deviceTime":%d}}`, sent.Add(-age).Unix(), sent.Unix())
		}},
		{"msh/a", func(sent time.Time, age time.Duration) string {
			return fmt.Sprintf(`{"from":1,"payload":{"latitude_i":474000000,"longitude_i":85500000,"timestamp":%d,"time":%d}}`, sent.Add(-age).Unix(), sent.Unix())
		}},
		{"aged/a", func(_ time.Time, age time.Duration) string {
			return fmt.Sprintf(`{"lat":47.4,"lon":8.55,"ms":%d}`, age.Milliseconds())
		}},
	} {
		r := newRig(t, storeSettings(
			telemetry.Source{Format: "network-survey"}, telemetry.Source{Format: "owntracks"}, telemetry.Source{Format: "traccar"},
			telemetry.Source{Format: "meshtastic", Topic: "msh/#", ExpireAfter: time.Minute},
			telemetry.Source{Format: "json", Topic: "aged/+", Fields: map[string]string{"age_s": "ms * 0.001"}},
		))
		for range 5 { // fixes that are steadily old must not pass for a wrong clock
			r.wait(5)
			r.expect("too_old", c.topic, c.payload(r.now, 30*time.Minute))
		}
		if example := r.Outcomes()[0].Example; !strings.Contains(example, "its fix was measured 30m0s ago") {
			t.Errorf("%s: the refusal blames the clock: %s", c.topic, example)
		}
		r.expect("accepted", c.topic, c.payload(r.now, 20*time.Second))
		if got := r.Terminals(r.now); got[0].Age != 20*time.Second || len(r.Problems(r.now)) > 0 {
			t.Errorf("%s: got %+v and %v", c.topic, got, r.Problems(r.now))
		}
	}
}

func TestAFixOnTheSatellitesTimeOutweighsAPhonesWrongClock(t *testing.T) {
	for _, clockError := range []time.Duration{2 * time.Hour, -2 * time.Hour} {
		newRig(t, allSources()).expect("accepted", "owntracks/a/b",
			fmt.Sprintf(`{"_type":"location","lat":47.4,"lon":8.55,"tst":%d,"created_at":%d}`, noon.Unix(), noon.Add(clockError).Unix()))
	}
}

func TestAPhoneWithoutAServingCellIsFollowed(t *testing.T) {
	r := newRig(t, allSources())
	r.expect("accepted accepted", "lte_message", surveyRecord("LteRecord", noon, `,"pci":100,"rsrp":-120,"servingCell":false,"locationAge":400`))
	r.expect("accepted ignored", "lte_message", surveyRecord("LteRecord", noon.Add(3*time.Millisecond), `,"pci":0,"rsrp":-110,"servingCell":false,"locationAge":405`))

	for topic, kind := range map[string]string{"device_status_message": "DeviceStatus", "gsm_message": "GsmRecord", "umts_message": "UmtsRecord"} {
		newRig(t, allSources()).expect("accepted", topic, surveyRecord(kind, noon, ""))
	}
	r = newRig(t, allSources())
	r.expect("no_fix", "device_status_message", surveyRecord("DeviceStatus", noon, `,"mockLocation":true`))
	r.expect("accepted", "device_status_message", surveyRecord("DeviceStatus", noon, ""))
	if got := r.Terminals(noon.Add(125 * time.Second)); len(got) != 1 {
		t.Error("the phone is gone before the app sends its next status")
	}
	r = newRig(t, storeSettings(telemetry.Source{Format: "network-survey", Topic: "trial/#"}))
	r.expect("accepted", "trial/device_status_message", surveyRecord("DeviceStatus", noon, ""))
}

func TestASourceMayClaimAFormatsExtraTopic(t *testing.T) {
	r := newRig(t, storeSettings(telemetry.Source{Format: "network-survey"}, telemetry.Source{Format: "json", Topic: "device_status_message"}))
	r.expect("accepted", "device_status_message", fixAt(0, 0))
}

func TestAReceiversQualityCounts(t *testing.T) {
	const place = "4724.0000,N,00833.0000,E"
	for body, outcome := range map[string]string{
		"GNGNS,115957.00," + place + ",AAN,12,0.8,490,47,,,V": "accepted",
		"GNGNS,115957.00," + place + ",NNN,12,0.8,490,47,,,V": "no_fix",
		"GNGNS,115957.00," + place + ",SS,12,0.8,490,47,,":    "no_fix",
		"GNGNS,115957.00," + place + ",AA,12,99.99,490,47,,":  "no_fix",
		"GPGNS,115957.00,,,,,,08,,,,1.0,23":                   "ignored",
		"GPGLL," + place + ",115957.00,A,D":                   "accepted",
		"GPGLL," + place:                                      "accepted",
		"GPGLL," + place + ",115957.00,V,N":                   "no_fix",
		"GPGLL," + place + ",115957.00,A,S":                   "no_fix",
		"GPGGA,115957," + place + ",1,05,99,,,,,,":            "no_fix",
		"GPGGA,115957," + place + ",1,02,1.1,,,,,,":           "no_fix",
		"GPGGA,115957," + place + ",8,09,1.1,,,,,,":           "no_fix",
		"GPGGA,115957," + place + ",9,09,1.1,,,,,,":           "accepted",
		"GPGGA,115957," + place + ",1,,,,,,,,":                "accepted",
		"GPRMC,115957,A," + place + ",,,161006,,,A":           "accepted", // 1024 weeks early
		"GPRMC,115957,A," + place + ",,,310526,,,A":           "too_old",
	} {
		newRig(t, allSources()).expect(outcome, "nmea/a", sentence(body))
	}
	for status, outcome := range []string{"accepted", "accepted", "accepted", "accepted", "accepted", "no_fix", "accepted", "no_fix", "no_fix", "accepted"} {
		newRig(t, allSources()).expect(outcome, "gpsd/a", fmt.Sprintf(`{"class":"TPV","mode":3,"status":%d,"lat":47.4,"lon":8.55}`, status))
	}
}

func TestAUselessFixIsNotTakenFromAnotherSentence(t *testing.T) {
	useless := sentence("GNGGA,115957.00,4724.0000,N,00833.0000,E,1,04,99.0,490.1,M,47.3,M,,")
	r := newRig(t, allSources())
	r.expect("no_fix", "nmea/a", rmc+useless)
	r.expect("no_fix", "nmea/a", useless+rmc)
	r.expect("no_fix", "nmea/a", rmc)
	r.expect("accepted", "nmea/b", rmc)
	r.wait(3)
	r.expect("accepted", "nmea/a", rmc)
}

func TestAHealthyReceiverThroughAPipeRaisesNoAlarm(t *testing.T) {
	r := newRig(t, allSources())
	for second := range 30 {
		r.wait(1)
		clock, minutes := r.now.Format("150405.00"), 4724+0.00123*float64(second)
		tpv := fmt.Sprintf(`{"class":"TPV","mode":3,"time":%q,"lat":%.7f,"lon":8.55`, r.now.Format(time.RFC3339), 47.4+2e-5*float64(second))
		for _, line := range []string{
			sentence(fmt.Sprintf("GNRMC,%s,A,%.5f,N,00833.00000,E,0.1,,010626,,,A", clock, minutes)),
			sentence("GNVTG,,T,,M,0.1,N,0.2,K,A"),
			sentence(fmt.Sprintf("GNGGA,%s,%.4f,N,00833.0000,E,1,09,0.9,490.1,M,47.3,M,,", clock, minutes)),
			sentence(fmt.Sprintf("GNGLL,%.5f,N,00833.00000,E,%s,A,A", minutes, clock)),
			tpv + "}", tpv + `,"altHAE":540}`,
		} {
			topic := "nmea/boat"
			if strings.HasPrefix(line, "{") {
				topic = "gpsd/van"
			}
			r.Ingest(r.now.Add(50*time.Millisecond), telemetry.Message{Topic: topic, Payload: []byte(line)})
		}
	}
	if got := fmt.Sprint(r.Outcomes()); got != "[{accepted 60 } {ignored 120 }]" || len(r.Problems(r.now)) > 0 {
		t.Errorf("got %s and %v", got, r.Problems(r.now))
	}
}
