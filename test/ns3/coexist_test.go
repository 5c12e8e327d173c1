package ns3

import (
	"encoding/json"
	"fmt"
	"math"
	"testing"

	"github.com/dbsd-project/dbsd/internal/coexist"
)

type contention struct {
	NeighboursMbps float64 `json:"neighbours_mbps"`
	TimeShare      float64 `json:"drone_time_share"`
}

func contend(t *testing.T, aps, window int) (c contention) {
	t.Helper()
	program := build(t, "coexist", "core", "network", "mobility", "wifi")
	out := run(t, program, "", fmt.Sprint("--neighbours=", aps), fmt.Sprint("--window=", window), "--seconds=3")
	if err := json.Unmarshal([]byte(out), &c); err != nil {
		t.Fatalf("the judge printed %q: %v", out, err)
	}
	return c
}

func TestSharesOfTimeAgree(t *testing.T) {
	for _, c := range [][2]int{{2, 6}, {4, 4}, {10, 6}} {
		got, want := coexist.Share(c[0], c[1]), contend(t, c[0], c[1])
		if math.Abs(got.TimeShare-want.TimeShare) > 0.05 || math.Abs(got.NeighboursMbps/want.NeighboursMbps-1) > 0.15 {
			t.Errorf("%d access points and a window of %d: ours %+v, ns-3 %+v", c[0], c[1], got, want)
		}
	}
}

func TestTheFairRuleLeavesWhatOneMoreAccessPointWould(t *testing.T) {
	for _, aps := range []int{1, 3} {
		c, err := coexist.Rule{Fair: true}.Apply(aps)
		if err != nil {
			t.Fatal(err)
		}
		keptMbps := contend(t, aps, c.Window).NeighboursMbps
		fairMbps := contend(t, aps+1, 0).NeighboursMbps * float64(aps) / float64(aps+1)
		if keptMbps < 0.98*fairMbps {
			t.Errorf("%d access points keep %.1f Mbit/s, and beside one more %.1f", aps, keptMbps, fairMbps)
		}
	}
}
