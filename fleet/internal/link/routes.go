package link

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"
	"github.com/bluenviron/gomavlib/v3/pkg/message"

	"github.com/dbsd-project/dbsd/fleet/internal/link/transport"
	"github.com/dbsd-project/dbsd/fleet/internal/link/wire"
)

// failoverAfter is how long a vehicle's route may be silent before another takes its place.
const failoverAfter = 1500 * time.Millisecond

// route is the one way to a vehicle. Sent two ways, an old command could overtake a newer one.
type route struct {
	peer    *transport.Peer
	heardAt time.Time
}

// receive passes on one frame, and reports whether its sender is worth talking to.
func (l *Link) receive(from *transport.Peer, p wire.Packet) bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	err := l.verify(p)
	fromStation := from.Port.Endpoint.Forward
	_, unchecked := p.Message.(*message.MessageRaw)
	isVehicle := !fromStation && !unchecked && p.SystemID != 0 && p.ComponentID == uint8(common.MAV_COMP_ID_AUTOPILOT1)
	switch {
	case err != nil:
		// A vehicle with the key but no clock yet sets it from our heartbeat.
		return errors.Is(err, wire.ErrReplayed) || errors.Is(err, wire.ErrRepeated)
	case fromStation && (l.routes[p.SystemID].peer != nil || p.SystemID == l.encoder.SystemID && p.ComponentID == l.encoder.ComponentID):
		return true // an echo, which would go round for ever
	case isVehicle:
		l.learnRoute(p.SystemID, from)
	}
	raw := slices.Clone(p.Raw)
	l.tap(raw)
	for _, peer := range l.peers(!fromStation) {
		peer.Send(raw)
	}
	dropped := l.receiver(Frame{SystemID: p.SystemID, ComponentID: p.ComponentID, Sequence: p.Sequence, Origin: from.Name, Message: p.Message})
	if dropped {
		l.faults.note(unread, 1, "this computer is too busy to keep up")
	}
	return !unchecked
}

func (l *Link) verify(p wire.Packet) error {
	if l.encoder.Signer == nil {
		return nil
	}
	err := l.encoder.Signer.Verify(p)
	_, fromRadio := p.Message.(*common.MessageRadioStatus) // a radio has no key to sign its reports with
	if err != nil && !fromRadio && !errors.Is(err, wire.ErrRepeated) {
		l.faults.note(refused, 1, fmt.Sprintf("the last came from system %d, and %v", p.SystemID, err))
	}
	return err
}

func (l *Link) learnRoute(systemID uint8, from *transport.Peer) {
	r, now := &l.routes[systemID], time.Now()
	if r.peer == nil || r.peer == from || r.peer.Gone() || now.Sub(r.heardAt) > failoverAfter ||
		slices.Index(l.ports, from.Port) < slices.Index(l.ports, r.peer.Port) {
		*r = route{from, now}
	}
}

// peers lists either the other ground stations or the ways to vehicles.
func (l *Link) peers(stations bool) []*transport.Peer {
	var peers []*transport.Peer
	for _, port := range l.ports {
		if port.Endpoint.Forward == stations {
			peers = append(peers, port.Peers()...)
		}
	}
	return peers
}

func (l *Link) peersFor(systemID uint8) []*transport.Peer {
	if peer := l.routes[systemID].peer; peer != nil && !peer.Gone() {
		return []*transport.Peer{peer}
	}
	peers := l.peers(false)
	if systemID != 0 {
		return peers
	}
	// A vehicle that we no longer hear may still hear us.
	for i := range l.routes {
		if peer := l.routes[i].peer; peer != nil && !slices.Contains(peers, peer) {
			peers = append(peers, peer)
		}
	}
	return append(peers, l.peers(true)...)
}
