package planner

import (
	"errors"
	"fmt"
	"slices"

	"github.com/dbsd-project/dbsd/geo"
)

const (
	// MaxDrones is the largest fleet that a scenario may hold.
	MaxDrones = 64
	// MaxTerminals is the most terminals that a scenario may hold.
	MaxTerminals = 100_000

	maxReachM   = 1e7
	maxProblems = 20
)

// Validate reports what is wrong with the scenario, naming each field as a scenario file does.
// Drones may stand anywhere, also outside the airspace or close together.
func (s Scenario) Validate() error {
	var c checker
	if _, known := environments[s.Environment]; !known {
		c.fail("environment", "is %q; it must be suburban, urban, dense-urban or high-rise", s.Environment)
	}
	c.within("noise_dbm_per_hz", s.NoiseDBmPerHz, -220, -80)
	c.within("snr_gap_db", s.SNRGapDB, 0, 60)
	c.within("min_separation_m", s.MinSeparationM, 0, maxReachM)
	if s.Relaying != "" && s.Relaying != Cooperative && s.Relaying != Forward {
		c.fail("relaying", "is %q; it must be forward or cooperative", s.Relaying)
	}
	c.within("headroom_percent", s.HeadroomPercent, 0, 90)
	c.within("margin_db", s.MarginDB, 0, 30)
	c.within("handover_percent", s.HandoverPercent, 0, 90)
	if slices.Contains(s.Terrain, nil) {
		c.fail("terrain", "has a grid that is nil")
	}
	c.owner = "station."
	c.point("position", s.Station.Position)
	c.radio(s.Station.Radio)
	c.airspace(s.Airspace)
	c.drones(s.Drones)
	c.terminals(s.Terminals, s.Drones)
	return c.err()
}

// checker collects the first few problems, each named by its owner and field.
type checker struct {
	owner    string
	list     string // with index, stands in for owner so that a valid entry formats nothing
	index    int
	problems []error
	unlisted int
}

func (c *checker) fail(field, format string, args ...any) {
	if len(c.problems) == maxProblems {
		c.unlisted++
		return
	}
	owner := c.owner
	if c.list != "" {
		owner = fmt.Sprintf("%s[%d].", c.list, c.index)
	}
	c.problems = append(c.problems, fmt.Errorf("%s%s %s", owner, field, fmt.Sprintf(format, args...)))
}

func (c *checker) err() error {
	if c.unlisted > 0 {
		return errors.Join(append(c.problems, fmt.Errorf("and %d more problems", c.unlisted))...)
	}
	return errors.Join(c.problems...)
}

func (c *checker) within(field string, value, low, high float64) {
	if !(value >= low && value <= high) {
		c.fail(field, "is %v; it must be from %v to %v", value, low, high)
	}
}

func (c *checker) point(field string, p geo.Point) {
	if !(p.NormM() <= maxReachM) {
		c.fail(field, "is [%v, %v, %v]; it must be within 10,000 km of the site", p.EastM, p.NorthM, p.UpM)
	}
}

func (c *checker) radio(r Radio) {
	c.within("bandwidth_mhz", r.BandwidthMHz, 0.001, 100_000)
	c.within("power_w", r.PowerW, 1e-9, 100_000)
	c.within("carrier_mhz", r.CarrierMHz, 1, 300_000)
	c.within("antenna_gain_dbi", r.AntennaGainDBi, -60, 60)
	if r.Modem == nil {
		return
	}
	if err := r.Modem.Validate(); err != nil {
		c.fail("modem.curve", "%v", err)
	}
}

// Validate reports the first thing that is wrong with the curve.
func (m *Modem) Validate() error {
	const mostPoints, widestDB, mostBitsPerHz = 256, 100, 100
	if len(m.Curve) == 0 || len(m.Curve) > mostPoints {
		return fmt.Errorf("has %d points; it must have from 1 to %d", len(m.Curve), mostPoints)
	}
	for i, p := range m.Curve {
		before := m.Curve[max(i-1, 0)]
		switch {
		case !(p.SNRDB >= -widestDB && p.SNRDB <= widestDB):
			return fmt.Errorf("has an SNR of %v dB; each must be from %d to %d", p.SNRDB, -widestDB, widestDB)
		case !(p.BitsPerHz >= 0 && p.BitsPerHz <= mostBitsPerHz):
			return fmt.Errorf("has %v bit/s/Hz; each must be from 0 to %d (divide a rate in Mbit/s by the band in MHz)", p.BitsPerHz, mostBitsPerHz)
		case i > 0 && p.SNRDB <= before.SNRDB:
			return fmt.Errorf("has %v dB after %v dB; the SNRs must rise", p.SNRDB, before.SNRDB)
		case p.BitsPerHz < before.BitsPerHz:
			return fmt.Errorf("falls from %v to %v bit/s/Hz at %v dB; more signal must not deliver less", before.BitsPerHz, p.BitsPerHz, p.SNRDB)
		}
	}
	if m.Curve[len(m.Curve)-1].BitsPerHz == 0 {
		return errors.New("delivers nothing at any SNR")
	}
	return nil
}

func (c *checker) id(id string, seen map[string]int) {
	if first, taken := seen[id]; taken {
		c.fail("id", "is %q, as is that of %s[%d]; each must be unique", id, c.list, first)
	} else if id == "" {
		c.fail("id", "is empty; each entry needs a name")
	} else {
		seen[id] = c.index
	}
}

func (c *checker) airspace(a geo.Airspace) {
	c.owner = "airspace."
	c.within("floor_m", a.FloorM, -maxReachM, maxReachM)
	if !(a.CeilingM >= a.FloorM && a.CeilingM <= maxReachM) {
		c.fail("ceiling_m", "is %v; it must be a height at or above the floor, %v", a.CeilingM, a.FloorM)
	}
	c.area("boundary", a.Boundary)
	for i, zone := range a.Zones {
		c.area(fmt.Sprintf("zones[%d]", i), zone)
	}
}

func (c *checker) area(field string, a geo.Area) {
	if len(a.Ring) == 0 && !(a.RadiusM > 0 && a.RadiusM <= maxReachM) || len(a.Ring) == 1 || len(a.Ring) == 2 {
		c.fail(field, "needs a ring of three or more points, or a radius above 0")
	}
	c.point(field, a.Center)
	for _, p := range a.Ring {
		c.point(field, p)
	}
}

func (c *checker) drones(drones []Drone) {
	c.owner, c.list = "", ""
	if len(drones) > MaxDrones {
		c.fail("drones", "has %d entries; the limit is %d", len(drones), MaxDrones)
		return
	}
	seen := make(map[string]int, len(drones))
	for i, d := range drones {
		c.list, c.index = "drones", i
		c.id(d.ID, seen)
		c.point("position", d.Position)
		c.radio(d.Radio)
		c.within("noise_figure_db", d.NoiseFigureDB, 0, 60)
		c.within("airtime", d.Airtime, 0, 1)
	}
}

func (c *checker) terminals(terminals []Terminal, drones []Drone) {
	c.owner, c.list = "", ""
	if len(terminals) > MaxTerminals {
		c.fail("terminals", "has %d entries; the limit is %d", len(terminals), MaxTerminals)
		return
	}
	seen := make(map[string]int, len(terminals))
	for i, t := range terminals {
		c.list, c.index = "terminals", i
		c.id(t.ID, seen)
		c.point("position", t.Position)
		c.within("target_mbps", t.TargetMbps, 0, 1e9)
		c.within("min_mbps", t.MinMbps, 0, 1e9)
		c.within("weight", t.Weight, 0, 1e6)
		c.within("antenna_gain_dbi", t.AntennaGainDBi, -60, 60)
		c.within("noise_figure_db", t.NoiseFigureDB, 0, 60)
		if t.Route != nil && t.Route.Drone != "" && indexOf(drones, t.Route.Drone) < 0 {
			c.fail("route", "is through %q, which is not among the drones", t.Route.Drone)
		}
	}
}
