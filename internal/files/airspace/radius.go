package airspace

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/dbsd-project/dbsd/internal/files/document"
	"github.com/dbsd-project/dbsd/internal/files/feature"
)

const (
	footM      = 0.3048
	maxRadiusM = 1000e3
)

var (
	// sizeKey matches the attributes that may give a point an extent.
	sizeKey = regexp.MustCompile(`radius|diameter|buffer|extent|^(rayon|raggio|straal|rad|r)$`)
	// radiusKey matches those that are understood, and their unit.
	radiusKey = regexp.MustCompile(`^(?:.*\.)?_?m?radius[ _(]*([a-z]*)\)?$`)
	unitKey   = regexp.MustCompile(`^(?:.*\.)?(?:radius_?)?(?:units?|uom)$`)
	// styleKey matches the size of a marker on the screen.
	styleKey = regexp.MustCompile(`marker|icon|style`)
	unitsM   = map[string]float64{
		"": 1, "m": 1, "meters": 1, "metres": 1, "km": 1000, "kilometers": 1000, "kilometres": 1000,
		"ft": footM, "feet": footM, "nm": 1852, "nmi": 1852, "mi": 1609.344, "miles": 1609.344,
	}
)

// radiusM returns the radius that a point's properties or its geometry give, or 0 if nothing speaks of one.
// ED-269's uomDimensions is not applied: producers disagree on whether it holds for the radius, and metres close more.
func radiusM(properties, geometry feature.Attributes) (float64, error) {
	if text := properties["radius_m"]; text != "" {
		properties = feature.Attributes{"radius_m": text}
	}
	largestM, unread := 0.0, ""
	for _, attributes := range []feature.Attributes{properties, geometry} {
		for _, key := range slices.Sorted(maps.Keys(attributes)) {
			if !sizeKey.MatchString(key) || styleKey.MatchString(key) {
				continue
			}
			match := radiusKey.FindStringSubmatch(key)
			if match == nil || unitKey.MatchString(key) {
				unread = key
				continue
			}
			lengthM, err := radiusInUnit(attributes, key, match[1])
			if err != nil {
				return 0, err
			}
			largestM = max(largestM, lengthM)
		}
	}
	if largestM == 0 && unread != "" {
		return 0, fmt.Errorf("its %s may make it a circle, and cannot be read; give it the property radius_m", document.Quote(unread))
	}
	return largestM, nil
}

// radiusInUnit takes the unit from the key's end, or else from an attribute of its own.
func radiusInUnit(attributes feature.Attributes, key, unit string) (float64, error) {
	value, err := number("the radius", attributes[key])
	if err != nil {
		return 0, err
	}
	for _, other := range slices.Sorted(maps.Keys(attributes)) {
		stated := strings.ToLower(attributes[other])
		// A unit that does not name the radius may be that of heights, so it never makes a circle smaller.
		mayBeOfHeights := !strings.Contains(other, "radius") && unitsM[stated] < 1
		if unit == "" && unitKey.MatchString(other) && !mayBeOfHeights {
			unit = stated
		}
	}
	lengthM := value * unitsM[unit]
	switch {
	case unitsM[unit] == 0:
		return 0, fmt.Errorf("the unit of its %s is unknown; give it the property radius_m", document.Quote(key))
	case lengthM <= 0 || lengthM > maxRadiusM:
		return 0, fmt.Errorf("the radius must be above 0 and up to %.0f m, not %g", maxRadiusM, lengthM)
	}
	return lengthM, nil
}
