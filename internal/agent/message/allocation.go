package message

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"net/netip"
)

const (
	// MaxGrants is the most that one allocation holds, its relays' terminals included.
	// Linux numbers the entries of a u32 filter with 12 bits, and the agent reads 256 KiB of a message.
	MaxGrants = 3000
	maxRelays = 64
)

// Allocation is what one radio should apply.
type Allocation struct {
	Version int  `json:"version"`
	Time    Time `json:"time"`
	// CapacityMbps is what the radio can carry to its own terminals. Zero stands for the sum of their rates.
	CapacityMbps float64 `json:"capacity_mbps"`
	Terminals    []Grant `json:"terminals"`
	// Relays are in the station's allocation only: the drones whose traffic passes its interface too.
	Relays []Relay `json:"relays,omitempty"`
}

// Grant is the rate that a terminal is guaranteed.
type Grant struct {
	ID       string     `json:"id"`
	IP       netip.Addr `json:"ip,omitzero"`
	RateMbps float64    `json:"rate_mbps"`
}

// UnmarshalJSON leaves a missing rate as NaN, so that a mistyped key is not read as a grant of nothing.
func (g *Grant) UnmarshalJSON(text []byte) error {
	type fields Grant
	g.RateMbps = math.NaN()
	return json.Unmarshal(text, (*fields)(g))
}

// Relay is one drone's backhaul. IP is the drone's own address, to which all of it goes if the drone translates addresses.
type Relay struct {
	ID           string     `json:"id"`
	IP           netip.Addr `json:"ip,omitzero"`
	CapacityMbps float64    `json:"capacity_mbps"`
	Terminals    []Grant    `json:"terminals"`
}

// ParseAllocation reads an allocation, and refuses all of it if any part makes no sense.
func ParseAllocation(payload []byte) (Allocation, error) {
	a, err := decode[Allocation](payload)
	if err := cmp.Or(checkVersion(a.Version), err); err != nil {
		return Allocation{}, err
	}
	if a.Terminals == nil {
		return Allocation{}, errors.New("it has no list of terminals")
	}
	count := len(a.Terminals)
	err = cmp.Or(checkMbps("capacity_mbps", "the radio", a.CapacityMbps), checkGrants(a.Terminals))
	relays := map[string]bool{}
	for i := range a.Relays {
		r := &a.Relays[i]
		r.IP = plain(r.IP)
		count += len(r.Terminals)
		err = cmp.Or(err, checkID(r.ID), checkMbps("capacity_mbps", r.ID, r.CapacityMbps), checkGrants(r.Terminals))
		if relays[r.ID] {
			err = cmp.Or(err, fmt.Errorf("the relay %.40q is listed twice", r.ID))
		}
		relays[r.ID] = true
	}
	if count > MaxGrants || len(a.Relays) > maxRelays {
		err = cmp.Or(err, fmt.Errorf("it has %d terminals and %d relays, and the limits are %d and %d", count, len(a.Relays), MaxGrants, maxRelays))
	}
	return a, err
}

func checkGrants(grants []Grant) error {
	listed := make(map[string]bool, len(grants))
	for i := range grants {
		g := &grants[i]
		g.IP = plain(g.IP)
		if err := cmp.Or(checkID(g.ID), checkMbps("rate_mbps", g.ID, g.RateMbps)); err != nil {
			return err
		}
		if listed[g.ID] {
			return fmt.Errorf("the terminal %.40q is listed twice", g.ID)
		}
		listed[g.ID] = true
	}
	return nil
}

// plain is the address as packets carry it.
func plain(ip netip.Addr) netip.Addr { return ip.Unmap().WithZone("") }
