package decode

import (
	"math"
	"net/netip"
	"strconv"
	"strings"

	"github.com/tidwall/gjson"
)

// field is one of the things that a message can say.
type field int

const (
	id field = iota
	lat
	lon
	stamp
	altitude
	accuracy
	hdop
	age
	target
	floor
	weight
	ip
	from
	pci
	pathLoss
	rsrp
	rssi
	heard
	serving
	wifiAPs
	fieldCount
)

// spellings gives each field's own name, and then others that mean the same.
var spellings = [fieldCount][]string{
	id:       {"id", "device_id"},
	lat:      {"lat", "latitude"},
	lon:      {"lon", "lng", "long", "longitude"},
	stamp:    {"time", "timestamp", "ts", "tst"},
	altitude: {"alt_msl_m"},
	accuracy: {"accuracy_m", "accuracy", "acc"},
	hdop:     {"hdop"},
	age:      {"age_s"},
	target:   {"target_mbps"},
	floor:    {"min_mbps"},
	weight:   {"weight"},
	ip:       {"ip"},
	from:     {"from"},
	pci:      {"pci"},
	pathLoss: {"path_loss_db", "path_loss"},
	rsrp:     {"rsrp_dbm", "rsrp"},
	rssi:     {"rssi_dbm", "rssi"},
	heard:    {"heard"},
	serving:  {"serving"},
	wifiAPs:  {"wifi_aps"},
}

func (f field) String() string { return spellings[f][0] }

type spelling struct {
	field field
	rank  int
}

var spellingsByKey = func() map[string]spelling {
	byKey := map[string]spelling{}
	for f, names := range spellings {
		for rank, name := range names {
			byKey[strings.ReplaceAll(name, "_", "")] = spelling{field(f), rank}
		}
	}
	return byKey
}()

// spellingOf looks a key up without regard to letter case, underscores, hyphens and spaces.
func spellingOf(key string) (spelling, bool) {
	var buffer [24]byte
	if len(key) > len(buffer) {
		return spelling{}, false
	}
	folded := buffer[:0]
	for _, c := range []byte(key) {
		if 'A' <= c && c <= 'Z' {
			c += 'a' - 'A'
		}
		if c != '_' && c != '-' && c != ' ' {
			folded = append(folded, c)
		}
	}
	s, known := spellingsByKey[string(folded)]
	return s, known
}

// fields holds a message's values under our names, and the first fault met in reading them.
type fields struct {
	values [fieldCount]gjson.Result
	// sent is the message's own time, in a format that has one beside the fix's.
	sent    gjson.Result
	refusal *Refusal
}

// gather takes the members of an object that bear one of our names. Of two spellings, the earlier in the table wins.
func (f *fields) gather(object gjson.Result) {
	if !object.IsObject() {
		return
	}
	var ranks [fieldCount]int
	object.ForEach(func(key, value gjson.Result) bool {
		if s, known := spellingOf(key.Str); known && value.Type != gjson.Null && (!f.has(s.field) || s.rank <= ranks[s.field]) {
			f.values[s.field], ranks[s.field] = value, s.rank
		}
		return true
	})
}

// keep forgets all other fields, which in a foreign format may mean something else.
func (f *fields) keep(wanted ...field) {
	var kept [fieldCount]gjson.Result
	for _, name := range wanted {
		kept[name] = f.values[name]
	}
	f.values = kept
}

func (f *fields) has(name field) bool {
	v := &f.values[name]
	return v.Type != gjson.Null && (v.Type != gjson.String || strings.TrimSpace(v.Str) != "")
}

func (f *fields) refuse(reason Reason, format string, args ...any) {
	if f.refusal == nil {
		f.refusal = Refuse(reason, format, args...)
	}
}

// text reads a name, which may have been sent as a number.
func (f *fields) text(name field) string {
	v := f.values[name]
	if v.Type == gjson.Number {
		return v.Raw
	}
	return strings.TrimSpace(v.Str)
}

// identify returns the first of these ids that is given. Without one, the devices on a topic would merge.
func (f *fields) identify(candidates ...gjson.Result) string {
	for _, candidate := range candidates {
		f.values[id] = candidate
		if name := f.text(id); name != "" {
			return name
		}
	}
	f.refuse(BadID, "the device's id is missing")
	return ""
}

// address reads the IP address of one host, if the field is there.
func (f *fields) address(name field) netip.Addr {
	if !f.has(name) {
		return netip.Addr{}
	}
	address, err := netip.ParseAddr(f.text(name))
	address = address.WithZone("").Unmap() // a zone names the sender's interface, not ours
	if err != nil {
		f.refuse(BadField, "%v must be an IPv4 or IPv6 address without a port or a prefix length, not %.60s", name, f.values[name].Raw)
	} else if !address.IsGlobalUnicast() && !address.IsLinkLocalUnicast() {
		f.refuse(BadField, "%v must be the address of one host on a network, not %v", name, address)
	}
	return address
}

// flag reads true or false, also as a string or as 1 or 0, if the field is there.
func (f *fields) flag(name field, fallback bool) bool {
	if !f.has(name) {
		return fallback
	}
	value, err := strconv.ParseBool(strings.ToLower(strings.TrimSpace(f.values[name].String())))
	if err != nil {
		f.refuse(BadField, "%v must be true or false, not %.40s", name, f.values[name].Raw)
		return fallback
	}
	return value
}

// number reads a finite number, if the field is there.
func (f *fields) number(name field) Optional {
	if !f.has(name) {
		return Optional{}
	}
	value, ok := numberOf(f.values[name])
	if !ok {
		f.refuse(BadField, "%v must be a number, not %.40s", name, f.values[name].Raw)
	} else if !finite(value) {
		f.refuse(NotANumber, "%v must be a finite number, not %.40s", name, f.values[name].Raw)
	}
	return Optional{value, ok && finite(value)}
}

func (f *fields) within(name field, low, high float64) Optional {
	n := f.number(name)
	if n.given && (n.value < low || n.value > high) {
		f.refuse(BadField, "%v must be from %g to %g, not %g", name, low, high, n.value)
	}
	return n
}

// hint reads a number that a position is good without. Receivers send NaN for those that they do not know.
func (f *fields) hint(name field) Optional {
	if value, ok := numberOf(f.values[name]); ok && !finite(value) {
		return Optional{}
	}
	return f.number(name)
}

func finite(v float64) bool { return !math.IsNaN(v) && !math.IsInf(v, 0) }

// numberOf also reads a number in a string, with a decimal comma unless that could separate thousands.
func numberOf(v gjson.Result) (float64, bool) {
	if v.Type != gjson.String {
		return v.Num, v.Type == gjson.Number
	}
	text := strings.Replace(strings.TrimSpace(v.Str), "\u2212", "-", 1)
	if whole, fraction, comma := strings.Cut(text, ","); comma && len(fraction) != 3 {
		text = whole + "." + fraction
	}
	if strings.EqualFold(text, "-nan") {
		return math.NaN(), true
	}
	value, err := strconv.ParseFloat(text, 64)
	return value, err == nil
}
