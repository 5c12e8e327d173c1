package fleet_test

import (
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"
	"github.com/bluenviron/gomavlib/v3/pkg/message"

	"github.com/dbsd-project/dbsd/fleet"
	"github.com/dbsd-project/dbsd/internal/sim/air"
)

// The lines of a script that concern the autopilot's settings, its link and its own words.

// unprovisioned checks warn of every vehicle that a script has not provisioned, so only `check` shows them.
var unprovisioned = []string{"return_height", "fence", "transmitter_failsafe", "battery_reach"}

func (s *script) describeAutopilot(w []string) bool {
	spec := func() *air.Spec { return &s.field.Vehicles[int(s.number(w[1][1:]))-1] }
	switch w[0] {
	case "params":
		params := map[string]float64{}
		maps.Copy(params, spec().Params)
		for _, pair := range w[2:] {
			name, value, _ := strings.Cut(pair, "=")
			params[name] = s.number(value)
		}
		spec().Params = params
	case "version":
		spec().MinorVersion = int(s.number(strings.TrimPrefix(w[2], "1.")))
	case "rally":
		spec().Rally = append(spec().Rally, s.point(w[2]))
	case "exact":
		for i := range s.field.Vehicles {
			s.field.Vehicles[i].Conditions.Exact = true
		}
	case "one-way":
		s.field.Link.UpCut = true
	case "ways-home-apart":
		s.settings.ReturnSeparationM = s.number(w[1])
	case "boundary":
		s.settings.Airspace.Boundary.RadiusM = s.number(w[1])
	case "reserve-percent":
		s.settings.ReservePercent = s.number(w[1])
	case "with-messages":
		s.withMessages = true
	default:
		return false
	}
	return true
}

func (s *script) actOnAutopilot(verb string, args []string) bool {
	switch verb {
	case "check": // with its figures
		for _, d := range s.fleet.Status(s.now).Drones {
			for _, c := range d.Preflight {
				if slices.Contains(args, c.Code) {
					s.said = append(s.said, d.ID+" "+string(c.Severity)+" ["+c.Code+"] "+c.Text)
				}
			}
		}
	case "restart-with-boundary":
		s.rig.settings.Airspace.Boundary.RadiusM = s.number(args[0])
		s.start(nil)
	default:
		return false
	}
	return true
}

func (s *script) befallAutopilot(id uint8, what string, args []string) bool {
	v := s.world.Vehicle(id)
	switch what {
	case "is-given":
		v.SetParam(args[0], s.number(args[1]))
	case "has-home-set-to":
		v.SetHome(s.point(args[0]))
	case "fails-its-compass-check":
		v.FailPrearm(air.CompassUncalibrated)
	case "passes-its-checks":
		v.FailPrearm(air.Check{})
	case "transmitter":
		v.SwitchTransmitter(args[0] == "on")
	case "regains-position":
		v.LosePosition(false)
	case "delay": // each way
		v.SetLink(air.Link{Delay: s.duration(args[0])})
	case "shows-a-delay-of":
		got := s.fleet.Status(s.now).Drones[id-1].LinkDelayS
		if got == nil || (time.Duration(*got*float64(time.Second))-s.duration(args[0])).Abs() > 3*tick {
			s.fail("d%d shows another delay", id)
		}
	case "withholds-only":
		s.withhold(args)
	case "waits-for-a-heartbeat":
		s.awaitMessage(id, &common.MessageHeartbeat{})
	case "holds-back-a-heartbeat":
		s.holdBackHeartbeat(id)
	case "lets-that-heartbeat-through":
		s.letHeartbeatThrough(id)
	case "waits-to-accept-a-mode":
		for v.Truth().Control != air.Station {
			s.step()
		}
	default:
		return false
	}
	return true
}

// withhold replaces some kinds of message, from every vehicle, by one that tells nothing.
func (s *script) withhold(kinds []string) {
	names := map[uint32]string{0: "heartbeats", 77: "acknowledgements", 253: "texts"}
	s.onReceive = func(m message.Message) message.Message {
		if slices.Contains(kinds, names[m.GetID()]) {
			return &common.MessageSystemTime{}
		}
		return m
	}
}

func (s *script) awaitMessage(id uint8, kind message.Message) {
	before, heard := s.onReceive, false
	s.onReceive = func(m message.Message) message.Message {
		heard = heard || m.GetID() == kind.GetID()
		return m
	}
	for end := s.now + time.Minute; !heard; s.step() {
		if s.now > end {
			s.fail("d%d is not heard", id)
		}
	}
	s.onReceive = before
}

// shown is false for the autopilot's own words, unless the script is about them.
func (s *script) shown(e fleet.Notice) bool { return s.withMessages || e.Code != "autopilot_message" }
