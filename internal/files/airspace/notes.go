package airspace

import (
	"fmt"
	"slices"
	"strings"

	"github.com/dbsd-project/dbsd/internal/files/document"
)

// notes gathers what there is to say of a file, with one line for all the shapes that share a remark.
type notes struct {
	said    []string
	tallies []tally
}

type tally struct {
	ofOne, ofMany string
	names         []string
}

func (n *notes) say(format string, args ...any) {
	n.said = append(n.said, fmt.Sprintf(format, args...))
}

// tally adds a name to a remark, whose two forms have a %s for the names.
func (n *notes) tally(name, ofOne, ofMany string) {
	i := slices.IndexFunc(n.tallies, func(t tally) bool { return t.ofOne == ofOne })
	if i < 0 {
		i = len(n.tallies)
		n.tallies = append(n.tallies, tally{ofOne: ofOne, ofMany: ofMany})
	}
	n.tallies[i].names = append(n.tallies[i].names, document.Quote(name))
}

func (n *notes) lines() []string {
	const mostNamed = 3
	lines := slices.Clone(n.said)
	for _, t := range n.tallies {
		last := len(t.names) - 1
		switch {
		case last == 0:
			lines = append(lines, fmt.Sprintf(t.ofOne, t.names[0]))
		case last < mostNamed:
			lines = append(lines, fmt.Sprintf(t.ofMany, strings.Join(t.names[:last], ", ")+" and "+t.names[last]))
		default:
			lines = append(lines, fmt.Sprintf(t.ofMany, fmt.Sprintf("%s and %d more", strings.Join(t.names[:mostNamed], ", "), len(t.names)-mostNamed)))
		}
	}
	return lines
}
