package scenario

import (
	"github.com/dbsd-project/dbsd/internal/files/airspace"
	"github.com/dbsd-project/dbsd/internal/files/modem"
)

// The scenario file, as docs/scenario.md describes it. The ranges are wide: they catch a wrong unit
// or sign, and keep the planner's arithmetic finite.
type file struct {
	Version         int            `key:"version"`
	Site            *siteFile      `key:"site"`
	Environment     string         `key:"environment" allow:"suburban|urban|dense-urban|high-rise"`
	NoiseDBmPerHz   float64        `key:"noise_dbm_per_hz" allow:"-220..-80"`
	SNRGapDB        float64        `key:"snr_gap_db" allow:"0..40"`
	Relaying        *string        `key:"relaying" allow:"cooperative|forward"`
	HeadroomPercent float64        `key:"headroom_percent" allow:"0..90"`
	MarginDB        float64        `key:"margin_db" allow:"0..30"`
	Station         stationFile    `key:"station,required"`
	Airspace        airspaceFile   `key:"airspace,required"`
	Terrain         *terrainFile   `key:"terrain"`
	MinSeparationM  float64        `key:"min_separation_m" allow:"0..100000"`
	Drones          []droneFile    `key:"drones" count:"0..64"`
	Terminals       []terminalFile `key:"terminals" count:"0..100000"`
}

type siteFile struct {
	LatDeg  float64  `key:"lat,required" allow:"-80..80"`
	LonDeg  float64  `key:"lon,required" allow:"-180..180"`
	AltMSLM *float64 `key:"alt_msl_m" allow:"-500..9000"`
}

type terrainFile struct {
	Ground    []string `key:"ground,required" count:"1..200"`
	Obstacles []string `key:"obstacles" count:"0..200"`
	MarginM   *float64 `key:"margin_m" allow:"0..500"`
	OffsetM   float64  `key:"offset_m" allow:"-200..200"`
}

type radioFile struct {
	BandwidthMHz   float64      `key:"bandwidth_mhz,required" allow:"0.001..10000"`
	PowerW         float64      `key:"power_w,required" allow:">0..100000"`
	CarrierMHz     float64      `key:"carrier_mhz,required" allow:"10..300000"`
	AntennaGainDBi float64      `key:"antenna_gain_dbi" allow:"-40..60"`
	Modem          *modem.Entry `key:"modem"`
}

type stationFile struct {
	Position []float64 `key:"position" count:"3..3" allow:"-1e7..1e7"`
	radioFile
}

type airspaceFile struct {
	X         []float64          `key:"x" count:"2..2" allow:"-1e7..1e7"`
	Y         []float64          `key:"y" count:"2..2" allow:"-1e7..1e7"`
	Z         []float64          `key:"z,required" count:"2..2" allow:"-10000..100000"`
	Heights   *string            `key:"heights" allow:"site|ground"`
	Boundary  *airspace.Outline  `key:"boundary"`
	Zones     []airspace.Outline `key:"zones" count:"0..500"`
	GeoJSON   string             `key:"geojson"`
	ZoneFiles []string           `key:"zone_files" count:"0..100"`
}

type droneFile struct {
	ID       string    `key:"id,required"`
	Position []float64 `key:"position,required" count:"3..3" allow:"-1e7..1e7"`
	radioFile
	NoiseFigureDB float64   `key:"noise_figure_db" allow:"0..40"`
	Airtime       *float64  `key:"airtime" allow:"0..1"`
	WiFi          *wifiFile `key:"wifi"`
	Pinned        bool      `key:"pinned"`
}

type wifiFile struct {
	APs int `key:"aps,required" allow:"0..1000"`
	// Without MaxCollision the rule is the fair one.
	MaxCollision *float64 `key:"max_collision" allow:"0..1"`
}

type terminalFile struct {
	ID             string    `key:"id,required"`
	Position       []float64 `key:"position,required" count:"3..3" allow:"-1e7..1e7"`
	TargetMbps     float64   `key:"target_mbps,required" allow:"0..1e6"`
	MinMbps        float64   `key:"min_mbps" allow:"0..1e6"`
	Weight         *float64  `key:"weight" allow:">0..1e6"`
	AntennaGainDBi float64   `key:"antenna_gain_dbi" allow:"-40..60"`
	NoiseFigureDB  float64   `key:"noise_figure_db" allow:"0..40"`
}
