package change

import (
	"cmp"
	"fmt"
	"net/netip"
	"slices"
	"strings"
)

// The ranges are those of a terminal's own messages.
const (
	maxTerminals         = 1000
	maxMbps              = 100000
	minWeight, maxWeight = 0.001, 1000
)

// Settings are what the operator says of a terminal. Each that is given counts in place of the terminal's own word.
type Settings struct {
	TargetMbps *float64 `json:"target_mbps,omitempty"`
	MinMbps    *float64 `json:"min_mbps,omitempty"`
	Weight     *float64 `json:"weight,omitempty"`
	IP         *string  `json:"ip,omitempty"`
	// LatDeg and LonDeg fix its place, so that it needs no tracker and never expires.
	LatDeg *float64 `json:"lat,omitempty"`
	LonDeg *float64 `json:"lon,omitempty"`
}

// Terminal is one terminal's settings.
type Terminal struct {
	ID string `json:"id"`
	Settings
}

func (t Settings) String() string {
	var parts []string
	add := func(format string, value *float64) {
		if value != nil {
			parts = append(parts, fmt.Sprintf(format, *value))
		}
	}
	add("target %g Mbit/s", t.TargetMbps)
	add("floor %g Mbit/s", t.MinMbps)
	add("priority %g", t.Weight)
	if t.IP != nil {
		parts = append(parts, "address "+shown(*t.IP))
	}
	if t.placed() {
		parts = append(parts, fmt.Sprintf("placed at %.6f, %.6f", *t.LatDeg, *t.LonDeg))
	}
	return cmp.Or(strings.Join(parts, ", "), "nothing")
}

func (t Settings) placed() bool { return t.LatDeg != nil && t.LonDeg != nil }

func (t Settings) over(old Settings) Settings {
	return Settings{
		TargetMbps: cmp.Or(t.TargetMbps, old.TargetMbps), MinMbps: cmp.Or(t.MinMbps, old.MinMbps), Weight: cmp.Or(t.Weight, old.Weight),
		IP: cmp.Or(t.IP, old.IP), LatDeg: cmp.Or(t.LatDeg, old.LatDeg), LonDeg: cmp.Or(t.LonDeg, old.LonDeg),
	}
}

// without takes a place away whole, whichever half is named.
func (t Settings) without(keys []string) (Settings, error) {
	for _, key := range keys {
		switch key {
		case "target_mbps":
			t.TargetMbps = nil
		case "min_mbps":
			t.MinMbps = nil
		case "weight":
			t.Weight = nil
		case "ip":
			t.IP = nil
		case "lat", "lon":
			t.LatDeg = nil
			t.LonDeg = nil
		default:
			return t, invalid("a terminal has no setting %.40q", key)
		}
	}
	return t, nil
}

// address is the zero Addr if none is given, or none that can be read.
func (t Settings) address() netip.Addr {
	if t.IP == nil {
		return netip.Addr{}
	}
	address, _ := netip.ParseAddr(*t.IP)
	return address.WithZone("").Unmap()
}

func (t Terminal) check() error {
	within := func(key string, value *float64, low, high float64) error {
		if value != nil && !(*value >= low && *value <= high) {
			return invalid("%s must be from %g to %g, not %g", key, low, high, *value)
		}
		return nil
	}
	err := cmp.Or(checkName("a terminal's id", t.ID), within("target_mbps", t.TargetMbps, 0, maxMbps),
		within("min_mbps", t.MinMbps, 0, maxMbps), within("weight", t.Weight, minWeight, maxWeight))
	switch address := t.address(); {
	case err != nil:
		return err
	case t.TargetMbps != nil && t.MinMbps != nil && *t.MinMbps > *t.TargetMbps:
		return invalid("the floor, %g Mbit/s, is above the target, %g Mbit/s", *t.MinMbps, *t.TargetMbps)
	case t.IP != nil && !address.IsGlobalUnicast() && !address.IsLinkLocalUnicast():
		return invalid("ip must be the IPv4 or IPv6 address of one host on a network, without a port or a prefix length, not %.60q", *t.IP)
	case t.placed():
		return checkDegrees(*t.LatDeg, *t.LonDeg)
	case t.LatDeg != nil || t.LonDeg != nil:
		return invalid("give lat and lon together")
	}
	return nil
}

func (s *Set) findTerminal(id string) (index int, found bool) {
	return slices.BinarySearchFunc(s.terminals, id, func(t Terminal, id string) int { return strings.Compare(t.ID, id) })
}

func (s *Set) setTerminal(id string, given Settings, unset []string) (Reply, error) {
	t := Terminal{id, given}
	if err := t.check(); err != nil {
		return Reply{}, err
	}
	if t.placed() {
		if _, err := locate(s.station.Site, *t.LatDeg, *t.LonDeg, s.station.TerminalRangeM); err != nil {
			return Reply{}, err
		}
	}
	for _, other := range s.terminals {
		if other.ID != id && t.IP != nil && other.address() == t.address() {
			return Reply{}, refuse("terminal %s has been given the address %v already", other.ID, t.address())
		}
	}
	var old Settings
	if i, found := s.findTerminal(id); found {
		old = s.terminals[i].Settings
	}
	kept, err := old.without(unset)
	t.Settings = given.over(kept)
	switch none := (Settings{}); {
	case err != nil:
		return Reply{}, err
	case given == none && kept == old:
		return Reply{}, invalid("give any of target_mbps, min_mbps, weight, ip, and lat with lon")
	case t.Settings == none:
		return s.forgetTerminal(id)
	}
	if err := s.putTerminal(t); err != nil {
		return Reply{}, err
	}
	return Reply{Text: fmt.Sprintf("Terminal %s is set: %s.", id, t.Settings)}, nil
}

func (s *Set) putTerminal(t Terminal) error {
	if err := t.check(); err != nil {
		return err
	}
	i, found := s.findTerminal(t.ID)
	switch {
	case found:
		s.terminals = slices.Replace(slices.Clone(s.terminals), i, i+1, t)
	case len(s.terminals) >= maxTerminals:
		return refuse("%d terminals have settings, which is the limit; forget one first", maxTerminals)
	default:
		s.terminals = slices.Insert(slices.Clone(s.terminals), i, t)
	}
	return nil
}

func (s *Set) forgetTerminal(id string) (Reply, error) {
	i, found := s.findTerminal(id)
	if !found {
		return Reply{}, unknown("nothing is set for a terminal %s", shown(id))
	}
	s.terminals = slices.Delete(slices.Clone(s.terminals), i, i+1)
	return Reply{Text: fmt.Sprintf("The settings of terminal %s are forgotten.", id)}, nil
}
