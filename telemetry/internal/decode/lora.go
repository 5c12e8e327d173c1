package decode

import (
	"math"
	"strings"

	"github.com/tidwall/gjson"
)

func isMeshtasticPath(p path) bool {
	return strings.EqualFold(p.text, "payload.latitude_i") || strings.EqualFold(p.text, "payload.longitude_i")
}

// meshtastic reads the JSON of a gateway's firmware. The terminal is the node that a packet is from, not the gateway.
func meshtastic(message gjson.Result, f *fields, r *Record) bool {
	const unitDeg, metresPerDeg = 1e-7, 111320
	kind, payload := member(message, "type"), member(message, "payload")
	// Older firmware gives a waypoint the type "position" too.
	waypoint := member(payload, "expire").Exists() || member(payload, "name").Exists()
	if kind.Exists() && !says(kind, "position") || waypoint || !member(payload, "latitude_i").Exists() {
		return false
	}
	r.ID = f.identify(member(message, "from"))
	r.Repeats = true // each gateway in range passes it on
	f.values[lat] = scaled(member(payload, "latitude_i"), unitDeg)
	f.values[lon] = scaled(member(payload, "longitude_i"), unitDeg)
	f.values[hdop] = scaled(firstOf(member(payload, "HDOP"), member(payload, "PDOP")), 0.01)
	// The payload's timestamp is the fix's, its time the node's clock, and the outer one the gateway's.
	f.sent = member(payload, "time")
	f.values[stamp] = firstOf(member(payload, "timestamp"), f.sent, member(message, "timestamp"))
	if bits, _ := numberOf(member(payload, "precision_bits")); bits > 0 && bits < 24 {
		cellM := math.Exp2(32-bits) * unitDeg * metresPerDeg
		f.values[accuracy] = gjson.Result{Type: gjson.Number, Num: cellM / 2}
		if cellM/2 > worstAccuracyM {
			f.refuse(NoFix, "precision_bits %g blurs the position to a grid of %.1f km: turn on precise location for the channel", bits, cellM/1000)
		}
	}
	return true
}

// chirpStack reads an uplink that the device profile's codec has decoded, or a solver's location event.
func chirpStack(message gjson.Result, f *fields, r *Record) bool {
	r.ID = member(message, "deviceInfo", "devEui").Str
	f.gatherDecoded(firstOf(member(message, "object"), member(message, "location")), member(message, "time"))
	return true
}

// thingsStack reads an uplink that a payload formatter has decoded, or a solver's location.
// An uplink's own "locations" are not read: they are what the registry last knew, of any age.
func thingsStack(message gjson.Result, f *fields, r *Record) bool {
	uplink, solved := member(message, "uplink_message"), member(message, "location_solved")
	// What is solved from a frame's payload only repeats its uplink.
	if !uplink.Exists() && (!solved.Exists() || says(member(solved, "service"), "frm-payload")) {
		return false
	}
	if says(member(message, "simulated"), "true") {
		f.refuse(NoFix, "the message is marked as simulated")
	}
	r.ID = member(message, "end_device_ids", "device_id").Str
	f.gatherDecoded(firstOf(member(uplink, "decoded_payload"), member(solved, "location")), member(message, "received_at"))
	return true
}

// gatherDecoded takes the position from a codec's output, where each maker nests it in its own way.
func (f *fields) gatherDecoded(decoded, received gjson.Result) {
	const deepest = 3
	f.gather(findPosition(decoded, deepest))
	f.keep(lat, lon, accuracy, hdop, stamp)
	f.sent = received
	// A codec's "time" may as well be a counter, or in a form of its own.
	if measured, ok := timeOf(f.values[stamp]); !ok || measured.Year() < 2000 {
		f.values[stamp] = received
	}
}

// findPosition returns the first object that has a latitude and a longitude.
func findPosition(value gjson.Result, depth int) gjson.Result {
	var f fields
	f.gather(value)
	if f.has(lat) && f.has(lon) {
		return value
	}
	var found gjson.Result
	if depth > 0 && value.Type == gjson.JSON {
		value.ForEach(func(_, item gjson.Result) bool {
			found = findPosition(item, depth-1)
			return !found.Exists()
		})
	}
	return found
}

func firstOf(values ...gjson.Result) gjson.Result {
	for _, value := range values {
		if value.Type != gjson.Null {
			return value
		}
	}
	return gjson.Result{}
}
