package decode

import (
	"math"

	"github.com/tidwall/gjson"
)

// The range of real path losses.
const (
	MinPathLossDB = 20
	MaxPathLossDB = 250
)

const (
	worstAccuracyM = 500
	maxMbps        = 100000
	maxWiFiAPs     = 1000
)

// The decoders of our own topics.
var (
	Position        = eachObject(position)
	TerminalChannel = eachObject(terminalChannel)
	DroneChannel    = eachObject(droneChannel)
)

func position(object gjson.Result) []Record {
	var f fields
	f.gather(object)
	return f.finish(Record{Fix: f.fix()})
}

func terminalChannel(object gjson.Result) []Record {
	var f fields
	f.gather(object)
	signal := f.signal()
	if signal == nil {
		f.refuse(BadField, "one of path_loss_db, rssi_dbm and rsrp_dbm is needed, or heard: false")
	}
	return f.finish(Record{Signal: signal})
}

func droneChannel(object gjson.Result) []Record {
	var f fields
	f.gather(object)
	if !f.has(from) && !f.has(pci) {
		f.values[from] = gjson.Result{Type: gjson.String, Str: "station"}
	}
	r := Record{Signal: f.signal()}
	if n := f.within(wifiAPs, 0, maxWiFiAPs); n.given {
		if n.value != math.Trunc(n.value) {
			f.refuse(BadField, "wifi_aps must be a whole number, not %g", n.value)
		}
		r.WiFiAPs = new(int(n.value))
	} else if r.Signal == nil {
		f.refuse(BadField, "one of path_loss_db, rssi_dbm, rsrp_dbm and wifi_aps is needed, or heard: false")
	}
	return f.finish(r)
}

// finish adds the time and any fault to a record.
func (f *fields) finish(r Record) []Record {
	if f.has(stamp) {
		var ok bool
		r.Time, ok = timeOf(f.values[stamp])
		if !ok {
			f.refuse(BadField, "time must be RFC 3339, or seconds or milliseconds since 1970, not %.40s", f.values[stamp].Raw)
		}
	}
	if sent, ok := timeOf(f.sent); ok && r.Fix != nil && !r.Time.IsZero() && sent.After(r.Time) {
		r.Fix.Age += sent.Sub(r.Time)
		r.Time = sent
	}
	r.Refusal = f.refusal
	return []Record{r}
}

func (f *fields) fix() *Fix {
	latDeg, lonDeg := f.number(lat), f.number(lon)
	if !latDeg.given || !lonDeg.given {
		f.refuse(NoFix, "lat and lon are both needed, in degrees")
	} else if latDeg.value == 0 && lonDeg.value == 0 {
		f.refuse(NoFix, "0, 0 is what a receiver sends before it has a fix")
	}
	fix := &Fix{
		LatDeg: latDeg.value, LonDeg: lonDeg.value, AltMSLM: f.hint(altitude),
		AccuracyM:  max(0, f.hint(accuracy).value), // phones send -1 for unknown
		TargetMbps: f.within(target, 0, maxMbps), MinMbps: f.within(floor, 0, maxMbps), Weight: f.within(weight, 0.001, 1000),
		IP: f.address(ip),
	}
	if fix.AccuracyM > worstAccuracyM {
		f.refuse(NoFix, "an accuracy of %g m is worse than the %d m allowed", fix.AccuracyM, worstAccuracyM)
	}
	return fix
}

// signalFields are in order of worth. Their ranges leave out what radios send for "unknown", such as 0, 99, 255 and -127.
var signalFields = []struct {
	name      field
	kind      SignalKind
	low, high float64
}{{pathLoss, PathLoss, MinPathLossDB, MaxPathLossDB}, {rsrp, RSRP, -156, -20}, {rssi, RSSI, -126, -2}}

// signal returns the best usable measurement, or one that is refused, or nil if there is none.
func (f *fields) signal() *Signal {
	outer := f.refusal // a bad signal leaves the rest of the record good
	defer func() { f.refusal = outer }()
	f.refusal = nil
	// A level beside heard: false is the radio's placeholder or its last value, so it does not count.
	if !f.flag(heard, true) || f.refusal != nil {
		return f.named(&Signal{Kind: Unheard})
	}
	var first *Signal
	for _, s := range signalFields {
		if !f.has(s.name) {
			continue
		}
		f.refusal = nil
		signal := &Signal{Kind: s.kind, Value: f.number(s.name).value, Serving: f.flag(serving, false)}
		if signal.Value < s.low || signal.Value > s.high {
			f.refuse(PlaceholderSignal, "%v must be from %g to %g, not %.10g", s.name, s.low, s.high, signal.Value)
		}
		if f.named(signal).Refusal == nil {
			return signal
		}
		if first == nil {
			first = signal
		}
	}
	return first
}

// named adds to a signal its transmitter, and any fault.
func (f *fields) named(signal *Signal) *Signal {
	signal.From = f.text(from)
	signal.PCI = f.number(pci)
	if signal.From == "" && !signal.PCI.given {
		f.refuse(BadField, `from is needed: "station" or a drone's id`)
	}
	signal.Refusal = f.refusal
	return signal
}
