package main

import (
	"strings"
	"testing"

	"github.com/dbsd-project/dbsd/planner"
)

func TestAMessageKeepsItsLayoutAndNoOtherControlCharacter(t *testing.T) {
	if got, want := printable("zone\x1b[2J\r:\n\tZoë\u009b\u202e"), `zone\x1b[2J\r:`+"\n\t"+`Zoë\u009b\u202e`; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestANameInTheSmallestFleetsReasonIsSpelledOut(t *testing.T) {
	var table strings.Builder
	err := writePlanTable(&table, planner.Scenario{}, planResult{Sizing: &fleetSizing{Reason: "limited by the airtime of d\x1b[2J"}})
	if err != nil || !strings.Contains(table.String(), `airtime of d\x1b[2J`) {
		t.Errorf("%v: %q", err, table.String())
	}
}
