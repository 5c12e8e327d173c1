// Package geo converts between WGS 84 and a site's frame, and measures airspace geometry in that frame.
package geo

import (
	"encoding/json"
	"fmt"
	"math"
)

// Point is a place or a displacement in the site's frame. In JSON it is [east, north, up].
type Point struct {
	EastM, NorthM, UpM float64
}

// Add returns p + q.
func (p Point) Add(q Point) Point {
	return Point{p.EastM + q.EastM, p.NorthM + q.NorthM, p.UpM + q.UpM}
}

// Sub returns p - q.
func (p Point) Sub(q Point) Point {
	return Point{p.EastM - q.EastM, p.NorthM - q.NorthM, p.UpM - q.UpM}
}

// Scale returns p times f.
func (p Point) Scale(f float64) Point { return Point{p.EastM * f, p.NorthM * f, p.UpM * f} }

// Dot returns the scalar product.
func (p Point) Dot(q Point) float64 { return p.EastM*q.EastM + p.NorthM*q.NorthM + p.UpM*q.UpM }

// NormM returns the length of p.
func (p Point) NormM() float64 { return math.Sqrt(p.Dot(p)) }

// DistanceM returns the distance to q in three dimensions.
func (p Point) DistanceM(q Point) float64 { return p.Sub(q).NormM() }

// GroundDistanceM returns the distance to q as seen from above.
func (p Point) GroundDistanceM(q Point) float64 { return p.Sub(q).AtHeight(0).NormM() }

// AtHeight returns the point straight above or below p at upM.
func (p Point) AtHeight(upM float64) Point { return Point{p.EastM, p.NorthM, upM} }

// Lerp returns the point a share t of the way from p to q.
func (p Point) Lerp(q Point, t float64) Point { return p.Add(q.Sub(p).Scale(t)) }

// Finite reports whether no coordinate is NaN or infinite.
func (p Point) Finite() bool { return p.Scale(0) == Point{} }

// MarshalJSON writes [east, north, up].
func (p Point) MarshalJSON() ([]byte, error) {
	return json.Marshal([3]float64{p.EastM, p.NorthM, p.UpM})
}

// UnmarshalJSON reads exactly three numbers.
func (p *Point) UnmarshalJSON(data []byte) error {
	var v []*float64
	if err := json.Unmarshal(data, &v); err != nil || len(v) != 3 || v[0] == nil || v[1] == nil || v[2] == nil {
		return fmt.Errorf("a position is three numbers [east, north, up] in metres, not %.60s", data)
	}
	*p = Point{*v[0], *v[1], *v[2]}
	return nil
}
