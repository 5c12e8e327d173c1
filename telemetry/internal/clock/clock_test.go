package clock

import (
	"slices"
	"testing"
	"time"
)

// message is sent at a true second, stamped stampS by the device, while our wall clock is wallErrorS ahead.
type message struct{ atS, stampS, wallErrorS int }

func TestAges(t *testing.T) {
	for _, c := range []struct {
		name     string
		messages []message
		agesS    []int
		errorS   int
	}{
		{"right", []message{{0, 0, 0}, {3, 1, 0}, {4, 4, 0}}, []int{0, 2, 0}, 0},
		{"one late message", []message{{0, 0, 0}, {100, 50, 0}, {101, 101, 0}}, []int{0, 50, 0}, 0},
		{"ahead", []message{{0, 3600, 0}, {1, 3601, 0}, {30, 3602, 0}}, []int{0, 0, 28}, -3600},
		{"behind", []message{{0, -3600, 0}, {1, -3599, 0}, {2, -3598, 0}, {3, -3597, 0}}, []int{3600, 3600, 0, 0}, 3600},
		{"behind and sparse", []message{{0, -3600, 0}, {300, -3302, 0}}, []int{3600, 0}, 3602},
		{"put right", []message{{0, 3600, 0}, {1, 1, 0}}, []int{0, 0}, 0},
		{"a backlog", []message{{0, -900, 0}, {1, -600, 0}, {2, -300, 0}, {3, -100, 0}}, []int{900, 601, 302, 103}, 0},
		{"a poor connection", []message{{0, -100, 0}, {60, -50, 0}}, []int{100, 110}, 110},
		{"stopped", []message{{0, -900, 0}, {2, -900, 0}, {4, -900, 0}, {60, -900, 0}}, []int{900, 902, 904, 960}, 960},
		{"our wall clock steps on", []message{{0, 0, 0}, {1, 1, 7200}, {2, 2, 7200}}, []int{0, 0, 0}, 7200},
		{"our wall clock steps back", []message{{0, 0, 0}, {1, 1, -7200}, {2, 2, -7200}}, []int{0, 0, 0}, -7200},
		{"our wall clock is put right", []message{{0, 0, -7200}, {1, 1, 0}}, []int{0, 0}, 0},
		{"both step together", []message{{0, 0, 0}, {1, 7201, 7200}, {2, -98, -100}}, []int{0, 0, 0}, 0},
	} {
		var d Device
		var agesS []int
		for _, m := range c.messages {
			r := Reading{time.Duration(m.atS) * time.Second, time.Duration(m.stampS) * time.Second, time.Duration(m.atS+m.wallErrorS-m.stampS) * time.Second}
			d.Observe(r, 10*time.Second)
			agesS = append(agesS, int(d.Age(r).Round(time.Second).Seconds()))
		}
		if errorS := int(d.Error().Seconds()); !slices.Equal(agesS, c.agesS) || errorS != c.errorS {
			t.Errorf("%s: got ages %v and an error of %d s, want %v and %d", c.name, agesS, errorS, c.agesS, c.errorS)
		}
	}
}
