package document

import (
	"fmt"
	"strconv"
	"strings"
)

const maxListed = 50

// Problem is one thing for the user to mend. Key is a path such as drones[2].id, counted from 0.
type Problem struct{ Key, Text string }

func (p Problem) String() string {
	if p.Key == "" {
		return p.Text
	}
	return p.Key + ": " + p.Text
}

// Problems collects them, so that a user hears of all at once.
type Problems struct {
	list []Problem
	// touched holds true for each key with a problem, and false for the sections around it.
	touched map[string]bool
}

// Add notes a problem, unless that key or a section around it has one already:
// a value that could not be read need not also be called out of range.
func (p *Problems) Add(key, format string, args ...any) {
	if p.covered(key) {
		return
	}
	p.Also(key, fmt.Sprintf(format, args...))
}

// Also notes a problem whatever came before.
func (p *Problems) Also(key, text string) {
	if p.touched == nil {
		p.touched = map[string]bool{}
	}
	p.list = append(p.list, Problem{key, text})
	p.touched[key] = key != ""
	for key = parent(key); key != ""; key = parent(key) {
		if _, known := p.touched[key]; !known {
			p.touched[key] = false
		}
	}
}

// Has reports whether there is a problem at, around or below one of the keys.
func (p *Problems) Has(keys ...string) bool {
	for _, key := range keys {
		if _, below := p.touched[key]; below || p.covered(key) {
			return true
		}
	}
	return false
}

func (p *Problems) covered(key string) bool {
	for ; key != ""; key = parent(key) {
		if p.touched[key] {
			return true
		}
	}
	return false
}

func parent(key string) string { return key[:max(0, strings.LastIndexAny(key, ".["))] }

// List returns the problems in the order found. The caller may reword them.
func (p *Problems) List() []Problem { return p.list }

// Err returns nil, or one error with a line for each problem.
func (p *Problems) Err() error {
	switch len(p.list) {
	case 0:
		return nil
	case 1:
		return fmt.Errorf("%s", p.list[0])
	}
	var lines strings.Builder
	for _, problem := range p.list[:min(len(p.list), maxListed)] {
		fmt.Fprintf(&lines, "\n  %s", problem)
	}
	if more := len(p.list) - maxListed; more > 0 {
		fmt.Fprintf(&lines, "\n  and %d more", more)
	}
	return fmt.Errorf("%d problems:%s", len(p.list), lines.String())
}

// Quote makes a user's text safe and short enough for a message.
func Quote(text string) string {
	const longest = 60
	if runes := []rune(text); len(runes) > longest {
		text = string(runes[:longest]) + "…"
	}
	return strconv.Quote(text)
}

// Item returns the key of a list's item.
func Item(key string, index int) string { return key + "[" + strconv.Itoa(index) + "]" }

func join(section, key string) string {
	if section == "" {
		return key
	}
	return section + "." + key
}

// Unique remembers which key first used each name.
type Unique map[string]string

// Claim notes a problem at key if name is taken.
func (u Unique) Claim(key, name string, problems *Problems) {
	if first, taken := u[name]; taken {
		problems.Add(key, "%s is already used by %s", Quote(name), first)
	} else {
		u[name] = key
	}
}
