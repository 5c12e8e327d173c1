package decode

import "time"

const (
	fewestSatellites = 3
	// worstHDOP is where the usual scale of dilution turns to "poor". Receivers without a fix send 99.
	worstHDOP = 20
	// rangeErrorM is the error that a dilution of 1 stands for.
	rangeErrorM = 5
)

// dilute gives a fix without an accuracy the one that follows from its HDOP, or refuses it. 0 means unknown.
func (fix *Fix) dilute(hdop float64) *Refusal {
	if hdop > worstHDOP {
		return Refuse(NoFix, "an HDOP of %g is worse than the %d allowed", hdop, worstHDOP)
	}
	if fix.AccuracyM == 0 {
		fix.AccuracyM = rangeErrorM * max(0, hdop)
	}
	return nil
}

// rate applies the message's HDOP, if it has one.
func (f *fields) rate(fix *Fix) {
	if refusal := fix.dilute(f.hint(hdop).value); refusal != nil {
		f.refuse(refusal.Reason, "%s", refusal.Text)
	}
}

// fixAge reads how old the fix was when the message was made.
func (f *fields) fixAge() time.Duration {
	const oldestS = 1e9 // which still fits a Duration
	return time.Duration(min(max(0, f.hint(age).value), oldestS) * float64(time.Second))
}
