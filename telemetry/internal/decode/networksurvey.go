package decode

import (
	"slices"
	"time"

	"github.com/tidwall/gjson"
)

// networkSurveyTopics include those of a phone that has no LTE or NR, which needs a drone most.
var networkSurveyTopics = []Topic{
	{Filter: "lte_message", read: networkSurvey("LteRecord", "NrRecord")},
	{Filter: "nr_message", read: networkSurvey("LteRecord", "NrRecord")},
	{Filter: "umts_message", Extra: true},
	{Filter: "gsm_message", Extra: true},
	{Filter: "cdma_message", Extra: true},
	{Filter: "device_status_message", Extra: true, ExpireAfter: 5 * time.Minute}, // the app sends it every two minutes
}

// networkSurvey reads the app's records of these types, or of all. Each has the phone's position, and one of a cell may have a signal.
func networkSurvey(types ...string) reader {
	return func(object gjson.Result) []Record {
		kind, data := member(object, "messageType"), member(object, "data")
		is := func(names ...string) bool {
			return !kind.Exists() || slices.ContainsFunc(names, func(name string) bool { return says(kind, name) })
		}
		if len(types) > 0 && !is(types...) {
			return nil
		}
		var f fields
		f.gather(data)
		f.keep(lat, lon, accuracy, pci, rsrp)
		f.values[stamp] = member(data, "deviceTime")
		f.values[age] = scaled(member(data, "locationAge"), 1e-3)
		if !f.has(rsrp) {
			f.values[rsrp] = member(data, "ssRsrp")
		}
		if says(member(data, "mockLocation"), "true") {
			f.refuse(NoFix, "the phone says that its location is mocked")
		}
		r := Record{ID: f.identify(member(data, "deviceSerialNumber"), member(data, "deviceName")), Fix: f.fix(), Repeats: true}
		r.Fix.Age = f.fixAge()
		if f.has(pci) && is("LteRecord", "NrRecord") {
			r.Signal = f.signal()
		}
		return f.finish(r)
	}
}
