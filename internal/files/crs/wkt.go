package crs

import (
	"errors"
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/dbsd-project/dbsd/internal/files/document"
)

var (
	wktHead = regexp.MustCompile(`^(?i)(GEOGCS|PROJCS|COMPD_CS|GEOGCRS|GEODCRS|PROJCRS)\s*\[\s*"([^"]*)"`)
	// wktCode matches the code of the whole system, which comes last.
	wktCode      = regexp.MustCompile(`(?i)(?:AUTHORITY|ID)\s*\[\s*"EPSG"\s*,\s*"?(\d+)"?\s*\]\s*\]$`)
	wktDatum     = regexp.MustCompile(`(?i)\bDATUM\s*\[\s*"([^"]*)"`)
	wktMethod    = regexp.MustCompile(`(?i)\bPROJECTION\s*\[\s*"([^"]*)"`)
	wktParameter = regexp.MustCompile(`(?i)\b(PARAMETER|UNIT|PRIMEM)\s*\[\s*"([^"]*)"\s*,\s*([^,\]]+)`)
	// likeWGS84 matches the names of the datums in geographic, without spaces and signs.
	likeWGS84 = regexp.MustCompile(`wgs(19)?84|worldgeodeticsystem1984|etrs|etrf|europeanterrestrial|euref|rgf(19)?93|sweref99|irenet95|` +
		`nad(19)?83|northamerican(datum)?1983|gda(1994|94|2020)|geocentricdatumofaustralia|nzgd2000|newzealandgeodeticdatum2000|jgd20|sirgas2000`)
	signs = regexp.MustCompile(`[^a-z0-9]`)
)

// FromWKT reads the text of a .prj file, as ESRI or OGC write it.
func FromWKT(text string) (System, error) {
	text = strings.TrimSpace(text)
	head := wktHead.FindStringSubmatch(text)
	if head == nil {
		return System{}, errors.New("not a projection in well-known text, which begins with GEOGCS or PROJCS")
	}
	if code := wktCode.FindStringSubmatch(text); code != nil {
		number, _ := strconv.Atoi(code[1])
		if system, err := FromEPSG(number); err == nil {
			return system, nil
		}
	}
	refusal := unknown(document.Quote(head[2]))
	if !likeWGS84.MatchString(squashedMatch(wktDatum, text)) {
		return System{}, refusal
	}
	values := map[string]float64{}
	for _, match := range wktParameter.FindAllStringSubmatch(text, -1) {
		value, ok := document.Number(match[3])
		kind := strings.ToUpper(match[1])
		switch {
		case !ok, kind == "PRIMEM" && value != 0:
			return System{}, refusal
		case kind == "UNIT" && value != 1 && math.Abs(value-radPerDeg) > 1e-8:
			return System{}, errors.New("the unit " + document.Quote(match[2]) + " is neither metres nor degrees; export the layer in WGS 84 (EPSG:4326)")
		}
		values[squash(match[2])] = value
	}
	if !strings.Contains(strings.ToUpper(text), "PROJC") {
		return System{}, nil
	}
	system, known := projected(squashedMatch(wktMethod, text), values)
	if !known {
		return System{}, refusal
	}
	return system, nil
}

func projected(method string, values map[string]float64) (System, bool) {
	lonDeg := values["centralmeridian"] + values["longitudeofcenter"]
	latDeg := values["latitudeoforigin"] + values["latitudeofcenter"]
	eastM, northM := values["falseeasting"], values["falsenorthing"]
	scale, scaled := values["scalefactor"]
	secondDeg, twoParallels := values["standardparallel2"]
	switch {
	case method == "transversemercator" && scale > 0:
		return System{newTransverseMercator(lonDeg, latDeg, scale, eastM, northM)}, true
	case strings.HasPrefix(method, "lambertconformalconic") && twoParallels && (!scaled || scale == 1):
		return System{earth.LambertConformalConic2SP(lonDeg, latDeg, values["standardparallel1"], secondDeg, eastM, northM).Projection}, true
	case method == "lambertazimuthalequalarea" && latDeg > 0:
		return System{earth.LambertAzimuthalEqualArea(lonDeg, latDeg, eastM, northM).Projection}, true
	case method == "mercatorauxiliarysphere" && lonDeg == 0 && eastM == 0 && northM == 0:
		return System{earth.WebMercator().Projection}, true
	}
	return System{}, false
}

func squashedMatch(pattern *regexp.Regexp, text string) string {
	if match := pattern.FindStringSubmatch(text); match != nil {
		return squash(match[1])
	}
	return ""
}

func squash(name string) string { return signs.ReplaceAllString(strings.ToLower(name), "") }
