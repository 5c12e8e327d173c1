package config

import (
	"regexp"
	"slices"
	"strings"

	"github.com/dbsd-project/dbsd/internal/console"
	"github.com/dbsd-project/dbsd/internal/files/document"
)

// namedKey matches a complaint that already begins with its key.
var namedKey = regexp.MustCompile(`^([a-z_]+(?:[.\[][\w.\[\]]+)?): (.*)$`)

// packageCheck is a check by the package that owns some settings.
type packageCheck struct {
	// section heads a complaint that names no key.
	section string
	// needs are the keys that must be sound for the answer to mean anything.
	needs    []string
	validate func() error
}

// packageChecks are narrow, with defaults for whatever they are not about, so that one bad key hides no other.
func (c *Config) packageChecks(problems *document.Problems) []packageCheck {
	heights := Default()
	heights.Airspace.FloorM, heights.Airspace.CeilingM = c.Airspace.FloorM, c.Airspace.CeilingM
	link := Default()
	link.MAVLink.Endpoints = c.MAVLink.Endpoints
	sources := Default()
	sources.MQTT.Prefix = c.MQTT.Prefix
	sources.Sources = c.Sources
	broker := c.BrokerSettings()
	if problems.Has("mqtt.password", "mqtt.password_file") {
		broker.Password = hidden // one was meant
	}
	h := c.HTTP
	listen := Default().HTTP.Listen
	return []packageCheck{
		{"radio", []string{"radio", "drones", "airspace", "safety"}, c.Scenario().Validate},
		{"airspace", []string{"airspace.floor_m", "airspace.ceiling_m"}, heights.FleetSettings().Validate},
		{"airspace", []string{"site", "airspace", "safety", "drones", "fleet", "mavlink.system_id"}, c.FleetSettings().Validate},
		{"mavlink.endpoints", []string{"mavlink.endpoints"}, link.LinkSettings().Validate},
		{"mqtt", nil, broker.Validate},
		{"sources", nil, sources.StoreSettings().Validate},
		{"sources", []string{"site", "terminals", "radio", "drones"}, c.StoreSettings().Validate},
		{"http.listen", []string{"http.listen"}, console.Settings{Listen: h.Listen}.Validate},
		{"http.tiles", nil, console.Settings{Listen: listen, Tiles: h.Tiles}.Validate},
		{"http", nil, console.Settings{
			Listen: listen, Token: string(h.Token), ReadToken: string(h.ReadToken),
			CertFile: h.CertFile, KeyFile: h.KeyFile, Hosts: h.Hosts,
		}.Validate},
	}
}

// validateWithPackages asks each package about its own settings, so that what passes here also starts.
func (c *Config) validateWithPackages(problems *document.Problems) {
	var found []document.Problem
	for _, check := range c.packageChecks(problems) {
		if problems.Has(check.needs...) {
			continue
		}
		if err := check.validate(); err != nil {
			for line := range strings.SplitSeq(err.Error(), "\n") {
				problem := document.Problem{Key: check.section, Text: line}
				if named := namedKey.FindStringSubmatch(line); named != nil {
					problem = document.Problem{Key: named[1], Text: named[2]}
				}
				if !slices.Contains(found, problem) && (problem.Key == check.section || !problems.Has(problem.Key)) {
					found = append(found, problem)
				}
			}
		}
	}
	for _, problem := range found {
		problems.Also(problem.Key, problem.Text)
	}
}
