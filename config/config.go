// Package config reads and checks a station's configuration, and builds the other packages' settings from it.
//
// Each field is a key of the file. Reference explains them all and gives their defaults.
package config

import (
	"time"

	"github.com/dbsd-project/dbsd/internal/files/terrain"
	"github.com/dbsd-project/dbsd/planner"
)

// Config is a whole station. Get one from Load, or change the fields of Default and call Validate.
type Config struct {
	Version   int       `key:"version"`
	Site      Site      `key:"site,required"`
	Airspace  Airspace  `key:"airspace"`
	Terrain   Terrain   `key:"terrain"`
	Safety    Safety    `key:"safety"`
	Drones    []Drone   `key:"drones,required" count:"0..64"`
	Fleet     Fleet     `key:"fleet"`
	MAVLink   MAVLink   `key:"mavlink"`
	MQTT      MQTT      `key:"mqtt"`
	Sources   []Source  `key:"sources" count:"0..100"`
	Traffic   Traffic   `key:"traffic"`
	Terminals Terminals `key:"terminals"`
	Radio     Radio     `key:"radio"`
	Planner   Planner   `key:"planner"`
	HTTP      HTTP      `key:"http"`
	Recorder  Recorder  `key:"recorder"`
	Log       Log       `key:"log"`
	Sim       Sim       `key:"sim"`
	DataDir   string    `key:"data_dir,path"`

	loadWarnings []string
	// flightTerrain is the ground under the airspace, once ReadTerrain has read it.
	flightTerrain *terrain.Map
	// radioTerrain is that, and the ground under the terminals beyond it.
	radioTerrain planner.Terrain
}

// Site is where the station stands. It converts to geo.Site.
type Site struct {
	LatDeg  float64 `key:"lat,required" allow:"-80..80"`
	LonDeg  float64 `key:"lon,required" allow:"-180..180"`
	AltMSLM float64 `key:"alt_msl_m,required" allow:"-500..9000"`
}

// Airspace is where drones may fly: inside Boundary, or without one within RadiusM of the site.
type Airspace struct {
	RadiusM  float64 `key:"radius_m" allow:"0..100000"`
	FloorM   float64 `key:"floor_m" allow:">0..10000"`
	CeilingM float64 `key:"ceiling_m" allow:">0..10000"`
	// Heights says what floor and ceiling count from. Nil is the site.
	Heights *string `key:"heights" allow:"site|ground"`
	// GeoJSON names a file that Load reads into Boundary and Zones. It is empty afterwards.
	GeoJSON  string `key:"geojson,path"`
	Boundary *Area  `key:"boundary"`
	Zones    []Area `key:"zones" count:"0..1000"`
	// ZoneFiles names files whose shapes Load adds to Zones. It is empty afterwards.
	ZoneFiles []string `key:"zone_files,path" count:"0..100"`
}

// Area is a ring of [east, north] corners in metres from the site, or a circle about Center
// or about LatDeg and LonDeg.
type Area struct {
	Name    string      `key:"name"`
	Ring    [][]float64 `key:"ring" allow:"-1e7..1e7"`
	Center  []float64   `key:"center" count:"2..2" allow:"-1e7..1e7"`
	RadiusM float64     `key:"radius_m" allow:"0..1e7"`
	LatDeg  *float64    `key:"lat" allow:"-90..90"`
	LonDeg  *float64    `key:"lon" allow:"-180..180"`
}

// Safety bounds every move.
type Safety struct {
	MinSeparationM float64 `key:"min_separation_m" allow:"1..1000"`
	MaxStepM       float64 `key:"max_step_m" allow:"15..10000"`
	MaxSpeedMPS    float64 `key:"max_speed_mps" allow:"0.5..30"`
	// ReturnSeparationM is 0 to switch the way-home rule off.
	ReturnSeparationM float64 `key:"return_separation_m" allow:"0..1000"`
}

// Fleet says how many drones fly and when they are relieved.
type Fleet struct {
	Active         int           `key:"active" allow:"0..64"`
	Rotate         bool          `key:"rotate"`
	ReservePercent float64       `key:"reserve_percent" allow:"0..80"`
	MaxFlightTime  time.Duration `key:"max_flight_time" allow:"0s..24h"`
}

// MAVLink is the link to the vehicles.
type MAVLink struct {
	Endpoints      []string `key:"endpoints"`
	SystemID       int      `key:"system_id" allow:"1..255"`
	LowBandwidth   bool     `key:"low_bandwidth"`
	SigningKey     Secret   `key:"signing_key,secret"`
	SigningKeyFile string   `key:"signing_key_file,path"`
}

// MQTT is the broker, ours or another's.
type MQTT struct {
	// Broker has commas between several addresses.
	Broker         string `key:"broker,joined"`
	Listen         string `key:"listen"`
	Prefix         string `key:"prefix"`
	ClientID       string `key:"client_id"`
	Username       string `key:"username"`
	Password       Secret `key:"password,secret"`
	PasswordFile   string `key:"password_file,path"`
	AllowAnonymous bool   `key:"allow_anonymous"`
	CAFile         string `key:"ca_file,path"`
	CertFile       string `key:"cert_file,path"`
	KeyFile        string `key:"key_file,path"`
}

// Source is a kind of tracker. It converts to telemetry.Source.
type Source struct {
	Format string            `key:"format,required,short" allow:"owntracks|network-survey|traccar|gpsd|nmea|geojson|meshtastic|chirpstack|things-stack|json"`
	Topic  string            `key:"topic"`
	Fields map[string]string `key:"fields"`
	When   string            `key:"when"`
	Valid  string            `key:"valid"`
	// StaleAfter and ExpireAfter are 0 for the format's own, or else those of Terminals.
	StaleAfter  time.Duration `key:"stale_after" allow:"0s..24h"`
	ExpireAfter time.Duration `key:"expire_after" allow:"0s..168h"`
}

// Terminals says what terminals want and which of their positions are believed.
type Terminals struct {
	TargetMbps  float64       `key:"target_mbps" allow:">0..100000"`
	MinMbps     float64       `key:"min_mbps" allow:"0..100000"`
	StaleAfter  time.Duration `key:"stale_after" allow:">0s..24h"`
	ExpireAfter time.Duration `key:"expire_after" allow:">0s..168h"`
	MaxRangeM   float64       `key:"max_range_m" allow:">0..100000"`
	MaxSpeedMPS float64       `key:"max_speed_mps" allow:">0..1000"`
	MaxCount    int           `key:"max_count" allow:"1..100000"`
}

// Planner paces replanning.
type Planner struct {
	Period         time.Duration `key:"period" allow:"50ms..1h"`
	Deadline       time.Duration `key:"deadline" allow:"1ms..1h"`
	Seed           uint64        `key:"seed"`
	Learn          bool          `key:"learn"`
	MinGainPercent float64       `key:"min_gain_percent" allow:"0..100"`
}

// HTTP is the console and the API.
type HTTP struct {
	Listen           string   `key:"listen"`
	Token            Secret   `key:"token,secret"`
	TokenFile        string   `key:"token_file,path"`
	ReadToken        Secret   `key:"read_token,secret"`
	ReadTokenFile    string   `key:"read_token_file,path"`
	CertFile         string   `key:"cert_file,path"`
	KeyFile          string   `key:"key_file,path"`
	Hosts            []string `key:"hosts"`
	Tiles            string   `key:"tiles,path"`
	TilesAttribution string   `key:"tiles_attribution"`
}

// Recorder is the flight recorder.
type Recorder struct {
	Enabled   bool `key:"enabled"`
	MaxSizeMB int  `key:"max_size_mb" allow:"1..10000000"`
}

// Log is the daemon's log.
type Log struct {
	Level  string `key:"level" allow:"debug|info|warn|error"`
	Format string `key:"format" allow:"text|json"`
}

// Sim is the simulated world of `dbsd sim`.
type Sim struct {
	Terminals   int           `key:"terminals" allow:"0..100000"`
	Seed        uint64        `key:"seed"`
	Endurance   time.Duration `key:"endurance" allow:"0s..1000h"`
	PadSpacingM float64       `key:"pad_spacing_m" allow:"1..1000"`
	Channel     string        `key:"channel" allow:"city|model"`
}
