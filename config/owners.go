package config

import (
	"regexp"
	"slices"
	"strings"

	"github.com/dbsd-project/dbsd/internal/console"
	"github.com/dbsd-project/dbsd/internal/document"
)

// namedKey matches a complaint that already begins with its key.
var namedKey = regexp.MustCompile(`^([a-z_]+(?:[.\[][\w.\[\]]+)?): (.*)$`)

// validateWithOwners asks each package about its own settings, so that what passes here also starts.
// A package is not asked while a key that it reads is known to be bad: it would only say so again.
func (c *Config) validateWithOwners(problems *document.Problems) {
	h := c.HTTP
	owners := []struct {
		section  string
		reads    []string
		validate func() error
	}{
		{"radio", []string{"radio", "drones", "airspace", "safety"}, c.Scenario().Validate},
		{"airspace", []string{"site", "airspace", "safety", "drones", "fleet", "mavlink.system_id"}, c.FleetSettings().Validate},
		{"mavlink.endpoints", []string{"mavlink.endpoints", "mavlink.system_id"}, c.LinkSettings().Validate},
		{"mqtt", []string{"mqtt.broker", "mqtt.password", "mqtt.password_file"}, c.BrokerSettings().Validate},
		{"sources", []string{"sources", "radio", "drones"}, c.StoreSettings().Validate},
		{"http.listen", []string{"http.listen"}, console.Settings{Listen: h.Listen}.Validate},
		{"http", []string{"http.token", "http.read_token", "http.tiles"}, console.Settings{
			Listen: Default().HTTP.Listen, Token: string(h.Token), ReadToken: string(h.ReadToken),
			CertFile: h.CertFile, KeyFile: h.KeyFile, Hosts: h.Hosts, Tiles: h.Tiles,
		}.Validate},
	}
	var found []document.Problem
	for _, owner := range owners {
		if problems.Has(owner.reads...) {
			continue
		}
		if err := owner.validate(); err != nil {
			for line := range strings.SplitSeq(err.Error(), "\n") {
				problem := document.Problem{Key: owner.section, Text: line}
				if named := namedKey.FindStringSubmatch(line); named != nil {
					problem = document.Problem{Key: named[1], Text: named[2]}
				}
				if !slices.Contains(found, problem) && (problem.Key == owner.section || !problems.Has(problem.Key)) {
					found = append(found, problem)
				}
			}
		}
	}
	for _, problem := range found {
		problems.Also(problem.Key, problem.Text)
	}
}
