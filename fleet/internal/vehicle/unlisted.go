package vehicle

import (
	"fmt"
	"time"

	"github.com/dbsd-project/dbsd/fleet/internal/alert"
	"github.com/dbsd-project/dbsd/fleet/internal/autopilot"
	"github.com/dbsd-project/dbsd/fleet/internal/envelope"
	"github.com/dbsd-project/dbsd/fleet/internal/gate"
	"github.com/dbsd-project/dbsd/fleet/internal/vehicle/internal/track"
)

const (
	// forgetAfter ends the protection of an unlisted vehicle that has gone quiet.
	forgetAfter = 30 * time.Second
	// nearbyM is how far outside the boundary an unlisted vehicle still counts.
	nearbyM = 200
)

// Unlisted is a vehicle that the settings do not list. It is avoided, and never commanded.
type Unlisted struct {
	systemID uint8
	envelope *envelope.Envelope
	corridor *gate.Corridor
	log      *alert.Log
	track    track.Track
	nearby   bool
}

// NewUnlisted returns a vehicle of which nothing is known yet.
func NewUnlisted(systemID uint8, e *envelope.Envelope, corridor *gate.Corridor, log *alert.Log) *Unlisted {
	corridor.SetError(envelope.Everyday.Error(0))
	return &Unlisted{systemID: systemID, envelope: e, corridor: corridor, log: log}
}

// SystemID is its address on the link.
func (u *Unlisted) SystemID() uint8 { return u.systemID }

// Receive takes a report.
func (u *Unlisted) Receive(now time.Duration, report autopilot.Report) { u.track.Receive(now, report) }

// Watch brings the space that the vehicle holds up to date.
func (u *Unlisted) Watch(now time.Duration) {
	t, wasNearby := &u.track, u.nearby
	u.nearby = t.Heartbeat.Armed && now-t.HeardAt < forgetAfter && (!t.Located || u.envelope.Airspace.Boundary.DepthM(t.At) > -nearbyM)
	if u.nearby && !wasNearby {
		u.log.Add(u.notice())
	}
	var volume []gate.Capsule
	if u.nearby && t.Located {
		volume = likelyWays(volume, u.envelope.Airspace, t, u.envelope.SeparationM)
	}
	u.corridor.Observe(t.Clock, t.At, t.Velocity)
	u.corridor.Expect(intentOf(t))
	u.corridor.Protect(withMargins(volume, u.corridor.Error()))
}

// Alerts holds one alert while the vehicle is armed nearby.
func (u *Unlisted) Alerts() []alert.Notice {
	if !u.nearby {
		return nil
	}
	return []alert.Notice{u.notice()}
}

func (u *Unlisted) notice() alert.Notice {
	reaction := "the fleet keeps away from it"
	if !u.track.Located {
		reaction = "it reports no position, so the fleet cannot avoid it"
	}
	text := fmt.Sprintf("an unlisted %s with system id %d is armed nearby; %s", u.track.Heartbeat.Kind, u.systemID, reaction)
	return alert.UnlistedVehicle.Notice("", text)
}
