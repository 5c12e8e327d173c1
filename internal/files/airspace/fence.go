package airspace

import (
	"errors"
	"fmt"

	"github.com/dbsd-project/dbsd/geo"
)

// fence reads the geoFence member of a QGroundControl plan.
func (r *reader) fence(fence node) error {
	if version, err := fence.get("version").number("version"); err == nil && version != 2 {
		return fmt.Errorf("geoFence.version is %g and dbsd reads 2; draw the fence again in a current QGroundControl", version)
	}
	for _, kind := range []string{"polygon", "circle"} {
		items, err := fence.get(kind + "s").items("geoFence." + kind + "s")
		if err != nil {
			return err
		}
		for i, item := range items {
			name := fmt.Sprintf("fence %s %d", kind, i+1)
			if err := r.fenceItem(name, kind, item); err != nil {
				return fmt.Errorf("%s: %w", name, err)
			}
		}
	}
	return nil
}

func (r *reader) fenceItem(name, kind string, item node) (err error) {
	s := shape{role: map[string]role{"true": boundary, "false": noFly}[item.get("inclusion").word()]}
	switch outline := item.get(kind); {
	case s.role == unmarked:
		return errors.New("inclusion must be true or false")
	case kind == "circle":
		s.Area, err = circle(name, outline.get("center"), outline.get("radius"), r.latLon)
	default:
		s.Area, err = r.polygon(name, outline, r.latLon)
	}
	if err != nil {
		return err
	}
	return r.add(s)
}

func (r *reader) latLon(position node) (geo.Point, error) {
	latDeg, lonDeg, err := position.pair()
	if err != nil {
		return geo.Point{}, err
	}
	return r.local(latDeg, lonDeg)
}
