// Package agent runs on the Linux computer of a drone or of the station. It applies that radio's allocation
// to a network interface, and reports what was carried. It knows nothing of MAVLink but its port numbers.
package agent

import (
	"crypto/tls"
	"log/slog"
	"net/url"
	"time"
)

// Settings describe one agent.
type Settings struct {
	// Radio is a drone's id, or [message.Station].
	Radio string
	// Interface faces the terminals.
	Interface string
	Broker    Broker
	// StaleAfter is for how long an allocation holds.
	StaleAfter time.Duration
	// MAVLinkPorts go first, beside the usual ones.
	MAVLinkPorts []uint16
	// Uplink, if set, is the interface toward the station, on which users' traffic is kept to UplinkMbps.
	Uplink     string
	UplinkMbps float64
	// HostapdDir holds hostapd's control sockets.
	HostapdDir string
	// Modem, if set, names the backhaul's modem to ModemManager.
	Modem string
	// ClientOffsetDB, if set, is how much more power the access point sends than its clients.
	// With it, their signals are also published as channel reports.
	ClientOffsetDB *float64

	Log *slog.Logger
	// Alive, if set, is called once the interfaces are taken, and then each second.
	Alive func()
}

// Broker says how to reach the MQTT broker.
type Broker struct {
	// URLs are tried in turn.
	URLs                       []*url.URL
	TLS                        *tls.Config
	Prefix, Username, Password string
}
