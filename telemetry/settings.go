// Package telemetry is the station's knowledge of the ground: it carries MQTT in and out, decodes
// what phones and trackers send, follows each terminal, and learns how the site's channel differs from the model.
package telemetry

import (
	"time"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/planner"
)

// BrokerSettings say how to reach the broker, or how to be one.
type BrokerSettings struct {
	// URL is tcp://, ssl:// or the like, or several nodes of one cluster with commas between them, or "embedded".
	URL string
	// Listen is the embedded broker's address. Port 0 picks a free one.
	Listen string
	Prefix string
	// ClientID defaults to one made from the prefix and a random part.
	ClientID string
	// Username and Password are ours at an outside broker, and what terminals must give to the embedded one.
	Username, Password string
	// AllowAnonymous lets the embedded broker listen beyond loopback without credentials.
	AllowAnonymous bool
	// CAFile vouches for the other side. CertFile and KeyFile are our own certificate.
	CAFile, CertFile, KeyFile string
}

// StoreSettings say which messages are taken and what they mean.
type StoreSettings struct {
	Site   geo.Site
	Prefix string
	// MaxRangeM is how far from the site a terminal may be.
	MaxRangeM float64
	// MaxSpeedMPS is the fastest that a terminal can truly move.
	MaxSpeedMPS float64
	// A silent terminal is marked after StaleAfter and forgotten after ExpireAfter.
	StaleAfter, ExpireAfter time.Duration
	MaxTerminals            int
	// TargetMbps and MinMbps apply to a terminal that gives none.
	TargetMbps, MinMbps float64
	Sources             []Source
	Transmitters        []Transmitter
	// TerminalGainDBi is a terminal's antenna gain, which a received level includes and a path loss does not.
	TerminalGainDBi float64
	// Terrain, where it is known, carries the terminals at the height of a hand, whatever altitude they report.
	Terrain planner.Terrain
}

// Source is a kind of tracker whose messages are read beside our own.
type Source struct {
	// Format is owntracks, network-survey, traccar, gpsd, nmea, geojson, meshtastic, chirpstack, things-stack or json.
	Format string
	// Topic is an MQTT filter. Empty means the format's usual ones.
	Topic string
	// Fields maps our names (id, lat, lon, time and so on) to dotted paths, for the last four formats.
	Fields map[string]string
	// When and Valid are conditions on a JSON message, such as "type == position and fix.mode >= 2".
	// A message that fails When is ignored, and one that fails Valid is refused. Empty always holds.
	When, Valid string
	// StaleAfter and ExpireAfter, unless 0, stand in for the store's and for the format's own.
	StaleAfter, ExpireAfter time.Duration
}

// Transmitter turns a received signal level into a path loss.
type Transmitter struct {
	// ID is "station" or a drone's id.
	ID string
	// PCI is its physical cell id, if it has one.
	PCI *int
	// PowerDBm is the total power into the antenna, against which RSSI is measured.
	PowerDBm float64
	// ReferenceDBm is the power of one resource element, against which RSRP is measured.
	ReferenceDBm float64
	// AntennaGainDBi is this transmitter's antenna gain.
	AntennaGainDBi float64
}
