package main

import (
	"errors"
	"strings"
	"testing"
)

// TestEveryCommandHasExamplesThatParse also holds each example's flags and arguments to its command.
func TestEveryCommandHasExamplesThatParse(t *testing.T) {
	for _, listed := range newRootCommand().Commands() {
		examples := 0
		for _, line := range strings.FieldsFunc(listed.Example, func(r rune) bool { return strings.ContainsRune("\n&|#>", r) }) {
			words := strings.Fields(line)
			if len(words) == 0 || words[0] != "dbsd" {
				continue
			}
			cmd, args, err := newRootCommand().Find(words[1:])
			if err == nil {
				err = cmd.ParseFlags(args)
			}
			if err == nil {
				err = errors.Join(cmd.ValidateArgs(cmd.Flags().Args()), cmd.ValidateRequiredFlags(), cmd.ValidateFlagGroups())
			}
			if err != nil {
				t.Errorf("%s: %v", line, err)
			} else if words[1] == listed.Name() {
				examples++
			}
		}
		if examples == 0 {
			t.Errorf("the help of %s has no example of it", listed.Name())
		}
	}
}
