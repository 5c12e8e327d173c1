package planner_test

import (
	"errors"
	"math"
	"testing"

	"github.com/dbsd-project/dbsd/planner"
)

func TestCoexistFindsTheSmallestWindow(t *testing.T) {
	for _, c := range []struct {
		aps   int
		limit float64
		want  planner.Coexistence
	}{
		{10, 0.5, planner.Coexistence{Window: 6, Collision: 0.4973, Airtime: 0.1265}},
		{5, 0.4, planner.Coexistence{Window: 7, Collision: 0.3798, Airtime: 0.1376}},
		{2, 0.3, planner.Coexistence{Window: 7, Collision: 0.2774, Airtime: 0.1825}},
		{1, 0.7, planner.Coexistence{Window: 2, Collision: 0.6629, Airtime: 0.6410}},
		{0, 0, planner.Coexistence{Window: 1, Airtime: 1}},
	} {
		got, err := planner.Coexist(c.aps, c.limit)
		if err != nil || got.Window != c.want.Window ||
			math.Abs(got.Collision-c.want.Collision) > 5e-5 || math.Abs(got.Airtime-c.want.Airtime) > 5e-5 {
			t.Errorf("Coexist(%d, %v) = %+v, %v; want %+v", c.aps, c.limit, got, err, c.want)
		}
	}
}

func TestCoexistKeepsSilentOnAFullBand(t *testing.T) {
	for _, aps := range []int{15, 1000, math.MaxInt32} {
		got, err := planner.Coexist(aps, 0.5)
		if !errors.Is(err, planner.ErrBandFull) || got.Window != 0 || got.Airtime != 0 || !(got.Collision > 0.5) {
			t.Errorf("Coexist(%d, 0.5) = %+v, %v", aps, got, err)
		}
	}
}

func TestCoexistRefusesBadInput(t *testing.T) {
	for aps, limit := range map[int]float64{-1: 0.5, 1: -0.1, 2: 1.1, 3: math.NaN()} {
		if _, err := planner.Coexist(aps, limit); err == nil || errors.Is(err, planner.ErrBandFull) {
			t.Errorf("Coexist(%d, %v): error %v", aps, limit, err)
		}
	}
}
