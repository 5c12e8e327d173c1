package coexist

import (
	"math"
	"testing"

	"github.com/dbsd-project/dbsd/planner"
)

// The figures are 5 s of test/ns3/testdata/coexist.cc each.
func TestSharesAgreeWithNS3(t *testing.T) {
	for _, c := range []struct {
		aps, window               int
		timeShare, neighboursMbps float64
	}{
		{2, 0, 0, 30.82}, {2, 2, 0.7354, 0.05}, {2, 4, 0.6154, 3.14}, {2, 6, 0.4992, 7.39}, {2, 16, 0.2567, 18.12}, {2, 64, 0.0783, 26.96},
		{3, 0, 0, 30.53}, {3, 2, 0.7229, 0.2}, {3, 4, 0.5599, 4.69}, {3, 6, 0.4331, 9.7}, {3, 16, 0.2015, 20.43}, {3, 64, 0.0581, 27.5},
		{5, 0, 0, 29.56}, {5, 2, 0.6752, 1.04}, {5, 4, 0.4688, 7.59}, {5, 6, 0.346, 12.64}, {5, 16, 0.1545, 21.31}, {5, 64, 0.0421, 27.31},
		{10, 0, 0, 27.6}, {10, 2, 0.5713, 3.43}, {10, 4, 0.3524, 10.74}, {10, 6, 0.2498, 14.92}, {10, 16, 0.1051, 21.79}, {10, 64, 0.0274, 25.92},
		{20, 0, 0, 24.55}, {20, 2, 0.4796, 5.17}, {20, 4, 0.2562, 12.08}, {20, 6, 0.1771, 15.31}, {20, 16, 0.0654, 20.71}, {20, 64, 0.0165, 23.34},
	} {
		got := Share(c.aps, c.window)
		if math.Abs(got.TimeShare-c.timeShare) > 0.02 || math.Abs(got.NeighboursMbps/c.neighboursMbps-1) > 0.15 {
			t.Errorf("got %+v, want %+v", got, c)
		}
	}
}

func TestTheFairRuleCostsTheNeighboursOneMoreAccessPoint(t *testing.T) {
	for _, aps := range []int{1, 2, 3, 5, 10, 20} {
		c, err := Rule{Fair: true}.Apply(aps)
		fairMbps := Share(aps+1, 0).NeighboursMbps * float64(aps) / float64(aps+1)
		if kept := Share(aps, c.Window).NeighboursMbps; err != nil || kept < 0.995*fairMbps || kept > 1.08*fairMbps {
			t.Errorf("beside a window of %d, %d access points keep %v Mbit/s, and beside one more %v; %v", c.Window, aps, kept, fairMbps, err)
		}
	}
}

func TestEveryCountGivesAnAirtimeOrAnError(t *testing.T) {
	modem := planner.Radio{Modem: planner.ModemNamed("wifi4")}
	for _, rule := range []Rule{{Fair: true}, {MaxCollision: 0.5}, {MaxCollision: 1}} {
		for _, aps := range []int{0, 1, 15, math.MaxInt} {
			c, err := rule.Apply(aps)
			if airtime := Airtime(modem, aps, c); err != nil || !(airtime >= 0 && airtime <= 1) || aps == 0 && airtime != 1 {
				t.Errorf("%+v with %d access points: airtime %v, %v", rule, aps, airtime, err)
			}
			if Airtime(planner.Radio{}, aps, c) != c.Airtime {
				t.Errorf("%+v with %d access points: a radio without a modem lost the paper's airtime", rule, aps)
			}
		}
		if _, err := rule.Apply(-1); err == nil {
			t.Errorf("%+v takes a negative count", rule)
		}
	}
}
