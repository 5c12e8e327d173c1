package airspace

import (
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/files/document"
)

// node walks a tree that other programs wrote, in which unknown members are no fault.
type node struct{ tree any }

func (n node) get(key string) node {
	object, _ := n.tree.(map[string]any)
	return node{object[key]}
}

func (n node) has(key string) bool { return n.get(key).tree != nil }

// items returns a list's items. Anything else but null is an error, lest a zone be dropped unseen.
func (n node) items(what string) ([]node, error) {
	list, isList := n.tree.([]any)
	if !isList && n.tree != nil {
		return nil, fmt.Errorf("%s must be a list", what)
	}
	items := make([]node, len(list))
	for i, item := range list {
		items[i] = node{item}
	}
	return items, nil
}

func (n node) text() string {
	text, _ := n.tree.(string)
	return strings.TrimSpace(text)
}

func (n node) word() string { return strings.ToLower(n.text()) }

func (n node) number(what string) (float64, error) {
	number, ok := document.Number(n.text())
	if !ok {
		return 0, fmt.Errorf("%s must be a number with a decimal point, not %s", what, document.Quote(n.text()))
	}
	return number, nil
}

// pair returns the first two numbers of a position; an altitude may follow.
func (n node) pair() (first, second float64, err error) {
	items, err := n.items("a position")
	if err != nil || len(items) < 2 || len(items) > 4 {
		return 0, 0, errors.New("a position must be a list of two numbers, or three with an altitude")
	}
	first, err = items[0].number("a coordinate")
	if err == nil {
		second, err = items[1].number("a coordinate")
	}
	return first, second, err
}

func (r *reader) local(latDeg, lonDeg float64) (geo.Point, error) {
	// Web maps let longitude run on past 180 when they are dragged round the earth.
	if math.Abs(latDeg) > 90 || math.Abs(lonDeg) > 540 {
		return geo.Point{}, fmt.Errorf("latitude %.10g, longitude %.10g is not on earth: the two are swapped, "+
			"or the file is not in WGS 84 (EPSG:4326)", latDeg, lonDeg)
	}
	return r.site.ToLocal(geo.Position{LatDeg: latDeg, LonDeg: lonDeg, AltMSLM: r.site.AltMSLM}), nil
}

func (r *reader) polygon(name string, positions node, place func(node) (geo.Point, error)) (geo.Area, error) {
	items, err := positions.items("a ring")
	if err != nil {
		return geo.Area{}, err
	}
	r.corners += len(items)
	if r.corners > maxFileCorners {
		return geo.Area{}, fmt.Errorf("the file has more than %d corners; clip it to the site, or simplify it", maxFileCorners)
	}
	corners := make([]geo.Point, len(items))
	for i, item := range items {
		corners[i], err = place(item)
		if err != nil {
			return geo.Area{}, fmt.Errorf("corner %d: %w", i+1, err)
		}
	}
	ring, err := tidyRing(corners)
	return geo.Area{Name: name, Ring: ring}, err
}

func circle(name string, center, radius node, place func(node) (geo.Point, error)) (geo.Area, error) {
	at, err := place(center)
	if err != nil {
		return geo.Area{}, err
	}
	radiusM, err := radius.number("the radius")
	if err == nil && (radiusM <= 0 || radiusM > maxReachM) {
		err = fmt.Errorf("the radius must be above 0 and up to %.0f m, not %g", maxReachM, radiusM)
	}
	return geo.Area{Name: name, Center: at, RadiusM: radiusM}, err
}
