package decode

import "github.com/tidwall/gjson"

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
	f.sent = member(object, "created_at")
	return f.finish(Record{Fix: f.fix(), Repeats: true})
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
	f.sent = member(place, "deviceTime")
	if says(member(place, "valid"), "false") || says(member(place, "outdated"), "true") {
		f.refuse(NoFix, "the position is marked as not valid, or as outdated")
	}
	return f.finish(Record{ID: f.identify(member(object, "device", "uniqueId"), member(place, "deviceId")), Fix: f.fix(), Repeats: true})
}

// gpsdGuesses are the values of status for a position that was not measured.
var gpsdGuesses = map[int64]string{5: "dead reckoning", 7: "set by hand", 8: "simulated"}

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
	if kind := gpsdGuesses[member(object, "status").Int()]; kind != "" {
		f.refuse(NoFix, "the status says that the position is %s", kind)
	}
	// These bound 95 % of errors, which is two standard deviations.
	eastM, _ := numberOf(member(object, "epx"))
	northM, _ := numberOf(member(object, "epy"))
	boundM := max(eastM, northM)
	if boundM == 0 {
		boundM, _ = numberOf(member(object, "eph"))
	}
	f.values[accuracy] = gjson.Result{Type: gjson.Number, Num: boundM / 2}
	return f.finish(Record{Fix: f.fix(), Repeats: true})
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
