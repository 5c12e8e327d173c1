package message

import (
	"cmp"
	"encoding/json"
	"errors"
	"math"
	"net/netip"
	"slices"
)

// maxTrafficBytes is the longest payload that the daemon reads.
const maxTrafficBytes = 64 << 10

// Traffic is what an agent saw in the last second. A long one goes in several messages.
type Traffic struct {
	Version int  `json:"version"`
	Time    Time `json:"time"`
	// IP is the address from which the agent reaches the broker.
	IP netip.Addr `json:"ip,omitzero"`
	// AllClients says that every associated client is listed, so that whoever is missing is elsewhere.
	AllClients bool `json:"all_clients,omitempty"`
	// Problem is what keeps the agent from part of its work.
	Problem   string `json:"problem,omitempty"`
	Terminals []Flow `json:"terminals"`
	// Clients are associated, but are not among Terminals.
	Clients []Client `json:"clients,omitempty"`
}

// Flow is the traffic toward one terminal of the allocation, headers included.
type Flow struct {
	ID          string  `json:"id"`
	Mbps        float64 `json:"mbps"`
	DroppedMbps float64 `json:"dropped_mbps"`
	// ExcessMbps is the part of DroppedMbps that the agent dropped because the allocation had no room for it.
	ExcessMbps float64 `json:"excess_mbps,omitempty"`
	// Associated is nil where the radio cannot tell.
	Associated *bool `json:"associated,omitempty"`
	Heard
}

// UnmarshalJSON leaves a missing rate as NaN, so that it is not read as a measurement of nothing.
func (f *Flow) UnmarshalJSON(text []byte) error {
	type fields Flow
	f.Mbps = math.NaN()
	return json.Unmarshal(text, (*fields)(f))
}

// Client is an associated device.
type Client struct {
	IP netip.Addr `json:"ip"`
	Heard
}

// Heard is how an access point hears a client.
type Heard struct {
	// SignalDBm is 0 if it is not known.
	SignalDBm float64 `json:"signal_dbm,omitempty"`
	// IdleS is the time since the client was last active.
	IdleS float64 `json:"idle_s,omitempty"`
}

// ParseTraffic reads a report, and refuses all of it if any part makes no sense.
func ParseTraffic(payload []byte) (Traffic, error) {
	if len(payload) > maxTrafficBytes {
		return Traffic{}, errors.New("it is longer than 64 KiB; send the terminals in several messages")
	}
	t, err := decode[Traffic](payload)
	if err := cmp.Or(checkVersion(t.Version), err); err != nil {
		return Traffic{}, err
	}
	if t.Terminals == nil {
		return Traffic{}, errors.New("it has no list of terminals")
	}
	t.IP = plain(t.IP)
	for i := range t.Clients {
		t.Clients[i].IP = plain(t.Clients[i].IP)
	}
	for _, f := range t.Terminals {
		err = cmp.Or(err, checkID(f.ID), checkMbps("mbps", f.ID, f.Mbps),
			checkMbps("dropped_mbps", f.ID, f.DroppedMbps), checkMbps("excess_mbps", f.ID, f.ExcessMbps))
	}
	return t, err
}

// Payloads encodes the report as one message, or as several if one would be too long.
func (t Traffic) Payloads() ([][]byte, error) {
	t.Version = Version
	if t.Terminals == nil {
		t.Terminals = []Flow{}
	}
	whole, err := json.Marshal(t)
	if err != nil || len(whole) <= maxTrafficBytes || len(t.Terminals)+len(t.Clients) < 2 {
		return [][]byte{whole}, err
	}
	first, second := t, t
	terminals, clients := len(t.Terminals)/2, (len(t.Clients)+1)/2
	first.Terminals, second.Terminals = t.Terminals[:terminals], t.Terminals[terminals:]
	first.Clients, second.Clients = t.Clients[:clients], t.Clients[clients:]
	head, headErr := first.Payloads()
	tail, tailErr := second.Payloads()
	return slices.Concat(head, tail), cmp.Or(headErr, tailErr)
}
