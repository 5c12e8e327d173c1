package daemon

import (
	"cmp"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/dbsd-project/dbsd/config"
	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/files/document"
)

const zonesKey = "airspace.zones"

// reloadable are the keys that can change in flight: none bears on a move that has passed the gate, on a
// vehicle's parameters, on a port, or on what has been learned. Any other, and so any new one, needs a restart.
var reloadable = []string{
	"sources", "terminals.target_mbps", "terminals.min_mbps", "terminals.stale_after", "terminals.expire_after",
	"terminals.max_range_m", "terminals.max_count",
	"planner.period", "planner.deadline", "planner.seed", "planner.min_gain_percent",
	"radio.headroom_percent", "radio.margin_db", "radio.handover_percent", "radio.snr_gap_db",
	"radio.drone.airtime", "radio.drone.wifi.aps", "radio.drone.wifi.max_collision", "radio.drone.wifi.rule",
	"log.level",
}

// configChange is what a reload takes from a file, and what it leaves.
type configChange struct {
	// cfg has the zones of the start, and reloadedZones are the file's further ones.
	cfg           *config.Config
	reloadedZones []geo.Area

	applied, needsRestart []string
	// values has each applied key with its new value.
	values []string
	notes  []string
}

// compareConfigs lays what can be taken of a fresh config over a copy of the running one.
func compareConfigs(running *config.Config, reloadedZones []geo.Area, fresh *config.Config) (configChange, error) {
	c := configChange{cfg: new(*running), reloadedZones: reloadedZones}
	freshLeaves := document.Leaves(fresh)
	for i, leaf := range document.Leaves(c.cfg) {
		value := freshLeaves[i].Value
		switch {
		case leaf.Key == zonesKey || strings.HasPrefix(leaf.Key, "sim.") || sameValue(leaf.Value, value):
		case canTake(leaf.Key, running, fresh):
			leaf.Value.Set(value)
			c.take(leaf.Key, valueText(value))
		default:
			c.needsRestart = append(c.needsRestart, leaf.Key)
		}
	}
	c.compareZones(running, fresh)
	if err := c.cfg.Validate(); err != nil {
		return c, fmt.Errorf("what could be taken does not fit what needs a restart: %w", err)
	}
	known := running.Warnings()
	for _, warning := range c.cfg.Warnings() {
		if !slices.Contains(known, warning) {
			c.notes = append(c.notes, warning)
		}
	}
	return c, nil
}

func canTake(key string, running, fresh *config.Config) bool {
	if key == "planner.period" { // a shorter one sets the pace of tasks that are running
		return min(running.Planner.Period, fresh.Planner.Period) >= allocatePeriod
	}
	return slices.Contains(reloadable, key)
}

func (c *configChange) take(key, value string) {
	c.applied = append(c.applied, key)
	c.values = append(c.values, key+" = "+value)
}

// compareZones takes new zones, and keeps those of the start, which the vehicles' fences have.
func (c *configChange) compareZones(running, fresh *config.Config) {
	fenced, wanted := running.FleetSettings().Airspace.Zones, fresh.FleetSettings().Airspace.Zones
	added := slices.DeleteFunc(slices.Clone(wanted), isAmong(fenced))
	gone := slices.DeleteFunc(slices.Clone(fenced), isAmong(wanted))
	// Zones are read in the site's frame, and those of files only where they touch the airspace.
	otherFrame := slices.ContainsFunc(c.needsRestart, func(key string) bool { return strings.HasPrefix(key, "site.") })
	otherRoom := slices.ContainsFunc(c.needsRestart, func(key string) bool { return strings.HasPrefix(key, "airspace.") })
	stale := slices.DeleteFunc(slices.Clone(c.reloadedZones), isAmong(added))
	if otherFrame {
		if len(added)+len(gone)+len(stale) > 0 {
			c.needsRestart = append(c.needsRestart, zonesKey)
			c.notes = append(c.notes, "No zone of the file is taken, since its site is not the running one.")
		}
		return
	}
	if otherRoom {
		added = append(added, stale...)
		gone = append(gone, stale...)
	}
	if !slices.EqualFunc(added, c.reloadedZones, geo.Area.SameShape) {
		c.reloadedZones = added
		c.take(zonesKey, fmt.Sprintf("those of the start and %d more", len(added)))
	}
	if len(gone) > 0 {
		c.needsRestart = append(c.needsRestart, zonesKey)
		c.notes = append(c.notes, fmt.Sprintf("Still closed until a restart, since the vehicles' own fences may have them: %s.", firstFew(zoneNames(gone))))
	}
}

func isAmong(zones []geo.Area) func(geo.Area) bool {
	return func(a geo.Area) bool {
		return slices.ContainsFunc(zones, a.SameShape)
	}
}

func zoneNames(zones []geo.Area) (names []string) {
	for _, z := range zones {
		names = append(names, cmp.Or(z.Name, "a zone without a name"))
	}
	return names
}

// sameValue takes an empty list for a missing one.
func sameValue(a, b reflect.Value) bool {
	return a.Kind() == reflect.Slice && a.Len() == 0 && b.Len() == 0 || reflect.DeepEqual(a.Interface(), b.Interface())
}

func valueText(v reflect.Value) string {
	v = reflect.Indirect(v)
	switch v.Kind() {
	case reflect.Invalid:
		return "unset"
	case reflect.Slice, reflect.Struct:
		return "changed"
	}
	return fmt.Sprint(v.Interface())
}
