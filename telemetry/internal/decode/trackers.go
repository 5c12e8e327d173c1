package decode

import (
	"fmt"
	"strings"

	"github.com/tidwall/gjson"
)

// No tracker's altitude is used: its datum varies, and its error is many times a terminal's height.
var trackers = map[string]struct {
	decode  Func
	filters []string
}{
	"owntracks":      {eachObject(ownTracks), []string{"owntracks/+/+"}},
	"network-survey": {eachObject(networkSurvey), []string{"lte_message", "nr_message"}},
	"traccar":        {eachObject(traccar), []string{"positions"}},
	"gpsd":           {eachObject(gpsd), []string{"gpsd/#"}},
	"nmea":           {nmea, []string{"nmea/#"}},
	"geojson":        {eachObject(geoJSON), []string{"geojson/#"}},
}

// ForSource returns a format's decoder and its usual topic filters. An error starts with the key at fault.
func ForSource(format string, paths map[string]string) (Func, []string, error) {
	format = strings.ToLower(format)
	if format == "json" {
		decode, err := mapped(paths)
		return decode, nil, err
	}
	tracker, known := trackers[format]
	if !known {
		return nil, nil, fmt.Errorf("format: %.40q is not one of owntracks, network-survey, traccar, gpsd, nmea, geojson and json", format)
	}
	if len(paths) > 0 {
		return nil, nil, fmt.Errorf("fields: only the format json takes them, not %s", format)
	}
	return tracker.decode, tracker.filters, nil
}

func says(value gjson.Result, word string) bool {
	return strings.EqualFold(strings.TrimSpace(value.String()), word)
}

func ownTracks(object gjson.Result) []Record {
	kind := member(object, "_type")
	if says(kind, "encrypted") {
		return refused(Malformed, "it is encrypted: clear the app's encryption key, and use TLS instead")
	} else if !says(kind, "location") {
		return nil
	}
	var f fields
	f.gather(object)
	f.keep(lat, lon, stamp, accuracy)
	return f.finish(Record{Fix: f.fix()})
}

// networkSurvey reads one cell's record. A scan repeats its position for each cell, so only the serving cell's counts.
func networkSurvey(object gjson.Result) []Record {
	kind, data := member(object, "messageType"), member(object, "data")
	if kind.Exists() && !says(kind, "LteRecord") && !says(kind, "NrRecord") {
		return nil
	}
	var f fields
	f.gather(data)
	f.keep(lat, lon, accuracy, pci, rsrp)
	f.values[stamp] = member(data, "deviceTime")
	if !f.has(rsrp) {
		f.values[rsrp] = member(data, "ssRsrp")
	}
	r := Record{ID: f.identify(member(data, "deviceSerialNumber"), member(data, "deviceName")), Fix: f.fix()}
	if f.has(pci) {
		r.Signal = f.signal()
	}
	if says(member(data, "servingCell"), "false") && r.Signal != nil {
		r.Fix = nil
	}
	return f.finish(r)
}

func traccar(object gjson.Result) []Record {
	place := member(object, "position")
	if !place.IsObject() || member(object, "event").Exists() {
		return nil
	}
	var f fields
	f.gather(place)
	f.keep(lat, lon, accuracy)
	f.values[stamp] = member(place, "fixTime")
	if says(member(place, "valid"), "false") || says(member(place, "outdated"), "true") {
		f.refuse(NoFix, "the position is marked as not valid, or as outdated")
	}
	return f.finish(Record{ID: f.identify(member(object, "device", "uniqueId"), member(place, "deviceId")), Fix: f.fix()})
}

func gpsd(object gjson.Result) []Record {
	if !says(member(object, "class"), "TPV") {
		return nil
	}
	var f fields
	f.gather(object)
	f.keep(lat, lon, stamp)
	if mode, given := numberOf(member(object, "mode")); given && mode < 2 {
		f.refuse(NoFix, "mode %g means no fix", mode)
	}
	// These bound 95 % of errors, which is two standard deviations.
	eastM, _ := numberOf(member(object, "epx"))
	northM, _ := numberOf(member(object, "epy"))
	boundM := max(eastM, northM)
	if boundM == 0 {
		boundM, _ = numberOf(member(object, "eph"))
	}
	f.values[accuracy] = gjson.Result{Type: gjson.Number, Num: boundM / 2}
	return f.finish(Record{Fix: f.fix()})
}

func geoJSON(object gjson.Result) []Record {
	features := member(object, "features")
	if !features.IsArray() {
		return geoJSONFeature(object, false)
	}
	var records []Record
	for _, feature := range features.Array() {
		records = append(records, geoJSONFeature(feature, true)...)
	}
	return records
}

// geoJSONFeature reads a Point, bare or in a Feature. In a collection each feature is named by its own id.
func geoJSONFeature(object gjson.Result, collected bool) []Record {
	geometry := object
	if says(member(object, "type"), "Feature") {
		geometry = member(object, "geometry")
		if geometry.Type == gjson.Null {
			return refused(NoFix, "the feature has no geometry")
		}
	}
	if kind := member(geometry, "type"); kind.Str == "" {
		return refused(Malformed, "not GeoJSON, which has a type")
	} else if !says(kind, "Point") {
		return nil
	}
	var f fields
	f.gather(member(object, "properties"))
	f.keep(id, stamp, accuracy, target, floor, weight)
	if own := member(object, "id"); own.Exists() {
		f.values[id] = own
	}
	f.values[lon], f.values[lat] = member(geometry, "coordinates", "0"), member(geometry, "coordinates", "1")
	r := Record{SpareID: f.text(id), Fix: f.fix()}
	if collected {
		r.ID = r.SpareID
	}
	return f.finish(r)
}
