// Package modem reads a modem as configs and scenarios give it: by name, or as a curve from a data sheet.
package modem

import (
	"github.com/dbsd-project/dbsd/internal/files/document"
	"github.com/dbsd-project/dbsd/planner"
)

// Entry is the value of a modem key. A bare word stands for the name.
type Entry struct {
	Name *string `key:"name,short" allow:"lte|wifi4|wifi6"`
	// Curve holds pairs of an SNR in dB and the bit/s/Hz delivered there.
	Curve [][]float64 `key:"curve"`
}

// Modem returns what an entry describes, or nil for no entry. It means nothing unless Check passes.
func (e *Entry) Modem() *planner.Modem {
	if e == nil {
		return nil
	}
	if e.Name != nil {
		return planner.ModemNamed(*e.Name)
	}
	modem := new(planner.Modem)
	for _, pair := range e.Curve {
		var numbers [2]float64
		copy(numbers[:], pair)
		modem.Curve = append(modem.Curve, planner.CurvePoint{SNRDB: numbers[0], BitsPerHz: numbers[1]})
	}
	return modem
}

// Check reports, under the entry's key, what its tags cannot.
func (e *Entry) Check(key string, problems *document.Problems) {
	if e == nil || problems.Has(key) {
		return
	}
	if (e.Name == nil) == (e.Curve == nil) {
		problems.Add(key, "give either a name (lte, wifi4 or wifi6) or {curve: [[snr_db, bit_per_s_per_hz], ...]}")
		return
	}
	if e.Name != nil {
		return
	}
	for i, pair := range e.Curve {
		if len(pair) != 2 {
			problems.Add(document.Item(key+".curve", i), "must be a pair, [snr_db, bit_per_s_per_hz], not %d numbers", len(pair))
			return
		}
	}
	if err := e.Modem().Validate(); err != nil {
		problems.Add(key+".curve", "%v", err)
	}
}
