package px4

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"
	"github.com/bluenviron/gomavlib/v3/pkg/message"

	"github.com/dbsd-project/dbsd/fleet/internal/autopilot"
	"github.com/dbsd-project/dbsd/fleet/internal/gate"
)

func isPing(m message.Message) bool {
	_, ok := m.(*common.MessagePing)
	return ok
}

func TestLostAnswersAreNoDelay(t *testing.T) {
	b := newBench(1, 0.6, nil)
	for b.now < time.Hour {
		b.run(tick)
		if l := b.Link(b.now); l.Slow || l.Delay > 3*tick {
			t.Fatalf("at %v: %+v", b.now, l)
		}
	}
}

func TestAnOverrideNeedsARecentAnswer(t *testing.T) {
	b := newBench(1, 0, nil)
	hovers := func() bool {
		b.Send(new(gate.Corridor).PermitHover())
		return len(b.takeCommands(b.now)) == 1
	}
	b.run(10 * time.Second)
	before := hovers()
	b.deaf = true
	b.run(gate.FrameLife)
	if !before || hovers() || b.Link(b.now).Slow {
		t.Errorf("before %v, after %v, with %+v", before, hovers(), b.Link(b.now))
	}
}

func TestOnlyAnswersToOurPingsCount(t *testing.T) {
	a := New(Settings{SystemID: 1, StationSystemID: 252})
	for _, m := range []common.MessagePing{{}, {TargetSystem: 255}, {TargetSystem: 252, TimeUsec: 61e6}} {
		a.Receive(time.Minute, &m)
	}
	if l := a.Link(time.Minute); l.Measured || l.Slow {
		t.Errorf("got %+v", l)
	}
}

func TestVehiclesOnOneRadioShareAPing(t *testing.T) {
	var fleet []*Autopilot
	for id := range uint8(32) {
		fleet = append(fleet, New(Settings{SystemID: id + 1, StationSystemID: 252}))
	}
	pings := 0
	for now := time.Duration(0); now < 100*time.Second; now += tick {
		for _, a := range fleet {
			a.Receive(now, &common.MessageHeartbeat{Autopilot: common.MAV_AUTOPILOT_PX4})
			for _, m := range a.Tick(now) {
				if ping, ok := m.(*common.MessagePing); ok {
					pings++
					for _, each := range fleet {
						each.Receive(now, &common.MessagePing{TimeUsec: ping.TimeUsec, Seq: ping.Seq, TargetSystem: 252})
					}
				}
			}
		}
	}
	if pings != 100 || !fleet[31].Link(100*time.Second).Measured {
		t.Errorf("%d pings in 100 s", pings)
	}
}

func TestTextsAreJoinedCleanedAndBounded(t *testing.T) {
	full := strings.Repeat("a", 49)
	type chunk = common.MessageStatustext
	for want, chunks := range map[string][]chunk{
		"Low battery":        {{Text: "Low battery\t"}},
		full + "é end":       {{Id: 3, Text: full + "\xc3"}, {Id: 3, ChunkSeq: 1, Text: "\xa9 end"}},
		full + "b late":      {{Id: 3, ChunkSeq: 1, Text: " late"}, {Id: 3, Text: full + "b"}},
		full + "b":           {{Text: full + "b"}, {Text: full + "b"}},
		full + "b…end":       {{Id: 3, Text: full + "b"}, {Id: 3, ChunkSeq: 2, Text: "end"}, {Id: 3, ChunkSeq: 200, Text: "far"}},
		"[2J <b> x? next up": {{Text: "\x1b[2J <b>\r\nx\xff\x00next\u202eup"}},
		"one|two":            {{Text: "one"}, {Text: "two"}, {Text: " \t"}},
	} {
		a := New(Settings{})
		for _, c := range chunks {
			a.Receive(0, &c)
		}
		a.Tick(time.Second)
		var got []string
		for _, m := range a.TakeMessages() {
			got = append(got, m.Text)
		}
		if strings.Join(got, "|") != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
	a := New(Settings{})
	for i := range 1000 {
		a.Receive(0, &chunk{Text: number(float64(i)), Severity: common.MAV_SEVERITY_ERROR})
	}
	kept := a.Messages()
	if len(kept) != 8 || len(a.TakeMessages()) != 8 || !slices.Contains(kept, autopilot.Message{Severity: autopilot.Warning, Text: "999"}) {
		t.Errorf("kept %+v", kept)
	}
}
