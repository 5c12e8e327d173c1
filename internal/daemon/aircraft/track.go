package aircraft

import (
	"math"
	"time"

	"github.com/dbsd-project/dbsd/geo"
)

const (
	// A reported speed, course or rate of climb gives way to what the positions show once it is this much older than they are.
	rateValidFor = 10 * time.Second
	// Rates are worked out over at least these times, since positions jitter and altitudes come in steps of up to 100 ft.
	velocityBaseline = 2 * time.Second
	turnBaseline     = 3 * time.Second
	climbBaseline    = 10 * time.Second
	// A course means little below minCourseMPS, and a turn under minTurnDegPerS is its noise.
	minCourseMPS   = 5
	minTurnDegPerS = 1
	// maxTaxiMPS is 50 knots. An aircraft that is faster on the ground may be about to leave it.
	maxTaxiMPS = 26
	// maxAltitudeStepM is how far two good altitudes differ, beyond what the aircraft can climb between them.
	maxAltitudeStepM = 300
)

// sample is a value with its time. The zero sample is unknown.
type sample[T comparable] struct {
	value T
	at    time.Duration
	known bool
}

// take keeps the newer value, since several receivers report one aircraft with different delays.
func (s *sample[T]) take(at time.Duration, value *T) {
	if value != nil && (!s.known || at >= s.at) {
		*s = sample[T]{*value, at, true}
	}
}

// fresh reports whether the sample was still valid at a time.
func (s sample[T]) fresh(at time.Duration) bool { return s.known && at-s.at <= rateValidFor }

// track is all that is known of one aircraft.
type track struct {
	id, callsign string
	heardAt      time.Duration

	position sample[geo.Point]
	place    geo.Position
	// placedAt is when it first had a position.
	placedAt time.Duration
	altitude sample[Altitude]
	// doubted is an altitude that jumped, until the next one bears it out.
	doubted  sample[Altitude]
	onGround sample[bool]

	speedMPS, courseDeg, climbMPS sample[float64]
	// The seen rates are worked out from a base sample and a later one.
	seenVelocity              sample[geo.Point]
	seenClimbMPS, turnDegPerS sample[float64]
	basePosition              sample[geo.Point]
	baseAltitude              sample[Altitude]
	baseCourseDeg             sample[float64]

	// nearInS is set while it has an alert, with the last time that there was cause for it.
	nearInS sample[float64]
}

func (t *track) add(site geo.Site, at time.Duration, r Report) {
	t.heardAt = max(t.heardAt, at)
	if r.Callsign != "" {
		t.callsign = r.Callsign
	}
	t.onGround.take(at, r.OnGround)
	t.speedMPS.take(at, r.SpeedMPS)
	t.courseDeg.take(at, r.CourseDeg)
	t.climbMPS.take(at, r.ClimbMPS)
	if r.Place != nil && (!t.position.known || at >= t.position.at) {
		t.addPlace(site, at, *r.Place)
	}
	if t.onGround.value && t.onGround.fresh(at) {
		// Some receivers give every aircraft on the ground the altitude 0.
		t.altitude = sample[Altitude]{}
	} else if r.Altitude != nil {
		t.addAltitude(at, *r.Altitude)
	}
	t.followCourse(at)
}

func (t *track) addPlace(site geo.Site, at time.Duration, place geo.Position) {
	t.place = place
	place.AltMSLM = site.AltMSLM
	p := site.ToLocal(place)
	if !t.position.known {
		t.placedAt = at
		t.basePosition.take(at, &p)
	}
	t.position.take(at, &p)
	if span := at - t.basePosition.at; span >= velocityBaseline {
		if velocity := p.Sub(t.basePosition.value).Scale(1 / span.Seconds()); velocity.NormM() <= maxSpeedMPS {
			t.seenVelocity.take(at, &velocity)
		}
		t.basePosition = t.position
	}
}

// addAltitude takes a jump only from two messages in a row, since one damaged message would bring an airliner down to the fleet.
func (t *track) addAltitude(at time.Duration, altitude Altitude) {
	follows := func(before sample[Altitude]) bool {
		return math.Abs(altitude.M-before.value.M) <= maxAltitudeStepM+maxClimbMPS*(at-before.at).Abs().Seconds()
	}
	jumps := t.altitude.known && !follows(t.altitude)
	if jumps && (!t.doubted.known || !follows(t.doubted)) {
		t.doubted.take(at, &altitude)
		return
	}
	t.doubted = sample[Altitude]{}
	anew := jumps || !t.altitude.known || t.baseAltitude.value.Geometric != altitude.Geometric
	t.altitude.take(at, &altitude)
	if span := at - t.baseAltitude.at; anew {
		t.baseAltitude = t.altitude
	} else if span >= climbBaseline {
		t.seenClimbMPS.take(at, new((altitude.M-t.baseAltitude.value.M)/span.Seconds()))
		t.baseAltitude = t.altitude
	}
}

func (t *track) followCourse(at time.Duration) {
	velocity := t.velocity()
	if !velocity.known || velocity.value.NormM() < minCourseMPS {
		t.baseCourseDeg = sample[float64]{}
		return
	}
	span := velocity.at - t.baseCourseDeg.at
	if t.baseCourseDeg.known && span < turnBaseline {
		return
	}
	courseDeg := bearingDeg(velocity.value)
	if t.baseCourseDeg.known {
		t.turnDegPerS.take(at, new(math.Remainder(courseDeg-t.baseCourseDeg.value, 360)/span.Seconds()))
	}
	t.baseCourseDeg.take(velocity.at, &courseDeg)
}

// velocity is over the ground: as reported, or else as the positions show.
func (t *track) velocity() sample[geo.Point] {
	if t.speedMPS.fresh(t.position.at) && t.courseDeg.fresh(t.position.at) {
		return sample[geo.Point]{toward(t.courseDeg.value).Scale(t.speedMPS.value), t.courseDeg.at, true}
	}
	if t.seenVelocity.fresh(t.position.at) {
		return t.seenVelocity
	}
	return sample[geo.Point]{}
}

func (t *track) climb() sample[float64] {
	if t.climbMPS.fresh(t.altitude.at) {
		return t.climbMPS
	}
	return t.seenClimbMPS
}

// turn returns zero for straight flight, and a positive rate to the right.
func (t *track) turn() (degPerS float64) {
	if t.turnDegPerS.fresh(t.position.at) && math.Abs(t.turnDegPerS.value) >= minTurnDegPerS {
		return t.turnDegPerS.value
	}
	return 0
}

// grounded is false once positions go on coming from a receiver that does not tell.
func (t *track) grounded() bool { return t.onGround.value && t.onGround.fresh(t.position.at) }

func (t *track) staysOnGround() bool { return t.grounded() && t.velocity().value.NormM() <= maxTaxiMPS }

// toward is the unit vector of a course.
func toward(courseDeg float64) geo.Point {
	east, north := math.Sincos(courseDeg * math.Pi / 180)
	return geo.Point{EastM: east, NorthM: north}
}

func bearingDeg(p geo.Point) float64 {
	return math.Mod(math.Atan2(p.EastM, p.NorthM)*180/math.Pi+360, 360)
}
