package lease

import (
	"testing"
	"time"
)

func TestLease(t *testing.T) {
	const none, year = -1, 365 * 24 * 3600
	start := time.Date(2026, 6, 1, 12, 0, 0, 0, time.UTC)
	at := func(s int) time.Time { return start.Add(time.Duration(s) * time.Second) }
	type arrival struct {
		atS, stampS int
		retained    bool
	}
	for name, c := range map[string]struct {
		arrivals []arrival
		untilS   int
	}{
		"fresh":                      {[]arrival{{0, 0, false}}, 15},
		"retained, 5 s old":          {[]arrival{{5, 0, true}}, 15},
		"retained, an hour old":      {[]arrival{{3600, 0, true}}, none},
		"retained without a time":    {[]arrival{{0, none, true}}, none},
		"live without a time":        {[]arrival{{0, none, false}}, 15},
		"old, and sent again":        {[]arrival{{3600, 0, false}, {3601, 0, false}}, none},
		"repeated with one time":     {[]arrival{{0, 0, false}, {10, 0, false}}, 15},
		"two old ones, far apart":    {[]arrival{{9000, 0, true}, {9001, 3600, false}}, none},
		"our clock is behind":        {[]arrival{{0, year, true}, {1, year + 1, false}}, 16},
		"our clock is ahead":         {[]arrival{{year, 0, false}, {year + 1, 1, false}}, year + 16},
		"the station's clock is set": {[]arrival{{0, year, false}, {1, year + 1, false}, {2, 900, false}, {3, 901, false}}, 18},
	} {
		l := New(15 * time.Second)
		var err error
		for _, a := range c.arrivals {
			stamp := at(a.stampS)
			if a.stampS == none {
				stamp = time.Time{}
			}
			err = l.Renew(at(a.atS), stamp, a.retained)
		}
		if c.untilS == none {
			if err == nil || l.Holds(at(c.arrivals[0].atS)) {
				t.Errorf("%s: it is taken", name)
			}
		} else if err != nil || !l.Holds(at(c.untilS-1)) || l.Holds(at(c.untilS)) {
			t.Errorf("%s: it holds until %v, not %v; %v", name, l.until, at(c.untilS), err)
		}
	}
}
