package config

import (
	"slices"

	"github.com/dbsd-project/dbsd/internal/daemon/aircraft"
	"github.com/dbsd-project/dbsd/internal/files/document"
)

// Traffic names the receivers of other aircraft's reports.
type Traffic struct {
	// Sources are sbs://HOST:PORT, or the word mavlink for a receiver on the vehicles' link.
	Sources []string `key:"sources" count:"0..16"`
	// Ignore has the ICAO addresses of the fleet's own transponders.
	Ignore []string `key:"ignore" count:"0..256"`
}

func (t Traffic) validate(problems *document.Problems) {
	for i, source := range t.Sources {
		key := document.Item("traffic.sources", i)
		if _, err := aircraft.ParseSource(source); err != nil {
			problems.Add(key, "%v", err)
		} else if slices.Contains(t.Sources[:i], source) {
			problems.Add(key, "%s is listed twice", document.Quote(source))
		}
	}
	for i, address := range t.Ignore {
		if _, err := aircraft.ParseAddress(address); err != nil {
			problems.Add(document.Item("traffic.ignore", i), "%v", err)
		}
	}
}
