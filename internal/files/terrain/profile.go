package terrain

import (
	"fmt"
	"math"

	"github.com/dbsd-project/dbsd/geo"
)

const (
	maxPathM      = 250e3
	mostSamples   = 500
	radioEarthM   = 6371e3 * 4 / 3 // as geo takes it
	profileFormat = 1
)

// End is one end of a path: an antenna at a height above the ground.
type End struct{ LatDeg, LonDeg, HeightM float64 }

// Profile is the ground between two antennas.
type Profile struct {
	Version       int        `json:"version"`
	DistanceM     float64    `json:"distance_m"`
	GroundMSLM    [2]float64 `json:"ground_msl_m"`
	AntennaMSLM   [2]float64 `json:"antenna_msl_m"`
	CarrierMHz    float64    `json:"carrier_mhz"`
	DiffractionDB float64    `json:"diffraction_db"`
	// ClearanceM is the least height of the direct line above ground and obstacles, at ClearanceAtM along the path.
	ClearanceM   float64 `json:"clearance_m"`
	ClearanceAtM float64 `json:"clearance_at_m"`
	// Samples has both ends, and between them the highest place of each stretch.
	Samples []Sample `json:"samples"`
	Notes   []string `json:"-"`
}

// Sample is one place of a profile.
type Sample struct {
	DistanceM  float64 `json:"distance_m"`
	GroundMSLM float64 `json:"ground_msl_m"`
	ObstacleM  float64 `json:"obstacle_m"`
	// LineMSLM is the direct line, which sags towards the curved earth.
	LineMSLM float64 `json:"line_msl_m"`
}

func (s Sample) topMSLM() float64 { return s.GroundMSLM + s.ObstacleM }

// Profile reads the shortest path between two ends. All its ground must be known.
func (f Files) Profile(from, to End, carrierMHz float64) (Profile, error) {
	// In the frame of one end at sea level, the path is straight and up is the altitude.
	site := geo.Site{LatDeg: from.LatDeg, LonDeg: from.LonDeg}
	line := geo.Segment{To: site.ToLocal(geo.Position{LatDeg: to.LatDeg, LonDeg: to.LonDeg})}
	p := Profile{Version: profileFormat, DistanceM: line.To.NormM(), CarrierMHz: carrierMHz, ClearanceM: math.Inf(1)}
	if p.DistanceM > maxPathM {
		return p, fmt.Errorf("the places are %.0f km apart, and the limit is %.0f km", p.DistanceM/1000, maxPathM/1000)
	}
	m, err := f.Path(site, line)
	if err != nil {
		return p, err
	}
	all := make([]Sample, max(1, int(math.Round(p.DistanceM/m.CellM)))+1)
	last := len(all) - 1
	for i := range all {
		share := float64(i) / float64(last)
		at := line.To.Scale(share)
		groundMSLM, known := m.GroundUpM(at)
		if !known {
			return p, m.WhyUnknown(at)
		}
		topMSLM, _ := m.SurfaceUpM(at)
		all[i] = Sample{DistanceM: share * p.DistanceM, GroundMSLM: groundMSLM, ObstacleM: topMSLM - groundMSLM}
	}
	p.GroundMSLM = [2]float64{all[0].GroundMSLM, all[last].GroundMSLM}
	p.AntennaMSLM = [2]float64{p.GroundMSLM[0] + from.HeightM, p.GroundMSLM[1] + to.HeightM}
	p.DiffractionDB, _ = m.DiffractionDB(line.From.AtHeight(p.AntennaMSLM[0]), line.To.AtHeight(p.AntennaMSLM[1]), carrierMHz)
	p.Notes = m.Notes
	p.takeSamples(all)
	return p, nil
}

func (p *Profile) takeSamples(all []Sample) {
	last := len(all) - 1
	stretch := last/mostSamples + 1
	for i, s := range all {
		sagM := s.DistanceM * (p.DistanceM - s.DistanceM) / (2 * radioEarthM)
		s.LineMSLM = p.AntennaMSLM[0] + (p.AntennaMSLM[1]-p.AntennaMSLM[0])*float64(i)/float64(last) - sagM
		if clearanceM := s.LineMSLM - s.topMSLM(); clearanceM < p.ClearanceM {
			p.ClearanceM = clearanceM
			p.ClearanceAtM = s.DistanceM
		}
		if i == 0 || i == last || (i-1)%stretch == 0 {
			p.Samples = append(p.Samples, s)
		} else if kept := &p.Samples[len(p.Samples)-1]; s.topMSLM() > kept.topMSLM() {
			*kept = s
		}
	}
}
