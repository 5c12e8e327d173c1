package fleet_test

import (
	"cmp"
	"errors"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"
	"github.com/bluenviron/gomavlib/v3/pkg/message"

	"github.com/dbsd-project/dbsd/fleet"
	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/sim/air"
)

var update = flag.Bool("update", false, "rewrite the transcripts in testdata")

// TestScripts flies each testdata/*.txt. A line at the margin is something that happens. The indented
// lines below it are what the fleet then said and sent, with measured figures shown as N.
// Throughout, the rig holds the true flight to the separation, step, speed and airspace.
func TestScripts(t *testing.T) {
	files, err := filepath.Glob("testdata/*.txt")
	if err != nil || len(files) == 0 {
		t.Fatal("no scripts: ", err)
	}
	for _, file := range files {
		t.Run(strings.TrimSuffix(filepath.Base(file), ".txt"), func(t *testing.T) {
			data, err := os.ReadFile(file)
			if err != nil {
				t.Fatal(err)
			}
			want, got := strings.ReplaceAll(string(data), "\r\n", "\n"), ""
			s := &script{t: t, settings: defaultSettings(), sent: map[uint8][]string{}}
			for line := range strings.Lines(want) {
				if strings.HasPrefix(line, "  ") {
					continue
				}
				got += line
				if words := strings.Fields(line); len(words) > 0 && words[0] != "#" {
					for _, said := range s.do(words) {
						got += "  " + said + "\n"
					}
				}
			}
			if *update {
				err = os.WriteFile(file, []byte(got), 0o644)
			} else if got != want {
				t.Errorf("the transcript differs; it is now:\n%s", got)
			}
			if err != nil {
				t.Fatal(err)
			}
		})
	}
}

type script struct {
	*rig
	t            *testing.T
	settings     fleet.Settings
	field        air.Settings
	saved        []byte
	sent         map[uint8][]string
	said         []string
	withMessages bool
}

var figure = regexp.MustCompile(`[-+]?\d+(\.\d+)? (m\b|s\b|%)`)

func (s *script) do(words []string) []string {
	s.said = nil
	if s.rig == nil && s.describe(words) {
		return nil
	}
	if s.rig == nil {
		s.rig = newRig(s.t, s.settings, s.field)
		s.onSend = s.note
		s.run(30 * time.Second)
	}
	if regexp.MustCompile(`^d\d+$`).MatchString(words[0]) {
		s.befall(uint8(s.number(words[0][1:])), words[1], words[2:])
	} else {
		s.act(words[0], words[1:])
	}
	slices.SortStableFunc(s.events, func(a, b fleet.Notice) int { return cmp.Compare(a.Drone, b.Drone) })
	for _, e := range s.events {
		if s.shown(e) {
			s.say("%s [%s] %s", cmp.Or(e.Drone, "fleet"), e.Code, e.Text)
		}
	}
	for _, v := range s.rig.settings.Vehicles {
		if sent := s.sent[v.SystemID]; sent != nil {
			s.say("sent to %s: %s", v.ID, strings.Join(sent, ", "))
		}
	}
	s.events = nil
	clear(s.sent)
	return s.said
}

func (s *script) say(format string, args ...any) {
	s.said = append(s.said, figure.ReplaceAllString(fmt.Sprintf(format, args...), "N $2"))
}

func (s *script) note(f fleet.Frame) {
	var command common.MAV_CMD
	switch m := f.Message.(type) {
	case *common.MessageCommandInt:
		command = m.Command
		if m.Param2 != 0 {
			s.fail("a go-to forces Hold")
		}
	case *common.MessageCommandLong:
		command = m.Command
	}
	name := map[common.MAV_CMD]string{
		common.MAV_CMD_DO_REPOSITION: "go-to", common.MAV_CMD_COMPONENT_ARM_DISARM: "arm", common.MAV_CMD_NAV_TAKEOFF: "take-off",
		common.MAV_CMD_NAV_LAND: "land", common.MAV_CMD_DO_SET_MODE: "Hold mode",
	}[command]
	if name != "" && !slices.Contains(s.sent[f.SystemID], name) {
		s.sent[f.SystemID] = append(s.sent[f.SystemID], name)
	}
}

// describe takes the lines that set the scene.
func (s *script) describe(w []string) bool {
	spec := func() *air.Spec { return &s.field.Vehicles[int(s.number(w[1][1:]))-1] }
	switch w[0] {
	case "drones":
		s.field.Vehicles = padGrid(int(s.number(w[1])), 5, 2*time.Hour)
	case "endurance":
		for i := range s.field.Vehicles {
			s.field.Vehicles[i].Endurance = s.duration(w[1])
		}
	case "rotate":
		s.settings.Rotate = true
		fallthrough
	case "active":
		s.settings.Active = int(s.number(w[1]))
	case "zone":
		s.settings.Airspace.Zones = append(s.settings.Airspace.Zones, geo.Area{Center: s.point(w[1]), RadiusM: s.number(w[2])})
	case "wall":
		s.settings.Airspace.Zones = append(s.settings.Airspace.Zones, geo.Rectangle(s.point(w[1]), s.point(w[2])))
	case "max-flight-time":
		s.settings.MaxFlightTime = s.duration(w[1])
	case "low-bandwidth":
		s.settings.LowBandwidth = true
	case "pad":
		spec().Pad = s.point(w[2])
	case "airframe":
		spec().Kind = map[string]air.Kind{"fixed-wing": air.FixedWing, "ardupilot": air.ArduPilot}[w[2]]
	case "altitude-error":
		spec().AltitudeErrorM = s.number(w[2])
	case "sag":
		spec().Conditions.Sag.HoverPercent = s.number(w[2])
	case "way-home":
		s.settings.ReturnSeparationM = s.number(w[1])
		for i := range s.field.Vehicles {
			s.field.Vehicles[i].Conditions.Exact = true
		}
	case "accuracy":
		spec().Conditions.GNSS = air.GNSS{HorizontalM: s.number(w[2]), VerticalM: s.number(w[3]), Satellites: uint8(s.number(w[4]))}
	case "no-failsafes":
		spec().Params = nil
	default:
		return s.describeAutopilot(w)
	}
	return true
}

func (s *script) act(verb string, args []string) {
	switch verb {
	case "launch", "hold", "resume", "return", "land", "descend", "clear", "provision":
		if err := s.fleet.Command(s.now, fleet.Verb(verb), args...); err != nil {
			s.say("refused: %v", err)
		}
	case "fly": // launch, and reach the goals, without a transcript
		s.launch()
		s.act("goals", args)
		s.act("arrive", nil)
		s.events = nil
		clear(s.sent)
	case "goals":
		var goals []geo.Point
		for _, arg := range args {
			goals = append(goals, s.point(arg))
		}
		s.setGoals(goals)
	case "close": // a circle, in addition to the settings' zones
		s.setZones(append(slices.Clone(s.settings.Airspace.Zones), geo.Area{Name: "new", Center: s.point(args[0]), RadiusM: s.number(args[1])}))
	case "open":
		s.setZones(s.settings.Airspace.Zones)
	case "check-goal": // a drone and its goal, and then perhaps another with its own
		others := map[string]geo.Point{}
		if len(args) > 2 {
			others[args[2]] = s.point(args[3])
		}
		s.say("%v", cmp.Or(s.fleet.CheckGoal(args[0], s.point(args[1]), others), errors.New("accepted")))
	case "arrive":
		s.await("at the goals", 10*time.Minute, func(d fleet.DroneStatus) bool { return atGoal(d) || onPad(d) })
	case "await":
		s.await(args[1], 30*time.Minute, func(d fleet.DroneStatus) bool {
			return args[0] != "all" && d.ID != args[0] || string(d.State) == args[1]
		})
	case "wait":
		s.run(s.duration(args[0]))
	case "status":
		status := s.fleet.Status(s.now)
		for _, d := range status.Drones {
			s.say("%s", strings.TrimSuffix(fmt.Sprintf("%s %s: %s", d.ID, d.State, d.Detail), ": "))
		}
		for _, a := range status.Alerts {
			s.say("%s alert %s %s", a.Severity, a.Code, cmp.Or(a.Drone, "fleet"))
		}
	case "ways":
		for _, d := range s.fleet.Status(s.now).Drones {
			s.say("%s way home: %s", d.ID, d.WayHome)
		}
	case "preflight":
		for _, d := range s.fleet.Status(s.now).Drones {
			for _, check := range d.Preflight {
				if check.Severity != fleet.Info && !slices.Contains(unprovisioned, check.Code) {
					s.say("%s %s [%s] %s", d.ID, check.Severity, check.Code, check.Text)
				}
			}
		}
	case "link":
		s.world.SetLink(s.link(args[0]))
	case "radio":
		s.world.Unplug(args[0] == "unplugged")
	case "kill":
		s.saved, s.dead = s.fleet.Memory(), true
	case "restart":
		if len(args) > 0 {
			s.saved = nil
		}
		s.start(s.saved)
	case "shut-down":
		s.fleet.Stop(s.now)
		s.await("at rest", time.Minute, func(fleet.DroneStatus) bool { return s.fleet.AtRest() })
	default:
		if !s.actOnAutopilot(verb, args) {
			s.t.Fatalf("no such line: %s", verb)
		}
	}
}

func (s *script) setZones(zones []geo.Area) {
	if err := s.fleet.SetZones(zones); err != nil {
		s.say("refused: %v", err)
	}
}

func (s *script) link(name string) air.Link {
	link, ok := map[string]air.Link{
		"good": {}, "lossy": lossy, "cut": {UpCut: true, DownCut: true}, "up-cut": {UpCut: true}, "down-cut": {DownCut: true},
		"awful": {Loss: 0.3, Duplicate: 0.3, Corrupt: 0.05, Delay: 300 * time.Millisecond, Jitter: 1500 * time.Millisecond, Batch: 500 * time.Millisecond},
	}[name]
	if !ok {
		s.t.Fatalf("no such link: %s", name)
	}
	return link
}

func (s *script) befall(id uint8, what string, args []string) {
	v, modes := s.world.Vehicle(id), map[string]air.Mode{"hold": air.Hold, "return": air.Return, "land": air.Land, "position": air.Position}
	switch what {
	case "pilot-flies-to":
		v.TakeOver(s.point(args[0]), 4)
	case "pilot-hands-back":
		v.HandBack()
	case "pilot-switches-to":
		v.SwitchMode(modes[args[0]])
	case "failsafe":
		v.Failsafe(modes[args[0]])
	case "is-sent-by-another-station-to":
		v.GoTo(s.point(args[0]), 5)
	case "link":
		v.SetLink(s.link(args[0]))
	case "withholds":
		s.muted[id] = map[string]message.Message{
			"battery": &common.MessageSysStatus{}, "position": &common.MessageGlobalPositionInt{},
			"target": &common.MessagePositionTargetGlobalInt{}, "heartbeat": &common.MessageHeartbeat{},
		}[args[0]]
	case "takes-the-limit":
		v.SetParam(args[0], s.number(args[1]))
	case "is-carried-to":
		v.CarryTo(s.point(args[0]))
	case "reboots":
		v.Reboot()
	case "loses-position":
		v.LosePosition(true)
	case "jumps":
		v.Jump(s.point(args[0]))
	case "gust":
		v.Gust(s.point(args[0]), s.duration(args[1]))
	case "battery":
		v.SetBattery(s.number(args[0]))
	case "shows": // readings, a second each; 14x30 is 14 for 30 s
		var percents []float64
		for _, arg := range args {
			percent, seconds, _ := strings.Cut(arg, "x")
			percents = append(percents, slices.Repeat([]float64{s.number(percent)}, int(s.number(cmp.Or(seconds, "1"))))...)
		}
		v.ShowCharges(percents...)
	case "reports-no-charge": // for the whole fleet
		s.onReceive = func(m message.Message) message.Message {
			if health, ok := m.(*common.MessageSysStatus); ok {
				health.BatteryRemaining = -1
			}
			return m
		}
	case "charge-sticks":
		v.StickCharge(true)
	case "gets-a-new-battery":
		v.SwapBattery()
	case "powers-up-at":
		s.world.Add(air.Spec{SystemID: id, Pad: s.point(args[0]), Stranger: true})
	case "is-excused":
		s.excused[id] = true
	case "is-near":
		if at := v.Truth().Position; at.DistanceM(s.point(args[0])) > s.number(append(args, "5")[1]) {
			s.fail("d%d is at %s, not near %s", id, show(&at), args[0])
		}
	case "keeps-out-of": // a circle, for a time
		for end := s.now + s.duration(args[2]); s.now < end; s.run(200 * time.Millisecond) {
			if at := v.Truth().Position; at.GroundDistanceM(s.point(args[0])) < s.number(args[1]) {
				s.fail("d%d is at %s", id, show(&at))
			}
		}
	case "is-below":
		if at := v.Truth().Position; at.UpM > s.number(args[0]) {
			s.fail("d%d is at %s", id, show(&at))
		}
	case "has-minutes-left": // from, to
		if left := s.fleet.Status(s.now).Drones[id-1].MinutesLeft; left == nil {
			s.say("d%d has no figure", id)
		} else if *left < s.number(args[0]) || *left > s.number(args[1]) {
			s.fail("d%d has %g minutes left", id, *left)
		}
	case "has-at-least":
		if percent := v.Truth().BatteryPercent; percent < s.number(args[0]) {
			s.fail("d%d has %.0f %%", id, percent)
		}
	default:
		if !s.befallAutopilot(id, what, args) {
			s.t.Fatalf("no such fault: %s", what)
		}
	}
}

func (s *script) number(text string) float64 {
	x, err := strconv.ParseFloat(text, 64)
	if err != nil {
		s.t.Fatal(err)
	}
	return x
}

func (s *script) duration(text string) time.Duration {
	d, err := time.ParseDuration(text)
	if err != nil {
		s.t.Fatal(err)
	}
	return d
}

func (s *script) point(text string) geo.Point {
	parts := append(strings.Split(text, ","), "0")
	return xyz(s.number(parts[0]), s.number(parts[1]), s.number(parts[2]))
}
