package decode

import (
	"fmt"
	"maps"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/tidwall/gjson"
)

// missLifetime is how long after its latest message a miss is still reported.
const missLifetime = 10 * time.Minute

// misses finds the paths and conditions that no message has yet matched, which is how a typing error shows.
type misses struct {
	// understood is set once a message has given a position or a signal.
	understood atomic.Bool

	mu    sync.Mutex
	byKey map[string]*miss
}

type miss struct {
	matched         bool
	count           int
	at              time.Time
	wanted, example string
}

// note records whether a message has matched the setting with this key.
func (m *misses) note(key, wanted string, matched bool, message gjson.Result, now time.Time) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.byKey == nil {
		m.byKey = map[string]*miss{}
	}
	known := m.byKey[key]
	if known == nil {
		known = &miss{wanted: wanted}
		m.byKey[key] = known
	}
	known.matched = known.matched || matched
	if !known.matched {
		known.count++
		known.at = now
		known.example = fmt.Sprintf("%.160s", message.Raw)
	}
}

// Unmatched describes each path and condition that no message has matched. Each text starts with its key.
func (s *Source) Unmatched(now time.Time) []string {
	m := &s.misses
	m.mu.Lock()
	defer m.mu.Unlock()
	var texts []string
	for _, key := range slices.Sorted(maps.Keys(m.byKey)) {
		if known := m.byKey[key]; !known.matched && now.Sub(known.at) < missLifetime {
			texts = append(texts, fmt.Sprintf("%s: %.80q has matched 0 of %d messages, such as %s", key, known.wanted, known.count, known.example))
		}
	}
	return texts
}
