package air

import (
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/dbsd-project/dbsd/geo"
)

// Conditions are the ways in which a real aircraft is less than ideal. Each is off at its zero
// value, and draws from a random stream of its own.
type Conditions struct {
	// Exact adds the details of PX4 that the plain vehicle smooths over; docs/simulator.md lists them.
	Exact       bool
	Sag         Sag
	GNSS        GNSS
	Radio       Radio
	Transmitter Transmitter
}

// The random streams of a vehicle.
const (
	bodyStream = iota
	stationLinkStream
	observerLinkStream
	sagStream
	gnssStream
	windStream
	radioStream
	transmitterStream
	presetStream
)

func newRandom(seed uint64, vehicle, stream int) *rand.Rand {
	return rand.New(rand.NewPCG(seed, uint64(vehicle)<<8|uint64(stream)))
}

func between(random *rand.Rand, low, high float64) float64 { return low + (high-low)*random.Float64() }

func duration(s float64) time.Duration { return time.Duration(s * float64(time.Second)) }

// FieldConditions returns s as on a real flying field, drawn from its seed: a wind, and each vehicle's
// Conditions and radio cap. docs/simulator.md gives the figures, and says which of them were measured.
func FieldConditions(s Settings) Settings {
	const noVehicle = -1
	random := newRandom(s.Seed, noVehicle, presetStream)
	northward, eastward := math.Sincos(between(random, 0, 2*math.Pi))
	s.Wind = geo.Point{EastM: eastward, NorthM: northward}.Scale(between(random, 0, 8))
	s.Vehicles = slices.Clone(s.Vehicles)
	for i, spec := range s.Vehicles {
		s.Vehicles[i] = inField(spec, newRandom(s.Seed, i, presetStream))
	}
	return s
}

func inField(spec Spec, random *rand.Rand) Spec {
	spec.Conditions = Conditions{
		Exact:       true,
		Sag:         Sag{HoverPercent: between(random, 5, 24), DipPercent: 15},
		GNSS:        GNSS{HorizontalM: between(random, 1, 1.6), VerticalM: between(random, 1.5, 2.2), Satellites: uint8(10 + random.IntN(9))},
		Radio:       Radio{BytesPerS: 2400, GapEvery: 2 * time.Minute, LongestGap: 35 * time.Second},
		Transmitter: Transmitter{On: true, LostEvery: time.Hour},
	}
	spec.RadioBytesPerS = 1200
	if random.IntN(9) == 0 {
		params := map[string]float64{"GF_MAX_HOR_DIST": 500, "GF_MAX_VER_DIST": 100}
		maps.Copy(params, spec.Params)
		spec.Params = params
	}
	return spec
}
