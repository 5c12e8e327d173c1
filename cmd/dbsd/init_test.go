package main

import (
	"strings"
	"testing"

	"github.com/dbsd-project/dbsd/config"
)

func TestInitFailsIfALineThatItChangesIsRewordedOrRepeated(t *testing.T) {
	reference := config.Reference()
	if _, err := newConfig(reference); err != nil {
		t.Fatal(err)
	}
	for _, r := range realRadios {
		for _, changed := range []string{strings.Replace(reference, r.from, "", 1), reference + r.from} {
			if _, err := newConfig(changed); err == nil {
				t.Errorf("a change of %q passes in silence", r.from)
			}
		}
	}
}
