package main

import (
	"os"
	"path/filepath"
	"regexp"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

// TestTheFieldTrialGuide runs the guide's steps at the desk on the config that the guide itself shows.
func TestTheFieldTrialGuide(t *testing.T) {
	guide, err := os.ReadFile("../../docs/field-trial.md")
	if err != nil {
		t.Fatal(err)
	}
	config := regexp.MustCompile("(?s)```yaml\n(.*?)```").FindSubmatch(guide)
	commands := regexp.MustCompile(`(?m)^dbsd (check|plan) .*`).FindAll(guide, -1)
	if config == nil || len(commands) < 3 {
		t.Fatalf("the guide has no config, or only the commands %q", commands)
	}
	script := "cp $EXAMPLES/field.geojson $EXAMPLES/terminals.csv .\n"
	for _, command := range commands {
		script += "exec " + string(command) + "\n! stderr .\n"
	}
	script += "-- mqtt-password --\nsecret\n-- dbsd.yaml --\n" + string(config[1])
	params := scriptParams(t.TempDir())
	if err := os.WriteFile(filepath.Join(params.Dir, "desk.txtar"), []byte(script), 0o600); err != nil {
		t.Fatal(err)
	}
	testscript.Run(t, params)
}
