package aircraft

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"time"

	"github.com/dbsd-project/dbsd/fleet"
	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/daemon/view"
)

const (
	// maxTracks is more than a receiver hears under the busiest sky.
	maxTracks = 1000
	// A picture has the maxShown that matter most within shownRangeM, and alerts for the first maxAlerts of those.
	maxShown    = 32
	maxAlerts   = 5
	shownRangeM = 100e3
	// A position is flown on for forgetAfter, or twice that under an alert: a low aircraft is easily hidden by a hill.
	forgetAfter = time.Minute
	// An alert outlasts its cause by clearAfter, so that it does not come and go.
	clearAfter = 10 * time.Second
)

// Sky follows the aircraft. It does no I/O and is not safe for concurrent use. Its times are on a clock that does not step.
type Sky struct {
	site    geo.Site
	ignored []string
	tracks  map[string]*track
}

// Picture is the sky at one moment.
type Picture struct {
	// Aircraft has those with an alert first, then the low ones, each by distance.
	Aircraft  []view.Aircraft
	Receivers []view.AircraftReceiver
	// Alerts stand now, and Events happened since the last picture.
	Alerts, Events []fleet.Notice
}

// NewSky returns an empty sky that takes no notice of the ignored addresses.
func NewSky(site geo.Site, ignored []string) *Sky {
	return &Sky{site: site, ignored: ignored, tracks: map[string]*track{}}
}

// Add takes a report of how things stood at a time.
func (s *Sky) Add(at time.Duration, r Report) {
	if slices.Contains(s.ignored, r.ID) {
		return
	}
	t := s.tracks[r.ID]
	if t == nil {
		if len(s.tracks) == maxTracks {
			s.dropRemotest()
		}
		t = &track{id: r.ID, heardAt: at}
		s.tracks[r.ID] = t
	}
	t.add(s.site, at, r)
}

func (s *Sky) dropRemotest() {
	var remotest *track
	worst := math.Inf(-1)
	for _, t := range s.tracks {
		if r := t.remoteness(); r > worst || r == worst && t.id < remotest.id {
			remotest, worst = t, r
		}
	}
	delete(s.tracks, remotest.id)
}

// remoteness ranks how little an aircraft matters, in metres. Height weighs more than distance, since aircraft cross it slowly.
func (t *track) remoteness() float64 {
	const heightWeight = 10
	switch {
	case t.nearInS.known:
		return -1
	case t.position.known:
		return t.position.value.NormM() + heightWeight*max(0, t.altitude.value.M)
	}
	return shownRangeM + heightWeight*max(0, t.altitude.value.M)
}

// Look judges every aircraft against the fleet as the state has it.
func (s *Sky) Look(now time.Duration, state *view.State) Picture {
	var p Picture
	spaces := spacesOf(state)
	begun := map[string]bool{}
	for _, id := range slices.Sorted(maps.Keys(s.tracks)) {
		t := s.tracks[id]
		alerted := t.nearInS.known
		lost := t.forgetPosition(now)
		s.judge(t, now, spaces)
		a := s.describe(t, now, spaces)
		if alerted && !t.nearInS.known {
			p.Events = append(p.Events, endNotice(a, lost))
		}
		begun[id] = !alerted
		if !t.position.known && now-t.heardAt > forgetAfter {
			delete(s.tracks, id)
		} else if worthShowing(a) {
			p.Aircraft = append(p.Aircraft, a)
		}
	}
	slices.SortStableFunc(p.Aircraft, byUrgency)
	p.Aircraft = p.Aircraft[:min(len(p.Aircraft), maxShown)]
	for i, a := range p.Aircraft {
		if a.NearInS == nil {
			break
		}
		alert := nearNotice(a, nearestTo(*a.Position, spaces))
		if i < maxAlerts {
			p.Alerts = append(p.Alerts, alert)
		}
		if begun[a.ID] {
			p.Events = append(p.Events, alert)
		}
	}
	return p
}

// forgetPosition drops a position that is too old to fly on, with its alert, and reports whether it did.
func (t *track) forgetPosition(now time.Duration) bool {
	limit := forgetAfter
	if t.nearInS.known {
		limit *= 2
	}
	if !t.position.known || now-t.position.at <= limit {
		return false
	}
	t.position = sample[geo.Point]{}
	t.basePosition = sample[geo.Point]{}
	t.seenVelocity = sample[geo.Point]{}
	t.nearInS = sample[float64]{}
	return true
}

func (s *Sky) judge(t *track, now time.Duration, spaces []space) {
	if aheadS, comes := t.nearIn(s.site, now, spaces); comes {
		t.nearInS.take(now, &aheadS)
	} else if now-t.nearInS.at > clearAfter {
		t.nearInS = sample[float64]{}
	}
}

// describe rounds away the digits that mean nothing, since every state is recorded.
func (s *Sky) describe(t *track, now time.Duration, spaces []space) view.Aircraft {
	a := view.Aircraft{
		ID: t.id, Callsign: t.callsign, OnGround: t.grounded(), AgeS: math.Round((now - t.heardAt).Seconds()),
		Low: (t.position.known || t.altitude.known) && t.isLow(s.site, now, spaces),
	}
	if t.position.known {
		at := t.position.value
		a.LatDeg, a.LonDeg = new(t.place.LatDeg), new(t.place.LonDeg)
		a.Position = &geo.Point{EastM: *whole(at.EastM), NorthM: *whole(at.NorthM)}
		a.DistanceM = whole(nearestTo(at, spaces).line.From.GroundDistanceM(at))
		a.AgeS = math.Round((now - t.position.at).Seconds())
	}
	if t.altitude.known {
		a.AltitudeM = whole(t.altitude.value.M)
		a.UpM = whole(t.altitude.value.M - s.site.AltMSLM)
	}
	if velocity := t.velocity(); velocity.known {
		a.SpeedMPS = whole(velocity.value.NormM())
		a.CourseDeg = whole(bearingDeg(velocity.value))
	}
	if climb := t.climb(); climb.known {
		a.ClimbMPS = whole(climb.value)
	}
	if t.nearInS.known {
		a.NearInS = new(t.nearInS.value)
	}
	return a
}

// whole has no negative zero.
func whole(value float64) *float64 { return new(float64(int(math.Round(value)))) }

// worthShowing is true without a position only for a low aircraft, which may be anywhere within the receiver's range.
func worthShowing(a view.Aircraft) bool {
	return a.DistanceM == nil && a.Low || a.DistanceM != nil && *a.DistanceM <= shownRangeM
}

func byUrgency(a, b view.Aircraft) int {
	or := func(value *float64) float64 { return *cmp.Or(value, new(math.Inf(1))) }
	height := map[bool]int{true: 0, false: 1}
	return cmp.Or(cmp.Compare(or(a.NearInS), or(b.NearInS)), cmp.Compare(height[a.Low], height[b.Low]), cmp.Compare(or(a.DistanceM), or(b.DistanceM)))
}
