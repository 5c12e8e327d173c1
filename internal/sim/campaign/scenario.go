package campaign

import (
	"fmt"
	"math"
	"math/rand/v2"
	"time"

	"github.com/dbsd-project/dbsd/fleet"
	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/sim/air"
)

const (
	stationID         = 254
	frameLoss         = 0.3
	returnSeparationM = 10
)

// FirstFullSeed is the first seed that may have hills, and changes in flight. Those below keep to flat ground and a fixed airspace.
const FirstFullSeed = 1_000_000

// scenario is all that a seed fixes before the flight.
type scenario struct {
	// fleet has no Terrain, which only the station is given, and only the zones of the config.
	fleet fleet.Settings
	world air.Settings
	// land is nil for flat ground.
	land           *landscape
	withoutTerrain bool
	shape          string
	// padPitchM is the distance between neighbouring pads.
	padPitchM float64
	padLayout string
	// roomy pads are far enough apart for every way home to be kept clear.
	roomy          bool
	withoutWayHome bool
	endurance      time.Duration
	// provision is true where the vehicles start with PX4's defaults, and no fence.
	provision bool
	// faultless flights have only a lossy link and changing goals to contend with.
	faultless bool
	rounds    int
}

// dice draws a scenario's choices.
type dice struct{ *rand.Rand }

func newDice(seed, stream uint64) dice { return dice{rand.New(rand.NewPCG(seed, stream))} }

func (d dice) between(low, high float64) float64 { return low + (high-low)*d.Float64() }
func (d dice) oneIn(n int) bool                  { return d.IntN(n) == 0 }

func (d dice) seconds(low, high float64) time.Duration {
	return time.Duration(d.between(low, high) * float64(time.Second))
}

// heading returns a level displacement in a random direction.
func (d dice) heading(lengthM float64) geo.Point { return polar(lengthM, d.between(0, 2*math.Pi)) }

func polar(lengthM, angle float64) geo.Point {
	return geo.Point{EastM: lengthM * math.Cos(angle), NorthM: lengthM * math.Sin(angle)}
}

func pick[T any](d dice, choices ...T) T { return choices[d.IntN(len(choices))] }

func newScenario(seed uint64) scenario {
	d := newDice(seed, 1)
	n := pick(d, 2, 2, 3, 3, 3, 4, 5, 6, 6, 8, 8, 12, 16, 2+d.IntN(31), 32)
	s := scenario{provision: d.oneIn(2), faultless: d.oneIn(6), rounds: 2 + d.IntN(3)}
	s.fleet = fleet.Settings{
		Site: pick(d,
			geo.Site{LatDeg: 47.397742, LonDeg: 8.545594, AltMSLM: 488}, geo.Site{LatDeg: -33.9, LonDeg: -70.7, AltMSLM: 2900},
			geo.Site{LatDeg: 69.6, LonDeg: 18.9, AltMSLM: 3}, geo.Site{LatDeg: -16.8, LonDeg: 179.9995, AltMSLM: 20}),
		MinSeparationM: pick(d, 10.0, 20, 20, 30), MaxStepM: pick(d, 30.0, 60, 60, 100), MaxSpeedMPS: pick(d, 4.0, 8, 8, 10),
		ReturnSeparationM: returnSeparationM, ReservePercent: 20, LowBandwidth: d.oneIn(4), StationSystemID: stationID,
	}
	s.padPitchM = pick(d, 5, s.fleet.MinSeparationM/2, s.fleet.MinSeparationM+2, 2*s.fleet.MinSeparationM+10)
	if d.oneIn(3) {
		s.endurance = d.seconds(20*60, 35*60)
		// Taking turns over crowded pads, a large fleet could not all land within one battery.
		if n > 6 {
			s.padPitchM = 2*s.fleet.MinSeparationM + 10
		}
		if n > 2 && !d.oneIn(3) {
			s.fleet.Active, s.fleet.Rotate = (n+1)/2, true
		}
	}
	pads := s.layPads(newDice(seed, 3), n)
	s.fleet.Airspace, s.shape = drawAirspace(d, pads, s.fleet.MinSeparationM)
	link := air.Link{Loss: frameLoss, Delay: d.seconds(0, 0.15), Jitter: d.seconds(0, 0.1)}
	s.populate(seed, pads, link)
	for i := range s.world.Vehicles {
		if s.endurance > 0 {
			s.world.Vehicles[i].Endurance = time.Duration(float64(s.endurance) * d.between(0.9, 1.1))
			s.world.Vehicles[i].BatteryPercent = d.between(90, 100)
		}
	}
	s.world = air.FieldConditions(s.world)
	if hills := newDice(seed, 4); seed >= FirstFullSeed && hills.oneIn(3) {
		s.addLandscape(hills)
	}
	return s
}

// stationSettings are what the fleet is given.
func (s scenario) stationSettings() fleet.Settings {
	settings := s.fleet
	if s.withoutTerrain {
		settings.Airspace.FromGround = false
	} else if s.land != nil {
		settings.Airspace.Terrain = s.land.file
	}
	return settings
}

// layPads returns the pads, the outermost first. Nearly half of the seeds that drew tight pads get roomy ones instead.
func (s *scenario) layPads(d dice, n int) []geo.Point {
	const mostInALine = 8
	leastRoomyM := max(30, s.fleet.MinSeparationM+10)
	s.padLayout = "grid"
	if s.padPitchM < leastRoomyM && d.Float64() < 0.45 {
		s.padPitchM = 2*s.fleet.MinSeparationM + 10
		if n <= mostInALine {
			s.padPitchM = leastRoomyM
			s.padLayout = pick(d, "ring", "ring", "row")
		}
	}
	s.roomy = s.padPitchM >= leastRoomyM
	pads := padGrid(n, s.padPitchM)
	for i := range pads {
		switch s.padLayout {
		case "ring":
			pads[i] = polar(s.padPitchM/2/math.Sin(math.Pi/float64(n)), 2*math.Pi*float64(i)/float64(n))
		case "row":
			pads[i] = geo.Point{EastM: s.padPitchM * (float64(i) - float64(n-1)/2)}
		}
	}
	return pads
}

// populate stands a vehicle on each pad, in the world and in the fleet's list.
func (s *scenario) populate(seed uint64, pads []geo.Point, link air.Link) {
	// The world is given no airspace: the judge here is stricter than its summary.
	s.world = air.Settings{Site: s.fleet.Site, Seed: seed, StationSystemID: stationID, Link: link, BatterySwapAfter: 2 * time.Minute}
	s.fleet.Vehicles = nil
	for i, pad := range pads {
		spec := air.Spec{SystemID: uint8(i + 1), Pad: pad, Endurance: s.endurance}
		if !s.provision {
			spec.Params = air.FailsafeParams()
		}
		s.world.Vehicles = append(s.world.Vehicles, spec)
		s.fleet.Vehicles = append(s.fleet.Vehicles, fleet.Vehicle{ID: fmt.Sprint("d", i+1), SystemID: spec.SystemID})
	}
}

// padGrid returns n pads in a square about the site.
func padGrid(n int, pitchM float64) []geo.Point {
	side := int(math.Ceil(math.Sqrt(float64(n))))
	pads := make([]geo.Point, n)
	for i := range pads {
		middle := float64(side-1) / 2
		pads[i] = geo.Point{EastM: float64(i%side) - middle, NorthM: float64(i/side) - middle}.Scale(pitchM)
	}
	return pads
}

func (s scenario) String() string {
	f := s.fleet
	text := fmt.Sprintf("%d vehicles, pads in a %s %g m apart; %s, %d zones, %g to %g m; separation %g m, step %g m, %g m/s",
		len(f.Vehicles), s.padLayout, s.padPitchM, s.shape, len(f.Airspace.Zones), f.Airspace.FloorM, f.Airspace.CeilingM,
		f.MinSeparationM, f.MaxStepM, f.MaxSpeedMPS)
	for _, trait := range []struct {
		has  bool
		text string
	}{
		{s.endurance > 0, fmt.Sprintf("%.0f-minute batteries", s.endurance.Minutes())}, {f.Rotate, fmt.Sprint(f.Active, " active")},
		{f.LowBandwidth, "low bandwidth"}, {s.provision, "provisioned"}, {s.faultless, "no faults"},
	} {
		if trait.has {
			text += "; " + trait.text
		}
	}
	if s.land != nil {
		text += "; " + s.land.describe(f.Airspace)
	}
	return text
}
