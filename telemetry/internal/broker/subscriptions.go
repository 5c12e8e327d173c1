package broker

import (
	"strings"

	"github.com/eclipse/paho.golang/packets"
)

// subscription is one filter of one session.
type subscription struct {
	// SubOptions has the filter as the client gave it, and filter is that without any group.
	packets.SubOptions
	filter  string
	shared  bool
	id      *int
	session *session
	// served is the number of the last message that it got for its group.
	served uint64
}

// filterTree finds the subscriptions that match a topic, one level at a time.
type filterTree struct {
	children map[string]*filterTree
	here     map[*subscription]bool
}

func (t *filterTree) add(s *subscription) {
	for level := range strings.SplitSeq(s.filter, "/") {
		if t.children == nil {
			t.children = map[string]*filterTree{}
		}
		if t.children[level] == nil {
			t.children[level] = new(filterTree)
		}
		t = t.children[level]
	}
	if t.here == nil {
		t.here = map[*subscription]bool{}
	}
	t.here[s] = true
}

// remove takes out a subscription that was added, with the branches that then lead to none.
func (t *filterTree) remove(s *subscription, filter string) {
	level, rest, deeper := strings.Cut(filter, "/")
	child := t.children[level]
	if deeper {
		child.remove(s, rest)
	} else {
		delete(child.here, s)
	}
	if len(child.here)+len(child.children) == 0 {
		delete(t.children, level)
	}
}

// match appends the subscriptions that match a topic. No wildcard stands for a first level that starts with $.
func (t *filterTree) match(found []*subscription, name string) []*subscription {
	return t.matchBelow(found, name, !strings.HasPrefix(name, "$"))
}

func (t *filterTree) matchBelow(found []*subscription, name string, wildcards bool) []*subscription {
	level, rest, deeper := strings.Cut(name, "/")
	next := [2]*filterTree{t.children[level]}
	if wildcards {
		found = t.children["#"].appendHere(found)
		next[1] = t.children["+"]
	}
	for _, child := range next {
		if child != nil && deeper {
			found = child.matchBelow(found, rest, true)
		} else if child != nil {
			found = child.children["#"].appendHere(child.appendHere(found)) // "a/#" covers "a" too
		}
	}
	return found
}

func (t *filterTree) appendHere(found []*subscription) []*subscription {
	if t != nil {
		for s := range t.here {
			found = append(found, s)
		}
	}
	return found
}
