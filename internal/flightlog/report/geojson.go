package report

import (
	"encoding/json"
	"fmt"
	"image/color"
	"io"
	"slices"

	"github.com/paulmach/orb"
	"gonum.org/v1/gonum/floats/scalar"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/chart"
)

// feature is written by hand, because orb's geometry has no altitude.
type feature struct {
	Type     string `json:"type"`
	Geometry struct {
		Type        string `json:"type"`
		Coordinates any    `json:"coordinates"`
	} `json:"geometry"`
	Properties properties `json:"properties"`
}

type properties struct {
	Kind string `json:"kind"`
	Name string `json:"name,omitempty"`
	// TimesS has the seconds since the start for each point of a track.
	TimesS         []float64 `json:"t_s,omitempty"`
	MeanRateMbps   *float64  `json:"mean_rate_mbps,omitempty"`
	MeanTargetMbps *float64  `json:"mean_target_mbps,omitempty"`
	// Stroke and FillOpacity style the feature where simplestyle is read.
	Stroke      string   `json:"stroke,omitempty"`
	FillOpacity *float64 `json:"fill-opacity,omitempty"`
}

func (s *summary) writeGeoJSON(w io.Writer) error {
	features := []feature{}
	add := func(geometry string, coordinates any, p properties) {
		f := feature{Type: "Feature", Properties: p}
		f.Geometry.Type = geometry
		f.Geometry.Coordinates = coordinates
		features = append(features, f)
	}
	if s.states > 0 {
		add("Polygon", s.polygon(s.last.Airspace.Boundary), properties{Kind: "boundary", Stroke: hex(chart.Grey), FillOpacity: new(0.0)})
		for _, zone := range s.zones.everClosed(s.last.Airspace).Zones {
			add("Polygon", s.polygon(zone), properties{Kind: "no_fly_zone", Name: zone.Name, Stroke: hex(chart.Vermillion)})
		}
		add("Point", s.position(geo.Point{}), properties{Kind: "station"})
	}
	for i, d := range s.drones {
		for _, leg := range d.track.legs() {
			p := properties{Kind: "track", Name: d.id, Stroke: hex(chart.Color(i))}
			var line [][3]float64
			for _, f := range leg {
				line = append(line, s.position(f.at))
				p.TimesS = append(p.TimesS, f.atS)
			}
			if len(line) == 1 {
				add("Point", line[0], p)
			} else {
				add("LineString", line, p)
			}
		}
	}
	for _, t := range s.terminals {
		add("Point", orb.Point{t.last.LonDeg, t.last.LatDeg}, properties{
			Kind: "terminal", Name: t.id, MeanRateMbps: new(scalar.Round(t.servedMbit/t.seenS, 3)), MeanTargetMbps: new(scalar.Round(t.targetedMbit/t.seenS, 3)),
		})
	}
	return json.NewEncoder(w).Encode(struct {
		Type     string    `json:"type"`
		Features []feature `json:"features"`
	}{"FeatureCollection", features})
}

func (s *summary) position(p geo.Point) [3]float64 {
	g := s.last.Site.ToGlobal(p)
	return [3]float64{scalar.Round(g.LonDeg, 7), scalar.Round(g.LatDeg, 7), scalar.Round(g.AltMSLM, 2)}
}

// polygon winds anticlockwise, as RFC 7946 asks.
func (s *summary) polygon(area geo.Area) orb.Polygon {
	var ring orb.Ring
	for _, corner := range chart.Outline(area) {
		p := s.position(geo.Point{EastM: corner.X, NorthM: corner.Y})
		ring = append(ring, orb.Point{p[0], p[1]})
	}
	if ring.Orientation() == orb.CW {
		slices.Reverse(ring)
	}
	return orb.Polygon{ring}
}

func hex(c color.NRGBA) string { return fmt.Sprintf("#%02x%02x%02x", c.R, c.G, c.B) }
