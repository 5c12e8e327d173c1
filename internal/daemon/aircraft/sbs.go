package aircraft

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

const (
	metresPerFoot = 0.3048
	mpsPerKnot    = 1852.0 / 3600
)

// The fields of an SBS line that are read. Its times are not: they have no zone, and come from another clock.
const (
	sbsKind     = 0
	sbsType     = 1
	sbsAddress  = 4
	sbsCallsign = 10
	sbsAltitude = 11
	sbsSpeed    = 12
	sbsCourse   = 13
	sbsLat      = 14
	sbsLon      = 15
	sbsClimb    = 16
	sbsOnGround = 21
	sbsFields   = 22
)

// ParseSBS reads one line of the BaseStation format. The report has no ID if the line is sound but about no
// aircraft, as is the empty line by which dump1090 says that it is alive.
func ParseSBS(line string) (Report, error) {
	fields := strings.Split(strings.TrimPrefix(line, "\ufeff"), ",")
	for i, field := range fields {
		fields[i] = strings.TrimSpace(field)
	}
	switch kind := fields[sbsKind]; {
	case kind == "" && len(fields) == 1, slices.Contains([]string{"SEL", "ID", "AIR", "STA", "CLK"}, kind):
		return Report{}, nil
	case kind != "MSG" && kind != "MLAT":
		return Report{}, errors.New("it does not begin with MSG and a comma")
	case len(fields) <= sbsCallsign:
		return Report{}, fmt.Errorf("it has %d fields of %d", len(fields), sbsFields)
	}
	if extra := fields[min(len(fields), sbsFields):]; strings.Join(extra, "") != "" {
		return Report{}, fmt.Errorf("it has over %d fields, as with commas in its numbers", sbsFields)
	}
	id, err := ParseAddress(fields[sbsAddress])
	if err != nil {
		return Report{}, err
	}
	return sbsReport(id, append(fields, make([]string, max(0, sbsFields-len(fields)))...))
}

func sbsReport(id string, fields []string) (r Report, err error) {
	number := func(field int) float64 {
		if fields[field] == "" {
			return math.NaN()
		}
		value, failure := strconv.ParseFloat(strings.TrimSuffix(fields[field], "H"), 64)
		if failure != nil {
			err = fmt.Errorf("field %d is no number", field+1)
		}
		return value
	}
	r = Report{
		ID: id, Callsign: callsignOf(fields[sbsCallsign]),
		Place:     placeAt(number(sbsLat), number(sbsLon)),
		Altitude:  altitudeOf(number(sbsAltitude)*metresPerFoot, strings.HasSuffix(fields[sbsAltitude], "H")),
		SpeedMPS:  within(number(sbsSpeed)*mpsPerKnot, 0, maxSpeedMPS),
		CourseDeg: within(number(sbsCourse), 0, 360),
		ClimbMPS:  within(number(sbsClimb)*metresPerFoot/60, -maxClimbMPS, maxClimbMPS),
	}
	const surfacePosition, airbornePosition, airborneVelocity = "2", "3", "4"
	switch flag := fields[sbsOnGround]; {
	case flag == "-1", flag == "1", flag == "" && fields[sbsType] == surfacePosition:
		r.OnGround = new(true)
	case fields[sbsType] == airbornePosition, fields[sbsType] == airborneVelocity, flag == "0" && r.Altitude != nil:
		// Older receivers write 0 on lines that do not tell, such as a callsign's.
		r.OnGround = new(false)
	}
	if err != nil {
		return Report{}, err
	}
	return r, nil
}

// ParseAddress returns an ICAO address as six capital hexadecimal digits. It keeps the ~ that marks one of another kind.
func ParseAddress(text string) (string, error) {
	digits, other := strings.CutPrefix(text, "~")
	address, err := strconv.ParseUint(digits, 16, 32)
	if err != nil {
		return "", fmt.Errorf("%.12q is no ICAO address, which is six hexadecimal digits such as 4B1A2C", text)
	}
	if other {
		return "~" + formatAddress(uint32(address)), nil
	}
	return formatAddress(uint32(address)), nil
}

func formatAddress(address uint32) string { return fmt.Sprintf("%06X", address) }
