package demo

import (
	"slices"
	"testing"

	"github.com/dbsd-project/dbsd/fleet"
)

func TestTheOperatorRestoresWhatARadioGapInterrupted(t *testing.T) {
	for _, test := range []struct {
		states []fleet.State
		want   []fleet.Verb
	}{
		{[]fleet.State{fleet.Flying, fleet.Silent, fleet.Released, fleet.Holding, fleet.Flying}, []fleet.Verb{fleet.Resume}},
		{[]fleet.State{fleet.Flying, fleet.Released, fleet.Holding, fleet.Silent, fleet.Released}, []fleet.Verb{fleet.Resume, fleet.Resume}},
		{[]fleet.State{fleet.Returning, fleet.Silent, fleet.Released}, []fleet.Verb{fleet.Resume, fleet.Return}},
		{[]fleet.State{fleet.Flying, fleet.Holding, fleet.Silent, fleet.Released}, nil},
		{[]fleet.State{fleet.Flying, fleet.Silent, fleet.Flying}, nil},
	} {
		var w watch
		var got []fleet.Verb
		for _, state := range test.states {
			got = append(got, w.see(fleet.DroneStatus{State: state, Airborne: true})...)
		}
		if !slices.Equal(got, test.want) {
			t.Errorf("%v: the operator gives %v, want %v", test.states, got, test.want)
		}
	}
}
