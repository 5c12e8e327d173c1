package decode

import (
	"math"
	"strconv"
	"strings"
	"time"
)

// layout says at which places a type of sentence has its parts. 0 means that it has none.
type layout struct {
	// least is the fewest parts that the sentence has, and place the first of the four of its position.
	least, clock, date, place int
	// status is A or V. mode has a letter for each system of satellites, and quality is GGA's digit.
	status, mode, quality int
	satellites, hdop      int
}

var nmeaLayouts = map[string]layout{
	"GGA": {least: 10, clock: 1, place: 2, quality: 6, satellites: 7, hdop: 8},
	"GNS": {least: 9, clock: 1, place: 2, mode: 6, satellites: 7, hdop: 8},
	"RMC": {least: 10, clock: 1, status: 2, place: 3, date: 9, mode: 12},
	"GLL": {least: 5, place: 1, clock: 5, status: 6, mode: 7},
}

// sentence is a sentence's parts between its commas.
type sentence []string

func (s sentence) part(place int) string {
	if place == 0 || place >= len(s) {
		return ""
	}
	return s[place]
}

// nmea reads the position sentences of any talker. Those for one instant make one record.
func nmea(text string, now time.Time) []Record {
	_, sentences, found := strings.Cut(text, "$")
	if !found && !strings.HasPrefix(text, "!") { // which starts a ship's AIS sentence
		return refused(Malformed, "not an NMEA sentence, which starts with $")
	}
	var records []Record
	var lastClock string
	for line := range strings.SplitSeq(sentences, "$") {
		line, _, _ = strings.Cut(line, "\n")
		body, checksum, checked := strings.Cut(strings.TrimSpace(line), "*")
		s := sentence(strings.Split(strings.ToUpper(body), ","))
		if len(s[0]) != 5 || s[0][0] == 'P' {
			continue
		}
		at, known := nmeaLayouts[s[0][2:]]
		if !known {
			continue
		}
		if checked && !checksumHolds(body, checksum) || len(s) < at.least {
			records = append(records, refused(Malformed, "%s is cut short or fails its checksum", s[0])...)
			lastClock = ""
			continue
		}
		if s[0][2:] == "GNS" && s.part(at.place)+s.part(at.mode) == "" {
			continue // it only adds one system's corrections to the combined sentence before it
		}
		r, clock := s.record(at, now), s.part(at.clock)
		if clock != "" && clock == lastClock {
			records[len(records)-1].merge(r, at.date != 0)
		} else {
			records = append(records, r)
		}
		lastClock = clock
	}
	return records
}

// merge adds another sentence of the same instant. One refusal voids them all.
func (r *Record) merge(other Record, dated bool) {
	switch {
	case r.Refusal != nil:
	case other.Refusal != nil:
		*r = other
	case dated:
		r.Time = other.Time
	case other.Quality == Rates:
		r.Fix, r.Quality = other.Fix, Rates
	}
}

func checksumHolds(body, checksum string) bool {
	var sum byte
	for _, c := range []byte(body) {
		sum ^= c
	}
	want, err := strconv.ParseUint(checksum[:min(2, len(checksum))], 16, 8)
	return err == nil && byte(want) == sum
}

// measured is false for estimated, hand-entered and simulated positions, as for none at all.
func (s sentence) measured(at layout) bool {
	if at.quality != 0 {
		return len(s[at.quality]) == 1 && strings.Contains("123459", s[at.quality]) // 9 is NovAtel's for SBAS
	}
	if at.status == 0 {
		return strings.ContainsAny(s.part(at.mode), "ADFPR")
	}
	return (at.status >= len(s) || s[at.status] == "A") && !strings.ContainsAny(s.part(at.mode), "EMNS")
}

func (s sentence) record(at layout, now time.Time) Record {
	place := s[at.place : at.place+4]
	latDeg, latOK := nmeaDegrees(place[0], place[1], "N", "S")
	lonDeg, lonOK := nmeaDegrees(place[2], place[3], "E", "W")
	when, timeOK := nmeaTime(s.part(at.clock), s.part(at.date), now)
	satellites, counted := numberIn(s.part(at.satellites))
	dilution, _ := numberIn(s.part(at.hdop))

	r := Record{Time: when, Fix: &Fix{LatDeg: latDeg, LonDeg: lonDeg}, Quality: Unrated, Repeats: true}
	if at.hdop != 0 {
		r.Quality = Rates
	}
	switch {
	case !s.measured(at) || place[0] == "" || latOK && lonOK && latDeg == 0 && lonDeg == 0:
		r.Refusal = Refuse(NoFix, "%s says that there is no fix", s[0])
	case !latOK || !lonOK:
		r.Refusal = Refuse(BadField, "the position must be ddmm.mmm,N,dddmm.mmm,E, not %.50s", strings.Join(place, ","))
	case !timeOK:
		r.Refusal = Refuse(BadField, "the time must be hhmmss and the date ddmmyy, not %.20s %.20s", s.part(at.clock), s.part(at.date))
	case counted && satellites < fewestSatellites:
		r.Refusal = Refuse(NoFix, "%s has %g satellites, and a fix takes %d", s[0], satellites, fewestSatellites)
	default:
		r.Refusal = r.Fix.dilute(dilution)
	}
	return r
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
		// An old receiver counts weeks modulo 1024, and its date would part RMC from the other sentences of its instant.
		if rolled := t.Add(now.Sub(t).Round(1024 * 7 * day)); now.Sub(rolled).Abs() < day/2 {
			t = rolled
		}
		return t, err == nil
	}
	t, err := time.Parse("20060102 150405", now.UTC().Format("20060102 ")+clock)
	return t.Add(now.Sub(t).Round(day)), err == nil
}
