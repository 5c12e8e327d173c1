package config

import (
	"fmt"
	"reflect"
	"regexp"
	"slices"

	"github.com/dbsd-project/dbsd/internal/files/document"
)

// placeholder matches how shells, Compose, Windows and template tools refer to a variable.
var placeholder = regexp.MustCompile(`\$\{[^}]+\}|\$\([^)]+\)|\{\{.+\}\}|%[A-Z][A-Z0-9_]{2,}%|(^|[/:@])\$[A-Z_][A-Z0-9_]+($|[/:@])|^\$?(?i:env):\w+$`)

// findPlaceholders warns of values that seem to wait for a substitution, which dbsd does not make.
// It shows no value, since one may be a secret that only looks so.
func (c *Config) findPlaceholders() (found []document.Problem) {
	for _, leaf := range document.Leaves(c) {
		if !slices.ContainsFunc(leaf.Texts(), func(text reflect.Value) bool { return placeholder.MatchString(text.String()) }) {
			continue
		}
		way := "set " + variableFor(leaf.Key)
		if leaf.Secret {
			way += ", or give " + leaf.Key + "_file"
		}
		found = append(found, document.Problem{
			Key: leaf.Key, Text: fmt.Sprintf("the value looks like a variable, but is taken as it is written; to keep it out of this file, %s", way),
		})
	}
	return found
}

// explainPlaceholders adds each finding to its key's problem if it has one, and else to the warnings.
func (c *Config) explainPlaceholders(found []document.Problem, problems *document.Problems) {
	for _, finding := range found {
		if problems.Has(finding.Key) {
			problems.Also(finding.Key, finding.Text)
		} else {
			c.loadWarnings = append(c.loadWarnings, finding.String())
		}
	}
}
