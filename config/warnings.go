package config

import (
	"fmt"
	"math"
	"net"
	"os"
	"slices"
	"strings"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/files/document"
)

const (
	usualCeilingM = 120
	// minTokenLength is past guessing over a network.
	minTokenLength = 12
)

// usualEIRPW is the usual licence-free limit: the EU's at 2.4 GHz, and 1 W in the 5 GHz bands that allow most.
func usualEIRPW(carrierMHz float64) float64 {
	if carrierMHz >= 5470 && carrierMHz <= 5875 {
		return 1
	}
	return 0.1
}

// Warnings lists what is allowed but probably unlawful or unintended.
func (c *Config) Warnings() []string {
	warnings := slices.Concat(c.loadWarnings, c.shapeWarnings(), c.terrainWarnings(), c.radioWarnings())
	warn := func(when bool, format string, args ...any) {
		if when {
			warnings = append(warnings, fmt.Sprintf(format, args...))
		}
	}
	s := c.Scenario()
	warn(c.Airspace.CeilingM > usualCeilingM,
		"airspace.ceiling_m: %g m is above the usual legal limit of %d m; you may need a permit", c.Airspace.CeilingM, usualCeilingM)
	warn(s.Airspace.ClearanceM(geo.Point{}) < 0,
		"airspace: the site is outside the boundary or in a no-fly zone, so drones cannot take off beside the station")
	low, high := s.Airspace.Bounds()
	widthM := min(high.EastM-low.EastM, high.NorthM-low.NorthM)
	marginM := c.FleetSettings().GoalRoom().ClearanceM
	warn(widthM <= 2*marginM, "airspace: the boundary is %.0f m across and drones hover %g m inside it, so none fits; lengths are in metres", widthM, marginM)
	fence := c.FleetSettings().FenceWarning()
	warn(fence != "", "airspace: %s", fence)
	warn(c.Safety.ReturnSeparationM == 0,
		"safety.return_separation_m: 0 switches the way-home rule off, so drones that lose the station may return through each other and through no-fly zones")
	for i, d := range s.Drones {
		key := "radio.drone"
		own := c.Drones[i]
		if own.PowerW != nil || own.AntennaGainDBi != nil {
			key = document.Item("drones", i)
		}
		eirpW := d.PowerW * math.Pow(10, d.AntennaGainDBi/10)
		limitW := usualEIRPW(d.CarrierMHz)
		warn(eirpW > limitW*1.005, "%s.power_w: %.3g W EIRP is above the usual legal limit of %g W at %g MHz; you may need a licence",
			key, eirpW, limitW, d.CarrierMHz)
		warn(d.Airtime == 0, "%s has no airtime, so it can relay nothing", document.Item("drones", i))
	}
	t := c.Terminals
	warn(t.MinMbps > t.TargetMbps, "terminals.min_mbps: %g is above terminals.target_mbps, and is lowered to %g", t.MinMbps, t.TargetMbps)
	warn(t.StaleAfter > t.ExpireAfter, "terminals.stale_after: %v is after terminals.expire_after, so terminals are forgotten at %v",
		t.StaleAfter, t.ExpireAfter)
	warn(c.Fleet.Rotate && (c.Fleet.Active == 0 || c.Fleet.Active == len(c.Drones)),
		"fleet.rotate: there is no spare; set fleet.active below the number of drones")
	host, _, _ := net.SplitHostPort(c.HTTP.Listen)
	local := strings.EqualFold(host, "localhost") || net.ParseIP(host).IsLoopback()
	warn(!local && c.HTTP.Token != "" && len(c.HTTP.Token) < minTokenLength,
		"http.token: it commands the fleet from the network and is short enough to guess; give %d characters or more, or none to have one made", minTokenLength)
	if tiles := c.HTTP.Tiles; tiles != "" && !strings.Contains(tiles, "://") {
		info, err := os.Stat(tiles)
		warn(err != nil || !info.IsDir(), "http.tiles: there is no folder %s", tiles)
	}
	var distinct []string
	for _, warning := range warnings {
		if !slices.Contains(distinct, warning) {
			distinct = append(distinct, warning)
		}
	}
	return distinct
}
