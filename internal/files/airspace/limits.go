package airspace

import (
	"cmp"
	"maps"
	"math"
	"regexp"
	"strings"

	"github.com/dbsd-project/dbsd/internal/files/document"
	"github.com/dbsd-project/dbsd/internal/files/feature"
)

const (
	// overheadM is how far above the ceiling a zone must begin to be left out. It covers an error in the
	// site's altitude, the vehicles' own, and an autopilot's climb on its way home.
	overheadM = 60
	// maxGeoidM is the most that sea level lies above the ellipsoid.
	maxGeoidM = 86
)

var (
	heightKey = regexp.MustCompile(`^(floor|ceiling)|upper|lower`)
	timeKey   = regexp.MustCompile(`applicability.*(time|day|event)`)
)

// limits is what a zone says of its heights and times.
type limits struct {
	hasHeights, hasTimes bool
	// baseMSLM is the lowest that it may begin above sea level, if that is certain.
	baseMSLM *float64
}

// limitsOf reads the layer of ED-318 and the volume of ED-269. A base above the ground is never certain,
// since the ground may lie far below the site.
func limitsOf(f feature.Feature, part feature.Part) limits {
	var l limits
	for _, attributes := range []feature.Attributes{f.Attributes, part.Attributes} {
		for key := range maps.Keys(attributes) {
			l.hasHeights = l.hasHeights || heightKey.MatchString(key)
			l.hasTimes = l.hasTimes || timeKey.MatchString(key)
		}
	}
	own := part.Attributes
	base, stated := document.Number(cmp.Or(own["layer.lower"], own["lowerlimit"]))
	// Without a unit, feet give the lower base.
	unitM, unitKnown := map[string]float64{"m": 1, "ft": footM, "": footM}[strings.ToLower(cmp.Or(own["layer.uom"], own["uomdimensions"]))]
	belowM, aboveSea := map[string]float64{"amsl": 0, "wgs84": maxGeoidM}[strings.ToLower(cmp.Or(own["layer.lowerreference"], own["lowerverticalreference"]))]
	top, hasTop := document.Number(cmp.Or(own["layer.upper"], own["upperlimit"]))
	if !hasTop {
		top = math.Inf(1)
	}
	if stated && unitKnown && aboveSea && base > 0 && base < top {
		l.baseMSLM = new(base*unitM - belowM)
	}
	return l
}

// isOverhead reports whether the zone certainly begins above every height that a drone can reach.
func (l limits) isOverhead(ceilingMSLM float64) bool {
	return l.baseMSLM != nil && *l.baseMSLM >= ceilingMSLM+overheadM
}
