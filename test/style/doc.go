// Package style checks rules of the source that no linter has.
package style
