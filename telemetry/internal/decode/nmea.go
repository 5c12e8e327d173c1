package decode

import (
	"math"
	"strconv"
	"strings"
	"time"
)

// nmea reads GGA and RMC sentences from any talker. Those for one instant make one record.
func nmea(text string, now time.Time) []Record {
	_, sentences, found := strings.Cut(text, "$")
	if !found && !strings.HasPrefix(text, "!") { // which starts a ship's AIS sentence
		return refused(Malformed, "not an NMEA sentence, which starts with $")
	}
	var records []Record
	var lastClock string
	for sentence := range strings.SplitSeq(sentences, "$") {
		sentence, _, _ = strings.Cut(sentence, "\n")
		body, checksum, checked := strings.Cut(strings.TrimSpace(sentence), "*")
		parts := strings.Split(strings.ToUpper(body), ",")
		if len(parts[0]) != 5 || parts[0][0] == 'P' || parts[0][2:] != "GGA" && parts[0][2:] != "RMC" {
			continue
		}
		if checked && !checksumHolds(body, checksum) || len(parts) < 10 {
			records, lastClock = append(records, refused(Malformed, "%s is cut short or fails its checksum", parts[0])...), ""
			continue
		}
		r := nmeaRecord(parts, now)
		if n := len(records) - 1; n >= 0 && parts[1] != "" && parts[1] == lastClock {
			if r.Refusal != nil || records[n].Refusal == nil && parts[0][2:] == "RMC" { // only RMC has the date
				records[n] = r
			}
			continue
		}
		records, lastClock = append(records, r), parts[1]
	}
	return records
}

func checksumHolds(body, checksum string) bool {
	var sum byte
	for _, c := range []byte(body) {
		sum ^= c
	}
	want, err := strconv.ParseUint(checksum[:min(2, len(checksum))], 16, 8)
	return err == nil && byte(want) == sum
}

func nmeaRecord(parts []string, now time.Time) Record {
	// Estimated, hand-entered and simulated positions are not fixes either.
	place, date, valid := parts[2:6], "", len(parts[6]) == 1 && strings.Contains("12345", parts[6])
	if parts[0][2:] == "RMC" {
		place, date = parts[3:7], parts[9]
		valid = parts[2] == "A" && (len(parts) < 13 || !strings.ContainsAny(parts[12], "EMNS"))
	}
	latDeg, latOK := nmeaDegrees(place[0], place[1], "N", "S")
	lonDeg, lonOK := nmeaDegrees(place[2], place[3], "E", "W")
	at, timeOK := nmeaTime(parts[1], date, now)
	switch {
	case !valid || place[0] == "" || latOK && lonOK && latDeg == 0 && lonDeg == 0:
		return Record{Refusal: Refuse(NoFix, "%s says that there is no fix", parts[0])}
	case !latOK || !lonOK:
		return Record{Refusal: Refuse(BadField, "the position must be ddmm.mmm,N,dddmm.mmm,E, not %.50s", strings.Join(place, ","))}
	case !timeOK:
		return Record{Refusal: Refuse(BadField, "the time must be hhmmss and the date ddmmyy, not %.20s %.20s", parts[1], date)}
	}
	return Record{Time: at, Fix: &Fix{LatDeg: latDeg, LonDeg: lonDeg}}
}

func nmeaDegrees(text, side, positive, negative string) (float64, bool) {
	value, err := strconv.ParseFloat(text, 64)
	minutes := math.Mod(value, 100)
	degrees := math.Round((value-minutes)/100) + minutes/60
	if side == negative {
		degrees = -degrees
	}
	return degrees, err == nil && value >= 0 && minutes < 60 && (side == positive || side == negative)
}

// nmeaTime puts a time without a date on the day that brings it nearest to now.
func nmeaTime(clock, date string, now time.Time) (time.Time, bool) {
	const day = 24 * time.Hour
	if clock == "" {
		return time.Time{}, true
	}
	if date != "" {
		t, err := time.Parse("020106 150405", date+" "+clock)
		return t, err == nil
	}
	t, err := time.Parse("20060102 150405", now.UTC().Format("20060102 ")+clock)
	return t.Add(now.Sub(t).Round(day)), err == nil
}
