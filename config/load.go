package config

import (
	"errors"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/dbsd-project/dbsd/internal/files/document"
	"github.com/dbsd-project/dbsd/internal/files/textfile"
)

const maxFileMB = 2

// Load reads a YAML or JSON file, lays the DBSD_* variables over it, reads the files that it names,
// and validates the result. Its error lists every problem.
func Load(path string) (*Config, error) {
	text, err := textfile.Read(path, maxFileMB)
	if err != nil {
		return nil, err
	}
	c, err := load(text, path)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return c, nil
}

func load(text, path string) (*Config, error) {
	folder, err := filepath.Abs(filepath.Dir(path))
	if err != nil {
		return nil, err
	}
	tree, err := parse(text, strings.ToLower(filepath.Ext(path)))
	if err != nil {
		return nil, err
	}
	c := Default()
	from, err := overlayVariables(tree, c)
	if err != nil {
		return nil, err
	}
	// The example's site and drones must never stand in for missing ones.
	c.Site = Site{}
	c.Drones = nil
	defaultRadiusM := c.Airspace.RadiusM
	c.Airspace.RadiusM = 0

	var problems document.Problems
	document.Decode(tree, c, &problems)
	if c.Version != version {
		return nil, fmt.Errorf("version: this dbsd reads configs of version %d, not %d", version, c.Version)
	}
	document.Check(c, &problems)
	c.loadWarnings = unknownVariables(c)
	placeholders := c.findPlaceholders()
	c.resolvePaths(folder, from)
	c.readSecrets(from, &problems)
	c.readAirspace(&problems)
	if section, _ := tree["airspace"].(map[string]any); section["radius_m"] == nil && c.Airspace.Boundary == nil {
		c.Airspace.RadiusM = defaultRadiusM
	}
	c.validate(&problems)
	c.explainPlaceholders(placeholders, &problems)

	for i, problem := range problems.List() {
		if name := from[problem.Key]; name != "" {
			problems.List()[i].Key += " (from " + name + ")"
		}
	}
	return c, problems.Err()
}

func parse(text, extension string) (map[string]any, error) {
	read := document.ParseYAML
	if extension == ".json" {
		read = document.ParseJSON
	}
	tree, err := read(text)
	sections, isMap := tree.(map[string]any)
	switch {
	case extension == ".toml":
		return nil, errors.New("a config is YAML or JSON, not TOML; `dbsd init` writes one")
	case err != nil:
		return nil, err
	case tree == nil:
		return map[string]any{}, nil
	case !isMap:
		return nil, errors.New("a config is a map of keys such as site and drones; `dbsd init` writes one")
	}
	return sections, nil
}

// resolvePaths starts a file's paths at its folder, and a variable's at the working directory.
func (c *Config) resolvePaths(folder string, from origins) {
	for _, leaf := range document.Leaves(c) {
		if !leaf.Path {
			continue
		}
		base := folder
		if working, err := filepath.Abs("."); err == nil && from[leaf.Key] != "" {
			base = working
		}
		for _, path := range leaf.Texts() {
			if !strings.Contains(path.String(), "://") {
				path.SetString(textfile.Resolve(base, path.String()))
			}
		}
	}
}
