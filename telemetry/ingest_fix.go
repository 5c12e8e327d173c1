package telemetry

import (
	"cmp"
	"math"
	"strings"
	"time"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/telemetry/internal/decode"
	"github.com/dbsd-project/dbsd/telemetry/internal/track"
)

const (
	handHeightM = 1.5
	// maxHeightM is the most above the site at which an altitude is believed.
	maxHeightM = 500
)

// repeated is no fault: a healthy device has sent one fix in several messages.
var repeated = &decode.Refusal{Reason: decode.Ignored}

func (s *Store) takeFix(a arrival, at time.Duration, r *decode.Record) *decode.Refusal {
	place, refusal := s.locate(r.Fix)
	if refusal != nil {
		return refusal
	}
	t := s.terminals[r.ID]
	if t == nil {
		if len(s.terminals) >= s.settings.MaxTerminals {
			return decode.Refuse(decode.TooManyTerminals, "terminals.max_count is %d", s.settings.MaxTerminals)
		}
		t = new(followed)
		s.startAfresh(t, strings.Clone(r.ID))
		s.terminals[t.id], s.roster = t, append(s.roster, t)
	} else if s.expired(t, a.at) {
		s.startAfresh(t, t.id)
	}

	fix := track.Fix{At: at, Stamp: fixStamp(r), Place: place, AccuracyM: r.Fix.AccuracyM}
	if r.Repeats && t.track.Repeats(fix) {
		return repeated
	}
	switch t.track.Add(fix) {
	case track.Duplicate:
		if r.Repeats {
			return repeated
		}
		return decode.Refuse(decode.Duplicate, "this fix has come before")
	case track.Late:
		return decode.Refuse(decode.Late, "a newer fix has come before")
	case track.Jump:
		last, _ := t.track.Estimate(t.track.Newest())
		return decode.Refuse(decode.ImpossibleJump, "%.0f m in %.1f s is faster than terminals.max_speed_mps; a second fix there will be believed",
			place.GroundDistanceM(last), (at - t.track.Newest()).Seconds())
	case track.Taken:
	}
	t.staleAt = t.track.Newest() + a.route.staleAfter
	t.expiresAt = max(t.expiresAt, t.track.Newest()+a.route.expireAfter)
	t.targetMbps = cmp.Or(r.Fix.TargetMbps, t.targetMbps)
	t.minMbps = cmp.Or(r.Fix.MinMbps, t.minMbps)
	t.weight = r.Fix.Weight.Or(t.weight)
	t.ip = cmp.Or(r.Fix.IP, t.ip)
	return nil
}

func (s *Store) startAfresh(t *followed, id string) {
	*t = followed{id: id, expiresAt: math.MinInt64, track: track.New(s.settings.MaxSpeedMPS, s.settings.StaleAfter)}
}

// locate brings a fix into the site's frame, if it is near the site.
func (s *Store) locate(fix *decode.Fix) (geo.Point, *decode.Refusal) {
	site := s.settings.Site
	rangeOf := func(latDeg, lonDeg float64) (geo.Point, float64) {
		if math.Abs(latDeg) > 90 || lonDeg < -180 || lonDeg > 360 {
			return geo.Point{}, math.Inf(1)
		}
		place := site.ToLocal(geo.Position{LatDeg: latDeg, LonDeg: lonDeg, AltMSLM: site.AltMSLM})
		return place, place.NormM()
	}
	place, rangeM := rangeOf(fix.LatDeg, fix.LonDeg)
	if rangeM <= s.settings.MaxRangeM {
		// Without a terrain the ground is level, so an altitude below the site's cannot be used.
		if upM := fix.AltMSLM.Or(math.NaN()) - site.AltMSLM; upM >= 0 && upM <= maxHeightM {
			return place.AtHeight(upM), nil
		}
		return place.AtHeight(handHeightM), nil
	}
	if _, swappedM := rangeOf(fix.LonDeg, fix.LatDeg); swappedM <= s.settings.MaxRangeM {
		return place, decode.Refuse(decode.Swapped, "lat %g, lon %g is at the site only if the two are swapped", fix.LatDeg, fix.LonDeg)
	}
	if math.IsInf(rangeM, 1) {
		return place, decode.Refuse(decode.BadField, "lat must be from -90 to 90 and lon from -180 to 180 degrees, not %g and %g", fix.LatDeg, fix.LonDeg)
	}
	return place, decode.Refuse(decode.OutsideSite, "lat %g, lon %g is %.1f km from the site, and terminals.max_range_m is %g",
		fix.LatDeg, fix.LonDeg, rangeM/1000, s.settings.MaxRangeM)
}
