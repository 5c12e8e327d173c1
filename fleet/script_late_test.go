package fleet_test

import (
	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"
	"github.com/bluenviron/gomavlib/v3/pkg/message"

	"github.com/dbsd-project/dbsd/fleet"
)

// holdBackHeartbeat keeps the next heartbeat of a fleet of one, and loses those after it.
func (s *script) holdBackHeartbeat(id uint8) {
	s.onReceive = func(m message.Message) message.Message {
		if _, isBeat := m.(*common.MessageHeartbeat); isBeat {
			s.muted[id] = m
		}
		return m
	}
	for s.muted[id] == nil {
		s.step()
	}
	s.onReceive = nil
}

func (s *script) letHeartbeatThrough(id uint8) {
	s.fleet.Receive(s.now, fleet.Frame{SystemID: id, ComponentID: 1, Message: s.muted[id]})
	delete(s.muted, id)
}
