package change

import (
	"cmp"
	"slices"
	"strings"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/telemetry"
)

// handHeightM is how high above the ground a terminal is.
const handHeightM = 1.5

// Overlay lays the operator's settings over what the trackers say. It never changes, and so is safe for concurrent use.
type Overlay struct {
	station   Station
	terminals []Terminal
}

// Overlay returns the terminals' settings as they are now.
func (s *Set) Overlay() Overlay { return Overlay{s.station, s.terminals} }

// Apply returns the terminals with their settings, and with those that are placed. Both lists are sorted by id.
func (o Overlay) Apply(terminals []telemetry.Terminal) []telemetry.Terminal {
	if len(o.terminals) == 0 {
		return terminals
	}
	terminals = slices.Clone(terminals)
	tracked := len(terminals)
	for _, set := range o.terminals {
		i, found := find(terminals[:tracked], set.ID)
		at, placed := o.placeOf(set)
		if !found && !placed {
			continue
		}
		if !found {
			i = len(terminals)
			terminals = append(terminals, telemetry.Terminal{ID: set.ID, TargetMbps: o.station.TargetMbps, MinMbps: o.station.MinMbps, Weight: 1})
		}
		t := &terminals[i]
		if placed {
			t.Position = at
			t.VelocityMPS = geo.Point{}
			t.Age = 0
			t.Stale = false
		}
		set.applyTo(t)
	}
	if len(terminals) > tracked {
		slices.SortFunc(terminals, func(a, b telemetry.Terminal) int { return strings.Compare(a.ID, b.ID) })
	}
	return terminals
}

func (t Settings) applyTo(terminal *telemetry.Terminal) {
	terminal.TargetMbps = *cmp.Or(t.TargetMbps, &terminal.TargetMbps)
	if t.MinMbps != nil { // the operator's floor raises a target that is only the terminal's own
		terminal.TargetMbps = max(terminal.TargetMbps, *t.MinMbps)
	}
	terminal.MinMbps = min(*cmp.Or(t.MinMbps, &terminal.MinMbps), terminal.TargetMbps)
	terminal.Weight = *cmp.Or(t.Weight, &terminal.Weight)
	terminal.IP = cmp.Or(t.address(), terminal.IP)
}

// placeOf has no place for a terminal that a change of the site or of the range has left too far away.
func (o Overlay) placeOf(t Terminal) (at geo.Point, ok bool) {
	if !t.placed() {
		return at, false
	}
	at = toLocal(o.station.Site, *t.LatDeg, *t.LonDeg)
	groundUpM, _ := o.station.Terrain.GroundUpM(at)
	return at.AtHeight(groundUpM + handHeightM), at.NormM() <= o.station.TerminalRangeM
}

// OutOfRange returns the ids of the placed terminals that are left out for being too far from the site.
func (o Overlay) OutOfRange() (ids []string) {
	for _, t := range o.terminals {
		if _, ok := o.placeOf(t); t.placed() && !ok {
			ids = append(ids, t.ID)
		}
	}
	return ids
}

// Notes says what the operator should know of a terminal that has just been set, given what the trackers say.
func (o Overlay) Notes(id string, tracked []telemetry.Terminal) []string {
	_, heard := find(tracked, id)
	placed := slices.ContainsFunc(o.terminals, func(t Terminal) bool { return t.ID == id && t.placed() })
	switch {
	case heard && placed:
		return []string{"It has a tracker, whose positions do not count while it is placed."}
	case !heard && !placed:
		return []string{"No terminal with this id is heard now. The settings apply once it is; to serve it without a tracker, give its place."}
	}
	return nil
}

func find(terminals []telemetry.Terminal, id string) (index int, found bool) {
	return slices.BinarySearchFunc(terminals, id, func(t telemetry.Terminal, id string) int { return strings.Compare(t.ID, id) })
}
